import pandas as pd
import pytest

import indexbook
from support.cli import rows
from support.selection import changed, edited, shuffled, sustainability


def by_hand(**parameters):
    """Five eligible names. LOW1 and LOW2 only set the percentiles, which are at 0%."""
    universe = rows(
        """id,region,sector,currency,esg_score,free_float_cap,adv,adr_id,adr_adv
        A,Europe,Finance,EUR,90,4e9,5e9,A-ADR,9e9
        B,Europe,Finance,EUR,80,1e9,5e9,,
        C,Europe,Utilities,EUR,70,2e9,4e8,,
        D,Asia,Utilities,INR,60,2e9,5e9,D-ADR,9e9
        E,Asia,Utilities,INR,50,1e9,5e9,E-ADR,1e6
        LOW1,Europe,Finance,EUR,10,1e9,5e9,,
        LOW2,Asia,Utilities,INR,10,1e9,5e9,,"""
    )
    earnings = {f"{kind}_{year}": 1 for kind in ("ebit", "ebt") for year in (1, 2, 3)}
    conduct = {"public": True, "signatory": True, "tobacco": False, "ungc_breach": False, "controversy": 3}
    benchmark = "region,sector,weight\nEurope,Finance,0.45\nEurope,Utilities,0.2\nAsia,Utilities,0.3\nAsia,Energy,0.05"
    limits = {"sector_percentile": 0, "region_percentile": 0, "constrained_cap": 0.5, "weight_cap": 0.5}
    return {
        "parameters": {"methodology": "sustainability-vc", "selection_date": "2025-09-24", **limits, **parameters},
        "universe": universe.assign(**earnings, **conduct),
        "benchmark": rows(benchmark),
    }


def weights(tables):
    return indexbook.select(tables).set_index("id")["weight"].to_dict()


def test_all_ten_steps_by_hand():
    # Step 5: A 36%, B 9%, and C its liquidity cap, 4e8 x 8% x 5 / 2e9 = 8%. Step 6 scales Europe from 53% to 65%,
    # which keeps C under 1.25 x 8%, and Asia from 30% to 35%. Only D is emerging and has a liquid receipt.
    europe, asia = 0.65 / 0.53, 0.35 / 0.3
    expected = {"A": 0.36 * europe, "B": 0.09 * europe, "C": 0.08 * europe, "D-ADR": 0.2 * asia, "E": 0.1 * asia}
    with pytest.warns(indexbook.IndexbookWarning, match="Only 5 names are eligible"):
        assert weights(by_hand()) == pytest.approx(expected)


def test_step_7_fills_a_region_from_its_uncapped_names():
    # Without headroom C stays at 8%, and A and B share the other 57% of Europe four to one.
    assert weights(by_hand(adv_headroom=1)) == pytest.approx(
        {"A": 0.456, "B": 0.114, "C": 0.08, "D-ADR": 0.35 * 2 / 3, "E": 0.35 / 3}
    )


@pytest.mark.parametrize(("traded", "listed"), [(1e9, "D-ADR"), (9e8, "D")])
def test_a_receipt_may_carry_a_quarter_more_than_its_liquidity_cap(traded, listed):
    # D's weight is 23.3%. The receipt's limit is 1.25 x traded x 8% x 5 / 2e9: 25% and 22.5%.
    assert listed in weights(edited(by_hand(), "universe", 3, adr_adv=traded))


def test_equal_scores_rank_by_the_larger_free_float():
    everything = indexbook.select(edited(by_hand(), "universe", 2, esg_score=80), everything=True)
    assert everything.set_index("id")["rank"][["C", "B"]].tolist() == [2, 3]


def test_too_many_names_lower_the_multiplier_until_one_no_longer_fits():
    # At 40% / 0.8888 = 45.005%, A alone uses up European finance.
    everything = indexbook.select(by_hand(min_members=4, max_members=4), everything=True).set_index("id")
    assert everything["reason"].to_dict() == {
        **dict.fromkeys(["A", "C", "D-ADR", "E"], "Selected"),
        "B": "No allocation left",
        **dict.fromkeys(["LOW1", "LOW2"], "ESG low in sector"),
    }


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"controversy": 4}, "Controversy"),
        ({"controversy": None}, "No value: controversy"),
        ({"adv": 9_999_999}, "Low ADV"),
        ({"adv": 10_000_000, "free_float_cap": 500_000_000, "ebit_1": -9}, "Selected"),
        ({"ebt_1": -2}, "No profit"),
        ({"ebt_1": None}, "No value: earnings"),
        ({"sector": "Energy"}, "Excluded sector"),
    ],
)
def test_screens(cells, reason):
    everything = indexbook.select(edited(by_hand(), "universe", 1, **cells), everything=True)
    assert everything.set_index("id")["reason"]["B"] == reason


def test_a_built_benchmark_has_only_liquid_stocks_of_classified_markets():
    stocks = rows(
        """id,region,sector,market,market_cap,adv
        1,Europe,Finance,developed,45,1500000
        2,Europe,Utilities,developed,20,2000000
        3,Asia,Utilities,emerging,30,2000000
        4,Asia,Energy,emerging,5,2000000
        5,Asia,Utilities,other,99,2000000
        6,Europe,Finance,developed,99,1499999"""
    )
    tables = {name: table for name, table in by_hand().items() if name != "benchmark"}
    assert weights({**tables, "benchmark_universe": stocks}) == pytest.approx(weights(by_hand()))


def test_shuffling_the_rows_changes_no_weight():
    assert weights(shuffled(sustainability(), 1)) == pytest.approx(weights(sustainability()), abs=1e-12)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (edited(by_hand(), "benchmark", 1, sector="Utility"), "the target is 5; it has no Utilities in Europe"),
        (edited(by_hand(), "benchmark", 1, weight=0.1), "the weights add up to 90.00%"),
        (edited(by_hand(), "universe", 4, adr_id="B"), "B is already in use"),
        (changed(by_hand(), weight_cap=0.1), "5 names with a weight cannot reach 100%"),
        (changed(by_hand(), min_adv=1e12), "no name passes the screens; the commonest reason is 'Low ADV'"),
        ({**by_hand(), "benchmark": pd.DataFrame(columns=["region", "sector", "weight"])}, "benchmark has no rows"),
    ],
)
def test_bad_input_is_named(tables, message):
    with pytest.raises(indexbook.InputError, match=message):
        indexbook.select(tables)
