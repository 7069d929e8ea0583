"""The actions, checked and in the order in which they apply."""

from dataclasses import dataclass

import numpy as np

from indexbook.blocks.bases.equity.universe import Universe, security_columns
from indexbook.errors import Notice, StepError, listing
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.parameters import Parameters
from indexbook.steps import equity_actions as steps
from indexbook.steps.arrays import Flags, Floats, Integers, Strings, as_days
from indexbook.steps.equity_actions import Actions, Treatment

_TERMS = {"amounts": "amount", "ratios": "ratio", "prices": "price", "disadvantages": "disadvantage"}


@dataclass(frozen=True)
class Ledger:
    """Arrays with an entry per action, by security and then as they apply (ALL-3)."""

    inputs: Inputs[Parameters]
    actions: Actions
    sources: Integers  # each one's position in the actions table
    rows: Integers  # the calculation day on which it takes effect: 0 up to the first, len(days) after the last
    tax_rates: Floats

    def cells(self, column: str, which: Integers) -> Strings:
        """A column of the actions table, for some positions in the ledger."""
        return self.inputs.table("actions")[column].iloc[self.sources[which]].to_numpy(object)

    def refuse(self, which: Integers, column: str, why: str, remedy: str) -> None:
        """Raise if there are any such positions. `why` may use the row's cells, as in {id}."""
        if len(which):
            self.inputs.refuse(
                "actions", np.isin(np.arange(len(self.sources)), self.sources[which]), column, why, remedy
            )

    def notice(self, which: Flags, why: str, serious: bool = False, remedy: str = "") -> list[Notice]:
        """A remark on some of the actions, naming the latest."""
        if not which.any():
            return []
        rows = self.inputs.table("actions").iloc[self.sources[which]].nlargest(3, "ex_date")
        named = listing(f"{row.id} {row.type} of {row.ex_date:%Y-%m-%d}" for row in rows.itertuples())
        if which.sum() > len(rows):
            named += f" and {which.sum() - len(rows)} more"
        return [Notice(f"actions: {why}: {named}. {remedy}".strip(), serious)]

    def doubt(self, which: Flags, why: str, remedy: str) -> list[Notice]:
        """A warning, until `data_reviewed_to` has passed the ex dates."""
        return self.notice(which, why, bool(self.inputs.is_unreviewed(self.actions.ex_dates[which]).any()), remedy)


def checked_ledger(universe: Universe, treatment: Treatment) -> Ledger:
    """Read the actions table. An unknown security, or an action without its terms, is refused."""
    inputs = universe.inputs
    table, securities = inputs.table("actions"), inputs.table("securities")
    given = Actions(
        as_days(table["ex_date"]),
        security_columns(inputs, "actions"),
        steps.kinds_of(table["type"].to_numpy()),
        *(table[name].to_numpy(float) for name in _TERMS.values()),
    )
    try:
        counted = treatment.checked(given)
    except StepError as error:
        why = f"{{id}} {{type}}: {error.why}"
        inputs.refuse("actions", np.arange(len(table)) == error.row, _TERMS[error.argument], why, "Fill it in")
    sources = given.order()
    actions = counted.pick(sources)
    overrides = table["withholding_tax"].to_numpy(float)[sources]
    taxes = np.where(np.isnan(overrides), securities["withholding_tax"].to_numpy(float)[actions.columns], overrides)
    return Ledger(inputs, actions, sources, steps.rows_of(universe.days, actions.ex_dates), taxes)
