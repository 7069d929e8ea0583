"""How the plain edition tells that the solver's stored weights are out of date."""

import numpy as np

from indexbook.indices.multifactor.selecting.findings import UPLIFTED
from indexbook.indices.multifactor.selecting.records import Screened
from indexbook.steps.arrays import Integers
from indexbook.steps.selecting.groups import find_rows, present
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column

_SIGNATURE = units.Unit("", "0.000000000", 14)


def signature_columns(names: Screened, segments: Integers) -> list[Column]:
    """One number for each name mixes all that the solver was told of it. `segments` are numbered from 1."""
    companies = find_rows(names.company, names.company) + 1
    stages = present(np.array([names.intermediate, names.investable, names.eligible])).sum(axis=0)
    scores = sum(np.nan_to_num(getattr(names, factor)) ** power for power, factor in enumerate(UPLIFTED, 1))
    stored = np.log(names.refined) + np.sqrt(names.current) + np.log(segments) + np.sqrt(companies) + stages + scores
    live = (
        "LN({screens.refined})+SQRT({current})+LN({lookup.segment})+SQRT({lookup.company_number})"
        "+COUNT({screens.intermediate},{screens.investable},{eligible})"
        + "".join(f"+N({{scores.{factor}}})^{power}" for power, factor in enumerate(UPLIFTED, 1))
    )
    return [
        Column(
            "solved_for",
            "Signature when solved",
            _SIGNATURE,
            words="A mix of everything that the solver was told about the name.",
            values=stored.tolist(),
            plain_only=True,
            relevance="housekeeping",
        ),
        Column(
            "stale",
            "Signature has changed",
            units.FLAG,
            words="Whether the same mix gives another number now.",
            plain=f'IF({{screens.refined}}="",1*({{solved_for}}<>""),1*(ROUND({live}-N({{solved_for}}),9)<>0))',
            plain_only=True,
            relevance="housekeeping",
        ),
    ]
