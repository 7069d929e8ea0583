"""What must hold for every index with levels. A methodology's tests subclass this and supply the data."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.recalc.recalculation import recalculate
from support import books
from support.libreoffice import assert_libreoffice_agrees
from support.typing_in import Typing


def until(tables, day):
    """The tables as they stood on a day: no later prices, rates or weights."""
    kept = {}
    for name, table in tables.items():
        is_dated = (
            isinstance(table, pd.DataFrame)
            and "date" in table
            and name not in ("holidays", "disruptions", "rate_successors")
        )
        kept[name] = table[pd.to_datetime(table["date"]) <= day] if is_dated else table
    return kept


class LevelsContract:
    """Keep `tables()` small, and put the hard days in it: a roll or rebalance, actions, holidays, a disruption."""

    @pytest.fixture(autouse=True)
    def _little_room(self):
        with books.little_room(60):  # for the days that are pasted
            yield

    def tables(self):
        raise NotImplementedError

    @classmethod
    @cache
    def pasted(cls, edition):
        """The tables of the first two thirds of the days, their workbook, and that with the other days pasted in."""
        tables = cls().tables()
        dates = indexbook.calculate(tables)["date"]
        early = until(tables, dates[len(dates) * 2 // 3])
        built = books.build(early, edition)
        editing = Typing(built)
        for name in tables.keys() - {"parameters"}:
            if len(early[name]) < len(tables[name]):
                editing.append(name, tables[name][len(early[name]) :])
        return early, built, editing.recalculated()

    def test_the_parts_of_each_move_add_up(self):
        job, inputs = load(self.tables())
        outcome = job.run(inputs)
        parts = [sum(outcome.move(row).values()) for row in range(1, len(outcome.results))]
        np.testing.assert_allclose(parts, np.diff(outcome.results["level"]), atol=1e-9)

    def test_steps_begin_with_the_results(self):
        results, steps = indexbook.calculate(self.tables()), indexbook.calculate(self.tables(), steps=True)
        assert steps.shape[1] > results.shape[1]
        pd.testing.assert_frame_equal(steps.iloc[:, : results.shape[1]], results)

    def test_no_level_depends_on_later_data(self):
        full = indexbook.calculate(self.tables())
        for row in np.random.default_rng(1).choice(len(full), 6, replace=False):
            early = indexbook.calculate(until(self.tables(), full["date"][row]))
            books.assert_same_results(early, full[: row + 1], tolerance=1e-13)

    def test_the_order_of_rows_does_not_matter(self):
        tables = self.tables()
        shuffled = {
            name: t.sample(frac=1, random_state=2) if isinstance(t, pd.DataFrame) else t for name, t in tables.items()
        }
        books.assert_same_results(indexbook.calculate(shuffled), indexbook.calculate(tables), tolerance=1e-12)

    def test_reopening_on_any_day_gives_the_same_levels(self):
        job, inputs = load(self.tables())
        outcome = job.run(inputs)
        full = outcome.results
        for row in range(0, len(full), max(len(full) // 12, 1)):
            recent = job.run(building.reopened(job, inputs, np.datetime64(full["date"][row], "D"), outcome)).results
            books.assert_same_results(recent, full[row:].reset_index(drop=True), tolerance=1e-11)

    @pytest.mark.parametrize("edition", books.EDITIONS)
    def test_pasted_days_extend_the_results(self, edition):
        early, built, extended = self.pasted(edition)
        books.assert_matches_engine(built, early)
        assert built.calls <= 300
        books.assert_matches_engine(extended, self.tables())

    @pytest.mark.parametrize("edition", books.EDITIONS)
    def test_a_reopened_workbook_continues_the_history_and_is_a_source(self, edition, tmp_path):
        job, inputs = load(self.tables())
        full = job.run(inputs).results
        row = len(full) // 2
        recent = building.reopened(job, inputs, np.datetime64(full["date"][row], "D"))
        done = recalculate(building.write(building.plan(job, recent, edition)))
        (tmp_path / "book.xlsx").write_bytes(done.package.content())
        books.assert_matches_engine(done, tmp_path / "book.xlsx")
        books.assert_same_results(books.results(done.package), full[row:].reset_index(drop=True))

    def test_trace_agrees_with_the_add_in(self):
        package = self.pasted("addin")[2].package
        days = (indexbook.calculate(self.tables())["date"] - pd.Timestamp("1899-12-30")).dt.days
        spread = np.random.default_rng(4).choice(len(days), 3, replace=False)
        books.assert_trace_agrees(package, days.iloc[[0, 1, *spread, -1]].astype(float).tolist())

    def test_libreoffice_agrees_with_every_plain_formula(self):
        assert_libreoffice_agrees(self.pasted("plain")[2].package)
