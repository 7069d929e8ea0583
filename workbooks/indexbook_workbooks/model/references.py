"""The grammar of formula templates.

    {level}                 this row of a column, or a Cell; in an add-in formula, the whole column
    {index.level}           the same on another sheet
    {level[-1]}             another row, counted from this one
    {level[:]}              the whole column          {level[:-1]}  from its top to the previous row
    {level[first]}          its first cell            {level[last]} its last
    {weight}                in a block: the same key  {weight@ES}   one key; build it with `at`
    {weight[*]}             this row, every key       {weight[-1,*]}, {weight[:,*]}, {weight[first,*]}
    {weight[key]}           the header with the key   {weight[keys]} all those headers
    {funds.fee@SPY}         the cell in the row for SPY; {funds.fee@} takes the key of the block being written
    {$start_level}          a parameter
    {#}                     this row's number, from 1

A wide input table has the column `date` and the block `value`. Whole columns and Cells are written as defined
names, such as `index_level`; `range_names` chooses them.
"""

import re
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

_REFERENCE = re.compile(r"\{(?:(#)|\$(\w+)|(?:([a-z_]\w*)\.)?([a-z_]\w*)(@[\w%.~-]*)?(?:\[([^\]]*)\])?)\}")
ROW_NUMBER, PARAMETER = "#", "$"


class Reference(NamedTuple):
    """One pair of braces in a template."""

    sheet: str  # "" for the formula's own; ROW_NUMBER and PARAMETER mark those two forms
    name: str
    key: str | None = None  # "" stands for the key of the block being written
    rows: str = ""
    all_keys: bool = False


def at(key: str) -> str:
    """`@key`, safe for any text."""
    return "@" + quote(key, safe="")


def template_of(reference: Reference) -> str:
    """The reference in braces again."""
    if reference.sheet in (ROW_NUMBER, PARAMETER):
        return f"{{{reference.sheet}{reference.name}}}"
    sheet = f"{reference.sheet}." if reference.sheet else ""
    key = "" if reference.key is None else at(reference.key)
    selector = ",".join(filter(None, [reference.rows, "*" if reference.all_keys else ""]))
    return f"{{{sheet}{reference.name}{key}{f'[{selector}]' if selector else ''}}}"


def literal(text: str) -> str:
    """A user's text as a string inside a template."""
    return '"' + text.replace('"', '""').replace("{", '"&CHAR(123)&"') + '"'


@lru_cache(maxsize=8192)
def parse(template: str) -> tuple[str | Reference, ...]:
    """A template's text and references, in order."""
    pieces: list[str | Reference] = []
    end = 0
    for match in _REFERENCE.finditer(template):
        number, parameter, sheet, name, key, selector = match.groups()
        pieces.append(template[end : match.start()])
        end = match.end()
        if number or parameter:
            pieces.append(Reference(ROW_NUMBER if number else PARAMETER, parameter or ""))
        else:
            rows = (selector or "").removesuffix("*").removesuffix(",")
            pieces.append(Reference(sheet or "", name, key and unquote(key[1:]), rows, (selector or "").endswith("*")))
    return (*pieces, template[end:])
