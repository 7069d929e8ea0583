"""The one tokenizer of formula text. Joining the tokens' texts gives the formula back."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from indexbook_workbooks.xlsx.addresses import LAST_COLUMN, LAST_ROW, column_number, letters

Kind = Literal[
    "text",  # in double quotes
    "number",
    "logical",
    "error",
    "reference",  # A1, $A$1:B2, A:B or 1:2
    "name",
    "table",  # Prices[Close] or [@Close]
    "call",  # a function's name and its opening bracket
    "operator",
    "mark",  # one of ( ) { } , ;
    "space",
    "unknown",
]

_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[0-9]{1,7}"
_CELL, _WORD = _COLUMN + _ROW, r"(?:[^\W\d]|\\)[\w.\\?]*+"
_SHEETS = rf"(?:\[[^\[\]]+\])?(?!{_CELL}:)[\w.]++(?::[\w.]++)?"
_ITEM = r"(?:'.|[^\[\]'])"
_TOKEN = re.compile(
    rf"""(?P<mark>[(){{}},;])
    |(?P<operator><>|[<>]=?|[-+*/^&=%:@])
    |(?P<text>"(?:[^"]|"")*+")
    |(?P<space>\s+)
    |(?P<prefix>(?:'(?:[^']|'')++'|{_SHEETS}|\[\d+\]|\#REF(?=![$\w]))!)?
    (?:(?P<reference>(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[]))
      |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[Ee][-+]?[0-9]+)?)
      |(?P<call>{_WORD}\()
      |(?P<table>(?:{_WORD})?\[(?:\[{_ITEM}*+\]|{_ITEM})*+\])
      |(?P<logical>(?i:TRUE|FALSE)(?![\w.]))
      |(?P<name>{_WORD})
      |(?P<error>\#(?:N/A|DIV/0!|[A-Z_]+[!?])))
    |(?P<unknown>.)""",
    re.VERBOSE | re.DOTALL,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)([0-9]+))?")
# What Excel saves before a function that is newer than the file format, or that an add-in provides.
_FUNCTION_PREFIXES = re.compile(r"^(?:_XLFN\.|_XLWS\.|_XLUDF\.|_XLL\.)+")


class Corner(NamedTuple):
    """One end of a reference. `A:B` has no rows and `1:2` no columns; those are 0."""

    column: int
    row: int
    column_fixed: bool
    row_fixed: bool

    def text(self) -> str:
        """As a formula spells it."""
        column = ("$" if self.column_fixed else "") + letters(self.column) if self.column else ""
        return column + (f"{'$' if self.row_fixed else ''}{self.row}" if self.row else "")


class Token(NamedTuple):
    """A piece of a formula. `prefix` is the start of `text` that names a sheet or file, with its `!`."""

    kind: Kind
    text: str
    prefix: str = ""

    @property
    def body(self) -> str:
        """The text after the prefix."""
        return self.text[len(self.prefix) :]

    @property
    def sheet(self) -> str:
        """The prefix without quotes: "" for none, `Jan:Feb` for several sheets, `[1]Jan` in another file."""
        name = self.prefix[:-1]
        return name[1:-1].replace("''", "'") if name.startswith("'") else name

    @property
    def function(self) -> str:
        """A call's function in capitals, without `_xlfn.` and its like."""
        return _function(self.body)

    @property
    def corners(self) -> tuple[Corner, ...]:
        """A reference's one or two corners."""
        return _corners(self.body)


def tokenize(formula: str) -> list[Token]:
    """Split a formula, given without its equals sign. Any text is accepted."""
    return list(_tokens(formula))


@lru_cache(maxsize=1 << 13)  # a formula is split when its sheet is read, and again when it is calculated
def _tokens(formula: str) -> tuple[Token, ...]:
    return tuple(map(_token, _TOKEN.findall(formula)))


@lru_cache(maxsize=1 << 15)
def _token(groups: tuple[str, ...]) -> Token:
    found = {name: text for name, text in zip(_TOKEN.groupindex, groups, strict=True) if text}
    prefix, ((kind, body),) = found.pop("prefix", ""), found.items()
    token = Token(cast(Kind, kind), prefix + body, prefix)
    if kind == "reference" and any(corner.column > LAST_COLUMN or corner.row > LAST_ROW for corner in token.corners):
        return token._replace(kind="name")  # such as ZZZ1, which lies beyond the last column
    return token


@lru_cache(maxsize=1 << 10)
def _function(call: str) -> str:
    return _FUNCTION_PREFIXES.sub("", call[:-1].upper())


@lru_cache(maxsize=1 << 14)
def _corners(span: str) -> tuple[Corner, ...]:
    found = (match.groups("") for text in span.split(":") if (match := _CORNER.fullmatch(text)))
    return tuple(
        Corner(column_number(name.upper()) if name else 0, int(row or 0), bool(across), bool(down))
        for across, name, down, row in found
    )
