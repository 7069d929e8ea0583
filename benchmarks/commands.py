"""Whole processes, as a user starts them: against bt, against LibreOffice, and against heavy imports."""

import sys
import tempfile
from pathlib import Path

import openpyxl

from benchmarks.invented import invented_index, write_folder
from benchmarks.measuring import Measure, indexbook, process
from indexbook.indices.registry import load
from indexbook.indices.trend_replicator.sample import sample
from indexbook_workbooks import building
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.templates import templates
from indexbook_workbooks.xlsx.package import Package

BT_SCRIPT = """
import sys, bt, pandas as pd
prices = pd.read_csv(sys.argv[1] + "/prices.csv", index_col="date", parse_dates=True)
dates = pd.read_csv(sys.argv[1] + "/weights.csv", parse_dates=["date"])["date"].unique()
steps = [bt.algos.RunOnDate(*dates), bt.algos.SelectAll(), bt.algos.WeighEqually(), bt.algos.Rebalance()]
backtest = bt.Backtest(bt.Strategy("equal", steps), prices, integer_positions=False, progress_bar=False)
backtest.run()
print(backtest.strategy.prices.to_csv())
"""


def calc_over_bt(scratch: Path) -> float:
    tables = invented_index(500, 2500, dividends=0)
    del tables["parameters"]["business_calendar"]  # the guideline's four exchanges, as in real use
    folder = write_folder(scratch / "index", tables)
    ours = min(indexbook("calc", folder).seconds for _ in range(3))
    return process(sys.executable, "-c", BT_SCRIPT, folder).seconds / ours


def recalc_over_libreoffice(scratch: Path) -> tuple[float, int]:
    """The ratio for 20 years of the Trend Replicator's 13 components, and the IX_ calls that they take."""
    job, inputs = load(sample("2006-01-03"))
    add_in = recalculate(building.write(building.plan(job, inputs, "addin")))
    (scratch / "add-in.xlsx").write_bytes(add_in.package.content())
    # LibreOffice keeps stored values, so the plain edition goes without any.
    plain = building.write(building.plan(job, inputs, "plain"))
    (scratch / "plain.xlsx").write_bytes(plain.content())
    openpyxl.Workbook().save(scratch / "empty.xlsx")
    convert = (
        "soffice",
        f"-env:UserInstallation={(scratch / 'profile').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
    )
    process(*convert, "--outdir", scratch / "out", scratch / "empty.xlsx")  # its first start builds a profile
    theirs = process(*convert, "--outdir", scratch / "out", scratch / "plain.xlsx").seconds
    ours = indexbook("recalc", scratch / "add-in.xlsx").seconds
    books = (Package.open(path) for path in (scratch / "add-in.xlsx", scratch / "out" / "plain.xlsx"))
    one, other = ([row[1] for row in book.values(book.area("results"))[1:] if row[1]][-1] for book in books)
    if abs(one / other - 1) > 1e-9:
        raise AssertionError(f"the last levels differ: {one} and {other}")
    return theirs / ours, add_in.calls


def help_over_imports() -> float:
    ours = min(indexbook("--help").seconds for _ in range(5))
    return ours / min(process(sys.executable, "-c", "import pandas, cvxpy").seconds for _ in range(5))


def measure() -> list[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        calc, (recalc, calls) = calc_over_bt(Path(folder)), recalc_over_libreoffice(Path(folder))
    most_calls = max(template.build().calls for template in templates() if template.edition == "addin")
    return [
        Measure("calc, 500 names by 2,500 days: times as fast as a bt script", calc, at_least=6),
        Measure("recalc, 20 years of 13 components: times as fast as LibreOffice", recalc, at_least=2),
        Measure("IX_ calls in that workbook", calls, at_most=300),
        Measure("IX_ calls in the template that makes most", most_calls, at_most=300),
        Measure("--help, as a share of importing pandas and cvxpy", help_over_imports(), at_most=1 / 3),
    ]
