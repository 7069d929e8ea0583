"""What clients are told about a day, as tables."""

import numpy as np
import pandas as pd

from indexbook.blocks.stack import Stack
from indexbook.blocks.statement import PendingRebalance, Portfolio, Position, Statement
from indexbook.inputs.tables import ACTIONS
from indexbook.steps.rounding import round_half_away

_HOLDINGS = ["date", "id", "kind", "currency", "price", "fx", "shares", "weight", "divisor"]


def client_tables(stack: Stack, day: np.datetime64, statement: Statement, index: str) -> dict[str, pd.DataFrame]:
    """Each table by the name of its file. `index` is the index's name."""
    tables = {
        "levels.csv": _levels(stack, day, index),
        "close.csv": _holdings(statement.close),
        "open.csv": _holdings(statement.next_open),
        "actions.csv": _actions(stack, statement),
    }
    if statement.pending:
        tables["pro-forma.csv"] = _pro_forma(statement.pending)
    return tables


def remarks_on(statement: Statement) -> list[str]:
    """What a table leaves out or estimates, under the name of its file."""
    portfolios = {"close.csv": statement.close, "open.csv": statement.next_open}
    if statement.pending:
        portfolios["pro-forma.csv"] = statement.pending.portfolio
    return [f"{name}: {remark}" for name, portfolio in portfolios.items() for remark in portfolio.remarks]


def _levels(stack: Stack, day: np.datetime64, index: str) -> pd.DataFrame:
    """The change is between the published figures, since those are all that a client has seen."""
    levels = pd.DataFrame(stack.levels_on(day)).rename(columns={"name": "version"})
    places = stack.base.inputs.parameters.level_decimals
    change = round_half_away((levels["published"] - levels["previous"]).to_numpy(), places) + 0.0  # never -0.0
    percent = round_half_away((100 * change / levels["previous"].replace(0, np.nan)).to_numpy(), 4) + 0.0
    levels = levels.assign(index=index, date=str(day), change=change, change_percent=percent)
    return levels[["index", "date", "version", "published", "previous", "change", "change_percent", "level"]]


def _holdings(portfolio: Portfolio) -> pd.DataFrame:
    """In the order of the ids, with cash last, so that the order of the input rows changes no byte."""
    positions = sorted(portfolio.positions, key=lambda position: (position.kind == "cash", position.id))
    table = pd.DataFrame(positions, columns=list(Position._fields))
    values = np.array([position.value for position in positions])
    weights = values / values.sum() if values.sum() > 0 else np.nan
    return table.assign(date=str(portfolio.day), weight=weights, divisor=portfolio.divisor)[_HOLDINGS]


def _actions(stack: Stack, statement: Statement) -> pd.DataFrame:
    """Only the declared columns: any other holds the desk's own notes."""
    inputs, columns = stack.base.inputs, [field.name for field in ACTIONS.fields]
    coming = statement.actions
    rows = inputs.table(ACTIONS.name).loc[[action.row for action in coming]] if coming else pd.DataFrame()
    table = rows.reindex(columns=columns).assign(
        effective_date=[str(action.effective) for action in coming],
        shares_before=[action.shares_before for action in coming],
        shares_after=[action.shares_after for action in coming],
    )
    # Two actions of one security on one day stay in the order in which they apply.
    return table.sort_values(["effective_date", "id"], kind="stable")


def _pro_forma(pending: PendingRebalance) -> pd.DataFrame:
    """Until the shares can be worked out, only the weights are known."""
    if pending.portfolio.positions:
        table = _holdings(pending.portfolio)
    else:
        weights = pd.DataFrame(sorted(pending.weights.items()), columns=["id", "weight"])
        table = weights.assign(date=str(pending.effective), kind="security").reindex(columns=_HOLDINGS)
    return table.assign(set_date=str(pending.decided))
