"""LibreOffice, as a second program that calculates and saves a workbook."""

import atexit
import re
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

from indexbook.functions.cells import CellError
from indexbook_workbooks.audit.comparing import same_result
from indexbook_workbooks.xlsx.package import Package
from support.altering import without_results

# Unless the last version that ran is as new as itself, LibreOffice tests its graphics for a second at every start.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/Product"><prop oor:name="ooSetupLastVersion"><value>999.0</value></prop></item>
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{locale}</value></prop></item>
</oor:items>
"""


@cache
def _profile(locale):
    """Each test process has its own, since two LibreOffices cannot share one."""
    if shutil.which("soffice") is None:
        pytest.skip("LibreOffice is not installed, so the workbook cannot be checked in a second program")
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    (folder / "user").mkdir()
    (folder / "user" / "registrymodifications.xcu").write_text(_SETTINGS.format(locale=locale))
    return f"-env:UserInstallation={folder.as_uri()}"


def through_libreoffice(package, locale="en-US"):
    """The workbook as LibreOffice saves it. It recalculates only cells that have no stored value."""
    profile = _profile(locale)
    with tempfile.TemporaryDirectory() as folder:
        book, out = Path(folder, "book.xlsx"), Path(folder, "out")
        book.write_bytes(_without_print_titles(package).content())
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", out, book]
        subprocess.run(command, check=True, capture_output=True, timeout=600)
        return Package((out / book.name).read_bytes())


def _without_print_titles(package):
    """No formula reads the headings that repeat in print, and LibreOffice takes seconds over them."""
    bare = package.copy()
    names = rb'<definedName name="_xlnm.Print_Titles".*?</definedName>'
    bare.parts[bare.book_part] = re.sub(names, b"", bare.parts[bare.book_part])
    return bare


def assert_libreoffice_agrees(package):
    """LibreOffice works out every formula of a plain workbook afresh, and gets our stored value."""
    theirs = through_libreoffice(without_results(package))
    differences = {}  # the first in each column
    for tab in filter(package.has_formulas, package.sheet_parts):
        ours, other = package.sheet(tab), theirs.sheet(tab)
        other.contents()  # one pass over the sheet is quicker than a search for each cell
        for area in (run.area for run in ours.formula_runs()):
            for row in range(area.top, area.bottom + 1):
                one, another = ours.value(row, area.left), other.value(row, area.left)
                if not _agree(one, another):
                    cell = area._replace(top=row, bottom=row).address()
                    differences.setdefault((tab, area.left), f"{cell}: {one!r}, but {another!r} in LibreOffice")
    assert not differences, "\n".join(differences.values())


def _agree(ours, theirs):
    if isinstance(ours, float | bool) and isinstance(theirs, float | bool):
        return abs(ours - theirs) <= 1e-9 * abs(ours) + 1e-12
    if type(ours) is type(theirs) is str:  # Trace writes numbers into texts, to the 15th digit
        return same_result(ours, theirs, {"relative": 1e-9, "absolute": 1e-12})
    return (ours or "") == (theirs or "") or (isinstance(ours, CellError) and isinstance(theirs, CellError))
