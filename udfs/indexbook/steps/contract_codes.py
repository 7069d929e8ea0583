"""The ways in which people spell a futures contract's delivery month."""

import re
from functools import lru_cache

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MONTH_LETTERS = "FGHJKMNQUVXZ"
_NUMERIC = re.compile(r"(\d{4})[-/]?(\d{2})(?:[-/]?\d{2})?")
_NAMED = re.compile(rf"(?:\w+ )?({'|'.join(MONTH_NAMES)})[a-z]*[-' ]?(\d{{2}}|\d{{4}})", re.IGNORECASE)
_MONTH_FIRST = re.compile(r"(\d\d?)[-/.](\d{4})")
_LETTERED = re.compile(rf"[A-Z0-9]*? ?([{_MONTH_LETTERS}])(\d{{1,2}}|\d{{4}})")
# Bloomberg's market sector, Yahoo's exchange, Refinitiv's mark of an expired contract, and brokers' prefixes.
_DECORATION = re.compile(r"^[/@]|\s+(?:index|comdty|curncy)$|\.[a-z]{3}$|\^\d$", re.IGNORECASE)


def bare_code(code: str) -> str:
    """A contract's code without what a vendor puts round it.

    >>> bare_code("ESH4 Index"), bare_code("ZNM24.CBT")
    ('ESH4', 'ZNM24')
    """
    return _DECORATION.sub("", code)


@lru_cache(maxsize=4096)
def delivery_month(code: str, quoted_in: int | None) -> str:
    """`2024-03` for 2024-03, H24, ESH4, ESH4 Index or Mar24.

    A short year is completed from `quoted_in`, the year in which the contract had that price.

    >>> delivery_month("ESH4", 2023), delivery_month("Dec99", 1999)
    ('2024-03', '1999-12')
    """
    bare = bare_code(code)
    if match := _NUMERIC.fullmatch(bare):
        digits, month = match[1], int(match[2])
    elif match := _MONTH_FIRST.fullmatch(bare):
        digits, month = match[2], int(match[1])
    elif match := _NAMED.fullmatch(bare):
        digits, month = match[2], MONTH_NAMES.index(match[1].title()) + 1
    elif match := _LETTERED.fullmatch(bare.upper()):
        digits, month = match[2], _MONTH_LETTERS.index(match[1]) + 1
    else:
        digits, month = "", 0
    if not 1 <= month <= 12:
        raise ValueError(f"{code!r} is not a contract month")
    year = int(digits)
    if len(digits) < 4:
        if quoted_in is None:
            raise ValueError(f"{code!r} does not say which year it means")
        earliest = quoted_in - (1 if len(digits) == 1 else 50)
        year = earliest + (year - earliest) % 10 ** len(digits)
    return f"{year}-{month:02d}"
