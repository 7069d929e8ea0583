"""A wrong row is withdrawn or moved through the data."""

import pytest

from indexbook import InputError
from indexbook.indices.registry import load
from indexbook_workbooks.daily.changes import input_changes
from indexbook_workbooks.daily.incoming import read_incoming
from indexbook_workbooks.daily.merging import merged
from support.cli import rows, run, table
from support.daily import THURSDAY, data, three_etfs
from support.trend import small_trend

pytestmark = pytest.mark.usefixtures("little_room")

ACTIONS = "ex_date,id,type,amount\n2025-04-10,AAA,dividend,1\n2025-04-10,AAA,special_dividend,2"


def changes(folder, request, tables=None, **texts):
    job, before = load(tables or three_etfs() | {"actions": rows(ACTIONS)})
    incoming = read_incoming(data(folder, withdrawals=f"table,date,id,type,move_to\n{request}", **texts), job, before)
    after = merged(job, before, incoming)
    assert [notice for notice in after.notices if notice.serious] == []
    return sorted(input_changes(before, after).fillna("").drop(columns="table").to_numpy().tolist())


def test_one_price_or_a_whole_day_is_withdrawn(tmp_path):
    assert changes(tmp_path, "prices,2025-04-10,aaa,,") == [["2025-04-10", "AAA", 103, ""]]
    assert [change[1] for change in changes(tmp_path, "prices,2025-04-10,,,")] == ["AAA", "BBB", "CCC"]


def test_a_price_and_an_action_are_moved(tmp_path):
    assert changes(tmp_path, "prices,2025-04-16,AAA,,2025-04-17") == [
        ["2025-04-16", "AAA", 107, ""],
        ["2025-04-17", "AAA", "", 107],
    ]
    moved = [["2025-04-10 AAA dividend", "amount", 1, ""], ["2025-04-11 AAA dividend", "amount", "", 1]]
    assert changes(tmp_path, "actions,2025-04-10,AAA,dividend,2025-04-11") == moved
    resent = "ex_date,id,type,amount\n2025-04-11,AAA,dividend,1"
    assert changes(tmp_path, "actions,2025-04-10,AAA,dividend,", actions=resent) == moved


def test_a_future_is_known_by_its_contract(tmp_path):
    job, before = load(small_trend())
    row = before.table("futures").iloc[3]
    request = f"table,date,id,contract\nfutures,{row['date']:%Y-%m-%d},{row['id']},{row['contract']}"
    after = merged(job, before, read_incoming(data(tmp_path, withdrawals=request), job, before))
    assert input_changes(before, after)["old"].tolist() == [row["price"]]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        ("price,2025-04-10,AAA,,", "nearest is prices"),
        ("prices,2025-04-12,AAA,,", "row 2: the workbook has no prices 2025-04-12 AAA"),
        ("prices,,AAA,,", "column date: it is empty"),
        ("prices,2025-04-10,AAA,split,", "column type: it does not apply"),
        ("prices,2025-04-10,AAA,,2025-04-11", "already has other values on 2025-04-11"),
        ("actions,2025-04-10,AAA,,", "fits several actions"),
    ],
)
def test_a_request_that_is_unclear_is_refused(tmp_path, request_, message):
    with pytest.raises(InputError, match=message):
        changes(tmp_path, request_)


def test_a_wrong_year_is_moved_and_the_same_file_may_be_given_twice(book, tmp_path):
    assert (
        run("update", book, data(tmp_path / "day", prices=THURSDAY.replace("2025", "2024")), "--strict").exit_code == 1
    )
    fix = data(tmp_path / "fix", withdrawals="table,date,move_to\nprices,2024-04-17,2025-04-17") / "withdrawals.csv"
    assert table(run("update", book, fix, "--strict"))["published"].tolist() == [1036]
    again = run("update", book, fix, "--strict")
    assert (again.exit_code, "is up to date" in again.stderr) == (0, True)
