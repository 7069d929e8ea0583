"""The latest price, FX rate or interest rate for each day, with a record of what was carried forward (ALL-2)."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np

from indexbook.errors import InputError, Notice, StepError, listing, suggest
from indexbook.inputs.bundle import Inputs, Wide
from indexbook.inputs.parameters import Parameters
from indexbook.steps.arrays import Days, Flags, Floats, as_days
from indexbook.steps.fx import fx_rate, fx_route, fx_routes, major_currency, route_in_force
from indexbook.steps.rates import RATE_UNITS, Succession, continued_rate
from indexbook.steps.series import latest_rows, take

STALE_AFTER_DAYS = 10


@dataclass(frozen=True)
class Carry:
    """On each of `days`, a series had no value, and the one dated `sources` stood in."""

    table: str
    id: str
    days: Days
    sources: Days


class Market:
    """One calculation's view of the dated tables. A value that is `needed` and absent is an error; any other is NaN."""

    def __init__(self, inputs: Inputs[Any]) -> None:
        """The parameters need a `currency` for FX rates, and a `rate_unit` for interest rates."""
        self.inputs = inputs
        self.carries: list[Carry] = []
        self._wide: dict[str, Wide] = {}
        self._crossings: dict[str, bool] = {}  # each remark, and whether it is still a warning

    def wide(self, table: str) -> Wide:
        """A wide table as arrays, made once."""
        if table not in self._wide:
            self._wide[table] = self.inputs.wide(table)
        return self._wide[table]

    def quotes(self, table: str, name: str, days: Days, needed: Flags | bool = True) -> tuple[Floats, Days]:
        """The latest value on or before each day, and its date."""
        wide = self.wide(table)
        if name not in wide.ids and np.any(needed) and len(days):
            self.inputs.need(table, f"{name} needs it")
            remedy = f"Add it. {suggest(name, wide.ids)}" if wide.ids else "Add it"
            raise InputError(self.inputs.place(table), f"there is no column {name}", remedy)
        values = wide.column(name) if name in wide.ids else np.full(len(wide.dates), np.nan)
        rows = latest_rows(days, wide.dates, values)
        if np.any(absent := (rows < 0) & needed):
            why = f"{name} has no value on or before {days[absent][0]}"
            raise InputError(self.inputs.place(table, column=name), why, "Add one, or start the index later")
        dates = take(wide.dates, rows)
        self.record(table, name, days, dates, needed)
        return take(values, rows), dates

    def record(self, table: str, name: str, days: Days, sources: Days, needed: Flags | bool = True) -> None:
        """Note the days whose value is dated earlier."""
        if np.any(carried := (sources < days) & needed):
            self.carries.append(Carry(table, name, days[carried], sources[carried]))

    def has_fx(self, currency: str, table: str = "fx") -> bool:
        """Whether the table's columns can convert a currency to the index's."""
        return fx_route(self.wide(table).ids, major_currency(currency)[0], self.inputs.parameters.currency) is not None

    def fx(self, currency: str, days: Days, needed: Flags | bool = True, table: str = "fx") -> Floats:
        """Index currency per unit of `currency` (per pound, for pence)."""
        wide, index_currency = self.wide(table), self.inputs.parameters.currency
        major = major_currency(currency)[0]
        routes = fx_routes(wide.ids, major, index_currency)
        if not routes:
            if not np.any(needed):
                return np.full(len(days), np.nan)
            self.inputs.need(table, f"{major} must be converted to {index_currency}")
            remedy = f"Add a column {major} with {index_currency} per {major}"
            raise InputError(self.inputs.place(table), f"no column converts {major} to {index_currency}", remedy)
        in_force = route_in_force(days, wide.dates, wide.values, wide.ids, routes)
        for number, route in enumerate(routes):
            used = (in_force == number) & needed
            for leg in route:
                self.quotes(table, leg.column, days, used)
            if number and used.any():
                preferred, instead = (" and ".join(leg.column for leg in legs) for legs in (routes[0], route))
                message = f"{table}: {preferred} has no quotes for {major} from {days[used][0]}, so {instead} gave it"
                serious = bool(self.inputs.is_unreviewed(days[used][:1])[0])
                self._crossings[f"{message} (FRC-10). Supply the quotes, or set data_reviewed_to."] = serious
        return fx_rate(days, wide.dates, wide.values, wide.ids, currency, index_currency)

    def rate(self, name: str, days: Days, needed: Flags | bool = True) -> Floats:
        """An interest rate as a decimal, continued in its successors (ALL-6)."""
        unit = RATE_UNITS[self.inputs.parameters.rate_unit]

        def fixing(rate: str, used: Flags) -> Floats:
            return self.quotes("rates", rate, days, used & needed)[0] / unit

        try:
            return continued_rate(days, name, successions(self.inputs), fixing)
        except StepError as error:
            raise InputError(self.inputs.place("rate_successors"), error.why, "Remove the row that loops") from None

    def notices(self) -> list[Notice]:
        """One remark per table on its carried values, and a warning for each series that went stale or was crossed."""
        notices = [Notice(message, serious) for message, serious in self._crossings.items()]
        for table in dict.fromkeys(carry.table for carry in self.carries):
            days: dict[str, set[dt.date]] = {}
            longest: dict[str, tuple[int, np.datetime64, np.datetime64]] = {}
            for carry in (carry for carry in self.carries if carry.table == table):
                days.setdefault(carry.id, set()).update(carry.days.tolist())
                ages = (carry.days - carry.sources).astype(int) * self.inputs.is_unreviewed(carry.days)
                worst = (int(ages.max()), carry.sources[ages.argmax()], carry.days[ages.argmax()])
                longest[carry.id] = max(worst, longest.get(carry.id, worst))
            count, last = sum(map(len, days.values())), max(map(max, days.values()))
            message = f"{table}: {count} missing values took the latest earlier one ({listing(days)}), last on {last}."
            notices.append(Notice(message, serious=False))
            remedy = "Supply it" + (", or name its successor in rate_successors" if table == "rates" else "")
            for name, (age, source, day) in longest.items():
                if age > STALE_AFTER_DAYS:
                    notices.append(Notice(f"{table}: {name} of {source} was carried {age} days, to {day}. {remedy}."))
        return notices


def successions(inputs: Inputs[Parameters]) -> list[Succession]:
    """The rows of rate_successors."""
    rows = inputs.table("rate_successors")
    return list(map(Succession, rows["rate"], as_days(rows["date"]), rows["successor"], rows["spread"]))
