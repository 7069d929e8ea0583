"""The guideline's 13 components (2.2 and Appendix 2), and the user's table completed from them."""

from typing import Any, NamedTuple

import pandas as pd

from indexbook.errors import InputError, StepError
from indexbook.indices.trend_replicator.declarations import COMPONENTS, TrendParameters
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.calendars import calendar_name
from indexbook.inputs.reading.raw import RawTable, is_blank
from indexbook.inputs.validation import typed_table
from indexbook.steps.roll_schedule import months_ahead

_FUTURE = {"type": "future", "roll_anchor": "expiry", "roll_offset": -6, "roll_days": 5, "replication_cost": 0.0015}
_ETF = {"type": "etf", "calendar": "XNYS", "replication_cost": 0.0}
_QUARTERLY = {
    "active_months": "Mar Mar Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec",
    "next_months": "Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+ Mar+",
}
_TREASURY = {"roll_anchor": "first_notice", "active_months": "Mar Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+"}


class Component(NamedTuple):
    """A row of the completed table. An ETF's terms of rolling are blank."""

    id: str
    type: str
    currency: str
    calendar: str
    roll_anchor: str
    roll_offset: float
    roll_days: float
    active_months: str
    next_months: str
    replication_cost: float
    start_date: pd.Timestamp
    anchor_rule: str


def as_records(components: pd.DataFrame) -> list[Component]:
    """The rows of the completed table."""
    return list(map(Component._make, components[list(Component._fields)].itertuples(index=False)))


def _chain(currency: str, calendar: str, start_date: str, rule: str, **others: str) -> dict[str, object]:
    own = {"currency": currency, "calendar": calendar, "start_date": start_date, "anchor_rule": rule}
    return {**_FUTURE, **_QUARTERLY, **own, **others}


GUIDELINE_COMPONENTS: dict[str, dict[str, object]] = {
    "ES": _chain("USD", "XCME", "2000-01-03", "third_friday"),
    "NQ": _chain("USD", "XCME", "2002-04-01", "third_friday"),
    "TY": _chain("USD", "XCBT", "2002-06-03", "end_of_month_before", **_TREASURY),
    "TU": _chain("USD", "XCBT", "2002-06-03", "end_of_month_before", **_TREASURY),
    "URO": _chain("USD", "XCME", "1999-01-04", "two_before_third_wednesday"),
    "JY": _chain("USD", "XCME", "2002-07-01", "two_before_third_wednesday"),
    "NIY": _chain("JPY", "XCME", "2004-04-01", "before_second_friday"),
    "STXE": _chain("EUR", "XEUR", "1999-01-04", "third_friday"),
    "FGBL": _chain("EUR", "XEUR", "2002-10-01", "two_before_tenth"),
    **{name: {**_ETF, "currency": "USD"} for name in ("EEM", "GLD", "XLE", "XME")},
}


def complete_components(inputs: Inputs[TrendParameters]) -> pd.DataFrame:
    """The components table with every default filled in."""
    given = inputs.table("components") if inputs.has("components") else pd.DataFrame({"id": list(GUIDELINE_COMPONENTS)})
    rows = [_completed(inputs, number, row) for number, row in given.to_dict("index").items()]
    return typed_table(RawTable(inputs.place("components"), pd.DataFrame(rows, given.index, dtype=object)), COMPONENTS)


def _completed(inputs: Inputs[TrendParameters], number: int, cells: dict[str, Any]) -> dict[str, Any]:
    def error(column: str, why: str, remedy: str) -> InputError:
        return InputError(inputs.place("components", number, column), why, remedy)

    own = {name: cell for name, cell in cells.items() if not is_blank(cell)}
    name, known = own["id"], dict(GUIDELINE_COMPONENTS.get(own["id"], {}))
    if own.get("type", known.get("type")) != known.get("type"):
        known = {}
    if own.get("roll_anchor", known.get("roll_anchor")) != known.get("roll_anchor"):
        known.pop("anchor_rule", None)  # the exchange's rule is for the other anchor
    kind = own.get("type", known.get("type", ""))
    row: dict[str, Any] = {
        "currency": inputs.parameters.currency,
        **{"future": _FUTURE, "etf": _ETF}.get(kind, {}),
        **known,
        **own,
    }
    for column in ("type", "calendar", *(_QUARTERLY if kind == "future" else ())):
        if column not in row:
            raise error(column, f"{name} is not one of the guideline's components, so it has no default", "Fill it in")
    row["calendar"] = calendar_name(row["calendar"])
    if problem := inputs.calendars.problem(row["calendar"]):
        raise error("calendar", *problem)
    if kind == "etf" and row["currency"] != inputs.parameters.currency:
        why = f"{name} is in {row['currency']}, but the guideline converts futures only"
        raise error("currency", why, f"Supply its prices in {inputs.parameters.currency}, and say so in components")
    for column in _QUARTERLY if kind == "future" else ():
        try:
            months_ahead(row[column])
        except StepError as fault:
            raise error(column, fault.why, "Correct it") from None
        row[column] = " ".join(row[column].replace(",", " ").title().split())
    return row
