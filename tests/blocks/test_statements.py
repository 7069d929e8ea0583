"""What is held for the next open, valued at that day's closes, gives that day's level."""

import numpy as np
import pandas as pd
import pytest

from indexbook.blocks.overlay_table import overlay_types
from indexbook.indices.registry import load
from support.funds import small_funds
from support.methodology import until
from support.overlay import small_overlay
from support.stacks import drawn_stack
from support.trend import small_trend


def stack_of(tables):
    job, inputs = load(tables)
    return job.compute(inputs).stack


def assert_each_open_gives_the_next_level(tables, days, version="level", ahead=()):
    """Each statement is made on its own day, from the data so far. The tables in `ahead` are known beforehand."""
    full = stack_of(tables)
    for day in np.array(days, "datetime64[D]"):
        known = until(tables, pd.Timestamp(day)) | {name: tables[name] for name in ahead}
        statement, row = stack_of(known).statement(day, version), int(np.searchsorted(full.days, day))
        levels, closes = full.versions()[version], full.statement(full.days[row + 1], version).close
        assert statement.close.level == pytest.approx(levels[row], rel=1e-12)
        assert (statement.next_open.day, statement.next_open.remarks) == (full.days[row + 1], ())
        prices = {held.id: held.price for held in closes.positions}
        fx = {held.currency: held.fx for held in closes.positions}
        assert statement.next_open.at(prices, fx).level == pytest.approx(levels[row + 1], rel=1e-12)
        # Before any price has moved, only a day's fees and interest are gone, even across a split.
        assert statement.next_open.level == pytest.approx(levels[row], rel=5e-3)
        with_hindsight = full.statement(day, version).next_open
        assert with_hindsight.level == pytest.approx(statement.next_open.level, rel=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_every_overlay_of_a_drawn_stack(seed):
    tables = drawn_stack(seed, list(overlay_types()), count=2)
    for version in ("fee_level", "level"):
        assert_each_open_gives_the_next_level(tables, ["2025-05-05", "2025-05-30"], version, ["rates"])


def test_the_sustainability_overlay_through_its_rebalances():
    steps = stack_of(small_overlay()).steps()
    eves = steps["date"][steps["rebalancing_day"].shift(-1) == 1]
    assert_each_open_gives_the_next_level(small_overlay(), eves[1:4].tolist(), ahead=["rates"])


@pytest.mark.parametrize("terms", [{}, {"fx_format": "hedged", "reset": "monthly"}, {"index_type": "excess return"}])
def test_funds_through_a_dividend_a_split_and_a_rebalance(terms):
    tables = small_funds(**terms)
    tables["funds"] = tables["funds"].assign(increase_fee=0.0, decrease_fee=0.0)
    assert_each_open_gives_the_next_level(
        tables, ["2025-04-11", "2025-05-12", "2025-06-02", "2025-06-10"], ahead=["rates"]
    )


def test_futures_and_etfs_through_a_roll_a_dividend_and_a_split():
    days = ["2025-06-11", "2025-06-20", "2025-07-07", "2025-07-09"]
    assert_each_open_gives_the_next_level(small_trend(), days, ahead=["weights"])
    assert_each_open_gives_the_next_level(small_trend(), days[:1], "hedged_level", ["weights"])


def test_what_only_the_next_close_decides_is_remarked_on():
    day = np.datetime64("2025-07-03")
    assert "rebalance cost depends" in stack_of(small_funds()).statement(day).next_open.remarks[0]
    remarks = stack_of(until(small_trend(), pd.Timestamp(day))).statement(day).next_open.remarks
    assert "weights of 2025-07-07 have not been supplied" in remarks[0]
    assert "STXE also trades before 2025-07-07" in remarks[1]


def test_coming_actions_give_their_day_and_their_effect_on_the_shares():
    stack = stack_of(small_funds())
    dividend, split = stack.statement(np.datetime64("2025-06-05")).actions
    assert stack.base.inputs.table("actions").loc[[dividend.row, split.row], "type"].tolist() == ["dividend", "split"]
    assert dividend.effective == split.effective == np.datetime64("2025-06-12")
    assert (dividend.shares_after, split.shares_after) == (dividend.shares_before, 3 * split.shares_before)


def test_every_version_has_its_level_and_the_one_before():
    stack = stack_of(small_trend())
    levels = stack.results().set_index("date")
    own, hedged = stack.levels_on(np.datetime64("2025-06-26"))
    assert (own.name, own.published, own.previous) == ("level", *levels["published"][["2025-06-26", "2025-06-24"]])
    assert (hedged.name, hedged.level) == ("hedged_level", levels["hedged_level"]["2025-06-26"])
