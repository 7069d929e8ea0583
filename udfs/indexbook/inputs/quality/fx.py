"""FX tables that contradict themselves, or the known worth of their currencies."""

from collections.abc import Iterator, Sequence

import numpy as np

from indexbook.inputs.bundle import Wide
from indexbook.inputs.quality import thresholds
from indexbook.inputs.quality.search import FX_TABLES, IF_RIGHT, Doubt, Search, runs
from indexbook.inputs.quality.steps import is_beyond
from indexbook.inputs.usual_fx import USUAL_SINCE, pair_of, usual_range
from indexbook.steps.arrays import Floats
from indexbook.steps.fx import CROSS_CURRENCIES, Leg, fx_routes


def doubts(search: Search) -> Iterator[Doubt]:
    """The doubts about each FX table as a whole."""
    for table in search.tables(FX_TABLES):
        yield from _misquoted(search, table)
        yield from _contradictions(search, table)


def routes(columns: Sequence[str], index_currency: str) -> dict[str, list[list[Leg]]]:
    """Every way in which the columns give each foreign currency, the preferred one first."""
    named = dict.fromkeys(code for column in columns for code in pair_of(column, index_currency))
    ways = {code: fx_routes(columns, code, index_currency) for code in named if code != index_currency}
    return {currency: found for currency, found in ways.items() if found}


def route_name(route: Sequence[Leg]) -> str:
    """A route by its columns."""
    return " with ".join(leg.column for leg in route)


def _same_day_rates(wide: Wide, route: Sequence[Leg]) -> Floats:
    legs = [wide.column(leg.column) ** (-1 if leg.inverted else 1) for leg in route]
    return np.prod(legs, axis=0)


def _contradictions(search: Search, table: str) -> Iterator[Doubt]:
    wide, home = search.wide(table), search.inputs.parameters.currency
    covered, compared = search.covers(wide.dates), set()
    for currency, (used, *others) in routes(wide.ids, home).items():
        legs = {leg.column for leg in used}
        carried = [c.days for c in search.carries if c.table == table and c.id in legs]
        is_carried = np.isin(wide.dates, np.concatenate([wide.dates[:0], *carried]))
        rates = _same_day_rates(wide, used)
        for other in others:
            second = _same_day_rates(wide, other)
            unused = wide.dates[covered & is_carried & ~np.isnan(second)]
            for run in runs(unused, wide.dates[~np.isnan(rates)]):
                why = f"{table}: a rate goes unused: {route_name(other)} gives {currency} on {run[0]}"
                old = f"but the index reads {route_name(used)}, which has none, and takes an earlier one"
                advice = f"Fill in {route_name(used)}, or keep only the columns that go on."
                yield Doubt(run[0], f"{why}, {old}. {advice} {IF_RIGHT}")
            # Three columns that disagree do so for each of their currencies.
            if (columns := frozenset(legs | {leg.column for leg in other})) in compared:
                continue
            compared.add(columns)
            apart = covered & is_beyond(rates, second, 1 + thresholds.ROUTE_GAP)
            for run in runs(wide.dates[apart], wide.dates[~apart & ~np.isnan(rates * second)]):
                row = np.searchsorted(wide.dates, run[0])
                why = f"{table}: two routes to {currency} disagree from {run[0]}"
                one = f"{route_name(used)}, which the index uses, gives {rates[row]:.5g} {home}"
                two = f"{route_name(other)} gives {second[row]:.5g}"
                yield Doubt(run[0], f"{why}: {one}, and {two}. Correct or delete the column that is wrong. {IF_RIGHT}")


def _misquoted(search: Search, table: str) -> Iterator[Doubt]:
    """Columns whose median is not what their heading says: inverted, or against another currency."""
    wide, home = search.wide(table), search.inputs.parameters.currency
    rows = search.covers(wide.dates) & (wide.dates >= USUAL_SINCE)
    known = {name: wide.column(name)[rows] for name in wide.ids}
    medians = {name: float(np.nanmedian(values)) for name, values in known.items() if np.isfinite(values).any()}
    odd = [name for name, median in medians.items() if _is_odd(name, home, median)]
    plain = {name: median for name, median in medians.items() if len(name.strip()) == 3}
    whole_table = _readings(plain, home) if any(name in plain for name in odd) else []

    def doubt(name: str, readings: Sequence[str]) -> Doubt:
        row = int(np.isfinite(known[name]).argmax())
        day, (base, quote) = wide.dates[rows][row], pair_of(name, home)
        holds = f"1, as {base} is the index currency" if base == quote else f"{quote} per {base}"
        why = f"{table}: column {name} must hold {holds}, but is {known[name][row]:.5g} on {day}"
        advice = " ".join(readings) or "Check its unit, and name it by its pair, such as EURUSD for USD per EUR."
        return Doubt(day, f"{why}. It looks inverted, or quoted against another currency. {advice}")

    if whole_table:
        yield doubt(next((name for name in odd if len(set(pair_of(name, home))) == 1), odd[0]), whole_table)
    for name in (name for name in odd if not (whole_table and name in plain)):
        base, quote = pair_of(name, home)
        is_inverted = base != quote and _is_usual(quote + base, medians[name])
        yield doubt(name, [f"If it is {base} per {quote}, rename it {quote}{base}."] if is_inverted else [])


def _is_usual(pair: str, rate: float) -> bool:
    """A pair with no known range may be worth anything."""
    low, high = usual_range(pair, "") or (0, np.inf)
    return low <= rate <= high


def _is_odd(name: str, home: str, median: float) -> bool:
    """A rate may drift out of its usual range, so a little outside is odd only if its inverse is inside."""
    low, high = usual_range(name, home) or (0, np.inf)
    far = thresholds.FAR_FROM_USUAL if low < high else 1
    return not low <= median <= high and (low <= 1 / median <= high or not low / far <= median <= high * far)


def _readings(medians: dict[str, float], home: str) -> list[str]:
    """Advice for each way of reading the columns that are named by one currency, if it fits them all."""
    readings = []
    for other in dict.fromkeys((home, *CROSS_CURRENCIES)):
        for pattern, meaning in (("{1}{0}", f"units per {other}"), ("{0}{1}", f"{other} per unit")):
            pairs = {name: pattern.format(name.strip().upper(), other) for name in medians}
            if not all(_is_usual(pairs[name], median) for name, median in medians.items()):
                continue
            renamed = {name: pair for name, pair in pairs.items() if pair != other * 2}
            advice = "rename " + ", ".join(f"{name} to {pair}" for name, pair in renamed.items())
            if other != home and not any(home in pair_of(pair, home) for pair in renamed.values()):
                advice += f", and add {pattern.format(home, other)}"
            source = ", as the ECB's tables do" if meaning == "units per EUR" else ""
            readings.append(f"If the table holds {meaning}{source}, {advice}.")
    return readings
