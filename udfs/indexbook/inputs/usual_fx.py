"""Roughly where exchange rates have stood, to recognise a column that is not what its heading says."""

import numpy as np

USUAL_SINCE = np.datetime64("2003-01-01", "D")  # before then, a euro was often worth less than a dollar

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
    "EUR": (0.95, 1.61),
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
# Euros per unit, for currencies that keep much closer to the euro than the ranges above allow.
_EUROS = {"EUR": (1, 1), "GBP": (1.0, 1.55), "CHF": (0.59, 1.2), "DKK": (0.13, 0.14)}


def pair_of(column: str, index_currency: str) -> tuple[str, str]:
    """The currency that a column of FX rates prices, and the one in which it is quoted."""
    code = column.upper().replace("/", "").replace(" ", "")
    return code[:3], code[3:] or index_currency


def usual_range(column: str, index_currency: str) -> tuple[float, float] | None:
    """The lowest and highest that a column is expected to hold; None for a currency that is not known."""
    base, quote = pair_of(column, index_currency)
    if base == quote:
        return 1, 1
    worth = _EUROS if "EUR" in (base, quote) and base in _EUROS and quote in _EUROS else _DOLLARS
    if base not in worth or quote not in worth:
        return None
    return worth[base][0] / worth[quote][1], worth[base][1] / worth[quote][0]
