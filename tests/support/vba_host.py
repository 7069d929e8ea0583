"""Run the add-in's own VBA in pyOpenVBA's interpreter, joined to xlwings' real Python.

Sheets and ranges are pyOpenVBA's model of Excel. The application, the workbook and the two DLL calls are stand-ins.
"""

import re
from functools import cache

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    NOTHING,
    HostBridge,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAInt,
    VBAObject,
)

from indexbook_addin.excel.building import modules
from support.xlwings_on_windows import OMITTED, com_server

ADDIN_PATH = r"C:\Users\Zoë Ng\AppData\Roaming\Microsoft\Excel\XLSTART\Indexbook.xlam"
YES, NO, OK, CANCEL = (VBAInt(number, "Integer") for number in (6, 7, 1, 2))
AUTOMATIC, MANUAL = -4105, -4135
_SYSTEM = """
Public Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal config As String, ByVal mode As Long) As Long
    If StandIn.Activate(config) Then
        Set result = StandIn.Server
    Else
        result = "Python process exited."
        XLPyDLLActivateAuto = -1
    End If
End Function
Public Function LoadLibraryA(ByVal fileName As String) As Long
    LoadLibraryA = StandIn.LoadLibrary(fileName)
End Function
Public Function GetSetting(product, section, entry, otherwise) As String
    GetSetting = StandIn.Setting(product, section, entry, otherwise)
End Function
"""


class Fake(VBAObject):
    """An object whose members are the keywords: values, or functions for its methods."""

    def __init__(self, type_name="Object", **members):
        self.vba_type_name = type_name
        self.members = {name.lower(): value for name, value in members.items()}

    def __getitem__(self, name):
        return self.members[name.lower()]

    def __setitem__(self, name, value):
        self.members[name.lower()] = value

    def vba_get(self, name, args=(), named=None):
        found = self[name]
        found = found(*args, **(named or {})) if callable(found) else found
        return EMPTY if found is None else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        assert name.lower() in self.members, name
        self[name] = value

    def vba_iterate(self):
        return iter(self["items"])


def refuse(*args, **named):
    raise VBARuntimeError(1004, "Excel refuses")


def vba_array(items):
    return VBAArray([(0, len(items) - 1)], items=list(items))


def to_python(value):
    """As pywin32 converts a Variant."""
    if isinstance(value, VBAArray):
        items = [to_python(item) for item in value.elements()]
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(items) if value.dimensions == 1 else tuple(tuple(items[row::height]) for row in range(height))
    if isinstance(value, VBAErrorValue):
        return (0x800A0000 | value.number) - 2**32
    assert not isinstance(value, VBAObject), "only values may go to Python"
    return OMITTED if value is MISSING else None if value is EMPTY else int(value) if type(value) is VBAInt else value


def to_vba(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return vba_array(value)
    by_columns = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=by_columns)


@cache
def _sources():
    return {name: re.sub(r"(?m)^(Private )?Declare .*", "", source) for name, source in modules().items()}


class Excel(HostBridge):
    def __init__(self, *generated):
        """`generated` names the long generated modules that the test needs."""
        self.model = ExcelApplication()
        self.sheet = self.model.add_workbook().active_sheet
        self.commands, self.libraries, self.calls = [], [], []
        self.python_starts = self.library_loads = True
        self.settings = {"Interpreter": r"C:\Zoë Ng\env\Scripts\pythonw.exe", "DllFolder": r"C:\Zoë Ng\env"}
        self.book = self.workbook()
        self.application = Fake(
            "Application",
            Caller=VBAErrorValue(2023),
            Calculation=VBAInt(AUTOMATIC),
            DisplayAlerts=True,
            EnableEvents=True,
            StatusBar=False,
            CalculateFull=lambda: None,
        )
        stand_in = Fake(
            Activate=lambda command: self.commands.append(command) or self.python_starts,
            LoadLibrary=lambda path: VBAInt(self.libraries.append(path) or self.library_loads),
            Setting=self._setting,
            Server=Fake(CallUDF=self._call_udf),
        )
        self.globals = {
            "application": self.application,
            "thisworkbook": Fake("Workbook", Name="Indexbook.xlam", FullName=ADDIN_PATH, IsAddin=True, Saved=True),
            "activeworkbook": self.book,
            "activesheet": self.sheet,
            "activecell": self.range("A1"),
            "standin": stand_in,
        }
        self.vba = Interpreter(self)
        self.vba.add_module(_SYSTEM, name="System")
        for name, source in _sources().items():
            if name not in {"ThisWorkbook", "IndexbookFunctions", "IndexbookHelp"} - set(generated):
                self.vba.add_module(source, name=name)

    def workbook(self, **members):
        usual = {"Name": "Book1", "Path": "", "FullName": "Book1", "IsAddin": False, "Saved": True, "ReadOnly": False}
        usual |= {"Date1904": False, "Worksheets": Fake(items=[self.sheet]), "LinkSources": lambda kind: EMPTY}
        return Fake("Workbook", **usual | members)

    def range(self, address):
        return self.sheet.vba_get("Range", [address])

    def run(self, procedure, *arguments):
        return self.vba.run(procedure, arguments)

    def call_from(self, address, function, *arguments):
        """As a formula in that cell calls it."""
        cell = self.range(address)
        self.application["Caller"] = Fake(
            "Range", Worksheet=Fake(Parent=self.book), Cells=lambda *place: cell.vba_get("Cells", place)
        )
        return self.run(function, *arguments)

    def close_workbooks(self):
        self.globals |= dict.fromkeys(("activeworkbook", "activesheet", "activecell"), NOTHING)

    @property
    def messages(self):
        return [prompt for kind, prompt, *_ in self.vba.dialogs if kind == "MsgBox"]

    def global_object(self, name):
        return self.globals[name] if name in self.globals else super().global_object(name)

    def constant(self, name):
        return self.model.interpreter.host.constant(name)

    def _setting(self, product, section, entry, otherwise):
        return self.settings.get(entry, otherwise) if (product, section) == ("Indexbook", "Python") else otherwise

    def _call_udf(self, module, name, sent):
        self.calls.append((name, *to_python(sent)))
        try:
            return to_vba(com_server().CallUDF(module, name, to_python(sent)))
        except Exception as error:
            raise VBARuntimeError(-2147467259, f"Unexpected Python Error: {error!r}") from error
