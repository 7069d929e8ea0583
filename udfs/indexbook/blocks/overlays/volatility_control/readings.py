"""How the Fund Risk Control guideline is read on volatility, the weight and interest."""

from dataclasses import replace

from indexbook.blocks.protocol import Reading

CONTROL_READINGS = (
    Reading(
        "FRC-1",
        "In both mean methods, the squared sum of the returns is divided by the period before it is taken off. "
        "The printed formula does not divide, and a variance that turns negative under it is an error.",
        switch=True,
    ),
    Reading(
        "FRC-2",
        "The exponentially weighted method annualizes each squared return. The printed formula does not, so its "
        "volatility sinks to a daily figure and the weight stays at the maximum. Up to and including the start "
        "date, each window has its initial volatility.",
        switch=True,
    ),
    Reading(
        "FRC-4",
        "The biased methods divide by the period less one and the unbiased ones by the period. That follows the "
        "guideline, although statisticians use the names the other way round.",
    ),
    Reading(
        "FRC-5",
        "Three printed rules are kept as they stand: the choice of cash or funding looks at the day's own weight "
        "and not the lagged one, the band is measured from target over volatility before the cap, and the forward "
        "premium is multiplied by days over the basis.",
    ),
    Reading(
        "FRC-6",
        "Where the exposure lag reaches back past the start, the first weight is used. With no volatility at all "
        "the weight is the maximum. A start without enough history is refused, and the earliest one is named.",
    ),
    Reading(
        "FRC-7",
        "The funds' levels, the basket, cash and funding all begin on the basket start date, which counts as a "
        "rebalancing day and a reset day. A day's formulas refer to the last such day before it, never to itself. "
        "Interest accrues each weekday unless set otherwise, at the latest rate as of the offset's number of "
        "accrual days before.",
    ),
)

_OWN_SWITCH = " To follow the print, name this reading in the overlay's own as_printed."
OVERLAY_READINGS = tuple(
    replace(reading, text=reading.text + _OWN_SWITCH, switch=False, overlay_switch=True) if reading.switch else reading
    for reading in CONTROL_READINGS
)
