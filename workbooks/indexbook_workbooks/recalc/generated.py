"""Tell the formulas that Indexbook generated from the user's own."""

from indexbook.functions.cells import cell_text
from indexbook_workbooks.model.pages import PAGE_COLUMNS
from indexbook_workbooks.standard.manifest import CONTENTS_NAME
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.addresses import LAST_COLUMN
from indexbook_workbooks.xlsx.package import Package


def generated_widths(package: Package) -> dict[str, int]:
    """For each sheet that Contents lists, other than the inputs: the last column that may be a generated one."""
    contents = package.area(CONTENTS_NAME) if "indexbook_format" in package.properties else None
    if contents is None or contents.width != 5:
        return {}
    widths = {contents.sheet: LAST_COLUMN}
    for tab, kind, _, _, name in package.values(contents):
        if kind != "Input":  # a page has no internal name
            widths[cell_text(tab)] = LAST_COLUMN if name else PAGE_COLUMNS + 1
    if results := package.area(RESULTS_NAME):
        widths[results.sheet] = results.right
    return widths
