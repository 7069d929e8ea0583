"""Install and remove the add-in for the current Windows user: one file in XLSTART, and one registry key."""

import sys
from importlib import metadata
from pathlib import Path

from indexbook import InputError
from indexbook_addin.excel import windows
from indexbook_addin.excel.building import ADDIN_FILE, addin_content, is_current
from indexbook_workbooks.files import replace_file

_PRODUCT_KEY = r"Software\VB and VBA Program Settings\Indexbook"  # where VBA's GetSetting looks
SETTINGS_KEY = rf"{_PRODUCT_KEY}\Python"


def refuse_other_systems() -> None:
    """Raise unless this is Windows, and say what works elsewhere."""
    if not windows.is_windows():
        remedy = (
            "On Mac and Linux use the plain edition (indexbook new SOURCE -o BOOK --plain), which works in any "
            "spreadsheet program, or calculate IX_ formulas with indexbook recalc BOOK"
        )
        raise InputError("The add-in", "it needs Excel on Windows", remedy)


def installed_path() -> Path:
    """Excel opens whatever is in XLSTART as it starts, and trusts it."""
    return windows.roaming_folder() / "Microsoft" / "Excel" / "XLSTART" / ADDIN_FILE


def install() -> Path:
    """Write the add-in and its settings for this user. Returns the add-in's path."""
    settings = wanted_settings()
    if not is_current(installed_path()):  # a copy that the user's company has signed stays
        replace_file(installed_path(), addin_content())
    windows.write_key(SETTINGS_KEY, settings)
    return installed_path()


def remove() -> bool:
    """Returns whether there was anything to remove."""
    found = installed_path().exists() or bool(windows.read_key(SETTINGS_KEY))
    try:
        installed_path().unlink(missing_ok=True)
    except PermissionError:
        raise InputError(str(installed_path()), "Excel is using it", "Close Excel and try again") from None
    windows.delete_key(SETTINGS_KEY)
    windows.delete_key(_PRODUCT_KEY)
    return found


def wanted_settings() -> dict[str, str]:
    """What IndexbookPython.bas reads in order to start the Python that is running now."""
    if "WindowsApps" in Path(sys.base_prefix).parts:
        why = "this Python is the Microsoft Store's, and Excel cannot see the files and settings that it writes"
        raise InputError(sys.executable, why, "Install Python from python.org, and Indexbook in that")
    python = Path(sys.executable)
    windowless = python.with_name("pythonw.exe")
    name = windowless.name if windowless.is_file() else python.name
    return {"Interpreter": str(_spellable(python.parent) / name), "DllFolder": str(_spellable(dll_folder()))}


def dll_names() -> list[str]:
    """Both, since Excel may be 32-bit whatever Python is."""
    return [f"xlwings{bits}-{metadata.version('xlwings')}.dll" for bits in (64, 32)]


def dll_folder() -> Path:
    """The folder that holds xlwings' DLLs. Raises if there is none."""
    listed = [Path(str(file.locate())).resolve() for file in metadata.files("xlwings") or () if file.suffix == ".dll"]
    for folder in [*(file.parent for file in listed), Path(sys.prefix)]:
        if all((folder / name).is_file() for name in dll_names()):
            return folder
    remedy = f'Run: "{sys.executable}" -m pip install --force-reinstall xlwings=={metadata.version("xlwings")}'
    raise InputError(" and ".join(dll_names()), f"they are missing from {sys.prefix}", remedy)


def _spellable(folder: Path) -> Path:
    """The DLL takes its command in the system's code page, and reads $( as the start of a variable."""

    def fits(path: Path) -> bool:
        return windows.fits_code_page(str(path)) and "$(" not in str(path)

    spelt = folder if fits(folder) else windows.short_path(folder)
    if not fits(spelt):
        why = "Excel cannot start a program from a folder with these characters in its name"
        raise InputError(str(folder), why, r"Install Indexbook in a folder such as C:\Users\Public\Indexbook")
    return spelt
