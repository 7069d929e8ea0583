"""Numbers written with either decimal mark, thousands separators, and percent or currency signs."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from indexbook.errors import InputError
from indexbook.inputs.reading.currency_signs import split_sign
from indexbook.inputs.reading.raw import DecimalMark, RawTable, cell_text, quoted

MARKS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_OTHER: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}
_SPACERS = " \u202f\u2009'’"
_SHAPE = str.maketrans("23456789", "11111111")  # few shapes stand for many numbers
_GRAMMAR = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?:(?P<grouped>[1-9]\d{{0,2}}(?P<by>[{MARKS[_OTHER[mark]]}{_SPACERS}])\d{{3}}(?:(?P=by)\d{{3}})*)"
        rf"|(?P<whole>\d*))(?:[{sign}](?P<part>\d*))?(?(grouped)|(?P<power>[eE][+-]?\d{{1,3}})?\s?(?P<percent>%)?)"
    )
    for mark, sign in MARKS.items()
}
_APOSTROPHE = re.compile("['’]")
_LIKE_32NDS = re.compile(r"(?:[6-9]\d|1\d\d)['’](?:[0-2]\d|3[01])[0-35-8]")
_32NDS = re.compile(
    r"(?P<points>\d{2,3})['’-](?P<ticks>[0-2]\d|3[01])"
    r"(?:(?P<digit>[0-35-8])|(?P<plus>\+)|(?P<decimals>\.\d+)| (?P<over>[1-7])/(?P<under>[248]))?"
)


def read_number(text: str, mark: DecimalMark, percent_is: int = -2) -> float | None:
    """The number, or None if the text is not one. A percent sign moves the point `percent_is` places.

    >>> read_number("1.234,5", "comma"), read_number("0.4%", "point"), read_number("1,23", "point")
    (1234.5, 0.004, None)
    """
    text = split_sign(text.replace("−", "-"))[0]
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    match = _GRAMMAR[mark].fullmatch(text)
    if not match or not (match["grouped"] or match["whole"] or match["part"]):
        return None
    whole = match["grouped"].replace(match["by"], "") if match["grouped"] else match["whole"]
    power = int((match["power"] or "e0")[1:]) + (percent_is if match["percent"] else 0)
    number = float(f"{match['sign']}{whole}.{match['part'] or 0}e{power}")
    return number if math.isfinite(number) else None


def shifted(number: float, places: int) -> float:
    """Move the decimal point without adding binary noise: 0.07 becomes 7, not 7.000000000000001."""
    return float(Decimal(repr(float(number))).scaleb(places))


def looks_like_number(cell: object) -> bool:
    """Whether a cell is a number under either decimal mark."""
    if isinstance(cell, str):
        return any(read_number(cell_text(cell), mark) is not None for mark in MARKS)
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_mark(raw: RawTable, columns: Mapping[str, Sequence[object]]) -> DecimalMark:
    """The one mark that all of a table's numeric columns use. A guess could be wrong a thousandfold."""
    texts = {name: "\n".join([cell for cell in cells if isinstance(cell, str)]) for name, cells in columns.items()}
    if not raw.options.decimal_mark:
        for name in [name for name, text in texts.items() if may_be_32nds(text)]:
            position, cell = next((n, c) for n, c in enumerate(columns[name]) if _APOSTROPHE.search(str(c)))
            raise doubt_about_32nds(raw, position, name, cell)
    used = [mark for mark, sign in MARKS.items() if any(sign in text for text in texts.values())]
    if raw.implies_point and "comma" not in used:
        return "point"
    if len(used) == 1 and any(_tally(text)[used[0]] for text in texts.values()):
        return used[0]
    by_column = {name: _tally(text) for name, text in texts.items()}
    seen = sum(by_column.values(), Counter[str]())

    def example(sign: str, names: Sequence[str] = tuple(columns)) -> tuple[str, str]:
        name = next(name for name in names if by_column[name][sign])
        cells = enumerate(columns[name])
        position, cell = next((n, cell) for n, cell in cells if isinstance(cell, str) and _tally(cell)[sign])
        return raw.place(position, name), quoted(cell)

    shown = [mark for mark in MARKS if seen[mark]]
    if len(shown) == 2:
        rare, usual = sorted(shown, key=lambda mark: seen[mark])
        place, cell = example(rare)
        why = f"{cell} has a decimal {rare}, but {example(usual)[1]} in the same table has a decimal {usual}"
        raise InputError(place, why, "Write all its numbers one way")
    if not shown:
        doubtful = [mark for mark in MARKS if seen[f"maybe {mark}"]]
        if not doubtful or raw.options.decimal_mark:
            return raw.options.decimal_mark or "point"
        raise _ambiguous(raw, *example(f"maybe {doubtful[-1]}"))
    mark = shown[0]
    if raw.options.decimal_mark != mark and not seen[f"grouped {mark}"]:
        # One mistyped cell must not turn a whole column of decimals into thousands.
        thousands = f"maybe {_OTHER[mark]}"
        if unproven := [name for name, signs in by_column.items() if signs[thousands] > signs[mark]]:
            place, cell = example(thousands, unproven)
            why = f"{cell} may be thousands or decimals, and {example(mark)[1]} in this table has a decimal {mark}"
            remedy = (
                raw.options.how_to_set("decimal_mark", mark) + " if it is thousands; if not, use one mark throughout"
            )
            raise InputError(place, why, remedy)
    return mark


def may_be_32nds(lines: str) -> bool:
    """Whether every number with an apostrophe could be a bond's price, as 110'280 is 110 and 28/32."""
    if not _APOSTROPHE.search(lines):
        return False
    marked = [line.strip() for line in lines.split("\n") if _APOSTROPHE.search(line)]
    return all(map(_LIKE_32NDS.fullmatch, marked))


def doubt_about_32nds(raw: RawTable, position: int, column: str, cell: object) -> InputError:
    """The refusal of a number that is either 32nds or Swiss thousands."""
    thousands = raw.options.how_to_set("decimal_mark", "point")
    remedy = f"If it is 32nds, write the prices as decimals (110'280 is 110.875). If it is thousands: {thousands}"
    return InputError(raw.place(position, column), f"{cell_text(cell)} may be 32nds or thousands", remedy)


def read_32nds(text: str) -> float | None:
    """A price in points and 32nds, as the Chicago Board of Trade quotes it; None if it is not one.

    A third digit is the first decimal of the eighths of a 32nd, and a plus sign is a half.

    >>> read_32nds("110'280"), read_32nds("111'005"), read_32nds("102-16+"), read_32nds("110'400")
    (110.875, 111.015625, 102.515625, None)
    """
    match = _32NDS.fullmatch(text)
    if not match:
        return None
    if match["digit"]:
        part = "01235678".index(match["digit"]) / 8
    elif match["over"]:
        part = int(match["over"]) / int(match["under"])
    else:
        part = 0.5 if match["plus"] else float(match["decimals"] or 0)
    return int(match["points"]) + (int(match["ticks"]) + part) / 32 if part < 1 else None


def _ambiguous(raw: RawTable, place: str, cell: str) -> InputError:
    why = f"{cell} may be thousands or decimals, and no other number in the table shows which"
    return InputError(place, why, raw.options.how_to_set("decimal_mark", "point or comma"))


def _tally(lines: str) -> Counter[str]:
    tally = Counter[str]()
    for shape, count in Counter(lines.translate(_SHAPE).split("\n")).items():
        for sign in _signs(shape):
            tally[sign] += count
    return tally


@lru_cache(maxsize=65536)
def _signs(shape: str) -> tuple[str, ...]:
    """What one number shows of its table's style."""
    text = cell_text(shape)
    readings = {mark: number for mark in MARKS if (number := read_number(text, mark)) is not None}
    if len(readings) == 1:
        (mark,) = readings
        return (mark, f"grouped {mark}") if MARKS[_OTHER[mark]] in text else (mark,)
    return tuple(f"maybe {mark}" for mark in readings if MARKS[mark] in text)
