"""Each overlay's rule, how overlays are stacked, and what is refused."""

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.blocks.overlay_table import overlay_types
from indexbook.errors import InputError
from indexbook.indices.registry import load
from support.books import assert_same_results
from support.cli import rows, write_folder
from support.funds import small_funds
from support.overlay import small_overlay
from support.stacks import by_hand, drawn_stack, drawn_terms, overlays, small_stack
from support.trend import small_trend

FEE = {"type": "decrement", "percent": 0.05}
CONTROL = drawn_terms("volatility_control", np.random.default_rng(0)) | {"volatility_method": "unbiased no-mean"}


def outcome(tables):
    job, inputs = load(tables)
    return job.run(inputs)


def by_date(tables):
    return outcome(tables).results.set_index("date")


def warnings_of(tables):
    return " ".join(notice.message for notice in outcome(tables).notices if notice.serious)


@pytest.mark.parametrize(
    "terms",
    [
        FEE,
        {"type": "decrement", "points": 50, "basis": 360, "start_level": 900, "start_date": "2025-04-01"},
        {"type": "decrement", "points": 2000},  # reaches zero within three weeks
        {"type": "excess_return", "rate": "THREE_MONTH"},
        {"type": "excess_return", "rate": "OVERNIGHT", "basis": 365},
        {"type": "currency_hedge", "currency": "GBP"},
        {"type": "leverage", "factor": 2, "rate": "THREE_MONTH"},
        {"type": "leverage", "factor": -1, "rate": "OVERNIGHT", "basis": 365},
        {"type": "leverage", "factor": 100},  # a fall of 1% takes it to zero
    ],
)
def test_a_one_formula_overlay_follows_its_formula(terms):
    tables = small_stack(own=terms)
    expected = by_hand(terms, by_date(small_stack())["level"], tables)
    np.testing.assert_allclose(by_date(tables)["level"], expected, rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_the_volatility_control_is_the_fund_series_with_the_underlying_as_its_only_fund(seed):
    terms = drawn_terms("volatility_control", np.random.default_rng(seed))
    tables, base = small_stack(own=terms), by_date(small_stack())["level"]
    funds = {
        name: tables[name] for name in ("windows", "currencies", "rates", "rate_successors", "holidays", "disruptions")
    }
    funds["parameters"] = {"methodology": "fund-risk-control", "calendar": "XNYS", **terms}
    del funds["parameters"]["type"]
    funds |= {"funds": rows("id,currency,weight\nONLY,USD,1"), "prices": base.rename("ONLY").reset_index()}
    pd.testing.assert_series_equal(by_date(tables)["level"], by_date(funds)["level"], rtol=1e-12)


def test_the_volatility_trigger_is_the_sustainability_overlay():
    terms = {"volatility_window": 10, "overnight_rate": "OVERNIGHT", "excess_return_rate": "THREE_MONTH"}
    stacked = by_date(small_stack(own={"type": "volatility_trigger", **terms}))
    pd.testing.assert_series_equal(stacked["level"], by_date(small_overlay())["level"])


def test_the_hedge_is_the_trend_replicators_and_leaves_the_bases_results_alone():
    plain = by_date(small_trend())
    stacked = by_date(small_trend() | {"overlays": overlays(gbp={"type": "currency_hedge", "currency": "GBP"})})
    assert list(stacked) == ["level", "published", "hedged_level", "base_level", "gbp_level"]
    np.testing.assert_array_equal(stacked["level"], plain["hedged_level"])
    np.testing.assert_array_equal(stacked["base_level"], plain["level"])


def test_a_hedge_of_a_hedge_converts_from_the_first_ones_currency():
    tables = small_stack(
        a={"type": "currency_hedge", "currency": "GBP"}, b={"type": "currency_hedge", "currency": "EUR"}
    )
    levels, fx = by_date(tables), tables["fx"]
    in_pounds = tables | {"fx": fx.assign(EUR=fx["EUR"] / fx["GBP"])}
    expected = by_hand({"type": "currency_hedge", "currency": "EUR"}, levels["a_level"], in_pounds)
    np.testing.assert_allclose(levels["level"], expected, rtol=1e-12)


def test_each_overlay_is_on_the_one_before_unless_it_says_otherwise():
    late = FEE | {"start_date": "2025-04-01"}
    tables = small_stack(first=FEE, second=late, third=FEE | {"on": "BASE"}, fourth=FEE | {"on": "first"})
    levels, base = by_date(tables), by_date(small_stack())["level"]
    first = by_hand(FEE, base, tables)
    expected = {
        "first": first,
        "second": by_hand(late, first, tables),
        "third": first,
        "fourth": by_hand(FEE, first, tables),
    }
    assert levels.index[0] == pd.Timestamp("2025-04-01")
    for name, own in expected.items():
        np.testing.assert_allclose(levels[f"{name}_level"], own["2025-04-01":], rtol=1e-12)
    np.testing.assert_array_equal(levels["level"], levels["fourth_level"])


def test_an_overlay_may_be_on_another_result_of_the_base():
    tables = small_overlay() | {"overlays": overlays(fee=FEE | {"on": "basket_level"})}
    levels = by_date(tables)
    np.testing.assert_allclose(levels["level"], by_hand(FEE, levels["basket_level"], small_stack()), rtol=1e-12)


def test_windows_serve_the_overlay_that_they_name_or_any_without_its_own():
    tables = small_stack(a=CONTROL, b=CONTROL | {"on": "base"})
    both = by_date(tables | {"windows": rows("id,period,overlay\nw,3,\nw,8,B")})
    for name, period in (("a", 3), ("b", 8)):
        alone = by_date(small_stack(own=CONTROL) | {"windows": rows(f"id,period\nw,{period}")})["level"]
        np.testing.assert_array_equal(both[f"{name}_level"], alone[both.index])


@pytest.mark.parametrize("seed", range(8))
def test_a_drawn_stack_explains_its_moves_and_reopens_on_any_day(seed):
    job, inputs = load(drawn_stack(seed, list(overlay_types())))
    full = job.run(inputs)
    parts = [sum(full.move(row).values()) for row in range(1, len(full.results))]
    np.testing.assert_allclose(parts, np.diff(full.results["level"]), atol=1e-9)
    recent = full
    for row in (1, 2, 20):  # each reopens what the last gave
        recent = job.run(recent.reopen(np.datetime64(full.results["date"][row], "D")))
        assert_same_results(recent.results, full.results[row:].reset_index(drop=True), tolerance=1e-11)


@pytest.mark.parametrize("base", [small_funds, small_overlay, small_trend])
def test_a_stack_on_a_methodology_reopens(base):
    tables = base()
    rate = tables["rates"].columns[1]
    control = CONTROL | {"index_type": "excess return basket", "cash_rate": rate, "cash_calendar": "index"}
    tables |= {"overlays": overlays(control=control, fee=FEE), "windows": tables.get("windows", rows("id,period\nw,3"))}
    job, inputs = load(tables)
    full = job.run(inputs)
    recent = job.run(full.reopen(np.datetime64(full.results["date"][25], "D")))
    assert recent.stack.base.days[0] > full.stack.base.days[0]
    assert_same_results(recent.results, full.results[25:].reset_index(drop=True), tolerance=1e-11)


def test_zero_is_final_and_is_reported_and_a_dead_overlay_reopens():
    tables = small_stack(dead={"type": "decrement", "points": 2000}, alive=FEE | {"on": "base"})
    job, inputs = load(tables)
    full = job.run(inputs)
    assert "the level of dead is zero from 2025-03-2" in warnings_of(tables)
    assert full.results["dead_level"].iloc[-40:].max() == 0
    recent = job.run(full.reopen(np.datetime64("2025-06-02")))
    assert_same_results(recent.results, full.results.query("date >= '2025-06-02'").reset_index(drop=True))


def test_a_move_and_an_event_name_their_overlay():
    done = outcome(small_stack(fee=FEE, control=CONTROL | {"band": 0, "max_exposure": 10}))
    assert {"Base", "fee: Decrement", "control: Cash or funding"} <= done.move(1).keys()
    assert done.events(np.datetime64("2025-06-03"))[0].startswith("control: The index weight goes from")


def test_values_are_read_as_their_file_writes_them(tmp_path):
    tables = small_stack(fee={"type": "decrement", "percent": 0.025, "start_date": "2025-04-22", "start_level": 1234.5})
    write_folder(tmp_path, {name: table for name, table in tables.items() if name != "overlays"})
    text = (
        "Overlay;Name;Value\nfee;Type;Decrement\nFEE;percent;2,5%\nfee;Start date;22.04.2025\nfee;start_level;1.234,5"
    )
    (tmp_path / "overlays.csv").write_text(text)
    assert_same_results(indexbook.calculate(tmp_path), indexbook.calculate(tables))


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"fee": {"type": "decrement", "percent": 0.5}}, "row 2, percent .* 50% a year. If 0.5% was meant"),
        ({"own": CONTROL | {"rebalance": "monthly"}}, "own has no use for rebalance"),
        ({"fee": FEE}, "table windows: no overlay reads this table"),
    ],
)
def test_what_is_doubtful_or_unused_is_a_warning(declared, message):
    assert pd.Series([warnings_of(small_stack(**declared))]).str.contains(message).all()


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ({"a": FEE, "b": {"type": "decrment"}}, "row 3, type of the overlay b: .* nearest is decrement"),
        ({"a": {"percent": 0.05}}, "row 1, type of the overlay a: it is missing. Add a row"),
        ({"a": FEE | {"bases": 360}}, "row 3, bases .* no such name. The nearest is basis"),
        ({"a": {"type": "decrement"}}, "row 1, percent .* needs percent or points"),
        ({"a": FEE | {"points": 5}}, "row 3, points .* second decrement"),
        ({"a": FEE | {"percent": 5}}, "row 2, percent .* needs its % sign"),
        ({"a": FEE | {"percent": "five"}}, "row 2, percent .* not a number"),
        ({"a": FEE | {"on": "b"}, "b": FEE}, "row 3, on .* b comes later in the table. Move the rows of b above"),
        ({"a": FEE | {"on": "a"}}, "row 3, on .* cannot be on itself"),
        ({"a": FEE | {"on": "gross_return"}}, "row 3, on .* not an earlier overlay or a level of the base"),
        ({"base": FEE}, "row 1, .* another id"),
        ({"a": FEE | {"start_date": "2025-01-02"}}, "row 3, start_date .* earliest possible start is 2025-03-03"),
        ({"a": FEE | {"start_date": "2025-05-06"}}, "row 3, start_date .* The next one is 2025-05-08"),
        ({"a": FEE | {"start_date": "2026-01-02"}}, "row 3, start_date .* ends on 2025-06-30"),
        ({"a": {"type": "excess_return"}}, "row 1, rate .* no default and no value"),
        ({"a": {"type": "excess_return", "rate": "SOFR"}}, "row 2, rate .* no column SOFR. .* OVERNIGHT"),
        ({"a": {"type": "currency_hedge", "currency": "USD"}}, "row 2, currency .* in USD already"),
        ({"a": {"type": "currency_hedge", "currency": "JPY"}}, "row 2, currency .* Add a column JPY"),
        ({"a": CONTROL | {"return_lag": 200}}, "start_date of the overlay a: .* levels of base_level before it"),
        ({"a": CONTROL | {"as_printed": "FRC-3"}}, "as_printed of the overlay a: .* FRC-1, FRC-2"),
        ({"a": {"type": "decrement", "points": 2000}, "b": CONTROL}, "on of the overlay b: a_level is zero on"),
    ],
)
def test_bad_input_names_its_row_and_the_remedy(declared, message):
    with pytest.raises(InputError, match=message):
        indexbook.calculate(small_stack(**declared))


def test_a_window_for_an_unknown_overlay_is_refused():
    with pytest.raises(InputError, match="row 2, column overlay: contol is not an overlay"):
        indexbook.calculate(small_stack(control=CONTROL) | {"windows": rows("id,period,overlay\na,3,\nb,9,contol")})
