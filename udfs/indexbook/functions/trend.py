"""IX_ functions for the Trend Replicator's ETFs, basket and index."""

from indexbook.functions.dated import DATES, DAYS, refuse_unnamed_columns
from indexbook.functions.declaration import Example, Function, block, column, single
from indexbook.functions.futures import HELD
from indexbook.steps import trend
from indexbook.steps.arrays import Days, Flags, Floats, refuse_unsorted
from indexbook.steps.days import HALF_DAY
from indexbook.steps.series import latest, on_day

CATEGORY = "Trend Replicator"
_WEIGHTS = block("weights", "Target weights: a row per day and a column per component")
_DAY_COUNTS = column("day_counts", "Calendar days since the previous row", at_least=0)
_BASIS = single("basis", "Days in a year", default=365.0, above=0)
_START_LEVEL = single("start_level", "The level on the first row", default=100.0, above=0)


def _weights_complete(days: Days, weights: Floats) -> Floats:
    return trend.has_every_weight(weights).astype(float)


def _target_weights(days: Days, dates: Days, weights: Floats, opening: Floats | None) -> Floats:
    refuse_unsorted(dates, "dates")
    if opening is not None:
        refuse_unnamed_columns(weights, opening, "opening_weights")
    return trend.target_weights(on_day(days, dates, weights), opening)


def _held(days: Days, published_days: Days, weights: Floats) -> Floats:
    refuse_unsorted(published_days, "published_days")
    return trend.is_held(days, published_days, weights).astype(float)


def _full_day_level(days: Days, levels: Floats, dates: Days, status: Floats, as_printed: bool) -> Floats:
    half_days: Flags = (latest(days, dates, status) == HALF_DAY) & as_printed
    return trend.full_day_level(levels, half_days)


def _replication_cost(weights: Floats, costs: Floats, day_counts: Floats, basis: float) -> Floats:
    refuse_unnamed_columns(weights, costs, "costs")
    return trend.replication_cost(weights, costs, day_counts, basis)


_DAYS = ["2024-07-02", "2024-07-03", "2024-07-05"]

FUNCTIONS = (
    Function(
        "IX_WEIGHTS_COMPLETE",
        "1 on the start date and on each day that has every weight; 0 on a day that is therefore an index holiday.",
        CATEGORY,
        "Trend Replicator, 3.2; reading TAR-4",
        _weights_complete,
        (DAYS, block("weights", "The weights dated on each day", blanks=True)),
        Example([_DAYS, [[None, None], [0.5, None], [0.5, 0.2]]], [1, 0, 1]),
    ),
    Function(
        "IX_TARGET_WEIGHTS",
        "The weights in force. The start date earns no return, so its row holds the opening weights, normally none.",
        CATEGORY,
        "Trend Replicator, 3.2 and 3.4",
        _target_weights,
        (
            DAYS,
            DATES,
            block("weights", "The table's weights", rows="table", blanks=True),
            column("opening_weights", "Weights carried in from an earlier history", rows="components", default=None),
        ),
        Example([_DAYS[:2], _DAYS[:2], [[0.4, 0.1], [0.5, 0.2]]], [[0, 0], [0.5, 0.2]]),
    ),
    Function(
        "IX_HELD",
        "1 on each day whose move falls into a published return on which the component has weight, else 0.",
        CATEGORY,
        "Reading ALL-2",
        _held,
        (
            DAYS,
            column("published_days", "The days with a published level", "date", rows="index"),
            column("weights", "The component's weight on those days", rows="index"),
        ),
        Example([_DAYS, ["2024-07-02", "2024-07-05"], [0, 0.3]], [0, 1, 1]),
    ),
    Function(
        "IX_ETF_RATE",
        "The rate that an ETF pays: SOFR from the switch date on, and LIBOR less a spread before it.",
        CATEGORY,
        "Trend Replicator, 3.3; reading TAR-5",
        trend.etf_rate,
        (
            column("rate_days", "The day whose rate is used", "date"),
            column("sofr", "SOFR on those days, as a decimal", blanks=True),
            column("libor", "Three-month LIBOR on those days, as a decimal", blanks=True),
            single("switch_date", "The first day of SOFR", "date"),
            single("libor_spread", "Subtracted from LIBOR", default=0.0026161),
        ),
        Example([["2020-12-30", "2020-12-31"], 0.001, 0.004, "2020-12-31"], [0.004 - 0.0026161, 0.001]),
    ),
    Function(
        "IX_ETF_RETURN",
        "An ETF's return with dividends and splits, less interest for the days; 0 on the first row.",
        CATEGORY,
        "Trend Replicator, 3.3",
        trend.etf_return,
        (
            column("closes", "Closing prices", blanks=True, above=0),
            column("dividends", "Gross cash per share", at_least=0),
            column("share_ratios", "Shares after the day's actions, per share before", above=0),
            column("rates", "From IX_ETF_RATE", blanks=True),
            _DAY_COUNTS,
            _BASIS,
            HELD,
        ),
        Example([[100, 50], [0, 1], [1, 2], 0.0365, [0, 3]], [0, 51 * 2 / 100 - 1 - 0.0365 * 3 / 365]),
    ),
    Function(
        "IX_FULL_DAY_LEVEL",
        "A component's level as the index reads it. As printed, it keeps its previous level on a half day.",
        CATEGORY,
        "Trend Replicator, 3.2 and 6; reading TAR-7",
        _full_day_level,
        (
            DAYS,
            column("levels", "The component's own levels"),
            column("dates", "The calendar's dates", "date", rows="calendar"),
            column("status", "The exchange's status on them; 0.5 is a half day", rows="calendar"),
            single("as_printed", "TRUE to skip half days", "flag", default=False),
        ),
        Example([_DAYS, [100, 101, 103], _DAYS, [1, 0.5, 1], True], [100, 100, 103]),
    ),
    Function(
        "IX_CONTRIBUTIONS",
        "Each component's weight times its return, and in a last column their sum, the base index's return.",
        CATEGORY,
        "Trend Replicator, 3.2",
        lambda weights, returns: ((parts := trend.contributions(weights, returns)), parts.sum(axis=1)),
        (_WEIGHTS, block("returns", "The components' returns; the first row is not used", blanks=True)),
        Example([[[0, 0], [0.5, -0.2]], [[0, 0], [0.02, 0.01]]], [[0, 0, 0], [0.01, -0.002, 0.008]]),
    ),
    Function(
        "IX_ACCRUED",
        "A yearly rate's share for a number of days: rate times days over the basis.",
        CATEGORY,
        "Trend Replicator, 3.1",
        trend.accrued,
        (column("rate", "The yearly rate, as a decimal"), _DAY_COUNTS, _BASIS),
        Example([0.004, [1, 3]], [0.004 / 365, 0.012 / 365]),
    ),
    Function(
        "IX_TRANSACTION_COST",
        "The cost per unit traded times the sum of absolute weight changes; 0 on the first row.",
        CATEGORY,
        "Trend Replicator, 3.4",
        trend.transaction_cost,
        (_WEIGHTS, single("cost", "The fixed transaction cost", default=0.0002, at_least=0)),
        Example([[[0, 0], [0.5, -0.2], [0.4, 0.1]]], [0, 0.0002 * 0.7, 0.0002 * 0.4]),
    ),
    Function(
        "IX_REPLICATION_COST",
        "Each component's yearly cost times its absolute weight, summed and accrued for the days.",
        CATEGORY,
        "Trend Replicator, 3.5",
        _replication_cost,
        (_WEIGHTS, column("costs", "Each component's yearly cost", rows="components", at_least=0), _DAY_COUNTS, _BASIS),
        Example([[[-0.5, 0.2]], [0.0015, 0], 3], 0.0015 * 0.5 * 3 / 365),
    ),
    Function(
        "IX_ADJUSTED_RETURN",
        "The base index's return less the adjustment and the two costs.",
        CATEGORY,
        "Trend Replicator, 3.1",
        trend.adjusted_return,
        (
            column("base_returns", "The base index's return"),
            column("adjustments", "The accrued adjusted return factor"),
            column("transaction_costs", "From IX_TRANSACTION_COST"),
            column("replication_costs", "From IX_REPLICATION_COST"),
        ),
        Example([0.01, 0.001, 0.002, 0.003], 0.004),
    ),
    Function(
        "IX_FLOORED_LEVEL",
        "The previous level times one plus the return, but never below zero. A level of zero stays there.",
        CATEGORY,
        "Trend Replicator, 3.1",
        trend.floored_level,
        (column("returns", "Adjusted returns; the first is not used", blanks=True), _START_LEVEL),
        Example([[0, 0.1, -1.5, 0.2]], [100, 110, 0, 0]),
    ),
    Function(
        "IX_HEDGED_LEVEL",
        "The currency hedged index: each day's return is converted at the change in the FX rate.",
        CATEGORY,
        "Trend Replicator, 4; reading TAR-6",
        trend.hedged_level,
        (
            column("levels", "The index's unrounded levels", at_least=0),
            column("fx_rates", "Index currency per unit of the hedge currency", above=0),
            _START_LEVEL,
        ),
        Example([[100, 110], [1.25, 1]], [100, 100 * (1 + 0.1 * 1.25)]),
    ),
)
