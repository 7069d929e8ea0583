"""Everything that the installer asks of Windows itself."""

import ctypes
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any


def is_windows() -> bool:
    """Whether this Python runs on Windows."""
    return sys.platform == "win32"


def roaming_folder() -> Path:
    """The user's %APPDATA%."""
    return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")


def read_key(key: str, *, machine: bool = False) -> dict[str, Any]:
    """The values of one of the user's or the machine's registry keys, by lower-case name.

    Empty if there is no such key, or if this user may not read it.
    """
    registry = import_module("winreg")
    root = registry.HKEY_LOCAL_MACHINE if machine else registry.HKEY_CURRENT_USER
    try:
        # A 32-bit Python would otherwise be shown its own copy of the machine's keys.
        with registry.OpenKey(root, key, 0, registry.KEY_READ | registry.KEY_WOW64_64KEY) as opened:
            values = [registry.EnumValue(opened, index) for index in range(registry.QueryInfoKey(opened)[1])]
    except OSError:
        return {}
    return {name.lower(): value for name, value, _ in values}


def write_key(key: str, values: Mapping[str, str]) -> None:
    """Set text values in one of the user's registry keys."""
    registry = import_module("winreg")
    with registry.CreateKey(registry.HKEY_CURRENT_USER, key) as opened:
        for name, value in values.items():
            registry.SetValueEx(opened, name, 0, registry.REG_SZ, value)


def delete_key(key: str) -> None:
    """Delete one of the user's registry keys, if it is there."""
    registry = import_module("winreg")
    with suppress(FileNotFoundError):
        registry.DeleteKey(registry.HKEY_CURRENT_USER, key)


def fits_code_page(text: str) -> bool:
    """Whether programs that do not use Unicode, as VBA and the xlwings DLL do not, can spell it."""
    return text.encode("mbcs", "replace").decode("mbcs") == text


def short_path(folder: Path) -> Path:
    """The folder under its 8.3 name, or as it is if the drive keeps none."""
    buffer = ctypes.create_unicode_buffer(32768)
    kernel = import_module("ctypes").windll.kernel32
    return Path(buffer.value) if kernel.GetShortPathNameW(str(folder), buffer, len(buffer)) else folder
