"""Roughly where exchange rates have stood since 1999, to recognise a whole column that is upside down."""

# US dollars per unit, lowest and highest, rounded outwards. They raise a warning and enter no calculation.
_DOLLARS = {
    "USD": (1, 1),
    "AUD": (0.47, 1.12),
    "BRL": (0.14, 0.85),
    "CAD": (0.61, 1.11),
    "CHF": (0.54, 1.45),
    "CNY": (0.12, 0.17),
    "CZK": (0.023, 0.07),
    "DKK": (0.11, 0.22),
    "EUR": (0.82, 1.61),
    "GBP": (1.03, 2.12),
    "HKD": (0.12, 0.14),
    "HUF": (0.002, 0.007),
    "IDR": (0.00005, 0.00016),
    "ILS": (0.19, 0.35),
    "INR": (0.009, 0.026),
    "JPY": (0.005, 0.014),
    "KRW": (0.0006, 0.0012),
    "MXN": (0.035, 0.12),
    "NOK": (0.08, 0.21),
    "NZD": (0.38, 0.89),
    "PLN": (0.19, 0.5),
    "SEK": (0.08, 0.18),
    "SGD": (0.53, 0.84),
    "THB": (0.021, 0.036),
    "TWD": (0.028, 0.037),
    "ZAR": (0.045, 0.18),
}


def pair_of(column: str, index_currency: str) -> tuple[str, str]:
    """The currency that a column of FX rates prices, and the one in which it is quoted."""
    code = column.upper().replace("/", "").replace(" ", "")
    return code[:3], code[3:] or index_currency


def usual_range(column: str, index_currency: str) -> tuple[float, float] | None:
    base, quote = pair_of(column, index_currency)
    if base not in _DOLLARS or quote not in _DOLLARS:
        return None
    return _DOLLARS[base][0] / _DOLLARS[quote][1], _DOLLARS[base][1] / _DOLLARS[quote][0]
