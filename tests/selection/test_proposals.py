"""The three proposal workbooks, in both editions."""

import pytest

import indexbook
from support import selection
from support.books import (
    EDITIONS,
    assert_same_results,
    build,
    failed_checks,
    results,
    warned_checks,
)
from support.libreoffice import assert_libreoffice_agrees
from support.proposals import Edited, assert_all_fire, assert_matches_select, built, cells, column, first_page, limits
from support.selection import changed, edited, multifactor_review, open_model, sustainability
from support.typing_in import Typing

each_case = pytest.mark.parametrize("case", [multifactor_review, sustainability, open_model])
each_edition = pytest.mark.parametrize("edition", EDITIONS)


@each_case
@each_edition
def test_results_reasons_and_turnover_are_those_of_select(case, edition):
    done, everything = built(case, edition), indexbook.select(case(), everything=True)
    assert (done.errors[:3], failed_checks(done.package)) == ([], [])
    assert_same_results(results(done.package), indexbook.select(case()))
    reasons = column(done.package, "Names", "Why it is in or out").to_dict()
    listed = everything[everything["reason"] != "Not in the universe"]
    assert reasons == dict(zip(listed.get("universe_id", listed["id"]), listed["reason"], strict=True))

    page = first_page(done.package)
    figures = page[next(n for n, row in enumerate(page) if "Names proposed" in row) + 1]
    new, old = everything["weight"], everything["current_weight"]
    counts = [(old > 0).sum(), ((old == 0) & (new > 0)).sum(), ((old > 0) & (new == 0)).sum(), (new > 0).sum()]
    assert figures[1:] == pytest.approx([*counts, (new - old).abs().sum()])
    assert cells(done.package, "Funnel")[-1][2] == counts[-1]
    assert cells(done.package, "Trace")[3][2] == 0, "no step differs"


@each_edition
def test_every_return_of_the_open_model_is_that_of_select(edition):
    """One fund goes ex on the selection day, and has no quote that day."""
    expected = indexbook.select(open_model(), everything=True).set_index("id")["return"].dropna()
    shown = column(built(open_model, edition).package, "Returns", "Net total return")
    assert shown[shown != ""].to_dict() == pytest.approx(expected.to_dict(), abs=1e-12)


@each_case
def test_libreoffice_agrees_with_every_plain_formula(case):
    assert_libreoffice_agrees(built(case, "plain").package)


def test_an_inception_with_other_settings_in_plain_formulas():
    """None is at its default, where two parameters may be equal or a blend is half and half."""
    settings = {"gdp_share": 0.3, "country_floor": 0.8, "country_cap": 1.2, "winsor_tail": 0.1, "z_limit": 1.5}
    tables = changed(selection.multifactor_inception(), as_printed="GKM-3 GKM-5", target_count=60, **settings)
    done = build(tables, "plain")
    assert_matches_select(done, tables)
    assert limits(done.package).loc["Turnover", ["Status", "Worst case"]].tolist() == ["n/a", "Nothing is held yet"]


def test_a_folder_that_also_serves_the_levels_needs_no_actions_fx_or_current():
    tables = changed(open_model(), as_printed="EFS-2", start_level=1000)
    securities = tables["securities"].assign(currency="GBP")
    tables = {"parameters": tables["parameters"], "securities": securities, "prices": tables["prices"]}
    assert_matches_select(build(tables, "addin"), tables)


@pytest.mark.parametrize(
    ("case", "edition", "parameters"),
    [
        (multifactor_review, "addin", {"target_count": 55, "gdp_share": 0.2, "economy_limit": 0.1, "z_limit": 2}),
        (sustainability, "addin", {"sector_percentile": 0.6, "max_members": 20, "adv_days": 2}),
        (open_model, "addin", {"top_count": 2, "lookback_months": 3}),
        (open_model, "plain", {"top_count": 4, "lookback_months": 7}),
    ],
)
def test_a_what_if_is_live(case, edition, parameters):
    book = Edited(built(case, edition))
    book.set_parameters(**parameters)
    assert_matches_select(book.recalculated(), changed(case(), **parameters))


def sort_universe(book, count):
    sheet, width = book.package.sheet("universe"), len(cells(book.package, "universe")[0])
    header, *rows = ([sheet.value(row, place + 1) for place in range(width)] for row in range(1, count + 2))
    for number, row in enumerate(sorted(rows, key=lambda row: row[header.index("free_float_cap")]), 2):
        for place, value in enumerate(row, 1):
            sheet.put(number, place, value)


def test_the_universe_may_be_sorted_in_the_add_in_edition():
    book = Edited(built(multifactor_review, "addin"))
    sort_universe(book, 68)
    done = book.recalculated()
    assert_matches_select(done, multifactor_review(), 1e-6)
    before, shown = limits(built(multifactor_review, "addin").package), ["Status", "How many"]
    assert limits(done.package)[shown].equals(before[shown])


def test_stored_weights_fail_once_the_universe_is_sorted():
    book = Edited(built(multifactor_review, "plain"))
    sort_universe(book, 68)
    assert_all_fire(failed_checks(book.recalculated().package), "solved for these inputs")


def test_stored_weights_fail_after_a_small_change_or_when_overwritten():
    book, universe = Edited(built(multifactor_review, "plain")), multifactor_review()["universe"].set_index("id")
    book.put("universe", "book_per_share", "DEMO00010", 1.001 * float(universe["book_per_share"]["DEMO00010"]))
    book.set_parameters(uplift_band=0.001)
    book.put("Weighting", "Solver's weight", "DEMO00010", 0.07)
    titles = "solved for these inputs", "kept to every limit", "add up to each country's", "built for these inputs"
    assert_all_fire(failed_checks(book.recalculated().package), *titles)


def test_the_stored_multiplier_stands_until_it_is_wrong():
    book = Edited(built(sustainability, "plain"))
    sort_universe(book, 120)
    assert_matches_select(book.recalculated(), sustainability())
    book.set_parameters(max_members=12)
    assert_all_fire(failed_checks(book.recalculated().package), "stored multiplier")


def test_the_multifactor_checks_fire():
    book = Typing(built(multifactor_review, "plain"))
    book.cell("universe", "country", id="DEMO00010").value = "Atlantis"
    book.cell("universe", "economy", id="DEMO00002").value = "Shipping"
    book.cell("universe", "id", id="DEMO00012").value = "DEMO00013"
    book.cell("gdp", "gdp", country="India").value = None
    book.cell("gdp", "country", country="Oman").value = "Peru"
    book.set_parameter("uplift_floor", 0.4)
    for row in book.book["current"].iter_rows(min_row=2):
        row[0].value = row[0].value and "OTHER"
    assert_all_fire(
        failed_checks(book.recalculated().package),
        *("id is in universe once", "country is in gdp once", "name's country is in gdp", "has a GDP"),
        *("sheet Economies", "in one economy", "relaxed form", "for names of the universe", "id is in current once"),
        "proposed weights add up",
    )


def test_the_sustainability_checks_fire():
    book = Typing(built(sustainability, "plain"))
    book.cell("universe", "region", id="DEMO00020").value = "Atlantis"
    book.cell("universe", "sector", id="DEMO00021").value = "Shipping"
    book.cell("universe", "adr_id", id="DEMO00022").value = "DEMO00023"
    book.cell("benchmark_universe", "region", id="DEMO00008").value = "Atlantis"
    for row in book.book["benchmark_universe"].iter_rows(min_row=2):
        if row[1].value == "Africa/Middle East":
            row[3].value = "other"
    book.cell("benchmark_universe", "id", id="DEMO00009").value = "DEMO00010"
    book.cell("current", "weight", id="GONE").value = 0.1
    book.set_parameter("min_members", 101)
    done = book.recalculated().package
    assert_all_fire(
        failed_checks(done),
        *(
            "region is on the sheet",
            "sector is on the sheet",
            "id of its own",
            "benchmark's regions",
            "benchmark_universe once",
        ),
        *("benchmark's weights add up", "min_members is not above"),
    )
    assert_all_fire(warned_checks(done), "enough eligible", "current weights add up", "held name is in the universe")
    assert_all_fire(warned_checks(done), "every eligible name's segment")


def test_a_given_benchmark_and_a_ranking_that_runs_out_of_rows():
    tables, done = selection.sustainability_sample.sample(), built(selection.sustainability_sample.sample, "plain")
    assert_matches_select(done, tables)
    book = Typing(done)
    book.append("benchmark", tables["benchmark"].head(1))
    for name, value in {"sector_percentile": 0, "region_percentile": 0, "excluded_sector": "None"}.items():
        book.set_parameter(name, value)
    for row in book.book["universe"].iter_rows(min_row=2, max_row=len(tables["universe"]) + 1):
        row[5].value = True  # signatory
    assert_all_fire(failed_checks(book.recalculated().package), "in benchmark once", "row for every eligible name")


def test_the_open_models_checks_fire():
    tables = open_model()
    book = Typing(built(open_model, "plain"))
    actions = edited(tables, "actions", 0, id="UNKNOWN")["actions"].iloc[[0, 1, 2, 3]].copy()
    actions.iloc[2, actions.columns.get_indexer(["type", "amount"])] = "special_dividend", None
    actions.iloc[3, actions.columns.get_indexer(["type", "amount"])] = "special_dividend", 1e6
    book.append("actions", actions)
    for row in book.book["fx"].iter_rows(min_row=2, max_row=120):
        row[1].value = None
    for row in book.book["prices"].iter_rows(min_row=2, max_row=120):
        row[1].value = None
    book.set_parameter("selection_date", 46053)  # 31 January 2026
    book.set_parameter("top_count", 6)
    done = book.recalculated().package
    titles = "reach the selection day", "known security", "has its terms", "listed twice", "below the price", "FX rate"
    assert_all_fire(failed_checks(done), *titles)
    assert_all_fire(warned_checks(done), "are recent", "price at the start", "place is filled")
