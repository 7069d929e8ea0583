"""The Multifactor index's selection and weighting (sections 2 and 7)."""

import numpy as np
import pandas as pd

from indexbook.errors import Notice
from indexbook.indices.job import Job, Outcome
from indexbook.indices.multifactor.selecting.calculation import FACTORS, select
from indexbook.indices.multifactor.selecting.declarations import GDP, READINGS, UNIVERSE, MultifactorSelection
from indexbook.indices.multifactor.selecting.findings import limit_notices
from indexbook.indices.multifactor.selecting.sample import first_sample, sample
from indexbook.indices.proposals import CURRENT, current_notices, departure_notices, with_departures
from indexbook.indices.readings import COMPARISONS
from indexbook.inputs.bundle import Inputs
from indexbook.steps.selecting.factors import is_named
from indexbook.steps.selecting.groups import numbered

_RESULTS = {"id": "id", "weight": "weight", "refined": "refined_weight", **{name: f"{name}_score" for name in FACTORS}}
_DETAILS = {
    **{name: name for name in ("reason", "company", "country", "economy", "rung")},
    "optimised": "optimised_weight",
    "current": "current_weight",
}


def compute(inputs: Inputs[MultifactorSelection]) -> Outcome:
    """The results have each country's names together."""
    universe = inputs.table("universe")
    order = np.argsort(numbered(universe["country"].to_numpy()), kind="stable")
    if inputs.has("universe"):
        inputs = inputs.with_tables(universe=universe.iloc[order])
    selection = select(inputs)
    names = selection.frame()
    notices = [*current_notices(inputs, names["id"]), *limit_notices(names, inputs.parameters)]
    notices += departure_notices(inputs.parameters)
    if not inputs.has("current"):
        notices.insert(0, Notice("There are no current weights, so the rules for the inception apply.", serious=False))
    if not is_named(universe["economy"].unique(), finance := inputs.parameters.finance_economy).any():
        notices.append(Notice(f"No name is in the economy {finance}. If it is spelt otherwise, set finance_economy."))

    def shown(columns: dict[str, str]) -> pd.DataFrame:
        return names[list(columns)].rename(columns=columns)

    return Outcome(
        shown(_RESULTS)[names["weight"] > 0].reset_index(drop=True),
        lambda: with_departures(inputs, shown(_RESULTS | _DETAILS), names["id"]),
        notices,
        workings=selection,
    )


JOB = Job(
    "multifactor",
    "selection",
    "Multifactor Equity",
    "Solactive Gerd Kommer Multifactor Equity Index, Index Guideline, version 1.0",
    MultifactorSelection,
    (UNIVERSE, GDP, CURRENT),
    (COMPARISONS, *READINGS),
    compute,
    sample,
    first_sample=first_sample,
)
