"""Follow docs/tutorial.md as its reader does. The commands, the files and the figures are read from the page.

A `shell` block is run. A `csv` block is saved under the path that ends the sentence before it. A `text` block
must be in the file whose path ends that sentence, or else in what the last command printed.
"""

import contextlib
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from support import books
from support.cli import run, table

DOCS = Path(__file__).parents[1] / "docs"
PAGE = (DOCS / "tutorial.md").read_text("utf-8")
BLOCK = re.compile(r"(?:`(?P<path>[\w/.-]+)`:\n\n)?```(?P<kind>\w+)\n(?P<body>.*?)```", re.DOTALL)
BY_HAND = re.compile(r"^\| ([\d-]{10}) \|[^|]+\| (\S+) × (\S+) \| (\S+) × (\S+) \| (\S+) \|$", re.MULTILINE)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The reader's folder, each command's result, and each quoted passage with the text that should hold it."""
    folder = shutil.copytree(DOCS / "tutorial", tmp_path_factory.mktemp("reader") / "tutorial")
    results, quotations = {}, []
    with contextlib.chdir(folder), books.little_room():
        for path, kind, body in BLOCK.findall(PAGE):
            if kind == "csv":
                assert Path(path).exists(), "the page says that init wrote this file"
                Path(path).write_text(body, "utf-8")
            elif kind == "shell":
                for command in body.splitlines():
                    last = results[command] = run(*shlex.split(command.removeprefix("indexbook ")))
            else:
                quotations.append((body, Path(path).read_text("utf-8") if path else last.output))
    return folder, results, quotations


def test_every_command_succeeds_without_a_warning_but_the_one_that_is_meant_to_fail(followed):
    _, results, _ = followed
    assert len(results) == len(re.findall("^indexbook ", PAGE, re.MULTILINE))
    failed = {command: result.exit_code for command, result in results.items() if result.exit_code}
    assert failed == {"indexbook update index.xlsx today --expect 2025-03-04": 2}
    assert [result.stderr for result in results.values() if "Warning" in result.stderr] == []


def test_every_quoted_line_is_there(followed):
    _, _, quotations = followed
    assert len(quotations) == PAGE.count("```text")
    assert [line for quoted, text in quotations for line in quoted.splitlines() if line not in text] == []


def test_the_levels_worked_out_by_hand_are_right(followed):
    folder, results, _ = followed
    levels = table(results["indexbook calc my-index"]).set_index("date")["level"]
    prices = pd.read_csv(folder / "my-index" / "prices.csv", index_col="date")
    rows = BY_HAND.findall(PAGE)
    assert len(rows) == 4
    for day, *figures in rows:
        north, north_price, south, south_price, level = map(float, figures)
        assert [north_price, south_price] == list(prices.loc[day, ["NORTH", "SOUTH"]])
        assert north * north_price + south * south_price == pytest.approx(level, abs=1e-9)
        assert levels[day] == pytest.approx(level, abs=1e-9)


def test_the_clients_holdings_are_those_on_the_page(followed):
    folder, _, _ = followed
    close = pd.read_csv(folder / "outgoing" / "close.csv")
    assert " and ".join(f"{row.shares:g} at {row.price:.2f}" for row in close.itertuples()) in PAGE
    assert f"Published {(close['shares'] * close['price']).sum():.2f} on" in PAGE
