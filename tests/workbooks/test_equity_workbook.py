"""Editing an equity workbook as its users do: new actions, another day, and each mistake that a check must catch."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from indexbook import calculate
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.model.references import Reference, parse
from indexbook_workbooks.model.sheets import SAME_ARRAY
from support import books
from support.cli import rows
from support.equity import EVERY_KIND, METHODOLOGIES, flat, random_history, weights
from support.typing_in import Typing

SELECTOR, MULTIFACTOR, SUSTAINABILITY = METHODOLOGIES
EPOCH = pd.Timestamp("1899-12-30")


def tables_of(methodology, *lines, **parameters):
    if methodology == "custom":
        parameters |= {"base": "divisor"}
    tables = flat(methodology, *lines, last="2025-07-02", moves=[("2025-06-10", "A", 90)], **parameters)
    tables["weights"] = weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_30={"A": 0.25, "B": 0.75})
    tables["securities"].loc[2, "currency"] = "JPY"
    return tables | {"fx": rows("date,JPY\n2025-06-20,0.007")}


@cache
def built(methodology, edition):
    with books.little_room(30):
        return books.build(tables_of(methodology), edition)


def typed(editing, sheet, text):
    table = rows(text).replace("", None)
    for name in {"amount", "ratio", "price", "weight", "value"} & set(table):
        table[name] = table[name].astype(float)
    editing.append(sheet, table)


def shown(package, *names):
    """The rows in use of some columns, by their defined names."""
    columns = [[row[0] for row in package.values(package.area(name))] for name in names]
    return [row for row in zip(*columns, strict=True) if row[0] not in ("", None)]


def dates(serials):
    return [f"{EPOCH + pd.Timedelta(days=serial):%Y-%m-%d}" for serial in serials if serial != ""]


@pytest.mark.parametrize(("kind", "edition"), [(kind, books.EDITIONS[n % 3 > 0]) for n, kind in enumerate(EVERY_KIND)])
def test_the_sheets_agree_with_the_engine_on_a_history_of_hard_days(kind, edition):
    job, inputs = load(random_history(kind[0], 1, **kind[1]))
    if kind[1].get("base") == "shares":
        inputs = building.reopened(job, inputs, np.datetime64("2025-07-15"))
    with books.little_room(20):
        outcome, done = building.build(job, inputs, edition)
    assert (done.errors[:3], books.failed_checks(done.package)) == ([], [])
    books.assert_same_results(books.results(done.package), outcome.results)


@pytest.mark.parametrize("edition", books.EDITIONS)
@pytest.mark.parametrize(("methodology", "parameters"), EVERY_KIND[:5])
def test_no_column_reads_the_whole_of_one_that_depends_on_it(methodology, parameters, edition):
    """A spreadsheet program may call that circular, even though INDEX or SUMIFS picks an earlier row."""
    job, inputs = load(random_history(methodology, 1, **parameters))
    reads, wholes = {}, []
    for sheet in building.layout_of(job, inputs, job.compute(inputs)).for_edition(edition).workings:
        cells, previous = {cell.name for cell in sheet.cells}, None
        for item in (*sheet.cells, *sheet.columns):
            name, is_array = (sheet.name, item.name), edition == "addin" and item.addin is not None
            templates = [item.addin] if is_array else [item.plain, getattr(item, "first", None)]
            texts = [text for own in templates for text in (own.values() if isinstance(own, dict) else [own or ""])]
            reads[name] = {previous} if item.addin == SAME_ARRAY and is_array else set()
            for piece in (piece for text in texts for piece in parse(text) if isinstance(piece, Reference)):
                target = (piece.sheet or sheet.name, piece.name)
                if not piece.rows.startswith("key"):
                    reads[name].add(target)
                    is_whole = piece.rows == ":" or is_array or item.name in cells
                    wholes += [(name, target)] if is_whole and not (target == name and piece.key) else []
            previous = name
    for name, target in wholes:
        assert name not in _reached(reads, target), (name, target)


def _reached(reads, start):
    found, waiting = {start}, [start]
    while waiting:
        new = reads.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


@pytest.mark.parametrize(
    ("methodology", "edition", "changes"),
    [
        (SELECTOR, "plain", {"as_printed": "EFS-1 EFS-2", "weight_decimals": 0, "start_level": 50}),
        (MULTIFACTOR, "addin", {"divisor_decimals": 0, "start_divisor": 100}),
        (SUSTAINABILITY, "plain", {"basket_return_type": "price", "adjustment_quarter": 3, "phase_in_days": 2}),
        ("custom", "plain", {"cap": 0.6, "rebalance": "weekly", "rebalance_day": "last"}),
    ],
)
def test_typed_actions_and_changed_parameters_move_the_level(methodology, edition, changes):
    lines = ("2025-06-10,A,special_dividend,10", "2025-06-04,B,dividend,1")
    editing = Typing(built(methodology, edition))
    typed(editing, "actions", "\n".join(["ex_date,id,type,amount", *lines]))
    editing.book["actions"].move_range("A3:I3", rows=2)  # an empty row between two does no harm
    for name, value in changes.items():
        editing.set_parameter(name, value)
    books.assert_same_results(
        books.results(editing.recalculated().package), calculate(tables_of(methodology, *lines, **changes))
    )


def test_the_ledger_the_composition_and_the_turnover():
    editing = Typing(built(SELECTOR, "addin"))
    typed(editing, "actions", "ex_date,id,type,amount\n2025-09-01,B,dividend,1\n2025-06-10,A,dividend,10")
    editing.book["Composition"]["A4"] = pd.Timestamp("2025-06-14")
    package, shares = editing.recalculated().package, 0.5 * 100 / (100 - 8)
    ledger = shown(
        package, "action_id", "action_state", "action_held", "action_factor", "action_prior", "action_ex_price"
    )
    assert ledger[0] == pytest.approx(("A", "applied", 0.5, 2 * shares, 100, 90))
    assert ledger[1][:2] == ("B", "not due yet")
    weight = 90 * shares / (90 * shares + 50)
    assert dict(shown(package, "composition_id", "composition_weight")) == pytest.approx({"B": 1 - weight, "A": weight})
    assert package.values(package.area("Rebalances!F9")) == [[pytest.approx(weight - 0.25)]]


@pytest.mark.parametrize(
    ("methodology", "day"), [(SELECTOR, "2025-09-01"), (MULTIFACTOR, "2025-07-31"), (SUSTAINABILITY, "2025-07-01")]
)
def test_the_schedule_has_the_methodologys_days(methodology, day):
    days = dates([row[0] for row in shown(built(methodology, "plain").package, "schedule_day")])
    assert day in days


def fired(messages, *expected):
    for words in expected:
        assert any(all(word in message for word in words) for message in messages), (words, messages)


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_bad_actions_and_weights_are_named(edition):
    editing = Typing(built(SELECTOR, edition))
    lines = ("D,dividend,1", "B,split,", "B,dividend,1", "B,dividend,1", "A,dividend,100")
    typed(editing, "actions", "\n".join(["ex_date,id,type,amount", *(f"2025-06-04,{line}" for line in lines)]))
    typed(
        editing,
        "weights",
        "date,id,weight\n2025-07-31,E,0.5\n2025-08-29,A,1\n2025-09-30,A,1\n2025-10-31,A,1\n2025-11-28,A,1",
    )
    fired(
        books.failed_checks(editing.recalculated().package),
        ("known security", "row 2: D"),
        ("has its terms", "row 3: B"),
        ("listed twice", "row 5: B"),
        ("below the price", "(A)"),
        ("Every weight is for a known security", "(E)"),
        ("adds up to 100%", "2025-07-31"),
        ("a row for every set",),
    )


def test_a_weight_without_a_price_is_named():
    editing = Typing(built(SELECTOR, "addin"))
    editing.cell("prices", "B", date="2025-06-02").value = None
    fired(books.failed_checks(editing.recalculated().package), ("has a price", "(B)"), ("can be calculated",))


def test_an_impossible_start_fails_its_checks():
    editing = Typing(built(SELECTOR, "plain"))
    editing.set_parameter("start_date", pd.Timestamp("2025-06-01"))
    fired(books.failed_checks(editing.recalculated().package), ("starts on a calculation day",), ("to open with",))


def test_doubtful_data_warns_and_an_empty_basket_fails():
    editing = Typing(built(SELECTOR, "plain"))
    typed(editing, "actions", "ex_date,id,type\n2025-06-04,A,delisting")
    editing.cell("prices", "B", date="2025-07-01").value = None
    editing.cell("fx", "JPY", date="2025-06-20").value = 0.00654
    editing.set_parameter("end_date", pd.Timestamp("2025-07-01"))
    expected = [
        ("had an extraordinary event", "(A)"),
        ("that day's prices", "(B)"),
        ("cut off",),
        ("FX rate by",),
    ]
    fired(books.warned_checks(editing.recalculated().package), *expected)

    for row in (4, 5):
        editing.book["weights"].cell(row, 1).value = pd.Timestamp("2025-07-31")
    typed(editing, "actions", "ex_date,id,type\n2025-06-05,B,takeover")
    package = editing.recalculated().package
    fired(books.warned_checks(package), ("due without its weights", "2025-07-01"))
    fired(books.failed_checks(package), ("left to hold", "2025-07-01"))


def test_the_divisor_indexs_own_checks():
    editing = Typing(built(MULTIFACTOR, "plain"))
    lines = ("06-10,A,spin_off,,1,C", "06-11,B,ungc_breach,,,", "06-24,B,merger,5,2,Z", "07-01,C,delisting,,,")
    typed(editing, "actions", "\n2025-".join(["ex_date,id,type,amount,ratio,other_id", *lines]))
    for day in pd.bdate_range("2025-06-23", "2025-06-30"):
        for name in "BC":
            editing.cell("prices", name, date=day).value = None
    package = editing.recalculated().package
    fired(books.failed_checks(package), ("has an FX rate", "(C)"), ("terms can be valued", "(B)"))
    fired(
        books.warned_checks(package),
        ("has a rule for", "(B)"),
        ("value from its first day", "(C)"),
        ("days old", "(C)"),
    )


def test_a_cap_that_cannot_be_met_and_ids_that_a_spreadsheet_would_confuse_fail_checks():
    editing = Typing(built("custom", "plain"))
    editing.set_parameter("cap", 0.4)
    editing.cell("securities", "id", id="B").value = "a"
    fired(books.failed_checks(editing.recalculated().package), ("cap can be met",), ("taken for another",))
