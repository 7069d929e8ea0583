import re

import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import all_jobs, find_job, load
from support.cli import run, table, write_folder
from support.own_books import own_book
from support.trend import small_trend, tiny_trend

pytestmark = pytest.mark.usefixtures("little_room")

_ARITHMETIC = re.compile(r"^ +(?:.*: )?(-?[\d.e+-]+) = ([\d.e()*/+ -]+?)(?:   <-.*)?$", re.MULTILINE)


def assert_the_arithmetic_holds(story, at_least):
    """Each line that is plain arithmetic must come to the number it begins with."""
    sums = [(value, working) for value, working in _ARITHMETIC.findall(story) if not re.search(r"\d{4}-\d\d", working)]
    assert len(sums) >= at_least
    for value, working in sums:
        assert eval(working) == pytest.approx(float(value), rel=1e-6, abs=1e-8), working


def test_a_level_is_told_with_its_numbers_sources_carries_and_parts(tmp_path):
    story = run("explain", write_folder(tmp_path, small_trend()), "--date", "2025-06-13", "--all").stdout
    assert_the_arithmetic_holds(story, 15)
    story = story[: story.index("The other steps")]
    _, level, change, _, _, heading, formula, *_ = story.splitlines()
    assert (level.split()[0], change.split()[0], heading.split()[:2]) == ("Level", "Change", ["Index", "level"])
    assert re.fullmatch(r" +[\d.]+ = MAX\(0, [\d.]+ \* \(1 \+ \(?-?[\d.e-]+\)?\)\)", formula)
    assert "Row on Days" not in story
    assert "STXE rolls from 2025-06 into 2025-09, 60% done" in story
    assert "futures: STXE has no value for 2025-06-13, so that of 2025-06-12 stands in" in story
    price, row = re.search(r"([\d.]+) +<- prices.csv, row (\d+), column XLE", story).groups()
    assert (tmp_path / "prices.csv").read_text().splitlines()[int(row) - 1] == f"2025-06-13,{price}"
    *parts, level = map(float, re.findall(r"^  \S.* +(-?\d+\.\d{10})$", story, re.MULTILINE))
    expected = indexbook.calculate(small_trend()).set_index("date")["level"]["2025-06-13"]
    assert (sum(parts), level) == pytest.approx((expected, expected))


def test_a_dividend_is_followed_to_its_row_and_housekeeping_comes_last_on_request(tmp_path):
    story = run("explain", write_folder(tmp_path, small_trend()), "--date", "2025-06-23", "--id", "XLE", "--all").stdout
    assert "<- actions.csv, row 2, column amount" in story
    assert story.index("Excess return") < story.index("The move since") < story.index("Row on Days")
    assert "TY rolling future level" not in story[: story.index("The move since")]


def test_a_baskets_ex_date_is_followed_term_by_term_to_the_price_and_the_amount(tmp_path):
    tables = find_job("factor-selector", "levels").sample()
    paid = tables["actions"].query("id == 'SIZE'").iloc[0]
    day = f"{pd.Timestamp(paid['ex_date']):%Y-%m-%d}"
    story = run("explain", write_folder(tmp_path, tables), "--date", day, "--id", "SIZE").stdout
    assert_the_arithmetic_holds(story, 5)
    amount = re.search(rf"{paid['amount']} +<- actions.csv, row \d+, column amount", story)
    close = re.search(r"<- prices.csv, row \d+, column SIZE", story)
    assert story.index("Shares (") < amount.start() < story.index("Price in GBP (") < close.start()


@pytest.mark.parametrize("job", all_jobs(), ids=lambda job: f"{job.methodology} {job.purpose}")
def test_every_methodology_can_be_explained(job, tmp_path):
    results = job.run(load(job.sample(), job.purpose)[1]).results
    subject = ("--date", f"{results['date'][5]:%Y-%m-%d}") if job.purpose == "levels" else ("--id", results["id"][0])
    result = run("explain", write_folder(tmp_path, job.sample()), *subject)
    assert result.exit_code == 0
    assert_the_arithmetic_holds(result.stdout, 1)
    assert "#" not in result.stdout


@pytest.mark.parametrize("flags", [[], ["--plain"]])
def test_a_cell_is_walked_back_to_the_inputs(flags, tmp_path):
    run("new", write_folder(tmp_path / "in", tiny_trend()), "-o", tmp_path / "book.xlsx", *flags)
    story = run("explain", tmp_path / "book.xlsx", "--cell", "Index!H12", "--depth", 3).stdout
    assert story.startswith("Index!H12 (Index level, 2025-06-06) is ")
    assert "Index!E12 (Transaction cost, 2025-06-06)" in story
    assert "(transaction_cost) is 0.0002, typed in" in story
    assert "The nearest is Index" in run("explain", tmp_path / "book.xlsx", "--cell", "Indx!H12").stderr


@pytest.mark.parametrize(("stored", "is_stale"), [("Half is 1,5", False), ("Half is 1,6", True)])
def test_a_text_that_was_saved_with_a_decimal_comma_is_not_called_stale(stored, is_stale, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(own_book({"A1": 3, "A2": '="Half is "&A1/2'}, {"A2": stored}).content())
    story = run("explain", tmp_path / "book.xlsx", "--cell", "Mine!A2").stdout
    assert story.startswith('Mine!A2 is "Half is 1.5"')
    assert ("but the file shows" in story) == is_stale


def test_a_day_without_a_level_is_refused(tmp_path):
    result = run("explain", write_folder(tmp_path, tiny_trend()), "--date", "2025-06-07")
    assert (result.exit_code, "The nearest day with one is 2025-06-06" in result.stderr) == (2, True)


def test_the_other_reading_is_shown_beside_the_one_in_force(tmp_path):
    folder = write_folder(tmp_path, small_trend())
    both = table(run("readings", folder, "--switch", "tar-7"))
    printed = indexbook.calculate(small_trend(as_printed="TAR-7"))["level"]
    assert both["other_level"].tolist() == pytest.approx(printed.tolist(), rel=1e-14)
    listed = table(run("readings", folder)).set_index("reading")
    assert listed["effect_of_switching"]["TAR-7"].startswith("Levels differ from 2025-07-03")
