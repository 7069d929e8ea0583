"""What `verify` can say of a copy of Getting started."""

from collections.abc import Iterator

from indexbook import __version__
from indexbook_workbooks.audit.comparing import same_formula, same_value, shown
from indexbook_workbooks.getting_started.book import formulas_only
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.package import Package

LIMITS = (
    "This is Getting started, which holds examples of the functions and no index. So only its stored values were "
    "checked, and its formulas if this release built it."
)
# The cells, the problem and its detail.
Change = tuple[Area, str, str]


def changes(book: Package) -> list[Change]:
    """The formulas that are not the template's, and the stored values that are not their formulas'."""
    is_this_release = book.properties.get("indexbook_version") == __version__
    return [*(_changed_formulas(book) if is_this_release else ()), *_stale_values(book)]


def _changed_formulas(book: Package) -> Iterator[Change]:
    template = formulas_only()
    for tab in filter(book.sheet_parts.__contains__, template.sheet_parts):
        found = {formula.area: formula.text for formula in book.sheet(tab).formulas()}
        for formula in template.sheet(tab).formulas():
            if not same_formula(found.get(formula.area, ""), formula.text):
                yield formula.area, "changed formula", f"The template has ={formula.text}"


def _stale_values(book: Package) -> Iterator[Change]:
    done = recalculate(Package(book.content()))
    for tab, top, column, bottom, _ in done.rewritten:
        for row in range(top, bottom + 1):
            stored, now = (package.sheet(tab).value(row, column) for package in (book, done.package))
            if stored is not None and not same_value(stored, now):
                detail = f"It shows {shown(stored)}, but its formula gives {shown(now)}."
                yield cell_area(tab, row, column), "stale value", detail
