"""Compare Indexbook with published indices, from files that you supply: python -m benchmarks.published FOLDER.

FOLDER has a subfolder for each comparison that you want. docs/benchmarks.md lists the files that each needs.
"""

import shutil
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import indexbook
from benchmarks.invented import Tables, write_folder


class Comparison(NamedTuple):
    """A published index, the user's files for it, and the tables that define it here."""

    title: str
    files: tuple[str, ...]
    define: Callable[[Path, pd.Series], Tables]  # from the user's folder and the published levels
    tolerance: float


def _span(published: pd.Series) -> dict[str, object]:
    first, last = published.index[[0, -1]]
    return {"start_date": first.date(), "end_date": last.date(), "start_level": published.iloc[0]}


def _futures(folder: Path, published: pd.Series) -> Tables:
    """One ES chain, fully held and without fees, that rolls in a single day."""
    free = {"adjusted_return_factor": 0, "transaction_cost": 0}
    chain = {"id": "ES", "roll_offset": -4, "roll_days": 1, "replication_cost": 0}
    return {
        "parameters": {"methodology": "trend-replicator", **_span(published), **free},
        "components": pd.DataFrame([chain]),
        "weights": pd.DataFrame({"date": published.index, "ES": 1.0}),
    }


def _dow(folder: Path, published: pd.Series) -> Tables:
    """One share of each member over a divisor, without dividends."""
    base = {"base": "divisor", "weighting": "price", "return_type": "price", "calendar": "XNYS"}
    ids = pd.read_csv(folder / "members.csv", keep_default_na=False)["id"].unique()
    return {
        "parameters": {"methodology": "custom", **_span(published), **base},
        "securities": pd.DataFrame({"id": ids, "currency": "USD"}),
    }


def _risk_control(folder: Path, published: pd.Series) -> Tables:
    """The higher of two exponentially weighted volatilities, aimed at 5%, in excess of SOFR."""
    first = pd.read_csv(folder / "basket.csv", parse_dates=["date"])["date"].sort_values()
    terms = {
        "type": "volatility_control",
        "start_date": first.iloc[20].date(),
        "index_type": "excess return basket",
        "target_volatility": "5%",
        "max_exposure": "150%",
        "volatility_method": "exponentially weighted",
        "return_method": "log-return basket",
        "volatility_lag": 2,
        "cash_rate": "SOFR",
        "cash_calendar": "index",
    }
    return {
        "parameters": {
            "methodology": "custom",
            "base": "supplied",
            "calendar": "XNYS",
            "start_date": first.iloc[0].date(),
        },
        "overlays": pd.DataFrame({"overlay": "control", "name": list(terms), "value": list(terms.values())}),
        "windows": pd.DataFrame({"id": ["short", "long"], "lambda": [0.94, 0.97], "initial_volatility": 0.2}),
    }


COMPARISONS = {
    "sp500-futures": Comparison("S&P 500 Futures Excess Return", ("futures",), _futures, 0.01),
    "dow": Comparison("Dow Jones Industrial Average", ("prices", "actions", "members"), _dow, 0.02),
    "risk-control": Comparison("S&P 500 Daily Risk Control 5% Excess Return", ("basket", "rates"), _risk_control, 0.01),
}


def gaps(folder: Path, comparison: Comparison) -> pd.Series:
    """The distance from each published level, in points, once the first of them is made to agree."""
    table = pd.read_csv(folder / "published.csv", parse_dates=["date"])
    published = table.set_index("date")["level"].sort_index()
    with tempfile.TemporaryDirectory() as scratch:
        index = write_folder(Path(scratch), comparison.define(folder, published))
        for name in comparison.files:
            shutil.copyfile(folder / f"{name}.csv", index / f"{name}.csv")
        with warnings.catch_warnings(action="ignore", category=indexbook.IndexbookWarning):
            levels = indexbook.calculate(index).set_index("date")["level"].reindex(published.index)
    # A day without a level of ours counts as a miss.
    return (levels * published.iloc[0] / levels.iloc[0] - published).abs().fillna(float("inf"))


def main(root: Path) -> None:
    """Prints a Markdown table."""
    supplied = {name: comparison for name, comparison in COMPARISONS.items() if (root / name).is_dir()}
    if not supplied:
        sys.exit(f"{root} has none of the folders {', '.join(COMPARISONS)}. See docs/benchmarks.md.")
    for name, comparison in supplied.items():
        for path in (root / name / f"{file}.csv" for file in ("published", *comparison.files)):
            if not path.is_file():
                sys.exit(f"{path} is missing. docs/benchmarks.md says what it must hold.")
    print("| Index | Period | Published days | Allowed gap | Days within it | Largest gap |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, comparison in supplied.items():
        found = gaps(root / name, comparison)
        period = f"{found.index[0]:%Y-%m-%d} to {found.index[-1]:%Y-%m-%d}"
        within = f"{comparison.tolerance} | {(found <= comparison.tolerance).sum():,}"
        print(f"| {comparison.title} | {period} | {len(found):,} | {within} | {found.max():.3f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
