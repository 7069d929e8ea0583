"""Joining, cutting and searching text."""

import re

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.recalc.arrays import Value, as_array
from indexbook_workbooks.recalc.functions.declaring import ARRAY, LOGICAL, NUMBER, SINGLE, TEXT, Takes, function
from indexbook_workbooks.recalc.functions.matching import wildcard
from indexbook_workbooks.recalc.values import LONGEST_TEXT, VALUE, FormulaError, UnsureError, doubt, number, text


def _countable(cell: Cell) -> str:
    words = text(cell)
    if not words.isascii() and max(words) > "\uffff":
        doubt("counts characters, such as emoji, that versions of Excel count differently")
    return words


_COUNTED_TEXT = Takes("text whose characters are counted", _countable)


def _count(value: float, least: int = 0) -> int:
    if value < least:
        raise FormulaError(VALUE)
    return int(value)


def _refuse_length(length: int) -> None:
    if length > LONGEST_TEXT:
        raise UnsureError("makes a text that is longer than a cell can hold")


def _cased(words: str, changed: str) -> str:
    if max(words, default="") > "\xff" or not set(words).isdisjoint("ßµÿ"):
        doubt("changes the case of letters outside the Western alphabets")
    return changed


function("LEN", _COUNTED_TEXT)(lambda words: len(words))
function("LEFT", _COUNTED_TEXT, NUMBER)(lambda words, count=1.0: words[: _count(count)])
function("RIGHT", _COUNTED_TEXT, NUMBER)(lambda words, count=1.0: words[max(len(words) - _count(count), 0) :])
function("MID", _COUNTED_TEXT, NUMBER, NUMBER)(lambda words, start, n: words[_count(start, 1) - 1 :][: _count(n)])
function("UPPER", TEXT)(lambda words: _cased(words, words.upper()))
function("LOWER", TEXT)(lambda words: _cased(words, words.lower()))
function("TRIM", TEXT)(lambda words: re.sub(" +", " ", words).strip(" "))
function("EXACT", TEXT, TEXT)(lambda one, other: one == other)
function("VALUE", SINGLE)(lambda cell: VALUE if isinstance(cell, bool) else number(cell))


@function("TEXTJOIN", TEXT, LOGICAL, ARRAY, repeats=1, maps_arrays=False)
def _joined(between: str, skips_empty: bool, *values: Value) -> str:
    pieces = [text(cell) for value in values for row in as_array(value).rows() for cell in row]
    pieces = list(filter(None, pieces)) if skips_empty else pieces
    _refuse_length(sum(map(len, pieces)) + len(between) * (len(pieces) - 1))
    return between.join(pieces)


function("CONCATENATE", TEXT, repeats=1)(lambda *pieces: _joined("", False, *pieces))
function("CONCAT", ARRAY, repeats=1)(lambda *values: _joined("", False, *values))


@function("REPT", TEXT, NUMBER)
def _repeated(words: str, times: float) -> str | CellError:
    return words * _count(times) if len(words) * _count(times) <= LONGEST_TEXT else VALUE


@function("CHAR", NUMBER)
def _character(code: float) -> str | CellError:
    if 128 <= code < 256:
        doubt("asks for a character that differs between Windows and the Mac")
    return chr(int(code)) if 1 <= code < 256 else VALUE


@function("SUBSTITUTE", TEXT, TEXT, TEXT, NUMBER)
def _substituted(words: str, old: str, new: str, nth: float | None = None) -> str:
    pieces = words.split(old) if old else [words]
    if nth is None:
        _refuse_length(len(words) + (len(new) - len(old)) * (len(pieces) - 1))
        return new.join(pieces)
    if len(pieces) - 1 != len(re.findall(f"(?={re.escape(old)})", words)) and old:
        doubt("counts occurrences that overlap")
    count = _count(nth, 1)
    return old.join(pieces[:count]) + new + old.join(pieces[count:]) if count < len(pieces) else words


@function("FIND", TEXT, _COUNTED_TEXT, NUMBER)
def _find(wanted: str, words: str, start: float = 1.0) -> int | CellError:
    return words.find(wanted, _count(start, 1) - 1) + 1 or VALUE


@function("SEARCH", TEXT, _COUNTED_TEXT, NUMBER)
def _search(wanted: str, words: str, start: float = 1.0) -> int | CellError:
    if not wanted or len(words.lower()) != len(words):
        doubt("searches for nothing, or among letters that have no single small form")
    found = wildcard(wanted.lower()).search(words.lower(), _count(start, 1) - 1)
    return found.start() + 1 if found and start <= len(words) + 1 else VALUE
