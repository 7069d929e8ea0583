"""Whole sources: their files' names, their options, and DataFrames."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from indexbook import InputError
from indexbook.indices.registry import load

PARAMETERS = "name,value\nmethodology,trend-replicator\n"
PRICES = "date,EEM\n2024-01-02,40\n"
ACTIONS = "ex_date,id,type,amount\n2024-01-02,EEM,dividend,0.5\n"


@pytest.fixture
def loaded(tmp_path):
    def loaded(files):
        for name, content in {"parameters.csv": PARAMETERS, **files}.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load(tmp_path)[1]

    return loaded


def from_frames(**tables):
    return load({"parameters": {"methodology": "trend-replicator"}, **tables})[1]


def test_file_names_in_any_case_and_spacing(loaded):
    successors = "rate\tdate\tsuccessor\nA\t2024-01-02\tB"
    inputs = loaded(
        {"Prices.CSV": PRICES, "~$prices.xlsx": "", "actions.csv.csv": ACTIONS, "Rate Successors.txt": successors}
    )
    assert set(inputs.tables) == {"prices", "actions", "rate_successors"}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"prices.csv": PRICES, "Prices.xlsx": ""}, "are the same table"),
        ({"action.csv": ACTIONS}, "looks like actions misspelt"),
        ({"actions.ods": ""}, "ods files are not read"),
        ({"parameters.csv": PARAMETERS + "transaction_cost,0,4%"}, "row 3: '4%' is beyond"),
        ({"parameters.csv": PARAMETERS + "start_date,03/04/2024"}, "row 3.*date_order"),
        ({"parameters.csv": PARAMETERS + 'start_level,"1,000"'}, "row 3.*decimal_mark"),
        ({"parameters.csv": PARAMETERS + "date_order,british"}, "day-first, month-first"),
        ({"parameters.csv": PARAMETERS + "encoding,klingon", "prices.csv": b"date,\xe9\n"}, "not an encoding"),
    ],
)
def test_refusals(loaded, files, message):
    with pytest.raises(InputError, match=message):
        loaded(files)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"actions (2).csv": ACTIONS}, "actions (2).csv is not read"),
        ({"prices.csv": PRICES + "Source: the exchange"}, "row 3 on ('Source: the exchange')"),
        ({"prices.csv": "date,Nestlé\n2024-01-02,1".encode("cp1252")}, "Nestlé"),
        ({"rates.csv": "date,id,rate\n2024-01-02,SOFR,5\n2024-01-03,sofr,5"}, "SOFR and sofr"),
    ],
)
def test_what_is_passed_over_or_assumed_is_reported(loaded, files, message):
    (notice,) = loaded(files).notices
    assert message in notice.message


def test_parameters_settle_the_reading_of_every_file_including_their_own(loaded):
    settings = "name;value\nmethodology;trend-replicator\nname;Индекс\nstart_date;03.04.2024\nstart_level;1.000\n"
    settings += "Date Order;Day first\ndecimal_mark;comma\nencoding;cp1251\nrate_unit;decimal"
    files = {"parameters.csv": settings.encode("cp1251"), "rates.csv": "date;SOFR\n05.04.2024;5,3%"}
    inputs = loaded(files)
    given = inputs.parameters
    assert (given.name, given.start_date, given.start_level) == ("Индекс", dt.date(2024, 4, 3), 1000)
    assert list(inputs.table("rates").iloc[0]) == [pd.Timestamp("2024-04-05"), 0.053]


def test_headers_take_the_letter_case_of_the_other_tables(loaded):
    files = {"prices": PRICES.lower(), "actions": ACTIONS, "rates": "date,Sofr\n", "fx": "date,eurusd,GBp\n"}
    inputs = loaded({f"{name}.csv": text for name, text in files.items()})
    assert [inputs.wide(name).ids for name in ("prices", "rates", "fx")] == [["EEM"], ["SOFR"], ["EURUSD", "GBp"]]


def test_a_typed_frame_is_neither_copied_nor_changed():
    days = pd.date_range("2024-01-02 23:00", periods=3, tz="America/New_York")
    prices = pd.DataFrame(np.arange(1.0, 7).reshape(3, 2), days, [700, "B"])
    before = prices.copy()
    wide = from_frames(prices=prices).wide("prices")
    assert (wide.ids, str(wide.dates[0])) == (["700", "B"], "2024-01-02")
    assert np.shares_memory(wide.values, prices.to_numpy()) or pd.__version__ < "3"
    pd.testing.assert_frame_equal(prices, before)


def test_frames_with_nullable_and_categorical_columns():
    given = {"ex_date": dt.date(2024, 1, 2), "id": [700, 5], "type": pd.Categorical(["split", "delisting"])}
    actions = from_frames(actions=pd.DataFrame({**given, "ratio": pd.array([2, None], "Int64")})).table("actions")
    assert actions[["id", "type", "ratio"]].fillna(0).to_numpy().tolist() == [
        ["700", "split", 2],
        ["5", "delisting", 0],
    ]
    prices = pd.DataFrame({"date": ["2024-01-02", "2024-01-03"], "A": pd.array([1.5, None], "Float64"), "B": 2})
    np.testing.assert_array_equal(from_frames(prices=prices).wide("prices").values, [[1.5, 2], [np.nan, 2]])


@pytest.mark.parametrize("bad", [0.0, np.inf, -np.inf])
def test_a_typed_frame_is_still_checked(bad):
    rates = pd.DataFrame({"A": [np.nan, 1], "B": [1, bad]}, pd.date_range("2024-01-02", periods=2))
    with pytest.raises(InputError, match="table fx, row 2, column B"):
        from_frames(fx=rates)
