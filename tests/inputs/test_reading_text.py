"""CSV files in the forms that people have them."""

import csv
import datetime as dt
import io
import random

import numpy as np
import pandas as pd
import pytest

from indexbook import InputError
from indexbook.inputs import limits
from indexbook.inputs.reading.raw import ReadOptions
from indexbook.inputs.schema import Field, Table, wide_table
from indexbook.inputs.source import open_source
from indexbook.inputs.tables import ACTIONS, FX, PRICES, RATES
from indexbook.inputs.validation import typed_table
from indexbook_workbooks.csv_text import csv_text

CLEAN = "date,NA,0700\n2024-01-02,1234.5,12\n2024-01-15,1240.25,\n"
CLEAN_VALUES = {"date": ["2024-01-02", "2024-01-15"], "NA": [1234.5, 1240.25], "0700": [12, None]}
HOLDINGS = Table("current", "", (Field("id", "text"), Field("weight", "fraction")), key=("id",))
NAMES = Table("securities", "", (Field("id", "text"), Field("currency", "currency", optional=True)), key=("id",))


@pytest.fixture
def read(tmp_path):
    def read(content, table=PRICES, **options):
        (tmp_path / f"{table.name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return typed_table(open_source(tmp_path, ReadOptions(**options)).tables[table.name](table), table)

    return read


def plain(frame):
    def cell(value):
        return None if pd.isna(value) else f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else value

    return {name: [cell(value) for value in frame[name]] for name in frame}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", ", ", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n", "\n \n")),
        *(CLEAN.replace("25,", f"25,{mark}") for mark in (".", "-", "N/A", "n/a", "NA", "#N/A N/A", "null", " ")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "```csv\n" + CLEAN + "```\n",
        "Closing prices\nDate,2024-02-01\nDecimals,4\n\n"
        + CLEAN
        + "\nSource: the exchange, London\nAll rights reserved",
        " DATE ,NA,0700\n2024-01-15,1240.25,\n2024-01-02,1234.5,12",
        ",NA,0700\n2024-01-02,1234.5,12\n2024-01-15,1240.25,",
        "NA,Trade Date,0700,Remarks\n1234.5,2024-01-02,12,checked\n1240.25,2024-01-15,,",
        "Datum;NA;0700\n02.01.2024;1.234,5;12\n15.01.2024;1.240,25;",
        "date;NA;0700\n2024-01-02;1\xa0234,5;12\n2024-01-15;1 240,25;".encode("cp1252"),
        "date;NA;0700\n2024-01-02;1'234.5;12\n2024-01-15;1'240.25;",
        '"date","NA","0700"\n"1/2/24","1,234.5","12" \n"1/15/24","1,240.25",""',
        "Date,Ticker,Close,Currency\n2024-01-02,NA,1234.5,USD\n2024-01-02,0700,12,HKD\n2024-01-15,NA,1240.25,USD",
        CLEAN + "2024-01-02,1234.5,\n",
        'date,NA,0700\n2024-01-02,"$1,234.50",HK$12\n2024-01-15,"$1,240.25",',
        "date;NA;0700\n2024-01-02;1.234,5 €;12 €\n2024-01-15;1.240,25 €;",
        "date,NA,0700,ignore old\n2024-01-02,1234.5,12,0\n2024-01-15,1240.25,,x",
        "Price,Close,Close,Volume,Volume\nTicker,NA,0700,NA,0700\nDate,,,,\n"
        "2024-01-02,1234.5,12,7,8\n2024-01-15,1240.25,,7,",
        "Ticker,NA,NA,0700,0700\nPrice,Open,Close,Open,Close\nDate,,,,\n"
        "2024-01-02,7,1234.5,8,12\n2024-01-15,7,1240.25,,",
        ",NA,,0700,\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME\n2024-01-02,1234.5,7,12,8\n2024-01-15,1240.25,7,,",
        "Date,Close,Close\nTicker,NA,0700\n2024-01-02,1234.5,12\n2024-01-15,1240.25,",
        "Start,2024-01-02,\nName,NORTH,SOUTH\nCode,NA(P),0700(P)\nCURRENCY,U$,K$\n45293,1234.5,12\n45306,1240.25,NA",
        "Date,NA,Date,0700\n2024-01-15,1240.25,2024-01-02,12\n2024-01-02,1234.5,,",
        "Date,NA,Date.1,0700,Notes\n2024-01-15,1240.25,2024-01-02,12,\n2024-01-02,1234.5,,,checked",
        "NA,,,0700,\nDate,PX_LAST,,Date,PX_LAST\n1/15/2024,1240.25,,1/2/2024,12\n1/2/2024,1234.5",
        "NA,,0700,\n2024-01-15,1240.25,2024-01-02,12\n2024-01-02,1234.5,,",
        "NA date,NA,0700 date,0700\n2024-01-15,1240.25,2024-01-02,12\n2024-01-02,1234.5,,",
    ],
)
def test_every_form_gives_the_clean_files_values(read, content):
    assert plain(read(content)) == CLEAN_VALUES


@pytest.mark.parametrize(
    "spelling",
    [
        *("2024/1/31", "2024.01.31", "20240131", "31/01/2024", "1/31/2024", "31-01-24", "31 Jan 24", "31-JAN-2024"),
        *("31JAN2024", "Jan 31, 2024", "Wednesday, January 31st, 2024", "2024-Jan-31", "45322", "45322.75"),
        *("2024-01-31 23:30:00-05:00", "2024-01-31T00:00:00Z", "1/31/2024 4:00 PM"),
    ],
)
def test_date_spellings(read, spelling):
    assert plain(read(f"date;A\n{spelling};1"))["date"] == ["2024-01-31"]


@pytest.mark.parametrize(
    ("spelling", "day"),
    [
        *(("04-Mrz-24", "03-04"), ("Montag, 4. März 2024", "03-04"), ("4. Okt. 2024", "10-04"), ("4 Dez 24", "12-04")),
        *(("1er février 2024", "02-01"), ("04-juil.-24", "07-04"), ("4 juin 2024", "06-04"), ("4 août 2024", "08-04")),
        *(("mardi 5 mars 2024", "03-05"), ("Mar 5, 2024", "03-05"), ("4 Mai 2024", "05-04")),
    ],
)
def test_german_and_french_months(read, spelling, day):
    assert plain(read(f"date;A\n{spelling};1"))["date"] == [f"2024-{day}"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,A\n01/02/2024,1\n01/03/2024,1", "row 2, column date.*2024-02-01 or 2024-01-02.*date_order"),
        ("date,A\n13/01/2024,1\n14/01/2024,1\n01/15/2024,1", "row 4.*month-first, but '13/01/2024'"),
        ("date,A\n24/01/30,1\n24/01/31,1", "year-first"),
        ("date,A\n2024-02-30,1", "row 2, column date: '2024-02-30' is not a date"),
        ("date,A\n2024-01-021,1", "not a date"),
        ("date;A\n2024-01-02;1,234", "row 2, column A.*decimal_mark"),
        ("date;A\n2024-01-02;1.234", "decimal_mark"),
        ('date,A\n2024-01-02,"1,234"', "decimal_mark"),
        ("date;A\n2024-01-02;1.234\n2024-01-03;1.236\n2024-01-04;1,24", "thousands or decimals.*'1,24'"),
        ("date;A;B\n2024-01-02;1,5;2.5\n2024-01-03;1,6;", "row 2, column B.*decimal point, but '1,5'"),
        ('date,A\n2024-01-02,"1,23.5"', "not a number"),
        ("date,A\n2024-01-02,1_000", "not a number"),
        ("date,A\n2024-01-02,TRUE", "not a number"),
        ("date,A\n2024-01-02,inf", "row 2, column A"),
        ("date,A\n2024-01-02,101%", "is a percentage"),
        ("date,A\n2024-01-02,#N/A", "spreadsheet error"),
        ("Title\n\ndate,A\n\n2024-01-02,1\n2024-01-03,-1", "row 6, column A: -1 is not positive"),
        (CLEAN + "2024-01-16,1240", "row 4: it has 2 of the header's 3 cells"),
        ("date,A,B\n2024-01-02,1\n2024-01-03,1,2,3", "row 2: it has 2"),
        ("date,A,B\n2024-01-02,1,2,3\n2024-01-03,1", "row 2: '3' is beyond"),
        (CLEAN + "2024-01-16;1240;12", "row 4"),
        (CLEAN + "next day,1240,12", "row 4, column date"),
        (CLEAN + ",1240,12", "row 4, column date: the cell is empty"),
        (CLEAN + '2024-01-16,"1240,12\n2024-01-17,1,1', "row 4: a quotation mark"),
        (CLEAN + "2024-01-02,1234.6,", "rows 2 and 4, column NA"),
        ("2024-01-01,1,2\n" + CLEAN, "row 1: it looks like data"),
        ("date,,B\n2024-01-02,1,2", "row 2, column 2: '1' is in a column without a header"),
        ("Date,A,Date,B\n2024-01-02,1,2024-01-02,2\n2024-01-03,1,,2", "row 3, column date of B: the cell is empty"),
        ("Date,A,Date,B\n2024-01-02,1,2024-01-02,0", "row 2, column price of B: 0 is not positive"),
        ("Price,Close,Close\nTicker,A,B\nsoon,1,2\n2024-01-03,1,2", "row 3, column date of A: 'soon'"),
        ("Price,Close,Close\nTicker,A,A\n2024-01-03,1,2", "A Close appears twice"),
        ("date,A\n2024-01-02,110'280\n2024-01-03,111'005", "row 2.*32nds or thousands"),
        ("date,A\n4 jui 2024,1", "not a date"),
        ("date,A,A\n2024-01-02,1,2", "column A: the column appears twice"),
        ("date,ticker,symbol,close\n2024-01-02,A,B,1", "either ticker or symbol"),
        ("", "it is empty"),
        ("<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01\x02", "neither text nor a workbook"),
        ("date,Газпром\n2024-01-02,1".encode("cp1251"), "parameter encoding"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_options_settle_what_a_file_leaves_open(read):
    content = "date;Газпром\n01/02/2024;1,234".encode("cp1251")
    european = read(content, encoding="cp1251", date_order="day-first", decimal_mark="comma")
    american = read(content, encoding="cp1251", date_order="month-first", decimal_mark="point")
    assert plain(european) == {"date": ["2024-02-01"], "Газпром": [1.234]}
    assert plain(american) == {"date": ["2024-01-02"], "Газпром": [1234]}
    assert plain(read("date,A\n24/01/30,1", date_order="year-first"))["date"] == ["2024-01-30"]


def test_options_do_not_overrule_what_a_file_shows(read):
    frame = read("date,A\n01/02/2024,1.234\n01/13/2024,1.235", date_order="day-first", decimal_mark="comma")
    assert plain(frame) == {"date": ["2024-01-02", "2024-01-13"], "A": [1.234, 1.235]}


def test_one_column_shows_the_style_of_another(read):
    assert plain(read("date;A;B\n2024-01-02;1,234;0,5"))["A"] == [1.234]
    assert plain(read('date,A,B\n2024-01-02,"1,234","5,000.5"'))["A"] == [1234]


def test_a_percent_sign_in_rates_follows_the_rate_unit(read):
    content = "date,SOFR\n2024-01-02,5.3%\n2024-01-03,(0.07%)"
    assert plain(read(content, RATES))["SOFR"] == [5.3, -0.07]
    assert plain(read(content, RATES, rate_unit="decimal"))["SOFR"] == [0.053, -0.0007]


@pytest.mark.parametrize(
    ("table", "header"),
    [
        (RATES, "date,rate,value"),
        (RATES, "date,name,rate"),
        (FX, "Date,Currency,Rate"),
        (wide_table("weights", "", Field("weight", "fraction")), "date,id,weight"),
    ],
)
def test_long_series_tables(read, table, header):
    frame = read(f"{header},source\n2024-01-03,EUR,0.5,x\n2024-01-02,GBP,0.25,y", table)
    assert plain(frame) == {"date": ["2024-01-02", "2024-01-03"], "GBP": [0.25, None], "EUR": [None, 0.5]}


def test_tickers_that_look_like_headers_leave_a_table_wide(read):
    ids = ["FUND", "NAV", "NOTE", *(f"S{n}" for n in range(30))]
    assert list(read(f"date,{','.join(ids)}\n2024-01-02{',1' * len(ids)}"))[1:] == ids


def test_long_tables_take_aliases_and_short_rows_and_keep_extra_columns(read):
    header = "Desk Code,ExDate,Ticker,Type,Amount,other_id\n"
    frame = plain(read(header + "007,2024-01-02,TRUE,Dividend,0.5\n008,2024-01-02,NA,delisting,-,-", ACTIONS))
    assert (frame["id"], frame["type"]) == (["TRUE", "NA"], ["dividend", "delisting"])
    assert (frame["amount"], frame["other_id"], frame["desk_code"]) == ([0.5, None], ["", ""], ["007", "008"])


@pytest.mark.parametrize(
    ("table", "content", "message"),
    [
        (ACTIONS, "date,id,type\n2024-01-02,A,split", "ex_date"),
        (ACTIONS, "ex_date,id,type,withholding_tax (%)\n2024-01-02,A,dividend,15", "unit in a header"),
        (ACTIONS, "ex_date,id,type\n2024-01-02,A,delisting\nnot known,B,delisting", "row 3, column ex_date"),
        (HOLDINGS, "id,weight\nA,40%\nB,60%\nTotal,100%", "row 4.*total"),
        (HOLDINGS, "id,weight\nA,40%\nVOD LN Equity,", "row 3, column weight"),
        (NAMES, "id\n#REF!", "spreadsheet error"),
    ],
)
def test_long_tables_lose_nothing_in_silence(read, table, content, message):
    with pytest.raises(InputError, match=message):
        read(content, table)


def test_an_id_of_several_words_is_not_a_footnote(read):
    assert list(read("id,currency\nA,USD\nVOD LN Equity\n\nChecked by operations", NAMES)["id"]) == [
        "A",
        "VOD LN Equity",
    ]


def test_text_guarded_against_formulas_comes_back_unchanged(read):
    ids = ["=A1", "+B", "-C", "@D", "'E", "O'NEIL"]
    assert list(read(csv_text(pd.DataFrame({"id": ids, "weight": -0.5})), HOLDINGS)["id"]) == ids
    assert list(read(csv_text(pd.DataFrame({"date": ["2024-01-02"], "=X": [1.0]})))) == ["date", "=X"]


@pytest.mark.parametrize("seed", range(12))
def test_any_style_of_random_values_reads_back_to_the_last_bit(read, seed):
    rng = random.Random(seed)
    delimiter, mark, quoting = [(",", ".", 0), (",", ".", 1), (";", ",", 0), ("\t", ".", 0)][seed % 4]
    spelling = rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y", "%Y%m%d"])
    days = [dt.date(2023, 12, 1) + dt.timedelta(n) for n in range(60)]
    values = [[rng.choice([np.nan, *[10 ** rng.uniform(-9, 12)] * 9]) for _ in range(8)] for _ in days]
    rows = [
        [f"{day:{spelling}}", *("" if np.isnan(v) else repr(v).replace(".", mark) for v in row)]
        for day, row in zip(days, values, strict=True)
    ]
    rng.shuffle(rows)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([["date", *"ABCDEFGH"], *rows])
    frame = read(text.getvalue())
    assert list(frame["date"].dt.date) == days
    np.testing.assert_array_equal(frame.iloc[:, 1:], values)
    assert [rows[number - 2][0] for number in frame.index] == [f"{day:{spelling}}" for day in days]


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    rng, outcomes = random.Random(0), set()
    for _ in range(250):
        damaged = bytearray(CLEAN.encode())
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.randint(0, 6)] = bytes([rng.choice(b"\",;\n\r\t\0.-'%e9 \xe9")])
        try:
            outcomes.add(read(bytes(damaged)).columns[0])
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"date", "refused"}


@pytest.mark.parametrize(
    ("limit", "unit"), [("ROWS", "rows"), ("COLUMNS", "columns"), ("CELLS", "cells"), ("FILE_BYTES", "MB")]
)
def test_limits(read, monkeypatch, limit, unit):
    monkeypatch.setattr(limits, f"MAX_{limit}", 1)
    with pytest.raises(InputError, match=f"{unit}, and the limit is"):
        read(CLEAN)
