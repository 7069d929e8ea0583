"""Currency signs beside numbers, and the currencies that each can mean."""

import re

_DOLLARS = ("USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "CLP", "COP", "ARS", "BRL")
_CODES = ("USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "HKD", "SGD", "SEK", "NOK", "DKK", "CNY")
PENCE = ("GBp", "GBX")
MEANINGS: dict[str, tuple[str, ...]] = {
    **{code: (code,) for code in _CODES},
    **dict.fromkeys(("p", *PENCE), PENCE),
    "$": _DOLLARS,
    "US$": ("USD",),
    "C$": ("CAD",),
    "CA$": ("CAD",),
    "A$": ("AUD",),
    "HK$": ("HKD",),
    "NZ$": ("NZD",),
    "S$": ("SGD",),
    "NT$": ("TWD",),
    "R$": ("BRL",),
    "€": ("EUR",),
    "£": ("GBP",),
    "¥": ("JPY", "CNY", "CNH"),
    "₹": ("INR",),
    "₩": ("KRW",),
}
_ANY = "|".join(map(re.escape, sorted(MEANINGS, key=len, reverse=True)))
_BEFORE = re.compile(rf"(?P<start>[-+(]?)(?P<sign>(?!p)(?:{_ANY}))\s?(?P<end>[-+(]?[\d.,][^%]*)")
_AFTER = re.compile(rf"(?P<start>[^%]*\d)\s?(?P<sign>{_ANY})(?P<end>\)?)")


def split_sign(text: str) -> tuple[str, str]:
    """The text without its currency sign, and the sign if there is one.

    >>> split_sign("$1,234.50"), split_sign("12,5 €"), split_sign("45p"), split_sign("1.5")
    (('1,234.50', '$'), ('12,5', '€'), ('45', 'p'), ('1.5', ''))
    """
    if text[:1].isdigit() and text[-1].isdigit():
        return text, ""
    match = _BEFORE.fullmatch(text) or _AFTER.fullmatch(text)
    return (match["start"] + match["end"], match["sign"]) if match else (text, "")


def currencies_meant(mark: str) -> tuple[str, ...]:
    """The currencies that a sign or a three-letter code can stand for."""
    return MEANINGS.get(mark) or MEANINGS.get(mark.upper(), (mark.upper(),))
