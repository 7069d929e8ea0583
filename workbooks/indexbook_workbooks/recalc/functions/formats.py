"""Numbers and dates as text, in the usual formats and in English."""

import re
from decimal import ROUND_HALF_UP, Decimal

from indexbook.functions.cells import Cell
from indexbook_workbooks.recalc.functions.dates import day_of
from indexbook_workbooks.recalc.functions.declaring import LOGICAL, NUMBER, SINGLE, TEXT, function
from indexbook_workbooks.recalc.values import VALUE, FormulaError, UnsureError, number_in

_LITERAL = r'(?:"[^"%;]*"|[-+$£€() ])*'
_NUMBER_FORMAT = re.compile(rf"({_LITERAL})(#,##)?(0+)(?:\.(0+))?(%?)({_LITERAL})")
_DATE_PIECES = re.compile(r"yyyy|yy(?!y)|m{1,4}(?!m)|d{1,4}(?!d)|[-/., ]")
_MONTHS = ("January", "February", "March", "April", "May", "June",
           "July", "August", "September", "October", "November", "December")  # fmt: skip
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def _rounded(value: float, places: int) -> Decimal:
    if abs(value) >= 1e15 or abs(places) > 12:
        raise UnsureError("writes a number with more digits than Excel keeps")
    return Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0  # which drops a zero's sign


@function("FIXED", NUMBER, NUMBER, LOGICAL)
def _fixed(value: float, places: float = 2.0, has_no_commas: bool = False) -> str:
    return format(_rounded(value, int(places)), "f" if has_no_commas else ",f")


@function("TEXT", SINGLE, TEXT)
def _formatted(cell: Cell, code: str) -> str:
    is_date = bool(code.strip("-/., ")) and "".join(_DATE_PIECES.findall(code.lower())) == code.lower()
    sections = [_NUMBER_FORMAT.fullmatch(section) for section in code.split(";")]
    if not is_date and (len(sections) > 3 or not all(sections)):
        raise UnsureError(f'uses the format "{code}"')
    if isinstance(cell, bool):
        return str(cell).upper()
    value = number_in(cell) if isinstance(cell, str) else cell if isinstance(cell, float) else 0.0
    if value is None:
        return str(cell)
    return _as_date(value, code.lower()) if is_date else _as_number(value, [match for match in sections if match])


def _as_number(value: float, sections: list[re.Match[str]]) -> str:
    chosen = 1 if value < 0 and len(sections) > 1 else 2 if value == 0 and len(sections) > 2 else 0
    before, commas, zeros, decimals, percent, after = sections[chosen].groups("")
    shown = _rounded(abs(value) * (100 if percent else 1), len(decimals))
    if (value and not shown and len(sections) > 1) or (commas and len(zeros) > 1):
        raise UnsureError("writes a number that rounds to zero, or has both commas and leading zeros")
    whole, point, fraction = format(shown, ",f" if commas else "f").partition(".")
    sign = "-" if value < 0 and shown and not chosen else ""
    return f"{sign}{before}{whole.zfill(len(zeros))}{point}{fraction}{percent}{after}".replace('"', "")


def _as_date(serial: float, code: str) -> str:
    if not 0 <= serial < 2_958_466:
        raise FormulaError(VALUE)
    day = day_of(serial)
    spellings = {"yy": f"{day.year % 100:02}", "yyyy": str(day.year)}
    for letter, count, name in (("m", day.month, _MONTHS[day.month - 1]), ("d", day.day, _WEEKDAYS[day.weekday()])):
        spellings |= {letter: str(count), letter * 2: f"{count:02}", letter * 3: name[:3], letter * 4: name}
    return "".join(spellings.get(piece, piece) for piece in _DATE_PIECES.findall(code))
