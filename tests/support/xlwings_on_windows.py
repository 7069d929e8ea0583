"""xlwings' real Windows code for calls and conversion, with pywin32 stood in for."""

import ctypes
import datetime as dt
import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from unittest import mock

from indexbook.functions.calling import FunctionError
from indexbook.functions.cells import CellError
from indexbook_addin.excel.connection import ENTRY_POINTS

OMITTED = -2147352572
# As pywin32 delivers them. The first seven are in xlwings' own table.
COM_ERRORS = {
    "#DIV/0!": -2146826281,
    "#N/A": -2146826246,
    "#NAME?": -2146826259,
    "#NULL!": -2146826288,
    "#NUM!": -2146826252,
    "#REF!": -2146826265,
    "#VALUE!": -2146826273,
    "#SPILL!": -2146826243,
    "#CALC!": -2146826238,
}
ERRORS_BY_NUMBER = {value & 0xFFFF: code for code, value in COM_ERRORS.items()}
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com win32com.client "
    "win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util"
)


class _StandIn(ModuleType):
    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return mock.MagicMock(name=name)


def _not_a_python_object(value):
    raise ValueError("The object is not a gateway")


def _pywin32():
    modules = {name: _StandIn(name) for name in _PYWIN32.split()}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        module.__path__, module.__file__ = [], name
        if parent:
            setattr(modules[parent], child, module)
    modules["pywintypes"].TimeType = type("TimeType", (dt.datetime,), {})
    modules["pywintypes"].com_error = modules["pythoncom"].com_error = type("com_error", (Exception,), {})
    for name in ("CDispatch", "DispatchBaseClass"):
        setattr(modules["win32com.client"], name, type(name, (), {}))
    modules["win32com.server.util"].unwrap = _not_a_python_object
    return modules


@cache
def com_server():
    """The object that VBA talks to. The stand-ins are gone again afterwards, so other libraries never see them."""
    import xlwings

    if sys.platform != "win32":
        stand_ins = _pywin32()
        sys.modules.update(stand_ins)
        try:
            libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
            with mock.patch.multiple(ctypes, create=True, **libraries):
                xlwings.engines.add(xlwings.Engine(impl=import_module("xlwings._xlwindows").engine))
                import_module("xlwings.com_server")
        finally:
            for name in stand_ins:
                del sys.modules[name]
        xlwings.func, xlwings.arg = xlwings.udfs.xlfunc, xlwings.udfs.xlarg
    return xlwings.com_server.XLPython()


def as_com(value):
    """A grid as the Value2 of its range: one cell alone, otherwise a tuple of rows."""
    if isinstance(value, list):
        return as_com(value[0][0]) if len(value) == len(value[0]) == 1 else tuple(tuple(map(as_com, r)) for r in value)
    return COM_ERRORS[value.code] if isinstance(value, CellError) else value


def call_raw(name, *sent, date1904=False):
    """Returns the grid that Excel would show, or raises the FunctionError that it would."""
    answer = com_server().CallUDF(ENTRY_POINTS, name, (date1904, *sent))
    if isinstance(answer, str) and answer.startswith("\x01"):
        raise FunctionError(ERRORS_BY_NUMBER[int(answer[1:5])], answer[5:], inherited=not answer[5:])
    grid = [[answer]] if not isinstance(answer, list) else answer if isinstance(answer[0], list) else [answer]
    assert {type(cell) for row in grid for cell in row} <= {float, int, str, bool}, "pywin32 could not send it"
    return grid


def call_through_xlwings(function, arguments, *, date1904=False):
    """A stand-in for `call`. As the wrappers do, it sends every parameter, given or not."""
    omitted = [OMITTED] * (len(function.arguments) - len(arguments))
    return call_raw(function.name, *map(as_com, arguments), *omitted, date1904=date1904)
