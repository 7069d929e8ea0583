"""Which of an export's dividends and splits its prices already reflect, and so must not count again."""

import numpy as np
import pandas as pd

from indexbook.inputs.reading.headers import letters
from indexbook.inputs.vendor_columns import ExportColumns, is_adjusted

_ACTION_COLUMNS = ["ex_date", "type", "amount", "ratio"]
_CLEAR_SPLIT = 1.4  # a smaller one could hide in a day's move
_TWICE = "Do not also list this security's {} in actions, or they count twice."


def adjustment(columns: ExportColumns, header: str, typed: pd.DataFrame) -> tuple[tuple[str, ...], str]:
    """The kinds of action that the values already reflect, and what to tell the user."""
    present = set(map(letters, columns.headers))
    has_adjusted = any(map(is_adjusted, columns.headers))
    both = ("dividend", "split")
    if is_adjusted(header):
        return both, f"{header} is an adjusted price, not a close as traded. {_TWICE.format('dividends or splits')}"
    if "stocksplits" in present and not has_adjusted:
        why = f"in this form of Yahoo export, {header} is already adjusted for dividends and splits"
        return both, f"{why}, so neither was taken. {_TWICE.format('dividends or splits')}"
    if "stocksplits" in present or (has_adjusted and columns.split is None):
        why = f"in a Yahoo export such as this, {header} and dividends are already adjusted for splits"
        return ("split",), f"{why}, so no splits were taken. {_TWICE.format('splits')}"
    if columns.split is None:
        why = f"the file does not say whether {header} is adjusted, as Stooq's and by default Bloomberg's prices are"
        return (), f"{why}. If it is, leave the actions that it reflects out of actions."
    priced = typed.dropna(subset="value")
    ratios, falls = np.log(priced["split"].where(priced["split"] > 0)), -np.log(priced["value"]).diff()
    if ((ratios.abs() > np.log(_CLEAR_SPLIT)) & (falls.abs() < (falls - ratios).abs())).any():
        why = f"{header} does not move with the file's splits, so it is already adjusted and they were not taken"
        return ("split",), f"{why}. {_TWICE.format('splits')}"
    return (), ""


def unreflected_actions(typed: pd.DataFrame, reflected: tuple[str, ...]) -> pd.DataFrame:
    """The columns dividend and split as rows of ex_date, type, amount and ratio."""
    typed = typed.rename(columns={"date": "ex_date"})
    dividends = typed[typed["dividend"] > 0].rename(columns={"dividend": "amount"}).assign(type="dividend")
    splits = typed[(typed["split"] > 0) & (typed["split"] != 1)].rename(columns={"split": "ratio"}).assign(type="split")
    actions = pd.concat([part.reindex(columns=_ACTION_COLUMNS) for part in (dividends, splits)])
    return actions[~actions["type"].isin(reflected)].sort_values("ex_date", kind="stable")
