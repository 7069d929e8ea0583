"""Live warnings for data that is valid but probably wrong. They follow `indexbook.inputs.quality`.

They read the input sheets and the results only, so they serve every kind of index. To stay cheap they
have a row for each series, day or action, and never a cell for each day and security.
docs/warnings.md says what they cannot see for that reason.
"""

from collections.abc import Sequence

from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Check, Sheet
from indexbook_workbooks.standard.data_checks import actions, dates, days, futures, fx, holidays, series, sizes
from indexbook_workbooks.standard.data_checks.findings import checks_of, findings_sheet
from indexbook_workbooks.standard.data_checks.parts import Book


def data_checks(layout: Layout, tables: Sequence[Sheet]) -> tuple[list[Sheet], list[Check]]:
    """The tables of the Data checks tab, and a check for each kind of doubt. A proposal has none."""
    if "date" not in layout.results:
        return [], []
    book = Book(layout, {sheet.name: sheet for sheet in tables})
    areas = (dates, series, sizes, fx, futures, actions, days, holidays)
    parts = [part for area in areas for part in area.parts(book)]
    sources = [source for part in parts for source in part.sources]
    return [findings_sheet(book, sources), *(part.sheet for part in parts)], checks_of(sources)
