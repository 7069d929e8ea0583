import numpy as np
import pandas as pd
import pytest

import indexbook
from support.cli import rows, run, write_folder
from support.trend import small_trend


def one_future(prices, weights, name="ES", **parameters):
    """The March 2024 contract from Tuesday 2 January, long before its roll."""
    days = pd.bdate_range("2024-01-02", periods=len(prices))
    return {
        "parameters": {"methodology": "trend-replicator", "start_date": "2024-01-02", **parameters},
        "components": pd.DataFrame({"id": [name]}),
        "futures": pd.DataFrame({"date": days, "id": name, "contract": "H24", "price": prices}),
        "weights": pd.DataFrame({"date": days, name: weights}),
    }


def one_etf(prices, **tables):
    days = pd.to_datetime(["2020-12-31", "2021-01-04", "2021-01-05"])
    costs = {"adjusted_return_factor": 0, "transaction_cost": 0}
    return {
        "parameters": {"methodology": "trend-replicator", "start_date": "2020-12-31", **costs},
        "components": rows("id\nXLE"),
        "prices": pd.DataFrame({"date": days, "XLE": prices}),
        "weights": pd.DataFrame({"date": days, "XLE": 1.0}),
        "rates": rows("date,SOFR,LIBOR3M\n2020-12-30,9,2\n2020-12-31,1,9"),
        **tables,
    }


FREE = {"adjusted_return_factor": 0, "transaction_cost": 0}
REPLICATION = 0.0015 / 365


def test_fees_and_costs():
    first = 100 * (1 + 0.5 * 0.02 - 0.004 / 365 - 0.0002 * 0.5 - REPLICATION * 0.5)
    second = first * (1 - 0.3 * (99 / 102 - 1) - 0.004 / 365 - 0.0002 * 0.8 - REPLICATION * 0.3)
    result = indexbook.calculate(one_future([100, 102, 99], [0.9, 0.5, -0.3]))
    assert result["level"].tolist() == pytest.approx([100, first, second], rel=1e-14)
    assert result["published"].tolist() == [100, 100.99, 101.86]


def test_a_day_without_a_weight_is_a_holiday_and_the_next_return_spans_it():
    result = indexbook.calculate(one_future([100, 150, 110], [1, np.nan, 1], **FREE))
    assert result["date"].dt.day.tolist() == [2, 4]
    assert result["level"][1] == pytest.approx(100 * (1.1 - 2 * REPLICATION), rel=1e-14)


def test_the_level_stops_at_zero():
    assert indexbook.calculate(one_future([100, 40, 80], [2, 2, 2]))["level"].tolist() == [100, 0, 0]


def test_only_the_return_is_converted_and_the_hedge_inverts_the_rate():
    tables = one_future([100, 110], [1, 1], "STXE", **FREE)
    tables["fx"] = rows("date,EUR,GBP\n2024-01-02,1.0,1.25\n2024-01-03,1.2,1.0")
    day = indexbook.calculate(tables).iloc[1]
    assert day["level"] == pytest.approx(100 * (1 + 0.1 * 1.2 - REPLICATION))
    assert day["hedged_level"] == pytest.approx(100 * (1 + (0.12 - REPLICATION) * 1.25))


def test_an_etf_pays_the_rate_of_two_days_before_which_also_decides_the_switch():
    first = 100 * (101 / 100 - (0.02 - 0.0026161) * 4 / 365)  # LIBOR of the 30th
    second = first * ((50 + 0.5) * 2 / 101 - 0.01 * 1 / 365)  # SOFR of the 31st
    actions = rows("ex_date,id,type,amount,ratio\n2021-01-05,XLE,dividend,0.5,\n2021-01-05,XLE,split,,2")
    result = indexbook.calculate(one_etf([100, 101, 50], actions=actions))
    assert result["level"].tolist() == pytest.approx([100, first, second], rel=1e-14)


def test_a_split_on_a_day_without_a_price_does_not_move_the_level():
    split = one_etf([100, np.nan, 51], actions=rows("ex_date,id,type,ratio\n2021-01-02,XLE,split,2"))
    expected = indexbook.calculate(one_etf([100, 100, 102]))["level"].tolist()
    assert indexbook.calculate(split)["level"].tolist() == pytest.approx(expected, rel=1e-14)


def test_as_printed_a_component_keeps_its_level_on_a_half_day():
    read, printed = (
        indexbook.calculate(small_trend(as_printed=switch), steps=True).set_index("date") for switch in ("", "TAR-7")
    )
    assert printed["TY_level"]["2025-07-03"] == read["TY_level"]["2025-07-02"] != read["TY_level"]["2025-07-03"]
    assert printed["TY_level"]["2025-07-07"] == read["TY_level"]["2025-07-07"]
    assert printed["STXE_level"].equals(read["STXE_level"]), "Eurex had a full day"


def test_holidays_override_a_calendar_in_both_directions():
    tables = small_trend()
    tables["holidays"] = rows("calendar,date,status\nXCBT,2025-06-03,closed\nXNYS,2025-06-19,open")
    tables["weights"] = pd.concat([tables["weights"], tables["weights"][:1].assign(date=pd.Timestamp("2025-06-19"))])
    days = set(indexbook.calculate(tables)["date"].dt.strftime("%m-%d"))
    assert ("06-03" in days, "06-19" in days) == (False, True)


def test_a_component_without_weight_needs_no_prices():
    tables = one_future([100, 102], [1, 1])
    wider = {**tables, "components": rows("id\nES\nNIY\nGLD"), "weights": tables["weights"].assign(NIY=0, GLD=0)}
    pd.testing.assert_frame_equal(indexbook.calculate(wider), indexbook.calculate(tables))


def test_scaling_every_price_changes_nothing():
    tables = small_trend()
    scaled = {**tables, "futures": tables["futures"].assign(price=tables["futures"]["price"] * 7)}
    np.testing.assert_allclose(indexbook.calculate(scaled)["level"], indexbook.calculate(tables)["level"], rtol=1e-12)


def test_carried_values_and_long_disruptions_are_reported(tmp_path):
    tables = small_trend()
    tables["disruptions"] = pd.DataFrame({"date": pd.bdate_range("2025-07-14", periods=8)})
    tables["rates"] = tables["rates"][tables["rates"]["date"] <= "2025-07-01"]
    messages = run("calc", write_folder(tmp_path, tables)).stderr
    assert "took the latest earlier one (STXE), last on 2025-06-13" in messages
    assert "Warning: rates: SOFR of 2025-07-01 was carried 29 days" in messages
    assert "Warning: disruptions: 8 calculation days in a row from 2025-07-14" in messages
    tables["parameters"]["data_reviewed_to"] = "2025-08-01"
    assert "was carried" not in run("calc", write_folder(tmp_path, tables)).stderr


def _change(name, change):
    return lambda tables: tables.update({name: change(tables[name])})


def _prices_of(day, value):
    """A bad price is an error only if the index would have used it."""
    return _change(
        "futures", lambda frame: frame.assign(price=frame["price"].astype(object).mask(frame["date"] == day, value))
    )


BAD_INPUT = {
    "the table weights is missing": lambda tables: tables.pop("weights"),
    "the table futures is missing": lambda tables: tables.pop("futures"),
    "futures.csv: the column price is missing": _change("futures", lambda frame: frame.drop(columns="price")),
    "weights.csv: there is no column for TY": _change("weights", lambda frame: frame.drop(columns="TY")),
    "STXE 2025-09 has weight, but no price on or before 2025-06-": _change(
        "futures", lambda frame: frame[(frame["id"] != "STXE") | (frame["contract"] != "2025-09")]
    ),
    "TY needs a level on 2025-05-27, but its chain begins on 2025-06-02": _change(
        "futures", lambda frame: frame[(frame["id"] != "TY") | (frame["date"] > "2025-06-01")]
    ),
    "futures.csv, rows 2 and ": _change("futures", lambda frame: pd.concat([frame, frame[:1].assign(price=1.0)])),
    "column price: 'abc' is not a number": _prices_of("2025-06-04", "abc"),
    "column price: 0 is not positive": _prices_of("2025-06-04", 0),
    "no column converts EUR to USD": _change("fx", lambda frame: frame.drop(columns="EUR")),
    "XLF is not a component of type etf": _change("actions", lambda frame: frame.assign(id="XLF")),
    "dividend on 2025-06-23 is not below its price": _change("actions", lambda frame: frame.replace("0.7", "700")),
    "The nearest is transaction_cost": _change("parameters", lambda given: {**given, "transaction_costs": 0}),
    "2025-05-26 is not a calculation day": _change("parameters", lambda given: {**given, "start_date": "2025-05-26"}),
    "'XNYZ' is not a calendar": _change("parameters", lambda given: {**given, "calendar": "XNYZ"}),
    "TAR-1 is not a reading with a switch": _change("parameters", lambda given: {**given, "as_printed": "TAR-1"}),
}


@pytest.mark.parametrize("message", BAD_INPUT)
def test_bad_input_gets_one_message_and_leaves_no_file(message, tmp_path):
    tables = small_trend()
    BAD_INPUT[message](tables)
    result = run("new", write_folder(tmp_path / "in", tables), "-o", tmp_path / "book.xlsx")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


@pytest.mark.parametrize("close", [48.0, np.nan])
def test_a_later_split_in_the_same_return_does_not_multiply_a_dividend(close):
    # 100 pays 4 on Saturday and splits in two on Monday: 2 x 48 + 4 is 100 again, quoted or carried.
    actions = rows("ex_date,id,type,amount,ratio\n2021-01-04,XLE,split,,2\n2021-01-02,XLE,dividend,4,")
    steps = indexbook.calculate(one_etf([100, close, 48], actions=actions), steps=True)
    assert steps["XLE_close"][1] == 48
    assert steps["XLE_excess_return"][1] == pytest.approx(-(0.02 - 0.0026161) * 4 / 365)
