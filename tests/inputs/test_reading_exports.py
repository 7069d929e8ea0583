"""The load command on many files, on files of many series, and on a folder that already has the series."""

import pytest

from support.cli import run

CLOSES = "Date,Close\n2024-01-15,1\n2024-01-16,2\n"
PAYING = "Date,Close,Dividends\n2024-01-15,10,0\n2024-01-17,20,0.5\n"
SEVERAL = "Date,Kind,Close\n2024-01-15,X.N,1\n2024-01-15,Y.N,2\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Writes the files that it is given, and returns the index folder's."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "index").mkdir()

    def files(contents=()):
        for name, text in dict(contents).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return {path.stem: path.read_text() for path in (tmp_path / "index").iterdir()}

    return files


def load(*arguments):
    return run("load", *arguments, "--into", "index")


def test_many_exports_take_their_ids_from_symbols_tickers_and_file_names(files):
    tickers = "ticker,id\nx.n,X\nVOD LN,VOD"
    files(
        {"in/BRK.B.csv": CLOSES, "in/both.csv": SEVERAL, "in/vod ln.csv": CLOSES, "index/vendor_tickers.csv": tickers}
    )
    assert load("in").exit_code == 0
    assert files()["prices"] == "date,BRK.B,X,Y.N,VOD\n2024-01-15,1.0,1.0,2.0,1.0\n2024-01-16,2.0,,,2.0\n"


def test_one_bad_export_leaves_the_folder_as_it_was(files):
    files({"A.csv": PAYING, "B.csv": CLOSES + "2024-01-17,soon"})
    assert "B.csv, row 4" in load("A.csv", "B.csv").stderr
    assert files() == {}


def test_one_series_may_come_in_pieces_that_agree(files):
    files({"1.csv": CLOSES, "2.csv": "Date,Close\n2024-01-16,2\n2024-01-17,3", "3.csv": CLOSES.replace(",2\n", ",9\n")})
    assert "in another of the files" in load("1.csv", "3.csv", "--id", "A", "--replace").stderr
    load("1.csv", "2.csv", "--id", "A")
    assert files() == {"prices": "date,A\n2024-01-15,1.0\n2024-01-16,2.0\n2024-01-17,3.0\n"}


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (SEVERAL, ("--id", "Y")),
        (SEVERAL, ("--id", "Other", "--column", "Y.N")),
        ("Price,Close,Close\nTicker,X,Y\nDate,,\n2024-01-15,1,2", ("--id", "Y")),
        ("Date,X,Date,Y\n2024-01-16,1,2024-01-15,2", ("--id", "Y")),
        ("Date,X,Y\n2024-01-15,1,2", ("--id", "Y")),
    ],
)
def test_one_of_several_series_is_chosen(files, text, choice):
    files({"export.csv": text})
    assert run("load", "export.csv", *choice).stdout == f"date,{choice[1]}\n2024-01-15,2.0\n"


def test_a_bare_currency_is_never_taken_for_an_id(files):
    files({"ecb.csv": "Date,USD,JPY\n2024-01-15,1.1,160"})
    assert load("ecb.csv", "--table", "fx", "--id", "USD").exit_code == 2
    files({"index/vendor_tickers.csv": "ticker,id\nUSD,EURUSD\nJPY,EURJPY"})
    load("ecb.csv", "--table", "fx")
    assert files()["fx"] == "date,EURUSD,EURJPY\n2024-01-15,1.1,160.0\n"


def test_a_list_of_dividends_is_not_taken_for_prices(files):
    files({"paid.csv": "ex_date,id,amount\n2024-01-15,A,1\n2024-01-16,B,2"})
    assert "belongs in actions" in load("paid.csv").stderr


def test_an_export_of_another_symbol(files):
    files({"B.csv": CLOSES, "export.csv": "Date,Symbol,Close\n2024-01-15,B,1"})
    assert "Warning: export.csv: it is an export of B, not of A" in load("export.csv", "--id", "A").stderr
    files({"wide.csv": "Date,BBB\n2024-01-15,1"})
    assert "an export of BBB" in load("wide.csv", "--id", "A").stderr
    files({"index/securities.csv": "id,currency\nB,USD\nC,USD"})
    assert load("export.csv", "--id", "C").exit_code == 2
    assert "named for B" in load("B.csv", "--id", "C").stderr


def test_a_funds_distributions_are_taken_or_named(files):
    files({"fund.csv": "As Of,NAV,Ex-Dividends,Capital Gains\n2024-01-15,$10,--,0\n2024-01-16,$9,0.5,0.25"})
    assert "payments or splits: Capital Gains" in load("fund.csv", "--id", "F").stderr
    assert "2024-01-16,F,dividend,0.5" in files()["actions"]
    files({"index/funds.csv": "id,currency,weight\nG,EUR,1"})
    assert "G's currency is EUR" in load("fund.csv", "--id", "G").stderr


def test_replace_removes_the_actions_that_the_export_rules_out_and_names_the_rest(files):
    rows = [
        "2024-01-12,A,dividend,1,",
        "2024-01-16,A,dividend,0.7,",
        "2024-01-16,B,dividend,1,",
        "2024-01-16,A,split,,2",
    ]
    held = {
        "actions": "\n".join(["ex_date,id,type,amount,ratio", *rows]),
        "prices": "date,A\n2024-01-15,9\n2024-01-16,9",
    }
    files({"A.csv": PAYING, **{f"index/{name}.csv": text for name, text in held.items()}})
    said = load("A.csv", "--replace").stderr
    assert "removed A's dividend of 2024-01-16 (0.7)" in said
    assert "kept A's split of 2024-01-16" in said
    assert "days that the export lacks: 2024-01-16" in said
    assert [line[:18] for line in files()["actions"].split()[1:]] == [
        *("2024-01-12,A,divid", "2024-01-16,B,divid", "2024-01-16,A,split", "2024-01-17,A,divid")
    ]


def test_without_replace_such_an_action_is_named_and_stays(files):
    files({"A.csv": PAYING, "index/actions.csv": "ex_date,id,type,amount\n2024-01-16,A,dividend,0.7"})
    assert "it has A's dividend of 2024-01-16" in load("A.csv", "--id", "A").stderr
    assert "0.7" in files()["actions"]


def test_a_one_row_export_follows_the_folders_history(files):
    files({"A.csv": "Date,Close\n02/01/2024,2", "index/prices.csv": "date,A,B\n2024-01-31,1,0"})
    load("A.csv")
    assert files()["prices"] == "date,A,B\n2024-01-31,1.0,0.0\n2024-02-01,2.0,\n"
