"""How the Fund Risk Control guideline is read."""

from indexbook.indices.job import Reading
from indexbook.indices.readings import LEVEL_READINGS

READINGS = (
    *LEVEL_READINGS,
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
        "FRC-3",
        "A look-through return is the one-day change in the value of today's holdings, that value being one plus the "
        "printed expression. As printed, it is the whole change since the rebalancing day. An excess return basket "
        "index looks through as an excess return index does.",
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
    Reading(
        "FRC-8",
        "Weeks begin on Monday and longer periods in January; a term has four months. The anchor is a period's "
        "first or last calculation day, or an adjusted date in its first month (the month's end at most), and the "
        "basket rebalances the lag before it. After the last NAVs, any weekday that holidays does not close is "
        "expected to count, and a missing NAV that then brings a rebalance forward is reported. Resets fall on a "
        "period's first calculation day.",
    ),
    Reading(
        "FRC-9",
        "A rising weight pays the increase fee and a falling one the decrease fee, although the definitions cross "
        "the two. Holding fees accrue on the funding basis of the fund's currency. Only a total return index can "
        "be hedged.",
    ),
    Reading("FRC-10", "Without a direct FX rate, the first cross that the table allows is used: USD, EUR, then GBP."),
)
