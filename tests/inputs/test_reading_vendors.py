"""Exports in the vendors' forms, with invented figures, and the load command."""

import datetime as dt

import pytest
import xlsxwriter
from click.testing import CliRunner

from indexbook import InputError
from indexbook.inputs.vendor import read_series
from indexbook_addin.cli import main

AS_TRADED = """timestamp,open,close,adjusted_close,volume,dividend_amount,split_coefficient
2024-01-16,1,25.5,25.5,900,0.0000,4.0
2024-01-15,1,100.25,25.1,800,0.5000,1.0
"""
YAHOO = "Date,Close,Adj Close,Dividends,Stock Splits\n2024-01-15,25,24,0.125,0\n2024-01-16,25.5,25.4,0,4\n"


@pytest.fixture
def export(tmp_path):
    def export(text):
        (tmp_path / "export.csv").write_text(text, encoding="utf-8")
        return tmp_path / "export.csv"

    return export


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "index").mkdir()
    return tmp_path / "index"


def run(*arguments):
    return CliRunner().invoke(main, ["load", *map(str, arguments)])


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "text",
    [
        "observation_date,XYZ\n2024-01-12,.\n2024-01-15,1.125\n2024-01-16,1.25",
        "Date,PX_OPEN,PX_LAST,BETA_ADJ\n1/16/24,9,1.25,#N/A N/A\n1/15/24,9,1.125,1\n,,7,",
        '"";X.D;X.D_FLAGS\n"";Kurs;\nStellen;4;\nStand;17.01.2024 16:00:00 Uhr;\n2024-01-14;.;Kein Wert\n'
        "2024-01-15;1,125;\n2024-01-16;1,25;",
        "Titre :;Taux moyen, pondéré\nUnité :;Pourcent\n2024-01-16;1,25\n2024-01-15;1,125\n2024-01-14;-",
        '"Date","Overnight rate   [a]   ABC"\n"16 Jan 24","1.25"\n"15 Jan 24","1.125"',
        '"Date","Price","Open","Vol.","Change %"\n"01/16/2024","1.25","9","3.1K","1%"\n"01/15/2024","1.125","9","",""',
        "Reference,Date,Value\nX,2024-01-16,1.25\nX,2024-01-15,1.125",
        "DATE,OPEN,CLOSE,VOLUME\n20240115,9,1.125,0\n20240116,9,1.25,0",
        "Period,Number of banks,Volume-weighted trimmed mean rate\n2024-01-16,30,1.25\n2024-01-15,31,1.125",
        "Price,Close,Open\nTicker,X,X\nDate,,\n2024-01-15,1.125,9\n2024-01-16,1.25,9",
    ],
)
def test_each_vendors_form(export, text):
    values = read_series(export(text)).values
    assert list(values["date"].dt.date) == [dt.date(2024, 1, 15), dt.date(2024, 1, 16)]
    assert list(values["value"]) == [1.125, 1.25]


def test_an_index_providers_sheet_with_titles_and_a_disclaimer(tmp_path):
    rows = [[], ["As of:", "Jan 17, 2024"], [], ["Effective date ", "Index"], [dt.date(2024, 1, 15), 233.5], []]
    with xlsxwriter.Workbook(tmp_path / "levels.xlsx", {"default_date_format": "m/d/yy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*rows, ["Past performance is no guide."]]):
            sheet.write_row(number, 0, row)
    assert read_series(tmp_path / "levels.xlsx").values["value"].to_dict() == {5: 233.5}


def test_closes_as_traded_bring_their_dividends_and_splits(export):
    series = read_series(export(AS_TRADED))
    assert (list(series.values["value"]), series.adjustment) == ([100.25, 25.5], None)
    assert series.actions.iloc[:, 1:].fillna(0).to_numpy().tolist() == [["dividend", 0.5, 0], ["split", 0, 4]]


@pytest.mark.parametrize(
    ("text", "taken", "warning"),
    [
        (YAHOO, ["dividend"], "already adjusted for splits"),
        (YAHOO.replace("Adj Close", "Open"), [], "adjusted for dividends and splits"),
        (AS_TRADED.replace("100.25", "25.1"), ["dividend"], "does not move with the file's splits"),
        ("Date,Close\n2024-01-15,25", [], "does not say whether Close is adjusted"),
    ],
)
def test_actions_that_the_close_reflects_are_not_taken_again(export, text, taken, warning):
    series = read_series(export(text))
    assert list(series.actions["type"]) == taken
    assert warning in series.adjustment.message


def test_an_adjusted_close_must_be_named_and_is_announced(export):
    series = read_series(export(AS_TRADED), "Adjusted Close")
    assert (list(series.values["value"]), len(series.actions)) == ([25.1, 25.5], 0)
    assert "not a close as traded" in series.notices[0].message
    for column in (None, "close"):
        with pytest.raises(InputError, match="Adj Close"):
            read_series(export("Date,Open,Adj Close\n2024-01-15,1,2"), column)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,USD,JPY\n2024-01-15,1.1,160", "--column: 'USD', 'JPY'"),
        ("Date,Close,NAV\n2024-01-15,1.1,1.2", "several columns"),
        ("date,ticker,close\n2024-01-15,A,1\n2024-01-16,B,2", "several series"),
        ('Fund\nAs of,"Mar 10, 2022"\n\nTicker,Weight (%),Price,Accrual Date\nNA,1.5,20,-', "not a series.*'Ticker'"),
        ("2024-01-15,1\n2024-01-16,2", "no header row"),
        ("date,close\n2024-01-15,1\n,2\n2024-01-17,3", "row 3, column date"),
        ("date,close\nsoon,1\n2024-01-17,3", "row 2, column date"),
        ("date,close\n2024-01-15,0", "row 2, column close: 0 is not positive"),
        ("date,close\n2024-01-15,.", "no values"),
    ],
)
def test_refusals(export, text, message):
    with pytest.raises(InputError, match=message):
        read_series(export(text))


def test_load_prints_the_series_and_names_its_own_flags(export):
    path = export("Date,USD,JPY\n01/02/2024,1.1,160")
    assert "--date-order" in run(path, "--column", "usd").stderr
    result = run(path, "--column", "usd", "--date-order", "day-first", "--table", "fx", "--id", "eurusd")
    assert result.stdout == "date,EURUSD\n2024-02-01,1.1\n"
    assert "USD per EUR" in result.stderr


def test_load_merges_once_however_often_it_runs(export, folder):
    (folder / "Prices.csv").write_text("date;0700\n12.01.2024;7,5\n15.01.2024;7,75")
    (folder / "actions.csv").write_text("ex_date,id,type,amount,desk\n2024-01-12,0700,dividend,0.1,007")
    for _ in range(2):
        assert run(export(AS_TRADED), "--id", "NA", "--into", folder).exit_code == 0
        assert contents(folder) == {
            "Prices.csv": "date,0700,NA\n2024-01-12,7.5,\n2024-01-15,7.75,100.25\n2024-01-16,,25.5\n",
            "actions.csv": "ex_date,id,type,amount,ratio,price,disadvantage,other_id,withholding_tax,desk\n"
            "2024-01-12,0700,dividend,0.1,,,,,,007\n2024-01-15,NA,dividend,0.5,,,,,,\n2024-01-16,NA,split,,4.0,,,,,\n",
        }


@pytest.mark.parametrize(
    ("name", "held", "message", "after"),
    [
        ("prices.csv", "date,A\n2024-01-15,100", "2024-01-15 is 100 here and 100.25", "2024-01-15,100.25\n"),
        ("actions.csv", "ex_date,id,type,amount\n2024-01-15,A,special_dividend,0.4", "row 2", "special_dividend,0.5,"),
    ],
)
def test_a_conflict_changes_nothing_unless_asked(export, folder, name, held, message, after):
    (folder / name).write_text(held)
    arguments = (export(AS_TRADED), "--id", "A", "--into", folder)
    result = run(*arguments)
    assert (result.exit_code, contents(folder)) == (2, {name: held})
    assert message in result.stderr
    assert run(*arguments, "--replace").exit_code == 0
    assert after in contents(folder)[name]
    assert contents(folder)[name].count("2024-01-15") == 1


def test_load_will_not_drop_a_tables_extra_columns(export, folder):
    (folder / "prices.csv").write_text("date,id,price,source\n2024-01-12,B,1,desk")
    assert "extra columns" in run(export(AS_TRADED), "--id", "A", "--into", folder).stderr


def test_rates_are_stored_in_the_folders_unit(export, folder):
    arguments = (export("date,value\n2024-01-15,0.07"), "--id", "R", "--table", "rates", "--into", folder)
    assert "--rate-unit" in run(*arguments).stderr
    run(*arguments, "--rate-unit", "decimal")
    assert contents(folder) == {"rates.csv": "date,R\n2024-01-15,7.0\n"}
    (folder / "parameters.csv").write_text("name,value\nrate_unit,decimal")
    run(*arguments, "--rate-unit", "percent", "--replace")
    assert contents(folder)["rates.csv"] == "date,R\n2024-01-15,0.0007\n"


def test_a_basket_needs_no_id_and_the_folder_need_not_exist(export, tmp_path):
    run(export("date,close\n2024-01-15,100.5"), "--table", "basket", "--into", tmp_path / "new")
    assert contents(tmp_path / "new") == {"basket.csv": "date,level\n2024-01-15,100.5\n"}
