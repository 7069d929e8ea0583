"""The Results sheet: what calc or select gives, withheld while a check fails."""

from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.sheets import Column, Sheet
from indexbook_workbooks.xlsx.package import Package

RESULTS_NAME = "results"


def results_sheet(layout: Layout) -> Sheet:
    """The layout's results, each #N/A while a check fails."""
    shown = {f"{sheet.name}.{column.name}": column for sheet in layout.workings for column in sheet.columns}
    key, source = next(iter(layout.results.items()))
    columns = []
    for name, reference in layout.results.items():
        unit = shown[reference].unit if reference else units.NUMBER
        formula = f"{{{reference}}}" if name == key else f"IF({{checks.failed}}>0,NA(),{{{reference}}})"
        columns.append(Column(name, name, unit, plain=formula if reference else None))
    return Sheet("results", "Results", "", "", (source or "").split(".")[0], columns, guard=key, role="results")


def purpose_of(package: Package) -> str:
    """A generated workbook's job, levels or selection, as the first header of its results shows."""
    area = package.area(RESULTS_NAME)
    return "selection" if area and package.sheet(area.sheet).value(area.top, area.left) == "id" else "levels"
