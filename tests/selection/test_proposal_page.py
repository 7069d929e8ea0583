"""What a committee member and an auditor read: the first page, the limits, Trace and explain."""

import re

import numpy as np
import pytest

import indexbook
from indexbook.indices.multifactor.selecting.sample import sample as multifactor_sample
from indexbook.indices.registry import load
from indexbook.indices.sustainability_vc.selecting.sample import sample as sustainability_sample
from indexbook_workbooks.audit.story import explain_weight
from indexbook_workbooks.standard.fingerprint import fingerprint
from support.books import assert_trace_agrees, failed_checks, results
from support.proposals import Edited, band, built, cells, column, first_page, limits
from support.selection import multifactor_review, open_model, sustainability


def everything(case):
    return indexbook.select(case(), everything=True)


def measured(weights):
    """Each country's economy deviation and turnover in the Multifactor sample, from the guideline's words."""
    job, inputs = load(multifactor_sample())
    names = job.run(inputs).workings.frame().dropna(subset="refined").fillna(0)
    shares = names[[weights, "intermediate", "current"]].groupby(names["country"]).transform(lambda w: w / w.sum())
    by_economy = (shares[weights] - shares["intermediate"]).groupby([names["country"], names["economy"]]).sum()
    turnover = (shares[weights] - shares["current"]).abs().groupby(names["country"]).sum()
    return by_economy.abs().groupby("country").max(), turnover, names.groupby("country")["rung"].max()


def test_each_limit_shows_the_country_that_is_furthest_out():
    shown = limits(built(multifactor_sample, "plain").package)
    (deviation, turnover, rungs), (optimised, _, _) = measured("weight"), measured("optimised")
    past = deviation - np.minimum(0.03 + rungs / 100, 0.25)
    worst, economy = past.idxmax(), shown.loc["Economy deviation"]
    assert worst != "United States", "the sample must tell the worst country from the largest"
    assert economy[["Status", "Worst case", "How many"]].tolist() == ["Moved", worst, f"{(past > 1e-6).sum()} of 3"]
    figures = [optimised[worst], deviation[worst], past[worst]]
    assert economy[["Optimised", "Proposed", "Past it by"]].tolist() == pytest.approx(figures)
    assert shown.loc["Turnover", "Worst case"] == turnover.idxmax()
    assert shown.loc["Turnover", "Proposed"] == pytest.approx(turnover.max())


@pytest.mark.parametrize("case", [multifactor_sample, multifactor_review])
def test_the_page_and_select_name_the_same_moved_limits(case):
    job, inputs = load(case())
    told = " ".join(notice.message for notice in job.run(inputs).notices)
    statuses = limits(built(case, "plain").package)["Status"]
    for limit in ("Smallest weight", "Economy deviation", "Lowest uplift", "Highest uplift", "Turnover"):
        assert (statuses[limit] == "Moved") == (f"move the {limit.lower()} past" in told), limit
    assert ("Moved" in statuses[["Country floor", "Country cap"]].tolist()) == ("of its market weight" in told)
    assert "Broken" not in statuses.tolist()


def test_a_limit_that_the_last_steps_moved_is_for_review_and_the_weights_stand():
    package = built(multifactor_sample, "plain").package
    smallest, floor = indexbook.select(multifactor_sample())["weight"].min(), limits(package).loc["Smallest weight"]
    assert floor["Status"] == "Moved"
    assert floor[["Proposed", "Past it by"]].tolist() == pytest.approx([smallest, 0.00001 - smallest], abs=1e-12)
    assert band(package).startswith("REVIEW. The guideline's last steps move some weights past a limit")
    assert band(built(multifactor_review, "plain").package).startswith("REVIEW. A country has no solution")


@pytest.mark.parametrize("limit", ["Largest company", "Smallest weight", "Economy deviation"])
def test_a_limit_that_the_optimiser_broke_fails(limit):
    """Weight moves between American names, so that the country's total is as it was."""
    done = built(multifactor_sample, "plain")
    solved = column(done.package, "Weighting", "Solver's weight")[:38].dropna().astype(float).sort_values()
    economies, book = column(done.package, "Listings", "Economy")[solved.index], Edited(done)
    largest, second, smallest = solved.index[[-1, -2, 0]]
    elsewhere = economies.index[economies != economies[largest]][0]
    changes = {
        "Largest company": {largest: 0.02, second: -0.02},
        "Smallest weight": {smallest: 0.000005 - solved[smallest], solved.index[1]: solved[smallest] - 0.000005},
        "Economy deviation": {largest: -0.04, elsewhere: 0.04},
    }[limit]
    for name, change in changes.items():
        book.put("Weighting", "Solver's weight", name, float(solved[name] + change))
    package = book.recalculated().package
    assert limits(package).loc[limit, "Status"] == "Broken"
    assert band(package).startswith("DO NOT USE. The optimiser broke a limit")
    assert len(failed_checks(package)) == 1
    assert not any(isinstance(weight, float) for weight in results(package)["weight"])


def test_the_name_that_is_furthest_over_its_liquidity_limit_is_shown():
    tables, chosen = sustainability_sample(), everything(sustainability_sample).query("weight > 0")
    universe = tables["universe"].set_index("id").loc[chosen["universe_id"]]
    traded = np.where(chosen["id"] == chosen["universe_id"], universe["adv"], universe["adr_adv"])
    used = chosen["weight"].to_numpy() / (1.25 * traded * 0.08 * 5 / tables["parameters"]["fund_size"])
    shown = limits(built(sustainability_sample, "plain").package).loc["Liquidity used"]
    assert (shown["Status"], shown["How many"]) == ("Moved", f"{(used > 1 + 1e-9).sum()} of {len(used)}")
    assert shown[["At step 7", "Proposed", "Past it by"]].tolist() == pytest.approx([1, used.max(), used.max() - 1])
    assert used[universe.index.get_loc(shown["Worst case"].split()[0])] == pytest.approx(used.max())


@pytest.mark.parametrize(("case", "table"), [(multifactor_review, "universe"), (open_model, "securities")])
def test_names_stand_beside_ids_and_change_nothing_else(case, table):
    largest = everything(case).query("weight == 0").sort_values("current_weight", kind="stable").iloc[-1]
    name = case()[table].set_index("id")["name"][largest["id"]]
    shown = "|".join(str(cell) for row in first_page(built(case, "plain").package) for cell in row)
    assert f"{largest['id']}|{name}|{largest['reason']}" in shown
    nameless = {**case(), table: case()[table].drop(columns="name")}
    assert indexbook.select(nameless, everything=True).equals(everything(case))
    assert fingerprint(load(nameless)[1]) == fingerprint(load(case())[1])


@pytest.mark.parametrize("case", [multifactor_review, sustainability, open_model])
def test_trace_agrees_for_every_kind_of_outcome(case):
    names = everything(case).query("reason != 'Not in the universe'").drop_duplicates("reason")
    assert_trace_agrees(built(case, "plain").package, names.get("universe_id", names["id"]).tolist()[:4])


def test_trace_begins_with_the_reason_and_the_weight_of_a_name_that_is_out():
    book = Edited(built(multifactor_review, "addin"))
    name = everything(multifactor_review).query("reason == 'Below the cutoff'")["id"].iloc[0]
    book.package.sheet("Trace").put(4, 1, name)
    steps = [(row[0].strip(), row[2]) for row in cells(book.recalculated().package, "Trace") if row[0] and len(row) > 4]
    first = [label for label, _ in steps].index("Name")
    assert steps[first + 1 : first + 3] == [("Why it is in or out", "Below the cutoff"), ("Proposed weight", 0)]
    assert dict(steps)["Refined weight"] < dict(steps)["Cutoff"]


def explained(case, name):
    return "\n".join(explain_weight(*load(case()), name))


def test_explain_goes_from_a_weight_past_the_solver_to_the_universe():
    text = explained(multifactor_review, everything(multifactor_review)["id"].iloc[0])
    steps = (
        "Proposed weight (Names",
        "Solver's weight (",
        "Refined weight (",
        "Value score (",
        "column book_per_share",
    )
    assert sorted(steps, key=text.index) == list(steps)


def test_explain_gives_the_test_that_a_name_fails():
    name = everything(sustainability).query("reason == 'ESG low in sector'").iloc[0]
    text = explained(sustainability, name["id"])
    assert "Why it is out" in text
    assert re.search(rf'"ESG low in sector", as {name["esg_score"]:g} - [\d.]+ > .* is FALSE', text)
    assert explained(sustainability, "GONE").endswith("reason: Not in the universe\n  current_weight: 0.2")
