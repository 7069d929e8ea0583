"""The Sustainability basket's selection and weighting (5.3.1 and 5.3.9)."""

from collections.abc import Iterator

import pandas as pd

from indexbook.errors import Notice, listing
from indexbook.indices.job import Job, Outcome
from indexbook.indices.proposals import CURRENT, current_notices, current_weights, departure_notices, with_departures
from indexbook.indices.readings import COMPARISONS
from indexbook.indices.sustainability_vc.selecting import declarations
from indexbook.indices.sustainability_vc.selecting.calculation import Selection, select
from indexbook.indices.sustainability_vc.selecting.declarations import SustainabilitySelection
from indexbook.indices.sustainability_vc.selecting.sample import first_sample, sample
from indexbook.inputs.bundle import Inputs
from indexbook.steps.selecting.factors import is_named
from indexbook.steps.selecting.groups import above


def compute(inputs: Inputs[SustainabilitySelection]) -> Outcome:
    """The results keep the order of the universe. A name that gives way to its receipt has the receipt's id."""
    selection = select(inputs)
    names, ranking = selection.names, selection.ranking
    chosen = ranking[ranking["weight"] > 0].sort_index()
    known = [*names["id"], *names["adr_id"]]

    def details() -> pd.DataFrame:
        rows = pd.concat([ranking, names[names["rank"].isna()].assign(listed=names["id"], weight=0.0)]).sort_index()
        held = sum(current_weights(inputs, rows[column].to_numpy()) for column in ("id", "adr_id"))
        rows = rows.assign(id=rows["listed"], universe_id=rows["id"], current_weight=held)
        shown = ["id", "weight", "reason", "universe_id", "region", "sector", "esg_score", "rank", "current_weight"]
        return with_departures(inputs, rows[shown], known)

    return Outcome(
        chosen[["listed", "weight"]].rename(columns={"listed": "id"}).reset_index(drop=True),
        details,
        [*current_notices(inputs, known), *_notices(inputs, selection), *departure_notices(inputs.parameters)],
        workings=selection,
    )


def _notices(inputs: Inputs[SustainabilitySelection], selection: Selection) -> Iterator[Notice]:
    p, ranking = inputs.parameters, selection.ranking
    if len(ranking) < p.min_members:
        yield Notice(f"Only {len(ranking)} names are eligible, under the minimum of {p.min_members}. All are selected.")
    for name in ("excluded_sector", "finance_sector"):
        if not is_named(selection.names["sector"].unique(), sector := getattr(p, name)).any():
            yield Notice(f"No name is in the sector {sector}. If it is spelt otherwise, set {name}.")
    lacking = ranking[ranking["allocation"] == 0]
    if len(lacking):
        where = listing((lacking["sector"] + " in " + lacking["region"]).unique())
        yield Notice(f"The benchmark has no weight in {where}, so eligible names there get none.")
    local = ranking[ranking["listed"] == ranking["id"]]
    over = local["id"][above(local["weight"].to_numpy(), p.adv_headroom * local["liquidity"].to_numpy())]
    if len(over):
        yield Notice(f"Scaling to 100% takes {listing(over)} over the liquidity limit.")
    if inputs.has("benchmark") and inputs.has("benchmark_universe"):
        yield Notice("The table benchmark is used, and benchmark_universe is not.", serious=False)


JOB = Job(
    "sustainability-vc",
    "selection",
    "Sustainability Signatories",
    "Global Sustainability Signatories Index 7.5% VC ER, Guideline, version 1.2",
    SustainabilitySelection,
    (declarations.UNIVERSE, declarations.BENCHMARK, declarations.BENCHMARK_UNIVERSE, CURRENT),
    (COMPARISONS, *declarations.READINGS),
    compute,
    sample,
    first_sample=first_sample,
)
