"""One cell's text or value, as the kind that its column declares."""

import datetime as dt
import math
import re
from typing import Any

import pandas as pd

from indexbook.inputs.schema import Field
from indexbook.inputs.source import tidy_name


class BadValueError(ValueError):
    def __init__(self, why: str, remedy: str) -> None:
        super().__init__(why)
        self.why, self.remedy = why, remedy


def is_blank(cell: Any) -> bool:
    return not cell.strip() if isinstance(cell, str) else bool(pd.isna(cell))


def parse_value(cell: Any, field: Field) -> Any:
    """The value of a cell that is not blank."""
    if field.kind == "date":
        return _date(cell)
    if field.kind == "flag":
        return _flag(cell)
    if field.kind in ("text", "currency", "contract"):
        return _text(cell, field)
    return _number(cell)


def _date(cell: Any) -> dt.date:
    if isinstance(cell, dt.date):
        return cell.date() if isinstance(cell, dt.datetime) else cell
    try:
        return dt.date.fromisoformat(str(cell).strip()[:10])
    except ValueError:
        raise BadValueError(f"{cell!r} is not a date", "Write it as 2024-01-31") from None


def _number(cell: Any) -> float:
    text = str(cell).strip()
    try:
        number = float(text[:-1] + "e-2") if text.endswith("%") else float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise BadValueError(f"{cell!r} is not a number", "Correct it, or leave the cell empty if there is no value")
    return number


def _flag(cell: Any) -> float:
    word = str(cell).strip().lower().removesuffix(".0")
    if word not in ("true", "yes", "y", "1", "false", "no", "n", "0"):
        raise BadValueError(f"{cell!r} is neither true nor false", "Write TRUE or FALSE")
    return float(word in ("true", "yes", "y", "1"))


def _text(cell: Any, field: Field) -> str:
    if isinstance(cell, dt.date) and field.kind == "contract":
        return f"{cell:%Y-%m}"
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell).strip()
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
