"""Look for what usually stops the add-in from working, and name the fix."""

import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from indexbook import InputError
from indexbook_addin.excel import windows
from indexbook_addin.excel.building import is_current
from indexbook_addin.excel.installation import SETTINGS_KEY, dll_names, installed_path, wanted_settings

START_OPTIONS = ("-E", "-P", "-m", "indexbook_addin.excel.server")  # as in IndexbookPython.bas
_INSTALL = "Close Excel and run: indexbook addin install"
_EXCEL_KEYS = (r"Software\Microsoft\Office\16.0\Excel", r"Software\Policies\Microsoft\Office\16.0\Excel")


class Diagnosis(NamedTuple):
    subject: str
    finding: str
    fix: str = ""  # none if all is well


def diagnose() -> list[Diagnosis]:
    settings = windows.read_key(SETTINGS_KEY)
    interpreter = settings.get("interpreter", "")
    found = [_addin(), _interpreter(interpreter)]
    if interpreter and Path(interpreter).is_file():
        found += [_dlls(Path(settings.get("dllfolder", ""))), _start(interpreter)]
    return [*found, *_other_copies(), *_macro_settings()]


def _addin() -> Diagnosis:
    path = installed_path()
    if not path.is_file():
        return Diagnosis("Add-in", f"{path} is missing", _INSTALL)
    if not is_current(path):
        return Diagnosis("Add-in", f"{path} is damaged, or from another version of Indexbook or xlwings", _INSTALL)
    return Diagnosis("Add-in", str(path))


def _interpreter(interpreter: str) -> Diagnosis:
    try:
        wanted = wanted_settings()["Interpreter"]
    except InputError as error:
        return Diagnosis("Python", f"{error.place}: {error.why}", error.remedy)
    if not interpreter:
        return Diagnosis("Python", "none is set for this Windows user", _INSTALL)
    if not Path(interpreter).is_file():
        return Diagnosis("Python", f"{interpreter} was moved or deleted", _INSTALL)
    if Path(interpreter) != Path(wanted):
        return Diagnosis("Python", f"Excel uses {interpreter}, but this command uses {wanted}", _INSTALL)
    return Diagnosis("Python", interpreter)


def _dlls(folder: Path) -> Diagnosis:
    missing = [name for name in dll_names() if not (folder / name).is_file()]
    if missing:
        return Diagnosis("xlwings", f"{folder} has no {' or '.join(missing)}", _INSTALL)
    return Diagnosis("xlwings", f"{' and '.join(dll_names())} in {folder}")


def _start(interpreter: str) -> Diagnosis:
    fix = "Install Indexbook again in that Python, with pip. Excel ignores PYTHONPATH"
    try:
        done = subprocess.run([interpreter, *START_OPTIONS], capture_output=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Diagnosis("Start", str(error), "Ask whoever manages this computer to let that Python run")
    if done.returncode:
        lines = done.stderr.decode(errors="replace").strip().splitlines() or [f"exit code {done.returncode}"]
        return Diagnosis("Start", f"Python stops with: {lines[-1]}", fix)
    return Diagnosis("Start", "Python starts as Excel starts it, and answers a call")


def _other_copies() -> Iterator[Diagnosis]:
    """Two copies would both define the IX_ functions."""
    for folder in (installed_path().parent, windows.roaming_folder() / "Microsoft" / "AddIns"):
        for path in sorted(folder.glob("[Ii]ndexbook*.xla*")):
            if path != installed_path():
                yield Diagnosis("Other copy", str(path), "Close Excel and delete that file")
    for name, value in windows.read_key(rf"{_EXCEL_KEYS[0]}\Options").items():
        if name.startswith("open") and "indexbook" in str(value).lower().rpartition("\\")[2]:
            yield Diagnosis("Other copy", f"Excel also loads {value}", "Untick it in File > Options > Add-ins > Go")


def _macro_settings() -> Iterator[Diagnosis]:
    fix = "Ask whoever manages this computer to sign the add-in or to allow it; until then, use the plain edition"
    blocks = [
        ("Security", "requireaddinsig", "Excel loads signed add-ins only"),
        ("Security", "disablealladdins", "Excel loads no add-ins"),
        (r"Security\Trusted Locations", "alllocationsdisabled", "Excel does not trust its start-up folder"),
    ]
    for key, name, finding in blocks:
        if any(windows.read_key(rf"{excel}\{key}").get(name) == 1 for excel in _EXCEL_KEYS):
            yield Diagnosis("Trust Center", finding, fix)
