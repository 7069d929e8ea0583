"""What Excel can call through xlwings: every function in the catalogue under its own name, and `press`.

Arguments are taken raw, because xlwings' usual conversion turns an error cell into a blank.
"""

from collections.abc import Callable
from typing import no_type_check

import xlwings

from indexbook.functions.calling import FunctionError, call
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import Grid
from indexbook.functions.declaration import Function
from indexbook_addin.excel import buttons
from indexbook_addin.excel.com_values import failure_text, from_com


# xlwings chooses converters by type hints, so `no_type_check` hides the entry points' hints from it.
def registered(function: Function) -> Callable[..., Grid | str]:
    """A function as xlwings calls it. A failure comes back as text that VBA turns into an error."""

    @xlwings.func
    @xlwings.arg("arguments", "raw")
    @no_type_check
    def entry_point(date1904: bool, *arguments: object) -> Grid | str:
        try:
            return call(function, [from_com(value, date1904) for value in arguments], date1904=date1904)
        except FunctionError as error:
            return failure_text(error)

    return entry_point


@xlwings.func
@xlwings.arg("arguments", "raw")
@no_type_check
def press(action: str, *arguments: object) -> list[str]:
    """A button's reply, as the three texts that VBA reads."""
    return list(buttons.press(action, *arguments))


globals().update({name: registered(function) for name, function in catalogue().items()})
