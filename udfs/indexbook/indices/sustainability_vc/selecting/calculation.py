"""The selection's steps in order."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from indexbook.errors import InputError, StepError
from indexbook.indices.proposals import TOTAL_WITHIN, columns_as, refuse_respellings
from indexbook.indices.sustainability_vc.selecting.declarations import YEARS, SustainabilitySelection
from indexbook.inputs.bundle import Inputs
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting import allocation, signatories
from indexbook.steps.selecting.capping import cap_weights
from indexbook.steps.selecting.groups import first_reason, numbered


class Universe(NamedTuple):
    """The columns of the table `universe`, but for the earnings. A missing figure is NaN, and a flag is 1 or 0."""

    id: Strings
    region: Strings
    sector: Strings
    currency: Strings
    adr_id: Strings
    public: Floats
    signatory: Floats
    tobacco: Floats
    ungc_breach: Floats
    controversy: Floats
    esg_score: Floats
    free_float_cap: Floats
    adv: Floats
    adr_adv: Floats


class Selection(NamedTuple):
    """A finished selection."""

    names: pd.DataFrame  # the universe, with each name's reason for being out of it and its rank
    ranking: pd.DataFrame  # the eligible names, best first
    benchmark: pd.DataFrame
    target: int
    multiplier: float


def benchmark_table(inputs: Inputs[SustainabilitySelection]) -> str:
    """The table that the benchmark comes from."""
    return "benchmark_universe" if inputs.has("benchmark_universe") and not inputs.has("benchmark") else "benchmark"


def select(inputs: Inputs[SustainabilitySelection]) -> Selection:
    """Screen the universe, and take the eligible names through the ten steps of 5.3.1."""
    p, names, benchmark = inputs.parameters, _screened(inputs), _benchmark(inputs)
    ranking = names[names["rank"].notna()].sort_values("rank")
    if ranking.empty:
        why = f"no name passes the screens; the commonest reason is '{names['reason'].mode()[0]}'"
        raise InputError(inputs.place("universe"), why, "Check that column, and that money is in whole US dollars")
    ranked = columns_as(Universe, ranking)
    by_segment = benchmark.groupby(["region", "sector"])["weight"].sum().to_dict()
    segments = numbered(ranked.region, ranked.sector)
    segment_weights = np.array([by_segment.get(key, 0.0) for key in zip(ranked.region, ranked.sector, strict=True)])
    region_weights = ranking["region"].map(benchmark.groupby("region")["weight"].sum()).fillna(0).to_numpy(float)
    fund = p.adv_share, p.adv_days, p.fund_size
    liquidity = allocation.liquidity_cap(ranked.adv, *fund)
    target = signatories.member_target(len(ranking), p.member_share, p.member_multiple, p.min_members, p.max_members)
    terms = ranked.free_float_cap / ranked.free_float_cap.sum(), liquidity, segments, segment_weights
    try:
        multiplier = allocation.find_multiplier(*terms, target, p.constrained_cap, p.multiplier_step)
    except StepError as error:
        lacking = ranking[segment_weights == 0]
        example = "".join(f"; it has no {row.sector} in {row.region}" for row in lacking.head(1).itertuples())
        remedy = "Give it a weight for every region and sector, spelt as in universe"
        raise InputError(inputs.place(benchmark_table(inputs)), error.why + example, remedy) from None
    candidate, fits = allocation.allocation_pass(*terms, multiplier, p.constrained_cap)
    constrained = allocation.constrained_weights(candidate, fits, target)
    adjusted = allocation.scale_to_benchmark(constrained, segments, segment_weights, liquidity, p.constrained_cap, 1)
    regional = ranked.region, region_weights, liquidity, p.weight_cap, p.adv_headroom
    _, filled = allocation.fill_regions(allocation.scale_to_benchmark(adjusted, *regional), *regional)
    try:
        weights = cap_weights(filled, p.weight_cap)
    except StepError as error:
        raise inputs.parameter_error("weight_cap", error.why, "Raise the cap, or give a larger universe") from None
    receipts = ranked.adr_id, allocation.liquidity_cap(ranked.adr_adv, *fund)
    reasons = {signatories.SELECTED: weights > 0, signatories.SURPLUS: fits, signatories.SEGMENT_FULL: ~fits}
    ranking = ranking.assign(
        listed=allocation.listed_ids(
            ranked.id, weights, ranked.currency, *receipts, p.developed_currencies, p.adv_headroom
        ),
        reason=first_reason(reasons),
        liquidity=liquidity,
        allocation=segment_weights,
        weight=np.nan_to_num(weights),
    )
    return Selection(names, ranking, benchmark, target, multiplier)


def _screened(inputs: Inputs[SustainabilitySelection]) -> pd.DataFrame:
    p, universe = inputs.parameters, inputs.need("universe", "the names are chosen from it")
    universe = universe[[field.name for field in inputs.schema["universe"].fields]]
    refuse_respellings(inputs, "id", "universe", "current")
    receipts = universe["adr_id"]
    taken = (receipts != "") & (receipts.duplicated() | receipts.isin(universe["id"]))
    inputs.refuse("universe", taken, "adr_id", "{adr_id} is already in use", "Give each security one id of its own")
    names = columns_as(Universe, universe)
    conduct = names.signatory, names.tobacco, names.ungc_breach, names.controversy, names.public
    start = signatories.starting_screen(names.esg_score, *conduct, names.sector, p.controversy_limit, p.excluded_sector)
    ebit, ebt = (universe[[f"{kind}_{year}" for year in YEARS]].to_numpy(float) for kind in ("ebit", "ebt"))
    sizes = names.adv, names.free_float_cap, signatories.average_earnings(names.sector, ebit, ebt, p.finance_sector)
    limits = p.min_adv, p.min_free_float, p.sector_percentile, p.region_percentile
    reasons, scores, caps = signatories.universe_screen(*start, names.sector, names.region, *sizes, *limits)
    return universe.assign(reason=reasons, rank=signatories.ranks(names.id, scores, caps))


def _benchmark(inputs: Inputs[SustainabilitySelection]) -> pd.DataFrame:
    table = benchmark_table(inputs)
    rows = inputs.need(table, "there is no benchmark_universe to build it from")
    for column in ("region", "sector"):
        refuse_respellings(inputs, column, table, "universe")
    if table == "benchmark":
        if abs((total := rows["weight"].sum()) - 1) > TOTAL_WITHIN:
            raise InputError(inputs.place(table), f"the weights add up to {total:.2%}", "Make them add up to 100%")
        return rows
    markets, caps, adv = (rows[name].to_numpy() for name in ("market", "market_cap", "adv"))
    try:
        return rows.assign(
            weight=signatories.benchmark_weights(markets, caps, adv, inputs.parameters.benchmark_min_adv)
        )
    except StepError as error:
        raise InputError(inputs.place(table), error.why, "Check the columns market and adv") from None
