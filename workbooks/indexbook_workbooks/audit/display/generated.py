"""Which cells of a workbook Indexbook generated, and how it formatted them."""

from typing import NamedTuple

from indexbook_workbooks.xlsx.addresses import Area


class Generated(NamedTuple):
    """`areas` gives each generated tab's extent. What lies outside it is the user's own."""

    areas: dict[str, Area]
    formats: list[tuple[Area, str]]  # number formats of calculated and stored cells
    pages: list[str]  # the tabs with the charts
