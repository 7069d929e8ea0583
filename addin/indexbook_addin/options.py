"""Options that several commands read alike."""

import datetime as dt
from pathlib import Path
from typing import Literal

from indexbook.errors import InputError


def chosen_day(option: str, text: str | None) -> dt.date | Literal["today"] | None:
    """The value of an option that takes a date or the word today. None if it was left out."""
    if text is None:
        return None
    try:
        return "today" if text.strip().lower() == "today" else dt.date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(option, f"{text!r} is not a date", "Write it as 2026-03-02, or write today") from None


def refuse_unless_xlsx(book: Path) -> None:
    """Raise for the name of a new workbook that Excel would not open."""
    if book.suffix.lower() != ".xlsx":
        raise InputError(str(book), "a workbook's name must end in .xlsx", "Choose another name")
