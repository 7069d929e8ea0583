"""Whether the pages' charts show their cells."""

from collections.abc import Iterator

from indexbook.functions.cells import cell_text
from indexbook_workbooks.audit.comparing import same_value, shown
from indexbook_workbooks.audit.display.drawings import Chart, drawn_on
from indexbook_workbooks.audit.display.generated import Generated
from indexbook_workbooks.audit.display.number_formats import misleading
from indexbook_workbooks.audit.findings import Finding
from indexbook_workbooks.xlsx.package import Package

_CHANGED = "chart changed"


def repointed_charts(book: Package, fresh: Package, page: str) -> Iterator[Finding]:
    """The charts of `fresh` that `book` does not have, with the same series from the same cells."""

    def charts(package: Package) -> list[tuple[str, list[object]]]:
        found = (drawn.chart for drawn in drawn_on(package, page) if drawn.chart)
        return [(chart.name, [package.area(source.reference) for source in chart.sources]) for chart in found]

    present = charts(book)
    for name, areas in charts(fresh):
        if (name, areas) not in present:
            yield Finding(f"{page}, the chart of {name}", _CHANGED, "It is gone, or it has other series or cells.")


def misleading_charts(book: Package, generated: Generated, page: str) -> Iterator[Finding]:
    """Charts of generated cells whose labels or kept values say something else."""
    for chart in (drawn.chart for drawn in drawn_on(book, page) if drawn.chart):
        areas = [book.area(source.reference) for source in chart.sources]
        if all(area and area.sheet in generated.areas for area in areas) and (fault := _fault(book, chart)):
            yield Finding(f"{page}, the chart of {chart.name}", _CHANGED, fault)


def _fault(book: Package, chart: Chart) -> str:
    for code in chart.number_formats:
        if code and (how := misleading(code)):
            return f"Its number format {code} {how}."
    for source in chart.sources:
        area = book.area(source.reference)
        cells = [cell for row in book.values(area) for cell in row] if area else []
        for position, kept in source.kept.items():
            cell = cells[position] if position < len(cells) else None
            try:
                differs = isinstance(cell, float) and not same_value(float(kept), cell, relative=1e-9)
            except ValueError:  # a label, which some programs keep as it is formatted
                differs = isinstance(cell, str) and kept != cell_text(cell)
            if differs:
                return f"A preview shows {kept} for point {position + 1}, but {source.reference} has {shown(cell)}."
    return ""
