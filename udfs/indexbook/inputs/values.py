"""One cell's text or value, as the kind that its column declares."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from typing import Literal

from indexbook.inputs.reading.currency_signs import split_sign
from indexbook.inputs.reading.dates import read_date
from indexbook.inputs.reading.numbers import read_number
from indexbook.inputs.reading.raw import (
    BadValueError,
    DateOrder,
    DecimalMark,
    cell_text,
    is_blank,
    quoted,
    tidy_name,
)
from indexbook.inputs.schema import Field

Percent = Literal["fraction", "points", "refused"]

TEXT_KINDS = ("text", "currency", "contract")
_NO_TEXT = frozenset(("", ".", "-", "--", "–", "—", "n/a", "#n/a n/a"))
_NO_VALUE = _NO_TEXT | {"na", "n.a.", "nan", "null", "nd"}  # in a column of text these are tickers
_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?]|#+)")


@dataclass(frozen=True)
class Style:
    """How one table writes its values."""

    decimal_mark: DecimalMark = "point"
    date_order: DateOrder | None = None
    counts_from_1904: bool = False
    percent: Percent = "fraction"  # 5.3% is 0.053, 5.3 or a mistake
    is_money: bool = False  # numbers may carry a currency sign, which is checked against the security's


PLAIN = Style()


def is_missing(cell: object, field: Field) -> bool:
    """Blank, or one of the marks that vendors put for no value. A spreadsheet error is not one."""
    if not isinstance(cell, str):
        return is_blank(cell)
    return cell_text(cell).lower() in (_NO_TEXT if field.kind in TEXT_KINDS else _NO_VALUE)


def parse_value(cell: object, field: Field, style: Style = PLAIN) -> dt.date | float | str:
    """The value of a cell that is not blank."""
    if isinstance(cell, str) and _ERROR.fullmatch(cell.strip()):
        remedy = "Correct it, or leave the cell empty if there is no value"
        raise BadValueError(f"{cell.strip()} is a spreadsheet error", remedy)
    if field.kind == "date":
        return _date(cell, style)
    if field.kind == "flag":
        return _flag(cell)
    if field.kind in TEXT_KINDS:
        return _text(cell, field)
    return _number(cell, style)


def _date(cell: object, style: Style) -> dt.date:
    day = read_date(cell, style.date_order, style.counts_from_1904)
    if day is None:
        raise BadValueError(f"{quoted(cell)} is not a date", "Write it as 2024-01-31")
    return day


def _number(cell: object, style: Style) -> float:
    if isinstance(cell, float) and math.isfinite(cell):
        return float(cell)
    text = cell_text(cell)
    if style.percent == "refused" and text.endswith("%"):
        raise BadValueError(f"{quoted(cell)} is a percentage", "Give the value itself, without a % sign")
    if not style.is_money and split_sign(text)[1]:
        raise BadValueError(f"{quoted(cell)} has a currency sign", "Give the number alone, in this column's own unit")
    mark = style.decimal_mark if isinstance(cell, str) else "point"
    number = read_number(text, mark, percent_is=0 if style.percent == "points" else -2)
    if number is None:
        remedy = "Correct it, or leave the cell empty if there is no value"
        raise BadValueError(f"{quoted(cell)} is not a number", remedy)
    return number


def _flag(cell: object) -> float:
    word = cell_text(cell).lower().removesuffix(".0")
    if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
        raise BadValueError(f"{quoted(cell)} is neither true nor false", "Write TRUE or FALSE")
    return float(word in ("true", "yes", "y", "1"))


def _text(cell: object, field: Field) -> str:
    if isinstance(cell, dt.date):
        if field.name.split("_")[-1] == "id":
            why = f"the id is the date {cell:%Y-%m-%d}, as happens when Excel converts one such as MAR1"
            raise BadValueError(why, "Format the cell as text and type the id again")
        return f"{cell:%Y-%m}" if field.kind == "contract" else f"{cell:%Y-%m-%d}"
    text = cell_text(cell)
    if field.kind == "currency":
        if not re.fullmatch("[A-Za-z]{3}", text):
            raise BadValueError(f"{text!r} is not a currency", "Use a three-letter code such as USD")
        return text if text == "GBp" else text.upper()
    if field.choices:
        by_name = {tidy_name(choice): choice for choice in field.choices}
        if tidy_name(text) not in by_name:
            raise BadValueError(f"{text!r} is not a choice here", f"Use one of: {', '.join(field.choices)}")
        return by_name[tidy_name(text)]
    return text
