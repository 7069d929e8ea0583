"""Editing an equity workbook as its users do: new actions, another day, and each mistake that a check must catch."""

from functools import cache

import pandas as pd
import pytest

from indexbook_workbooks.layouts.equity import frame
from indexbook_workbooks.xlsx.addresses import Area
from support import books
from support.cli import rows
from support.equity import METHODOLOGIES, flat, weights

SELECTOR, MULTIFACTOR, SUSTAINABILITY = METHODOLOGIES
EPOCH = pd.Timestamp("1899-12-30")


def tables_of(methodology, *lines, **parameters):
    tables = flat(methodology, *lines, last="2025-07-02", moves=[("2025-06-10", "A", 90)], **parameters)
    tables["weights"] = weights(d2025_06_02={"A": 0.5, "B": 0.5}, d2025_06_30={"A": 0.25, "B": 0.75})
    tables["securities"].loc[2, "currency"] = "JPY"
    return tables | {"fx": rows("date,JPY\n2025-06-20,0.007")}


@cache
def built(methodology, edition, year_ahead=False):
    with pytest.MonkeyPatch.context() as patch, books.little_room(380 if year_ahead else 30):
        patch.setattr(frame, "_SPARE_CELLS", 0)
        patch.setattr(frame, "_FEWEST_SPARE_ROWS", 12)
        return books.build(tables_of(methodology), edition)


def typed(editing, sheet, text):
    table = rows(text).replace("", None)
    for name in {"amount", "ratio", "price", "weight", "value"} & set(table):
        table[name] = table[name].astype(float)
    editing.append(sheet, table)


def shown(package, tab, heading_row, top):
    """The rows in use of a workings sheet, by heading."""
    cells = package.values(Area(tab, heading_row, 1, top + 40, 14))
    table = pd.DataFrame(cells[top - heading_row :], columns=cells[0])
    return table[[cell not in ("", None) for cell in table.iloc[:, 0]]]


def dates(serials):
    return [f"{EPOCH + pd.Timedelta(days=serial):%Y-%m-%d}" for serial in serials if serial != ""]


@pytest.mark.parametrize("edition", books.EDITIONS)
@pytest.mark.parametrize(
    ("methodology", "changes"),
    [
        (SELECTOR, {"as_printed": "EFS-1 EFS-2", "weight_decimals": 0, "start_level": 50}),
        (MULTIFACTOR, {"divisor_decimals": 0, "start_divisor": 100}),
        (SUSTAINABILITY, {"basket_return_type": "price", "adjustment_quarter": 3, "phase_in_days": 2}),
    ],
)
def test_typed_actions_and_changed_parameters_move_the_level(methodology, changes, edition):
    lines = ("2025-06-10,A,special_dividend,10", "2025-06-04,B,dividend,1")
    editing = books.Editing(built(methodology, edition))
    typed(editing, "actions", "\n".join(["ex_date,id,type,amount", *lines]))
    for name, value in changes.items():
        editing.set_parameter(name, value)
    books.assert_matches_engine(editing.recalculated(), tables_of(methodology, *lines, **changes))


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_the_ledger_and_the_composition_on_a_chosen_day(edition):
    editing = books.Editing(built(MULTIFACTOR, edition))
    typed(editing, "actions", "ex_date,id,type,amount\n2025-09-01,B,dividend,1\n2025-06-10,A,dividend,10")
    editing.book["Composition"]["A4"] = pd.Timestamp("2025-06-14")
    package = editing.recalculated().package
    ledger = shown(package, "Ledger", 3, 6)
    assert ledger["Outcome"].tolist() == ["applied", "not due yet"]
    figures = ["Shares before", "Shares after", "Price before", "Price after", "Divisor before"]
    expected = [500_000, 500_000, 100, 90, 1e6, 1e6 * (100 - 0.5 * 8) / 100]
    assert ledger.iloc[0][[*figures, "Divisor after the day's actions"]].tolist() == pytest.approx(expected)
    composition = shown(package, "Composition", 6, 8)
    assert composition["Id"].tolist() == ["B", "A"]
    assert composition["Weight"].tolist() == pytest.approx([50 / 95, 45 / 95])


@pytest.mark.parametrize(
    ("methodology", "heading", "day", "selection"),
    [
        (SELECTOR, "Adjustment day", "2026-06-01", "2026-05-29"),
        (MULTIFACTOR, "Rebalance day", "2026-07-31", "2026-07-03"),
        (SUSTAINABILITY, "Adjustment or reset day", "2025-10-01", "2025-09-24"),
    ],
)
def test_the_schedule_looks_a_year_ahead(methodology, heading, day, selection):
    schedule = shown(built(methodology, "addin", year_ahead=True).package, "Schedule", 6, 8)
    days = dates(schedule[heading])
    assert days[-1] >= "2026-07-01"
    assert dates([schedule["Selection day"].iloc[days.index(day)]]) == [selection]


def fired(messages, *expected):
    for words in expected:
        assert any(all(word in message for word in words) for message in messages), (words, messages)


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_bad_actions_and_weights_are_named(edition):
    editing = books.Editing(built(SELECTOR, edition))
    lines = ("D,dividend,1", "B,split,", "B,dividend,1", "B,dividend,1", "A,dividend,100")
    typed(editing, "actions", "\n".join(["ex_date,id,type,amount", *(f"2025-06-04,{line}" for line in lines)]))
    typed(editing, "weights", "date,id,weight\n2025-07-31,E,0.5\n2025-08-29,A,1\n2025-09-30,A,1\n2025-10-31,A,1")
    typed(editing, "opening", "item,id,value\nshares,F,1")
    fired(
        books.failed_checks(editing.recalculated().package),
        ("known security", "row 2: D dividend"),
        ("has its terms", "row 3: B split"),
        ("listed twice", "2 found"),
        ("below the price", "(A)"),
        ("Every weight is for a known security", "(E)"),
        ("adds up to 100%", "2025-07-31"),
        ("a row for every set",),
        ("opening state", "(F)"),
    )


@pytest.mark.parametrize("edition", books.EDITIONS)
def test_a_weight_without_a_price_is_named(edition):
    editing = books.Editing(built(SELECTOR, edition))
    editing.cell("prices", "B", date="2025-06-02").value = None
    fired(books.failed_checks(editing.recalculated().package), ("has a price", "(B)"), ("can be calculated",))


def test_an_impossible_start_fails_its_checks():
    editing = books.Editing(built(SELECTOR, "plain"))
    editing.set_parameter("start_date", pd.Timestamp("2025-06-01"))
    fired(books.failed_checks(editing.recalculated().package), ("starts on a calculation day",), ("to open with",))


def test_doubtful_data_warns_and_an_empty_basket_fails():
    editing = books.Editing(built(SELECTOR, "plain"))
    typed(editing, "actions", "ex_date,id,type\n2025-06-04,A,delisting")
    editing.cell("prices", "B", date="2025-07-01").value = None
    editing.cell("fx", "JPY", date="2025-06-20").value = 0.00654
    editing.set_parameter("end_date", pd.Timestamp("2025-07-01"))
    expected = [
        ("already had an extraordinary event", "(A)"),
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
    editing = books.Editing(built(MULTIFACTOR, "plain"))
    typed(editing, "actions", "ex_date,id,type,ratio,other_id\n2025-06-10,A,spin_off,1,C\n2025-06-11,B,ungc_breach,,")
    package = editing.recalculated().package
    fired(books.failed_checks(package), ("has an FX rate", "2025-06-19"))
    fired(books.warned_checks(package), ("has a rule for", "(B)"))


def test_ids_that_a_spreadsheet_would_confuse_fail_a_check():
    editing = books.Editing(built(SELECTOR, "plain"))
    editing.book["Security terms"]["A7"] = "a"
    fired(books.failed_checks(editing.recalculated().package), ("taken for another", "(a)"))
