import subprocess
import sys

import pandas as pd
import pytest

import indexbook
from indexbook.functions.catalogue import catalogue
from indexbook.indices.registry import all_jobs
from indexbook_addin.console import print_table
from indexbook_workbooks import templates
from indexbook_workbooks.csv_text import csv_text
from support import books
from support.cli import run, table, write_folder
from support.trend import tiny_trend


@pytest.mark.parametrize("job", all_jobs(), ids=lambda job: f"{job.methodology} {job.purpose}")
def test_init_writes_a_folder_that_calculates_without_a_warning(job, tmp_path):
    is_selection = job.purpose == "selection"
    assert run("init", job.methodology, tmp_path / "new", *["--selection"] * is_selection).exit_code == 0
    result = run("select" if is_selection else "calc", tmp_path / "new")
    expected = (indexbook.select if is_selection else indexbook.calculate)(job.sample())
    assert table(result).iloc[:, 1].tolist() == pytest.approx(expected.iloc[:, 1].tolist(), rel=1e-7)
    assert is_selection or "Warning" not in result.stderr  # a proposal's broken limits are part of its result


def test_init_never_overwrites(tmp_path):
    (tmp_path / "prices.csv").write_text("mine")
    assert run("init", "trend-replicator", tmp_path).exit_code == 2
    assert (tmp_path / "prices.csv").read_text() == "mine"


@pytest.mark.usefixtures("little_room")
def test_new_from_a_date_gives_the_levels_of_the_full_history(tmp_path):
    folder, book = write_folder(tmp_path / "in", tiny_trend()), tmp_path / "book.xlsx"
    assert run("new", folder, "-o", book, "--from", "2025-06-15").exit_code == 0  # a Sunday, in the roll
    full = indexbook.calculate(folder)
    books.assert_same_results(indexbook.calculate(book), full[full["date"] >= "2025-06-13"].reset_index(drop=True))
    assert run("new", folder, "-o", book, "--from", "2026-01-01").exit_code == 2


@pytest.mark.usefixtures("little_room")
def test_demo_builds_the_templates_and_keeps_an_edited_one(tmp_path, monkeypatch):
    smallest = [template for template in templates.templates() if template.name == "factor-selector-proposal"]
    monkeypatch.setattr(templates, "templates", lambda: smallest)
    path = tmp_path / smallest[0].file_name
    assert run("demo", tmp_path).exit_code == 0
    assert len(indexbook.select(path)) == 3
    path.write_text("mine")
    assert "Kept" in run("demo", tmp_path).stderr
    assert path.read_text() == "mine"


def test_functions_lists_the_catalogue_and_describes_one():
    assert table(run("functions"))["name"].tolist() == list(catalogue())
    assert run("functions", "rolling_future_level").stdout.startswith(
        "IX_ROLLING_FUTURE_LEVEL(returns, [start_level=100])"
    )
    assert "The nearest is IX_ROUND" in run("functions", "IX_ROUNDD").stderr


def test_text_in_csv_output_cannot_run_as_a_formula():
    assert csv_text(pd.DataFrame({"id": ["=1+1", "A"], "weight": [-0.5, 0.1]})) == "id,weight\n'=1+1,-0.5\nA,0.1\n"


def test_on_a_terminal_sentences_wrap_and_long_tables_are_cut(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "60")
    print_table(pd.DataFrame({"id": ["[red]"], "gap": [float("nan")], "cause": ["word " * 30]}))
    shown = capsys.readouterr().out
    assert (shown.count("word"), "[red]" in shown, "nan" in shown) == (30, True, False)
    assert max(map(len, shown.splitlines()[1:])) <= 60
    print_table(pd.DataFrame({"level": range(100)}))
    assert "100 rows" in capsys.readouterr().err


def test_help_loads_no_heavy_library():
    program = (
        "import sys; from indexbook_addin.cli import main; main(['--help'], standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "recalc" in loaded
    assert not {"pandas", "numpy", "cvxpy", "pydantic", "openpyxl", "xlwings"} & set(loaded)
