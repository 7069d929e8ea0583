"""The selection's steps in order."""

import numpy as np

from indexbook.errors import InputError, StepError
from indexbook.indices.multifactor.selecting.declarations import MultifactorSelection
from indexbook.indices.multifactor.selecting.records import Screened, Selection, Universe
from indexbook.indices.proposals import columns_as, current_weights, refuse_respellings
from indexbook.inputs.bundle import Inputs
from indexbook.progress import report
from indexbook.steps.arrays import Floats, Strings, as_days
from indexbook.steps.selecting import capping, factors, investable, review
from indexbook.steps.selecting.groups import first_reason, group_sum, look_up, only, present, tails
from indexbook.steps.selecting.optimisation import optimised_weights

FACTORS = ("value", "quality", "size", "momentum", "investment")
LOWER_IS_BETTER = ("value", "size", "investment")


def screened(inputs: Inputs[MultifactorSelection]) -> Screened:
    """Everything that comes before the optimisation, in the order of the universe."""
    p, names = inputs.parameters, columns_as(Universe, inputs.need("universe", "the names are chosen from it"))
    _refuse_inconsistent(inputs)
    report("screening")
    caps = investable.universe_caps(names.free_float_cap, names.short_interest, p.short_interest_tail)
    refined = _refined(inputs, names.country, caps)
    cutoff = investable.weight_cutoff(refined, p.target_count, p.cutoff_start, p.cutoff_step, p.printed("GKM-3"))
    too_small, intermediate = investable.intermediate_universe(
        refined, as_days(names.first_price_date), cutoff, np.datetime64(p.selection_date, "D"), p.history_months
    )
    intensity = investable.carbon_intensity(names.scope1, names.scope2, names.evic, caps)
    intensity = investable.company_average(intensity, names.company)
    excluded, included = investable.investable_universe(
        intermediate,
        investable.carbon_heavy(intensity, names.company, names.economy, p.carbon_tail).astype(float),
        names.controversy,
        names.ungc_breach,
        names.controversial_weapons,
        names.coal_extraction,
        names.coal_power,
        names.coal_support,
        p.controversy_limit,
        p.coal_limit,
    )
    report("scoring")
    scores = _scores(p, names, included)
    momentum, investment = (tails(scores[name], names.country, p.review_tail) for name in FACTORS[-2:])
    current = current_weights(inputs, names.id)
    if inputs.has("current") and not current.any():
        raise InputError(inputs.place("current"), "it holds no name of the universe", "Use the same ids in both tables")
    return Screened(
        id=names.id,
        company=names.company,
        country=names.country,
        economy=names.economy,
        reason=np.where(too_small == "", excluded, too_small),
        cap=caps,
        refined=refined,
        intermediate=intermediate,
        investable=included,
        eligible=review.eligible_weights(included, current, momentum, investment, p.weight_floor),
        current=current,
        momentum_tail=momentum,
        investment_tail=investment,
        **scores,
    )


def select(inputs: Inputs[MultifactorSelection]) -> Selection:
    """Each name's rung, its weight after each step, and the reason that it is in or out."""
    p, names = inputs.parameters, screened(inputs)
    try:
        rungs, solved = optimised_weights(names.candidates, p.limits)
    except StepError as error:
        raise InputError(inputs.place("universe"), error.why, "Look for extreme values among its names") from None
    optimised = review.fallback_weights(solved, names.country, names.refined, names.eligible, names.current)
    ruled = review.momentum_rule(optimised, names.current, names.momentum_tail, names.investment_tail)
    try:
        final = capping.cap_weights(
            capping.cut_weights(ruled, p.company_cap, names.company), p.company_cap, names.company
        )
    except StepError as error:
        why = error.why.replace("groups", "companies")
        raise inputs.parameter_error("company_cap", why, "Raise the cap, or give a larger universe") from None
    late = first_reason(
        {review.LAGGING: ~present(names.eligible), review.UNHELD: final == 0, review.SELECTED: final > 0}
    )
    reasons = np.where(names.reason == "", late, names.reason)
    return Selection(inputs.table("universe"), names, rungs, solved, optimised, np.nan_to_num(final), reasons)


def _refuse_inconsistent(inputs: Inputs[MultifactorSelection]) -> None:
    universe, gdp = inputs.table("universe"), inputs.need("gdp", "the country weights depend on it")
    for column, *tables in (("id", "current"), ("company",), ("economy",), ("country", "gdp")):
        refuse_respellings(inputs, column, "universe", *tables)
    unknown = ~universe["country"].isin(gdp["country"][gdp["gdp"].notna()])
    inputs.refuse("universe", unknown, "country", "{country} has no GDP", "Add it to the table gdp, spelt the same way")
    split = universe["economy"] != universe.groupby("company")["economy"].transform("first")
    why = "company {company} is in {economy} here and in another economy above"
    inputs.refuse("universe", split, "economy", why, "Give all its listings one economy")


def _refined(inputs: Inputs[MultifactorSelection], countries: Strings, caps: Floats) -> Floats:
    p, listed, gdp = inputs.parameters, *(inputs.table("gdp")[name].to_numpy() for name in ("country", "gdp"))
    market_caps = look_up(listed, countries, group_sum(caps, countries), 0)
    weights = capping.country_weights(market_caps, gdp, p.gdp_share, p.country_floor, p.country_cap)
    return investable.refined_weights(caps, countries, listed, weights)


def _scores(p: MultifactorSelection, names: Universe, included: Floats) -> dict[str, Floats]:
    signed = p.printed("GKM-5")
    valuation = names.price, names.book_per_share, names.earnings_per_share, names.enterprise_value, names.ebitda
    turnover = names.sales, names.assets, names.sales_prior, names.assets_prior
    returns = names.earnings, names.book_equity, names.free_cash_flow, names.debt
    raw = {
        "value": factors.value_factor(*valuation, included, signed)[-1],
        "quality": factors.quality_factor(names.economy, *turnover, *returns, included, signed, p.finance_economy)[-1],
        "size": only(names.total_cap, present(included)),
        "momentum": factors.momentum_factor(names.price_1m, names.price_6m, names.price_12m, included),
        "investment": factors.investment_factor(names.assets, names.assets_prior, included, signed),
    }
    scores = {}
    for name, values in raw.items():
        z = factors.zscore(factors.winsorize(values, names.country, p.winsor_tail), names.country, p.z_limit)
        scores[name] = factors.factor_score(z, names.country, names.economy, included, name in LOWER_IS_BETTER)
    return scores
