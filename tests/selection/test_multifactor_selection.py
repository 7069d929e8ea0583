import numpy as np
import pytest
from scipy.optimize import linprog

import indexbook
from indexbook.indices.registry import load
from indexbook.steps.selecting import optimisation, programme
from support.selection import changed, edited, multifactor_inception, multifactor_review, shuffled

both = pytest.mark.parametrize("case", [multifactor_inception, multifactor_review])
FACTORS = ["value", "quality", "size"]


def run(tables):
    job, inputs = load(tables)
    return job.run(inputs)


@both
def test_shuffling_the_rows_changes_no_weight(case):
    weights, again = (indexbook.select(t).set_index("id")["weight"] for t in (case(), shuffled(case(), 1)))
    assert again.to_dict() == pytest.approx(weights.to_dict(), abs=1e-7)


@both
def test_a_second_solver_agrees(case):
    selection, limits = run(case()).workings, load(case())[1].parameters.limits
    rungs, weights = optimisation.optimised_weights(selection.names.candidates, limits, ["SCS"])
    np.testing.assert_array_equal(rungs, selection.rung)
    np.testing.assert_allclose(weights, selection.solved, rtol=0, atol=1e-7)


def rung_limits(rung):
    eased = np.clip((rung - 22) / 20, 0, 1)
    return min(0.03 + rung / 100, 0.25), 0.2 * (1 - eased), 0.3333 + eased * 0.1167, 0.2 + 0.05 * max(rung - 42, 0)


def has_solution(country, rung, weights=None):
    """The guideline's constraints, written afresh for SciPy. Variables: weights, then absolute changes."""
    economy, floor, cap, turnover = rung_limits(rung)
    names, total = country[country["eligible"].notna()], country["refined"].sum()
    count, constraints = len(names), []

    def at_most(on_weights, limit, on_changes=0):
        constraints.append((np.r_[on_weights * np.ones(count), on_changes * np.ones(count)], limit + 1e-7))

    for company in names["company"].unique():
        at_most(names["company"] == company, 0.06 / total)
    for label, weight in (country.groupby("economy")["intermediate"].sum() / country["intermediate"].sum()).items():
        at_most(names["economy"] == label, weight + economy)
        at_most(-1 * (names["economy"] == label), economy - weight)
    for factor in FACTORS:
        scores = names[factor] / ((country[factor] * country["investable"]).sum() / country["investable"].sum())
        at_most(scores, 1 + cap)
        at_most(-scores, -1 - floor)
    if held := country["current"].sum():
        for unit, current in zip(np.eye(count), names["current"] / held, strict=True):
            at_most(unit, current, -unit)
            at_most(-unit, -current, -unit)
        at_most(0, turnover - 1 + names["current"].sum() / held + 1e-5 * (weights is not None), 1)
    bounds = [(0.0005 / total, 1)] * count if weights is None else [(w - 1e-9, w + 1e-9) for w in weights / total]
    matrix, limits = zip(*constraints, strict=True)
    whole = [np.r_[np.ones(count), np.zeros(count)]]
    return linprog(np.zeros(2 * count), matrix, limits, whole, [1], bounds + [(0, 2)] * count).success


@both
def test_each_country_stops_on_its_first_feasible_rung(case):
    names = run(case()).workings.frame().dropna(subset="refined")
    rungs = names.groupby("country")["rung"].max()
    assert rungs.max() > 0
    for label, rung in rungs.dropna().items():
        country = names[names["country"] == label]
        assert has_solution(country, rung, country["solved"].dropna())
        assert country["solved"].min() >= 0.0005 - 1e-12
        assert rung == 0 or not has_solution(country, rung - 1)
    assert not has_solution(names[names["country"] == "Peru"], 50)


def test_a_fallback_is_cut_to_the_cap_and_an_empty_country_is_shared_out():
    outcome = run(multifactor_inception())
    names = outcome.workings.frame()
    peru = names[names["country"] == "Peru"].iloc[0]
    assert peru["optimised"] == pytest.approx(peru["refined"])
    assert peru["weight"] == pytest.approx(0.06)
    assert names["weight"].sum() == pytest.approx(1)
    assert names.groupby("company")["weight"].sum().max() <= 0.06 + 1e-15
    messages = " ".join(notice.message for notice in outcome.notices)
    assert "No rung is feasible for Peru" in messages
    assert "No name is left in Oman" in messages
    assert "of its market weight, past its limit in Peru, Oman. The furthest is 0% against 50%, in Oman." in messages
    assert "company_cap is 0.06, not 0.01" in messages


def test_every_name_has_a_reason():
    everything = indexbook.select(multifactor_review(), everything=True)
    assert sorted(everything["id"]) == sorted(multifactor_review()["universe"]["id"])
    assert ((everything["reason"] == "Selected") == (everything["weight"] > 0)).all()
    assert {"Short interest", "Below the cutoff", "IPO", "Carbon intensity"} < set(everything["reason"])


@pytest.mark.parametrize("fault", ["fails", "infeasible point", "suboptimal point"])
def test_a_solver_that_fails_or_lies_is_an_error_and_not_a_relaxation(monkeypatch, fault):
    honest = programme._ask

    def faulty(problem, solver):
        point, prices = honest(problem, "CLARABEL")
        if fault == "suboptimal point":
            point[-1] = problem.upper[-1]
        return None if fault == "fails" else programme.Solution(point * (1 + (fault == "infeasible point")), prices)

    optimisation.remembered.cache_clear()
    monkeypatch.setattr(programme, "_ask", faulty)
    with pytest.raises(indexbook.InputError, match="Japan cannot be optimised"):
        indexbook.select(multifactor_inception())


def test_an_unchanged_country_is_not_solved_again(monkeypatch):
    first = indexbook.select(multifactor_inception())
    monkeypatch.setattr(programme, "_ask", None)
    assert indexbook.select(changed(multifactor_inception(), name="Renamed")).equals(first)


@pytest.mark.parametrize(
    ("table", "cells", "message"),
    [
        ("universe", {"country": "Atlantis"}, "row 11, column country: Atlantis has no GDP"),
        ("universe", {"id": "DEMO00001"}, "DEMO00001"),
        ("universe", {"free_float_cap": None}, "row 11, column free_float_cap"),
        ("universe", {"economy": "FINANCE"}, "is also spelt"),
        ("universe", {"company": "DEMO00001", "economy": "Other"}, "company DEMO00001 is in Other here"),
    ],
)
def test_bad_input_is_named(table, cells, message):
    with pytest.raises(indexbook.InputError, match=message):
        indexbook.select(edited(multifactor_inception(), table, 10, **cells))


def test_impossible_settings_are_refused():
    tables = multifactor_review()
    with pytest.raises(indexbook.InputError, match=r"company_cap.*companies with a weight cannot reach 100% at 1%"):
        indexbook.select(changed(tables, company_cap=0.01))
    with pytest.raises(indexbook.InputError, match="economy_limit is above economy_max"):
        indexbook.select(changed(tables, economy_limit=0.3))
    with pytest.raises(indexbook.InputError, match="it holds no name of the universe"):
        indexbook.select({**tables, "current": tables["current"].assign(id=lambda frame: frame["id"] + " US")})
