"""A cell's value as the file spells it, in both directions."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from xml.sax.saxutils import escape

from indexbook.functions.cells import Cell, CellError
from indexbook.inputs.xlsx.cell_xml import CellPieces, attribute, unescape

_TEXT = re.compile(r"<t(?:\s[^>/]*)?>([^<]*+.*?)</t>", re.DOTALL)
_PHONETIC = re.compile(r"<rPh\b.*?</rPh>", re.DOTALL)
_VALUE_ATTRIBUTES = re.compile(r"""\s(?:t|vm)=["'][^"']*["']""")
_CODED = re.compile("_x([0-9A-Fa-f]{4})_")
_NEEDS_CODING = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@lru_cache(maxsize=4096)
def kind_of(attributes: str) -> str:
    """What a cell with these attributes holds; "n" is a number."""
    return attribute(attributes, "t") or "n"


@lru_cache(maxsize=4096)
def without_kind(attributes: str) -> str:
    """A cell's attributes, less those that describe its value."""
    return _VALUE_ATTRIBUTES.sub("", attributes)


def string_item(content: str) -> str:
    """The text of a shared or inline string."""
    return _decoded("".join(_TEXT.findall(_PHONETIC.sub("", content) if "<rPh" in content else content)))


def read_value(kind: str, value: str, inline: str, shared_strings: Sequence[str]) -> Cell:
    """A cell's value from its kind, the text of its <v> and its inline string. A date is its serial number."""
    if kind == "inlineStr":
        return string_item(inline)
    if kind == "str":
        return _decoded(value)
    if not value:
        return None
    if kind == "s":
        return shared_strings[int(value)]
    if kind == "e":
        return CellError(value)
    if kind == "b":
        return value in ("1", "true")
    return _serial(value) if kind == "d" else float(value)


def result_xml(value: Cell) -> tuple[str, str]:
    """The attribute and the <v> element that store a formula's result."""
    if isinstance(value, str):
        return ' t="str"', f"<v>{value and _encoded(value)}</v>"
    if isinstance(value, bool):
        return ' t="b"', f"<v>{value:d}</v>"
    if isinstance(value, CellError):
        return ' t="e"', f"<v>{value.code}</v>"
    number = float(value or 0)  # which also turns -0 into 0
    return ("", f"<v>{repr(number).removesuffix('.0')}</v>") if math.isfinite(number) else (' t="e"', "<v>#NUM!</v>")


def constant_xml(value: Cell) -> tuple[str, str]:
    """The attribute and the content of a cell in which a value was typed. Text stays text, even =1+1."""
    if value is None or value == "":
        return "", ""
    if isinstance(value, str):
        space = ' xml:space="preserve"' if value != value.strip() else ""
        return ' t="inlineStr"', f"<is><t{space}>{_encoded(value)}</t></is>"
    return result_xml(value)


def cell_xml(row: int, pieces: CellPieces) -> str:
    """A cell that was taken apart, put together again."""
    letters, attributes, formula, value, inline = pieces
    stored = f"<v>{value}</v>" if value or kind_of(attributes) == "str" else ""
    return f'<c r="{letters}{row}"{attributes}>{formula}{stored}{inline}</c>'


def _decoded(xml: str) -> str:
    text = unescape(xml.replace("\r\n", "\n"))
    return _CODED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _encoded(text: str) -> str:
    return escape(_NEEDS_CODING.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def _serial(iso: str) -> float:
    moment = dt.datetime.fromisoformat(iso if "-" in iso else f"1899-12-30T{iso.removeprefix('T')}")
    return (moment.replace(tzinfo=None) - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1)
