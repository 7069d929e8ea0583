"""Call the add-in's Python as its VBA does: by the registry's settings, through the xlwings DLL and COM.

Windows only. Run as a module, it makes the one call by which `doctor` tries an installation.
"""

import ctypes
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from indexbook.functions.calling import FunctionError
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import Cell, CellError, Grid
from indexbook.functions.declaration import Function
from indexbook_addin.excel import windows
from indexbook_addin.excel.com_values import OMITTED, error_value, from_answer
from indexbook_addin.excel.installation import SETTINGS_KEY, dll_names

# Both as in IndexbookPython.bas.
START_OPTIONS = ("-E", "-P", "-m", "indexbook_addin.excel.server")
ENTRY_POINTS = "indexbook_addin.excel.registration"


class _Variant(ctypes.Structure):
    """COM's VARIANT, as far as it holds a pointer."""

    _fields_ = (("header", ctypes.c_uint16 * 4), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


class Connection:
    """The Python that Excel would start. The DLL ends it when this process ends.

    Raises OSError, with the DLL's own words, if it does not start.
    """

    def __init__(self) -> None:
        self._com = import_module("pythoncom")
        self._typed = import_module("win32com.client").VARIANT
        settings = windows.read_key(SETTINGS_KEY)
        wide, narrow = dll_names()
        path = Path(settings["dllfolder"]) / (wide if sys.maxsize > 2**32 else narrow)
        library = import_module("ctypes").WinDLL(str(path))
        command = f'"{settings["interpreter"]}" {" ".join(START_OPTIONS)} $(CLSID)'
        answer = _Variant()
        if library.XLPyDLLActivateAuto(ctypes.byref(answer), command.encode("mbcs"), 1):
            raise OSError(" ".join(ctypes.wstring_at(answer.pointer).split()))
        self._server = self._com.ObjectFromAddress(answer.pointer, self._com.IID_IDispatch)
        self._call_udf = self._server.GetIDsOfNames("CallUDF")

    def ask(self, entry_point: str, *sent: object) -> object:
        """As AskPython in IndexbookPython.bas."""
        com = self._com
        arguments = self._typed(com.VT_ARRAY | com.VT_VARIANT, list(sent))
        kind = com.DISPATCH_METHOD | com.DISPATCH_PROPERTYGET
        return self._server.Invoke(self._call_udf, 0, kind, True, ENTRY_POINTS, entry_point, arguments)

    def call(self, function: Function, arguments: Sequence[Grid | Cell], *, date1904: bool = False) -> Grid:
        """As CallCatalogue in IndexbookCalls.bas. It stands in for `indexbook.functions.calling.call`."""
        omitted = [self._typed(self._com.VT_ERROR, OMITTED)] * (len(function.arguments) - len(arguments))
        return from_answer(self.ask(function.name, date1904, *map(_value2, arguments), *omitted))


def _value2(value: Grid | Cell) -> object:
    """As Excel gives a range's values: one cell alone, and otherwise rows.

    pywin32 can send no error but "omitted". So a cell's error goes as the integer under which it would arrive.
    """
    if not isinstance(value, list):
        return error_value(value) if isinstance(value, CellError) else value
    if len(value) == len(value[0]) == 1:
        return _value2(value[0][0])
    return [[error_value(cell) if isinstance(cell, CellError) else cell for cell in row] for row in value]


def main() -> None:
    """Ends with a message unless IX_ROUND(1.005) comes back as 1.01. It names each step first, in case that hangs."""
    try:
        print("starting Python through the xlwings DLL", flush=True)
        connection = Connection()
        print("calling IX_ROUND through COM", flush=True)
        answer = connection.call(catalogue()["IX_ROUND"], [1.005])
    except (OSError, FunctionError) as error:
        sys.exit(str(error))
    if answer != [[1.01]]:
        sys.exit(f"IX_ROUND(1.005) gave {answer}")
    print("closing the connection", flush=True)


if __name__ == "__main__":
    main()
