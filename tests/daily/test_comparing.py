"""reconcile, diff, and calc on many sources."""

import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import find_job
from support.cli import rows, run, table, write_folder
from support.daily import LAST_BUILT, built, changed, two_etfs
from support.methodology import until
from support.trend import small_trend

pytestmark = pytest.mark.usefixtures("little_room")


@pytest.fixture
def reconcile(tmp_path):
    """Runs the command on small_trend() against a column of levels indexed by date."""
    source = write_folder(tmp_path / "index", small_trend())

    def against(levels, *flags):
        levels.rename("Close").to_csv(tmp_path / "published.csv", date_format="%d-%b-%Y")
        return run("reconcile", source, tmp_path / "published.csv", *flags)

    return against


def levels(tables=None, column="level"):
    return indexbook.calculate(tables or small_trend()).set_index("date")[column]


def test_rounding_a_power_of_ten_and_a_shorter_period_are_no_breaks(reconcile):
    result = reconcile((levels()[5:] / 100).round(6)[::-1])
    assert (result.exit_code, len(table(result))) == (0, 0)
    assert f"{len(levels()) - 5} days matched, 0 breaks" in result.stderr
    assert "multiplied by 100" in result.stderr
    assert "before the period compared: 5 days" in result.stderr


def test_one_cent_is_a_break_unless_it_is_allowed(reconcile):
    published = levels(column="published")
    published["2025-07-15"] += 0.01
    result = reconcile(published.round(2))
    assert (result.exit_code, list(table(result)["date"])) == (1, ["2025-07-15"])
    assert reconcile(published.round(2), "--tolerance", "0.02").exit_code == 0


def test_a_wrong_price_is_a_jump_that_is_undone(reconcile):
    published = levels()
    published["2025-06-13"] += 0.3
    result = reconcile(published.round(2))
    assert "first break is on 2025-06-13" in result.stderr
    assert "undone the next day" in result.stderr
    assert "futures has no STXE, so that of 2025-06-12 stood in" in result.stderr


def test_a_missed_dividend_is_a_jump_that_stays_and_the_workbook_shows_it(reconcile, tmp_path):
    published = levels({**small_trend(), "actions": small_trend()["actions"][1:]}).round(4)
    result = reconcile(published, "-o", tmp_path / "report.xlsx")
    assert "that stays" in result.stderr
    assert "On 2025-06-23: XLE dividend of 0.7" in result.stderr
    book = openpyxl.load_workbook(tmp_path / "report.xlsx", data_only=True)
    assert len(book["Summary"]._charts) == 2
    *_, last = book["Days"].values
    assert (last[3], last[6]) == (pytest.approx(levels().iloc[-1] - published.iloc[-1]), "break")


def test_another_fee_is_a_drift_of_its_size(reconcile):
    result = reconcile(levels(small_trend(adjusted_return_factor="1.4%")).round(2))
    drift = float(result.stderr.split("steady drift of ")[1].split()[0])
    assert drift == pytest.approx(100, abs=3)  # 1.4% less 0.4%


def test_days_on_one_side_differ_unless_the_index_had_a_holiday(reconcile):
    published = levels().round(2)
    published[pd.Timestamp("2025-07-04")] = published["2025-07-03"]
    assert reconcile(published).exit_code == 0
    published[pd.Timestamp("2025-06-25")] = 100  # a disruption day
    result = reconcile(published.drop("2025-07-15"))
    assert result.exit_code == 1
    assert list(table(result)["status"]) == ["published only", "published on a holiday", "calculated only"]


def test_another_base_or_series_can_be_chosen(reconcile):
    hedged = (levels(column="hedged_level") * 2.5).round(4)
    assert "differ from the first day" in reconcile(hedged, "--result", "hedged_level").stderr
    assert reconcile(hedged, "--result", "hedged_level", "--rebase").exit_code == 0
    assert reconcile(hedged, "--result", "hedge").exit_code == 2
    assert "no day in common" in reconcile(hedged.shift(400, "D")).stderr


def test_a_rounded_start_level_is_allowed_for(tmp_path):
    true = levels(small_trend(start_level=269.0249))
    true.round(2).to_csv(tmp_path / "published.csv")
    assert (abs(true.round(2) - levels(small_trend(start_level=269.02))) > 0.005).any()
    source = write_folder(tmp_path / "index", small_trend(start_level=269.02))
    assert run("reconcile", source, tmp_path / "published.csv").exit_code == 0


def test_diff_lists_the_changed_inputs_and_the_published_levels_that_move(tmp_path):
    old = two_etfs()
    new = changed(two_etfs(name="Other"), "weights", "2025-07-17", "XLE", 1.6)
    new["disruptions"] = rows("date\n2025-07-21")
    result = run("diff", write_folder(tmp_path / "old", old), write_folder(tmp_path / "new", new))
    found = table(result)
    assert result.exit_code == 1
    assert found[["table", "row", "column", "new"]][:3].to_numpy().tolist() == [
        ["parameters", "name", "value", "Other"],
        ["weights", "2025-07-17", "XLE", "1.6"],
        ["disruptions", "2025-07-21", "listed", "yes"],
    ]
    moved = found[found["column"] == "published"]
    expected = 1e4 * (levels(new) / levels(old) - 1)[-2:]
    assert list(moved["row"]) == ["2025-07-17", "2025-07-18"]
    np.testing.assert_allclose(moved["basis_points"], expected, atol=1e-4)


def test_a_workbook_does_not_differ_from_the_folder_it_was_built_from(tmp_path):
    (tmp_path / "index.xlsx").write_bytes(built().package.content())
    result = run("diff", write_folder(tmp_path / "old", until(two_etfs(), LAST_BUILT)), tmp_path / "index.xlsx")
    assert (result.exit_code, len(table(result))) == (0, 0)


def test_diff_of_two_proposals_gives_the_weights_and_unlike_sources_are_refused(tmp_path):
    old = dict(find_job("sustainability-vc", "selection").sample())
    proposed = indexbook.select(old)
    first = proposed[proposed["id"].isin(old["universe"]["id"])].iloc[0]
    new = {**old, "universe": old["universe"][old["universe"]["id"] != first["id"]]}
    found = table(run("diff", write_folder(tmp_path / "old", old), write_folder(tmp_path / "new", new)))
    row = found[(found["table"] == "results") & (found["row"] == first["id"])]
    assert row["basis_points"].item() == pytest.approx(-1e4 * first["weight"], abs=1e-4)
    assert run("diff", tmp_path / "old", write_folder(tmp_path / "levels", two_etfs())).exit_code == 2


def test_one_bad_index_does_not_stop_the_rest(tmp_path):
    tables = {"b": two_etfs(), "bad": two_etfs(start_date="soon"), "a": two_etfs(start_level=1000)}
    result = run("calc", *(write_folder(tmp_path / name, content) for name, content in tables.items()))
    found = table(result)
    assert (result.exit_code, found.columns[0]) == (2, "source")
    assert list(found["source"].unique()) == [str(tmp_path / "b"), str(tmp_path / "a")]
    assert list(found["level"]) == [*levels(tables["b"]), *levels(tables["a"])]
    assert "parameter start_date" in result.stderr
    assert "[3/3]" in result.stderr


def test_one_source_loads_no_process_pool(tmp_path):
    script = "import sys; from indexbook_addin.cli import main; main(standalone_mode=False); print(list(sys.modules))"
    command = [sys.executable, "-c", script, "calc", write_folder(tmp_path, two_etfs())]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert printed.startswith("date,level,published")
    assert "concurrent.futures.process" not in printed
