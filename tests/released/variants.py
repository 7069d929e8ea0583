"""Write small workbooks that between them hold every formula that the layouts can generate.

    PYTHONPATH=tests python -m released.variants FOLDER [SEED]

`indexbook_workbooks.audit.earlier.recording` makes a release's record from the folder. Whatever makes a layout
choose another formula must be drawn here, with one, two, three and four of whatever it repeats. Invented ids
are words that no layout uses, since the record blanks them out wherever they occur.
"""

import json
import re
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from indexbook.indices.fund_risk_control.sample import sample as funds_sample
from indexbook.indices.registry import load
from indexbook.indices.sustainability_vc.overlay_sample import overlay_sample
from indexbook.indices.trend_replicator.components import GUIDELINE_COMPONENTS
from indexbook.indices.trend_replicator.sample import sample as trend_sample
from indexbook.steps.roll_schedule import ANCHOR_RULES
from indexbook_workbooks import building
from indexbook_workbooks.standard import chart_data
from support import books, selection
from support.equity import SHORT_OVERLAY

DAYS = pd.bdate_range("2025-05-12", "2025-06-24")
CURRENCIES = ("CHF", "JPY", "SEK", "XAF")  # the last has no usual range of rates
CALENDARS = ("XNYS", "weekdays", "XNYS+XCBT", "XLON+XNYS+XEUR", "XCME", "XEUR+XCME+XLON+XNYS")
_LONG_SHEETS = "calendar_days days prices fx fx_forwards rates futures weights actions basket universe schedule sets"

_OWN_WORDS = re.compile(r'@[\w%.~-]*|"[^"]*"|_(?:usd|gbp|cad|chf|jpy|sek|xaf|\d+)|\d+\.\d+|(?<=[,-])\d+(?=\))')


class Draw:
    """The choices for one variant. `number` counts them, and number 0 has as few inputs as can be."""

    def __init__(self, seed, number):
        self.random, self.number = np.random.default_rng([seed, number]), number

    def pick(self, *choices):
        return choices[self.random.integers(len(choices)) if self.number else 0]

    def in_turn(self, *choices):
        return choices[self.number % len(choices)]

    def ids(self, count, stem="Q"):
        return [f"{stem}{letter}{self.number}" for letter in self.random.permutation(list("JKVWXYZ"))[:count]]

    def parameters(self, methodology, **others):
        places = {"level_decimals": self.pick(0, 2, 3, 5), "calendar": self.pick(*CALENDARS)}
        return {"methodology": methodology, "currency": self.pick("USD", "GBP", "CAD"), **places, **others}

    def fx(self, currencies, home):
        """Each currency is quoted alone, in a pair either way round, or through the euro."""
        columns = [self.pick(f"EUR{home}", f"{home}EUR")] if self.pick(0, 1, 1, 1) else []
        for code in dict.fromkeys("GBP" if code == "GBp" else code for code in currencies):
            crosses = [f"{code}EUR", f"EUR{code}"] if any("EUR" in column for column in columns) else []
            if code != home:
                columns.append(self.pick(code, f"{code}{home}", f"{home}{code}", *crosses, *crosses))
        return _wide(self.random.permutation(columns), 1.1)

    def rates(self, names, unused=()):
        """Each rate is one of a line of up to five, of which only the one in force must be supplied."""
        columns, handovers = [], []
        for name in dict.fromkeys(names):
            line = [name, *(f"{name}N{step}" for step in range(self.pick(0, 0, 1, 1, 2, 2, 3, 4)))]
            in_force = self.random.integers(len(line))
            for step, (old, new) in enumerate(pairwise(line)):
                handovers.append((old, f"{2010 + step + 20 * (step >= in_force)}-01-04", new, 0.001))
            needed = [] if name in unused else [line[in_force]]
            columns += [rate for rate in line if rate in needed or self.pick(0, 1)]
        successors = pd.DataFrame(handovers, columns=["rate", "date", "successor", "spread"])
        return {"rates": _wide(self.random.permutation(columns), 4.0), "rate_successors": successors}

    def holidays(self):
        codes = self.random.permutation(["XNYS", "XTKS", "XLON", "XSWX"])[: self.pick(0, 0, 1, 3)]
        return pd.DataFrame({"calendar": codes, "date": "2025-01-07", "status": "closed"})


def _wide(columns, value):
    wobble = 1 + 0.01 * np.sin(np.arange(len(DAYS)))
    return pd.DataFrame({"date": DAYS, **{str(name): value * wobble for name in columns}})


def trend(draw):
    """Chains and ETFs in any mix. Those without weight may lack prices, an FX rate or an anchor rule."""
    parameters = draw.parameters("trend-replicator", start_date="2025-06-02")
    home, hedge = parameters["currency"], draw.pick("none", "NOK")
    kinds = draw.in_turn("f", "e", "ff", "fe", "efuf", "eeee", "ffff", "nef", "dfe", "fune", "eed", "ufff", "fdne")
    settlements = trend_sample("2025-06-02", "2025-06-24")["futures"].query("id == 'ES'")
    rows, futures, weights, priced, quoted = [], [], {}, [], [hedge] if hedge != "none" else []
    for name, kind in zip(draw.ids(len(kinds)), kinds, strict=True):
        weights[name] = 0.2 if kind in "fe" else 0.0
        if kind in "ed":
            rows.append({"id": name, "type": "etf", "currency": home, "calendar": draw.pick("XNYS", "XLON")})
            priced += [name] if kind == "e" else []
            continue
        terms = {"currency": draw.pick(home, *CURRENCIES), "calendar": draw.pick("XCME", "XNYS", "XEUR+XNYS")}
        terms |= {"roll_anchor": draw.pick("expiry", "first_notice"), "start_date": "2025-05-28"}
        rule = draw.pick(*ANCHOR_RULES) if kind != "u" or draw.pick(0, 0, 1) else ""
        rows.append({**GUIDELINE_COMPONENTS["ES"], "id": name, **terms, "anchor_rule": rule})
        if kind != "n":
            months = ("2025-06", "2025-09", "2025-12")
            futures += [settlements.drop_duplicates("date").assign(id=name, contract=month) for month in months]
        quoted += [terms["currency"]] if kind == "f" else []
    names = draw.ids(2, "R")
    chains = [row["id"] for row in rows if row["type"] == "future"]
    contracts = [(name, f"2025-{m}", *[f"2025-{m}-20"] * 2) for name in chains for m in ("06", "09", "12")]
    return {
        "parameters": parameters | {"hedge_currency": hedge, "sofr_rate": names[0], "libor_rate": names[1]},
        "components": pd.DataFrame(rows).assign(replication_cost=0.001),
        "weights": pd.DataFrame({"date": DAYS, **weights}),
        "prices": _wide(priced, 50.0),
        "fx": draw.fx(quoted, home),
        "holidays": draw.holidays(),
        "contracts": pd.DataFrame(contracts, columns=["id", "contract", "expiry", "first_notice"]),
        **({"futures": pd.concat(futures)} if futures else {}),
        **draw.rates(names, unused=names[1:] if "e" in kinds or "d" in kinds else names),
    }


def funds(draw):
    """A fund without weight may lack its FX rate, and an excess return index needs no cash rate."""
    parameters = funds_sample("2025-06-02", "2025-06-04")["parameters"] | draw.parameters("fund-risk-control")
    home, ids = parameters["currency"], draw.ids(draw.in_turn(1, 2, 3, 4, 4))
    codes = [draw.pick(home, *CURRENCIES) for _ in ids]
    weights = [1.0] + [0.0] * (len(ids) - 1)
    rates = dict(zip(dict.fromkeys([home, *codes]), draw.ids(5, "R"), strict=False))
    cash = draw.pick("", "RCASH", "RCASH", rates[home])
    rates |= {code: "" for code in rates if code not in (codes[0], home) and not draw.pick(0, 1, 1)}
    kind = "total return" if cash else "excess return"
    unused = [rate for code, rate in rates.items() if code not in (codes[0], home)]
    return {
        "parameters": parameters | {"cash_rate": cash, "index_type": kind, "basket_start_date": "2025-05-20"},
        "funds": pd.DataFrame({"id": ids, "currency": codes, "weight": weights}),
        "windows": pd.DataFrame({"id": draw.ids(draw.pick(1, 2, 3, 4), "W"), "period": 3}),
        "currencies": pd.DataFrame({"currency": list(rates), "funding_rate": list(rates.values())})[::-1],
        "prices": _wide(ids, 50.0),
        "fx": draw.fx([codes[0], *(code for code in codes if draw.pick(0, 1, 1))], home),
        "fx_forwards": draw.fx([code for code in codes if draw.pick(0, 1, 1)], home),
        "holidays": draw.holidays(),
        **draw.rates(filter(None, [cash, *rates.values()]), unused),
    }


def _market(draw, home):
    """The last of several securities has no weight, and may have neither prices nor an FX rate."""
    ids = draw.ids(draw.in_turn(1, 2, 3, 5, 5, 4))
    codes = [draw.pick(home, "GBp", *CURRENCIES) for _ in ids] if draw.number % 5 else [home] * len(ids)
    held = ids[: max(len(ids) - 1, 1)]
    exchanges = [draw.pick("XNYS", "XLON", "XEUR", "XCME") for _ in ids]
    return {
        "securities": pd.DataFrame({"id": ids, "currency": codes, "withholding_tax": 0, "exchange": exchanges}),
        "weights": pd.DataFrame({"date": "2025-05-14", "id": held, "weight": 1 / len(held)}),
        "prices": _wide([*held, *draw.ids(draw.pick(0, 1), "P")], 50.0),
        "fx": draw.fx(codes[: len(held)], home),
    }


def equity(draw, methodology):
    parameters = draw.parameters(methodology, start_date="2025-06-02")
    if methodology != "factor-selector":
        parameters["business_calendar"] = draw.pick(*CALENDARS)
    return {"parameters": parameters, "holidays": draw.holidays(), **_market(draw, parameters["currency"])}


def sustainability(draw):
    """The overlay on a basket of shares, or on supplied levels."""
    names = draw.ids(2, "R")
    names[1] = draw.pick(names[0], *[names[1]] * 3)
    overlay = {**SHORT_OVERLAY, "overnight_rate": names[0], "excess_return_rate": names[1], "start_date": ""}
    if draw.number % 7 in (1, 4):
        tables = overlay_sample("2025-05-20", "2025-06-24")
        tables = {"parameters": draw.parameters("sustainability-vc"), "basket": tables["basket"]}
    else:
        tables = equity(draw, "sustainability-vc")
        overlay["basket_start_date"] = "2025-06-02"
    return {**tables, "parameters": tables["parameters"] | overlay, **draw.rates(names)}


def open_model(draw):
    home = draw.pick("USD", "GBP", "CAD")
    tables = _market(draw, home)
    del tables["weights"]
    tables["securities"]["factor"] = draw.ids(len(tables["securities"]), "F")
    choices = {"currency": home, "lookback_months": 1, "top_count": draw.pick(1, 3, 6)}
    return {"parameters": {"methodology": "factor-selector", "selection_date": "2025-06-24", **choices}, **tables}


def multifactor_proposal(draw):
    tables = draw.in_turn(selection.multifactor_inception, selection.multifactor_review)()
    return selection.changed(tables, company_cap=draw.in_turn(0.06, 0.07, 0.09))


def sustainability_proposal(draw):
    tables = selection.changed(selection.sustainability(), weight_cap=draw.in_turn(0.12, 0.2, 0.3))
    if draw.number % 2:
        groups = tables.pop("benchmark_universe")[["region", "sector"]].drop_duplicates()
        tables["benchmark"] = groups.assign(weight=1 / len(groups))
    return tables


# How to draw each kind, how many are always written, and how many are tried for a formula not seen yet.
VARIANTS = {
    "trend": (trend, 13, 120),
    "funds": (funds, 8, 50),
    "selector": (lambda draw: equity(draw, "factor-selector"), 7, 40),
    "multifactor": (lambda draw: equity(draw, "multifactor"), 7, 40),
    "sustainability": (sustainability, 10, 90),
    "open-model": (open_model, 7, 40),
    "multifactor-proposal": (multifactor_proposal, 3, 3),
    "sustainability-proposal": (sustainability_proposal, 4, 4),
}


def _with_own_columns(job, inputs):
    """A column of the user's on every table that is not wide."""
    tables = {table.name: inputs.table(table.name).assign(QDESK="") for table in job.tables if not table.series}
    return inputs.with_tables(**tables)


def _users_words(inputs):
    """The ids, currencies, calendars and rates, and the groups of a selection."""
    named = ("id", "currency", "calendar", "exchange", "rate", "successor", "funding_rate", "factor")
    words = {"QDESK"}
    for name, frame in inputs.tables.items():
        words |= set(frame.columns[1:]) if inputs.schema[name].series else set()
        words |= {
            cell for column in (*named, "country", "economy", "region", "sector") for cell in frame.get(column, ())
        }
    words |= {value for name, value in inputs.parameters.model_dump().items() if name.endswith((*named, "_rate"))}
    parts = {part for word in words if isinstance(word, str) for part in (word, *word.split("+"))}
    return sorted((parts | {"GBP"} if "GBp" in parts else parts) - {"", "none", "index"})


def _fragments(planned):
    """Each stretch of nine words and signs in a plan's templates, with its column, and with ids blanked out."""
    found = set()
    for name, placed in planned.placement.sheets.items():
        for column in placed.sheet.columns if not name.startswith("trace") else ():
            entries = column.values if isinstance(column.values, list) else ()
            given = [column.plain, column.first, column.addin, *(getattr(e, "formula", None) for e in entries)]
            templates = {t for each in given if each for t in (each.values() if isinstance(each, dict) else [each])}
            for template in templates:
                where, *words = re.findall(
                    r"^\S+|\{.*?\}|\w+\(?|\S", _OWN_WORDS.sub("", f"{name}.{column.name} {template}")
                )
                found |= {(where, *words[start : start + 9]) for start in range(max(len(words) - 8, 1))}
    return found


def written(name, number, seed=0, seen=None):
    """A variant in each edition: the edition, the file without values, and what the recorder must be told.

    With `seen`, a set that this adds to, there is nothing unless the variant has a formula of a new kind.
    """
    draw = Draw(seed, number)
    job, inputs = load(VARIANTS[name][0](draw))
    outcome = job.run(inputs)
    inputs = _with_own_columns(job, inputs) if number % 4 in (1, 2) else inputs
    sizes = {sheet: draw.pick(5, 6, 7, 9) for sheet in _LONG_SHEETS.split()}  # every row has the same formulas
    for edition in books.EDITIONS:
        with books.little_room(20), pytest.MonkeyPatch.context() as patch:
            patch.setattr(chart_data, "POINTS", draw.pick(4, 5, 6))
            patch.setattr(type(job), "run", lambda *_: outcome)
            planned = building.plan(job, inputs, edition, sizes)
        if seen is not None and edition == books.EDITIONS[0]:
            new = _fragments(planned) - seen
            seen |= new
            if not new and number >= VARIANTS[name][1]:
                return
        rows = {sheet: (placed.heading_row, placed.top) for sheet, placed in planned.placement.sheets.items()}
        yield edition, building.write(planned).content(), {"rows": rows, "words": _users_words(planned.layout.inputs)}


def main(folder, seed=0):
    folder.mkdir(parents=True, exist_ok=True)
    for name, (*_, tried) in VARIANTS.items():
        seen, kept = set(), []
        for number in range(tried):
            for edition, content, told in written(name, number, seed, seen):
                path = folder / f"{name}-{seed}-{number}-{edition}.xlsx"
                path.write_bytes(content)
                path.with_suffix(".json").write_text(json.dumps(told))
                kept.append(number)
        print(f"{name}: wrote {len(set(kept))} of {tried}, the last being number {kept[-1]}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
