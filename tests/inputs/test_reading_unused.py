"""What an index does not use is named, and a bad price stops only an index that uses it."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

import indexbook
from indexbook import InputError
from indexbook.indices.registry import all_jobs, load
from indexbook.inputs.invented_rows import invented_rows
from indexbook.inputs.source import open_source
from indexbook.inputs.table_reading import options_for_new_data, read_tables
from indexbook_workbooks.building import build
from support.cli import run, table

FIRST_TEMPLATES = Path(__file__).parents[1] / "released" / "format_1"
PRICES = "date,A,B\n2024-03-04,100,2000\n2024-03-05,110,2100\n2024-03-06,120,2200\n"
INDEX = {
    "parameters": "name,value\nmethodology,factor-selector\nstart_date,2024-03-04\nstart_level,100\ncurrency,USD\n"
    "calendar,weekdays\n",
    "securities": "id,currency\nA,USD\nB,GBp\n",
    "weights": "date,id,weight\n2024-03-04,A,1\n",
    "fx": "date,GBP\n2024-03-04,1.25\n2024-03-05,1.26\n2024-03-06,1.27\n",
    "prices": PRICES,
}
LEVELS = [100, 110, 120]  # the index is A alone
FUTURES = {
    "parameters": "name,value\nmethodology,trend-replicator\nstart_date,2024-04-01\ncalendar,weekdays\n",
    "components": "id,calendar\nES,weekdays\n",
    "weights": "date,ES\n2024-04-01,1\n2024-04-02,1\n",
    "futures": "date,id,contract,price\n2024-04-01,ES,2024-06,5000\n2024-04-02,ES,2024-06,5050\n",
}


@pytest.fixture
def folder(tmp_path):
    def folder(base=INDEX, **files):
        (tmp_path / "index").mkdir(exist_ok=True)
        for name, text in (base | files).items():
            (tmp_path / "index" / f"{name}.csv").write_text(text, encoding="utf-8")
        return tmp_path / "index"

    return folder


def warned(source):
    job, inputs = load(source)
    return "\n".join(notice.message for notice in job.run(inputs).notices if notice.serious)


def actions(columns, cells):
    return {"actions": f"ex_date,id,type,{columns}\n2024-03-05,{cells}\n"}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"dividends": "ex_date,id,amount\n2024-03-05,A,1"}, "dividends.csv is not read"),
        ({"parameters": INDEX["parameters"].replace("\n", ",new\n")}, "the column new is not read"),
        ({"budget": "a,b\n1,2"}, "no such table: budget.csv"),
        ({"securities": "id,currency,tax\nA,USD,15%\nB,GBp,"}, "the column tax is not read"),
        (actions("amount,Status", "B,dividend,1,Cancelled"), "the column status is not read"),
        (actions("amount,ratio", "B,split,0.5,1"), "row 2, column amount: B's split of 2024-03-05 does not use"),
        (actions("amount,ratio", "B,dividend,1,2"), "does not use its ratio"),
        (actions("amount", "B,takeover,2100"), "does not use its amount"),
        (actions("ratio", f"B,split,{121 / 1440:.9f}"), "a time of day"),
        ({"prices": "date,id,close,dividend\n2024-03-04,A,100,1"}, "the column dividend is not read"),
        ({"prices": PRICES.replace("B", "A.")}, "A. for A"),
    ],
)
def test_what_is_not_used_gets_a_warning(folder, files, message):
    assert message in warned(folder(**files))


@pytest.mark.parametrize(
    "files",
    [
        {"ignore dividends": "a,b\n1,2", "README": "About this folder", "empty": ""},
        {"securities": "id,currency,Ignore Tax,notes,unfilled,ISIN\nA,USD,15%,checked,,US0\nB,GBp,,,,"},
        {
            "parameters": INDEX["parameters"] + 'ignored,"Tax, budget.csv, action"',
            "securities": "id,currency,tax\nA,USD,15%\nB,GBp,",
            **dict.fromkeys(("budget", "action"), "a,b\n1,2"),
        },
        actions("amount,ratio,price,currency", "B,dividend,1p,1,0,GBX"),
    ],
)
def test_what_is_marked_or_says_nothing_gets_none(folder, files):
    assert warned(folder(**files)) == ""


@pytest.mark.parametrize(
    "files",
    [
        actions("amount,currency", "B,dividend,0.45,GBP"),
        actions("amount", "B,dividend,£0.45"),
        {"prices": PRICES.replace("2100", "$2100")},
        {"prices": "date,id,close,ccy\n2024-03-04,A,100,USD\n2024-03-04,B,20,GBP"},
    ],
)
def test_an_amount_in_another_currency_is_refused(folder, files):
    with pytest.raises(InputError, match="B's currency is GBp"):
        load(folder(**files))


@pytest.mark.parametrize("bad", ["0", "-1", "susp", "#N/A"])
def test_a_bad_price_stops_only_an_index_that_uses_it(folder, bad):
    result = run("calc", folder(prices=PRICES.replace("2100", bad)))
    assert list(table(result)["level"]) == pytest.approx(LEVELS)
    assert "Warning" in result.stderr
    assert "row 3, column B" in result.stderr
    for row, price in ((2, ",100"), (3, ",110"), (4, ",120")):
        result = run("calc", folder(prices=PRICES.replace("2000", bad).replace(price, f",{bad}")))
        assert (result.exit_code, result.stdout) == (2, "")
        assert f"row {row}, column A" in result.stderr


def test_a_bad_price_that_is_the_last_days_only_value_is_not_passed_over(folder):
    with pytest.raises(InputError, match="row 5, column price: 0 is not positive"):
        warned(folder(prices="date,id,price\n2024-03-04,A,100\n2024-03-04,B,0\n2024-03-05,A,1\n2024-03-06,A,0"))


def test_a_bad_price_before_the_start_counts_only_if_it_would_be_carried(folder):
    early = PRICES + "2024-02-29,90,\n2024-03-01,0,\n"
    assert "does not use this price" in warned(folder(prices=early))
    with pytest.raises(InputError, match="row 6, column A"):
        warned(folder(prices=early.replace("04,100", "04,")))


def test_a_bad_settlement_matters_only_in_a_contract_that_is_held(folder):
    far = FUTURES["futures"] + "2024-04-02,ES,ESZ6,0\n"
    assert "row 4, column price: 0 is not positive" in warned(folder(FUTURES, futures=far))
    with pytest.raises(InputError, match="row 3, column price"):
        warned(folder(FUTURES, futures=far.replace("5050", "0")))


def test_a_workbook_has_a_blank_for_an_unused_bad_price_and_keeps_the_tickers(folder, tmp_path):
    source = folder(prices=PRICES.replace("2100", "0").replace("A,", "A.N,"), vendor_tickers="ticker,id\na.n,A")
    _, done = build(*load(source), "plain")
    (tmp_path / "book.xlsx").write_bytes(done.package.content())
    assert not done.errors
    assert [row[1] for row in done.package.values(done.package.area("results"))[1:4]] == pytest.approx(LEVELS)
    _, book = load(tmp_path / "book.xlsx")
    assert list(book.table("prices")["B"].isna()) == [False, True, False]
    assert options_for_new_data(book).id_of("A.N") == "A"


def new_data(index, tmp_path, **files):
    _, inputs = load(index)
    (tmp_path / "day").mkdir(exist_ok=True)
    for name, text in files.items():
        (tmp_path / "day" / f"{name}.csv").write_text(text)
    return read_tables(open_source(tmp_path / "day", options_for_new_data(inputs)), inputs.schema, inputs)


@pytest.mark.parametrize("text", ["07/03/2024", "03/07/2024"])
def test_a_days_file_takes_its_date_order_from_the_history(folder, tmp_path, text):
    read = new_data(folder(), tmp_path, prices=f"date,A\n{text},130")
    assert list(read.frames["prices"]["date"]) == [pd.Timestamp("2024-03-07")]
    assert "was read as 2024-03-07" in read.notices[0].message


@pytest.mark.parametrize(
    "files", [{"prices": "date,A\n01/02/2024,130"}, {"actions": "ex_date,id,type\n07/03/2024,A,delisting"}]
)
def test_the_history_does_not_settle_a_distant_date_or_an_ex_date(folder, tmp_path, files):
    with pytest.raises(InputError, match="date_order"):
        new_data(folder(), tmp_path, **files)


def test_two_tickers_of_one_security_are_joined_unless_they_disagree(folder):
    tickers, prices = "ticker,id\nOLD,A\nNEW,A", "date,OLD,NEW\n2024-03-04,100,\n2024-03-05,110,110\n2024-03-06,,120"
    with warnings.catch_warnings(action="ignore"):
        levels = indexbook.calculate(folder(vendor_tickers=tickers, prices=prices))["level"]
    assert list(levels) == pytest.approx(LEVELS)
    with pytest.raises(InputError, match="row 3, column OLD and NEW"):
        load(folder(prices=prices.replace("110,110", "110,111")))
    with pytest.raises(InputError, match="A is an id here"):
        load(folder(vendor_tickers=tickers + "\nA,B"))


def test_invented_rows_are_named_once_real_ones_join_them(tmp_path):
    index = tmp_path / "index"
    run("init", "factor-selector", index)
    assert warned(index) == ""
    prices = pd.read_csv(index / "prices.csv")
    prices["VALUE"] += 0.01
    prices.to_csv(index / "prices.csv", index=False)
    (index / "parameters.csv").write_text((index / "parameters.csv").read_text().replace("sample on invented", "real"))
    message = warned(index)
    assert "in prices of MOMENTUM" in message
    assert "in actions of" in message
    assert "in fx of" in message


@pytest.mark.parametrize("path", sorted(FIRST_TEMPLATES.glob("[!t]*")), ids=lambda path: path.stem)
def test_the_invented_rows_of_the_first_release_are_still_known(path):
    job, inputs = load(path)
    samples = job.sample, job.first_sample
    assert invented_rows(inputs, samples) == {}  # so every one of its market values is known
    name, column = ("universe", "free_float_cap") if inputs.has("universe") else ("fx", inputs.table("fx").columns[1])
    rows = inputs.table(name).copy()
    rows.iloc[-1] = rows.iloc[-1].mask(rows.columns == column, 7.0)
    if name == "universe":
        rows.loc[rows.index[-1], "id"] = "REAL"
    assert f" in {name} of " in invented_rows(inputs.with_tables(**{name: rows}), samples)[name]


def test_so_are_those_of_its_trend_replicator(tmp_path):
    """Its frozen workbook covers other days than `init` did, so these rates are copied from that release's folder."""
    run("init", "trend-replicator", tmp_path)
    fx = pd.read_csv(tmp_path / "fx.csv")
    fx.loc[fx.index[-4:], "EUR"] = [1.1, 1.090127, 1.088839, 1.089283]
    fx.to_csv(tmp_path / "fx.csv", index=False)
    job, inputs = load(tmp_path)
    assert invented_rows(inputs, [job.first_sample])["fx"] == "3 in fx of EUR (2025-12-29 to 2025-12-31)"


def test_one_price_that_equals_the_samples_is_chance(folder):
    sample = next(job for job in all_jobs() if job.methodology == "factor-selector").sample()["prices"]
    rows = sample[["date", "VALUE"]].head(3).assign(VALUE=lambda rows: rows["VALUE"] + [0, 1, 1])
    first = f"{rows['date'].iloc[0]:%Y-%m-%d}"
    index = {name: text.replace("2024-03-04", first).replace("A,", "VALUE,") for name, text in INDEX.items()}
    assert "invented" not in warned(folder(index, prices=rows.to_csv(index=False)))


@pytest.mark.parametrize("job", all_jobs(), ids=lambda job: f"{job.methodology}-{job.purpose}")
def test_an_empty_folder_has_every_header_and_no_data(job, tmp_path):
    run("init", job.methodology, tmp_path, "--empty", *(["--selection"] if job.purpose == "selection" else []))
    read = read_tables(open_source(tmp_path), {spec.name: spec for spec in job.tables})
    assert set(read.frames) >= set(job.sample()) - {"parameters"}
    assert all(frame.empty for frame in read.frames.values())
    result = run("calc" if job.purpose == "levels" else "select", tmp_path)
    assert result.exit_code == 2
