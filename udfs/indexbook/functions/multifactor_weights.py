"""IX_ functions for the Multifactor index's factors and optimisation."""

from indexbook.functions.declaration import Argument, Example, single
from indexbook.functions.multifactor_screens import CATEGORY, COMPANIES, COUNTRIES, ECONOMIES, INTERMEDIATE, REFINED
from indexbook.functions.names import for_names, if_known, per_name, share
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting import factors, review
from indexbook.steps.selecting.ladder import Limits
from indexbook.steps.selecting.optimisation import Candidates, optimised_weights

_function = for_names(CATEGORY)
_INVESTABLE = if_known("investable", "The weights from IX_INVESTABLE_UNIVERSE; empty for a name to leave out", above=0)
_ELIGIBLE = if_known("eligible", "From IX_ELIGIBLE_WEIGHTS", above=0)
_CURRENT = per_name("held", "The current weight; 0 if not held", at_least=0)
_SIGNED = single("signed", "TRUE counts ratios with a negative denominator", "flag", default=False)
_TAILS = [
    if_known(name, f"IX_TAILS of the {name} score", at_least=-1, at_most=1) for name in ("momentum", "investment")
]
_FLOOR = single("floor", "The least index weight", default=0.00001, above=0, at_most=1)


def _figures(*names: str) -> list[Argument]:
    return [if_known(name, "The year before's" if name.endswith("prior") else "The latest") for name in names]


def _step(name: str, text: str, default: float) -> Argument:
    return single(name, text, default=default, at_least=0.001, at_most=1)


def _optimised(*arguments: Floats | Strings | float) -> tuple[Floats, Floats]:
    count = len(Candidates._fields)
    return optimised_weights(Candidates._make(arguments[:count]), Limits._make(arguments[count:]))


FUNCTIONS = (
    _function(
        "IX_VALUE_FACTOR",
        "Four columns: price to book, price to earnings, enterprise value to EBITDA, and the mean of those present.",
        "Multifactor 7.1",
        factors.value_factor,
        (
            *_figures("price", "book_per_share", "earnings_per_share", "enterprise_value", "ebitda"),
            _INVESTABLE,
            _SIGNED,
        ),
        Example([20, 10, -1, 800, 100, 1], [[2, "", 8, 5]]),
    ),
    _function(
        "IX_QUALITY_FACTOR",
        "Four columns: the change in asset turnover, profitability, coverage, and the mean of those present. In "
        "finance the last is the return on assets.",
        "Multifactor 7.2",
        factors.quality_factor,
        (
            ECONOMIES,
            *_figures("sales", "assets", "sales_prior", "assets_prior"),
            *_figures("earnings", "book_equity", "free_cash_flow", "debt"),
            _INVESTABLE,
            _SIGNED,
            single("finance", "The name of the finance economy", "text", default="Finance"),
        ),
        Example(
            [["Utilities", "Finance"], 60, 100, 40, 80, 10, 50, 6, 20, 1], [[0.1, 0.2, 0.3, 0.2], ["", "", "", 0.1]]
        ),
    ),
    _function(
        "IX_MOMENTUM_FACTOR",
        "The mean of the price changes from twelve months ago and from six months ago to one month ago.",
        "Multifactor 7.3",
        factors.momentum_factor,
        (*(if_known(f"price_{n}m", f"The adjusted price {n} month(s) ago", above=0) for n in (1, 6, 12)), _INVESTABLE),
        Example([120, 100, 80, 1], (0.5 + 0.2) / 2),
    ),
    _function(
        "IX_INVESTMENT_FACTOR",
        "The growth in total assets over a year.",
        "Multifactor 7.4",
        factors.investment_factor,
        (*_figures("assets", "assets_prior"), _INVESTABLE, _SIGNED),
        Example([110, 100, 1], 0.1),
    ),
    _function(
        "IX_FACTOR_SCORE",
        "The final score: 1 + Z above zero, otherwise 1 / (1 - Z). A missing Z is the median in its country and "
        "economy, or 0.",
        "Multifactor 2.3 I.4 to I.6",
        factors.factor_score,
        (
            if_known("z_scores", "From IX_ZSCORE"),
            COUNTRIES,
            ECONOMIES,
            _INVESTABLE,
            single("lower_is_better", "TRUE for value, size and investment", "flag", default=False),
        ),
        Example([[2, -1, None], ["JP"] * 3, "Energy", 1], [3, 0.5, 1.5]),
    ),
    _function(
        "IX_ELIGIBLE_WEIGHTS",
        "The investable weights, less names in a bottom tail that are held under the floor. If nothing is held, "
        "all stay.",
        "Multifactor 2.3 II; reading GKM-7",
        review.eligible_weights,
        (_INVESTABLE, _CURRENT, *_TAILS, _FLOOR),
        Example([[0.6, 0.4], [0.5, 0], -1, 0], [0.6, ""]),
    ),
    _function(
        "IX_OPTIMISED_WEIGHTS",
        "Two columns: the first feasible rung of the name's country, and its optimised index weight. Both are empty "
        "where no rung is feasible.",
        "Multifactor 2.3 II; readings GKM-8 to GKM-10",
        _optimised,
        (
            *(COUNTRIES, ECONOMIES, COMPANIES, REFINED, INTERMEDIATE, _INVESTABLE, _ELIGIBLE, _CURRENT),
            *(if_known(name, "From IX_FACTOR_SCORE", above=0) for name in ("value", "quality", "size")),
            single("cap", "A company's greatest index weight", default=0.01, above=0, at_most=1),
            _FLOOR,
            share("target", "The targeted uplift, which is also its first cap", 0.3333),
            single("band", "How far the tie-break may move an uplift", default=0.0001, at_least=1e-6),
            share("econ_limit", "An economy's greatest deviation", 0.03),
            share("econ_max", "The same, fully relaxed", 0.25),
            _step("econ_step", "The step by which it is relaxed", 0.01),
            share("up_floor", "The least uplift", 0.2),
            share("up_min", "The uplift's floor, fully relaxed", 0.0),
            share("up_max", "The uplift's cap, fully relaxed", 0.45),
            single("up_steps", "The steps in which both are relaxed", "whole", default=20, at_least=1, at_most=1000),
            share("turn_limit", "The greatest two-way turnover", 0.2, 2),
            share("turn_max", "The same, fully relaxed", 0.6, 2),
            _step("turn_step", "The step by which it is relaxed", 0.05),
        ),
        # Two companies must both be at the 1% cap. That gives no uplift, so the floor falls to 0: rung 22 + 20.
        Example(["PE", "Energy", ["A", "B"], 0.01, 0.01, 0.01, 0.01, 0, 1, 1, 1], [[42, 0.01], [42, 0.01]]),
    ),
    _function(
        "IX_FALLBACK_WEIGHTS",
        "The optimised weight or, in a country without any, the eligible names' current weights scaled to the "
        "country's. If none is held, their refined weights.",
        "Multifactor 2.3 II; reading GKM-10",
        review.fallback_weights,
        (if_known("solved", "From IX_OPTIMISED_WEIGHTS", at_least=0), COUNTRIES, REFINED, _ELIGIBLE, _CURRENT),
        Example([[None, None], "PE", [0.04, 0.04], 0.04, [0.03, 0.01]], [0.06, 0.02]),
    ),
    _function(
        "IX_MOMENTUM_RULE",
        "A held name in a top tail keeps at least its current weight, and one in a bottom tail at most. One in both "
        "is left alone.",
        "Multifactor 2.3 II; reading GKM-11",
        review.momentum_rule,
        (if_known("optimised", "From IX_FALLBACK_WEIGHTS", at_least=0), _CURRENT, *_TAILS),
        Example([0.2, [0.3, 0.1, 0.3], [1, -1, 1], [0, 0, -1]], [0.3, 0.1, 0.2]),
    ),
)
