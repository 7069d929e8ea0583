"""How the Fund Risk Control guideline is read."""

from indexbook.blocks.overlays.volatility_control.readings import CONTROL_READINGS
from indexbook.blocks.protocol import Reading
from indexbook.indices.readings import LEVEL_READINGS

_BASKET_READINGS = (
    Reading(
        "FRC-3",
        "A look-through return is the one-day change in the value of today's holdings, that value being one plus the "
        "printed expression. As printed, it is the whole change since the rebalancing day. An excess return basket "
        "index looks through as an excess return index does.",
        switch=True,
    ),
    Reading(
        "FRC-8",
        "Weeks begin on Monday and longer periods in January; a term has four months. The anchor is a period's "
        "first or last calculation day, or an adjusted date in its first month (the month's end at most), and the "
        "basket rebalances the lag before it, counting disrupted days too. "
        "After the last NAVs, any weekday that holidays does not close is "
        "expected to count, and a missing NAV that then brings a rebalance forward is reported. Resets fall on a "
        "period's first calculation day.",
    ),
    Reading(
        "FRC-9",
        "A rising weight pays the increase fee and a falling one the decrease fee, although the definitions cross "
        "the two. Holding fees accrue on the funding basis of the fund's currency. Only a total return index can "
        "be hedged.",
    ),
    Reading(
        "FRC-10",
        "Without a direct FX rate, the first cross that the table allows is used: USD, EUR, then GBP. So it is after "
        "a pair's last quote, if the cross goes on (3.3.2), and that is reported.",
    ),
)
_IN_ORDER = sorted((*CONTROL_READINGS, *_BASKET_READINGS), key=lambda reading: int(reading.id.removeprefix("FRC-")))
READINGS = (*LEVEL_READINGS, *_IN_ORDER)
