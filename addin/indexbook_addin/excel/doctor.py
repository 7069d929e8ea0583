"""Look for what usually stops the add-in from working, and name the fix."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from indexbook import InputError
from indexbook_addin.excel import policies, windows
from indexbook_addin.excel.building import is_current
from indexbook_addin.excel.diagnosis import Diagnosis
from indexbook_addin.excel.installation import SETTINGS_KEY, dll_names, installed_path, wanted_settings

_INSTALL = "Close Excel and run: indexbook addin install"
_EXCEL_KEY = r"Software\Microsoft\Office\16.0\Excel"
_PATIENCE = 180  # seconds; a virus scanner can make the first start very slow


def diagnose() -> list[Diagnosis]:
    """Everything that was looked at, with a fix for each thing that is wrong."""
    settings = windows.read_key(SETTINGS_KEY)
    interpreter = settings.get("interpreter", "")
    found = [_addin(), _interpreter(interpreter)]
    if interpreter and Path(interpreter).is_file():
        found.append(_dlls(Path(settings.get("dllfolder", ""))))
        if not found[-1].fix:
            found.append(_call(interpreter))
    return [
        *found,
        *_other_copies(),
        *_disabled_items(),
        *policies.defender_rules(installed_path(), Path(interpreter or sys.executable)),
        *policies.macro_settings(installed_path()),
    ]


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


def _call(interpreter: str) -> Diagnosis:
    """The call is made from a process of its own, since the DLL may hang or crash."""
    try:
        if failure := _failure(sys.executable, "-m", "indexbook_addin.excel.connection"):
            # The DLL says only that Python ended. Starting it directly tells why.
            if cause := _failure(interpreter, "-E", "-c", "import pythoncom, indexbook_addin.excel.registration"):
                fix = "Install Indexbook again in that Python, with pip. Excel ignores PYTHONPATH"
                return Diagnosis("Call", f"Python stops with: {cause}", fix)
            fix = "Ask whoever manages this computer to let the xlwings DLL load, and start that Python"
            return Diagnosis("Call", f"the call through the xlwings DLL and COM fails: {failure}", fix)
    except TimeoutError as error:
        fix = "Run indexbook addin doctor again. If it stops again, ask whoever manages this computer what blocks it"
        return Diagnosis("Call", str(error), fix)
    except OSError as error:
        return Diagnosis("Call", str(error), "Ask whoever manages this computer to let that Python run")
    return Diagnosis("Call", "the xlwings DLL starts Python, and IX_ROUND(1.005) comes back through COM as 1.01")


def _failure(python: str, *arguments: str) -> str:
    """The last thing that a Python says as it fails, or nothing if it succeeds. Raises TimeoutError if it hangs."""
    command = [python, "-P", "-X", "utf8", *arguments]
    # Not a pipe: a process that the DLL starts may inherit it, and reading would then never end.
    with tempfile.TemporaryFile() as said:
        try:
            done = subprocess.run(
                command, stdin=subprocess.DEVNULL, stdout=said, stderr=said, timeout=_PATIENCE, check=False
            )
        except subprocess.TimeoutExpired:
            step = _last_line(said) or "loading Indexbook"
            raise TimeoutError(f"no answer in {_PATIENCE} seconds. The last step was: {step}") from None
        last = _last_line(said)
    if not done.returncode:
        return ""
    if done.returncode == 1 and last:  # Python's own message. After a crash, the line only names a step.
        return last
    return f"exit code {done.returncode}, after: {last or 'no output'}"


def _last_line(output: IO[bytes]) -> str:
    output.seek(0)
    return output.read().decode(errors="replace").strip().rpartition("\n")[2]


def _other_copies() -> Iterator[Diagnosis]:
    """Two copies would both define the IX_ functions."""
    for folder in (installed_path().parent, windows.roaming_folder() / "Microsoft" / "AddIns"):
        for path in sorted(folder.glob("[Ii]ndexbook*.xla*")):
            if path != installed_path():
                yield Diagnosis("Other copy", str(path), "Close Excel and delete that file")
    for name, value in windows.read_key(rf"{_EXCEL_KEY}\Options").items():
        if name.startswith("open") and "indexbook" in str(value).lower().rpartition("\\")[2]:
            yield Diagnosis("Other copy", f"Excel also loads {value}", "Untick it in File > Options > Add-ins > Go")


def _disabled_items() -> Iterator[Diagnosis]:
    """After a crash Excel may set an add-in aside. It keeps the path inside a binary value."""
    name = installed_path().name.lower().encode("utf-16-le")
    for value in windows.read_key(rf"{_EXCEL_KEY}\Resiliency\DisabledItems").values():
        if isinstance(value, bytes) and name in value.lower():
            fix = "Enable it under File > Options > Add-ins > Manage: Disabled Items, and start Excel again"
            yield Diagnosis("Add-in", "Excel has put it among its disabled items", fix)
