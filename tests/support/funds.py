"""Small Fund Risk Control inputs."""

import numpy as np

from indexbook.indices.fund_risk_control.sample import sample
from indexbook.steps.fund_schedule import ADJUSTMENTS, FREQUENCIES
from indexbook.steps.fund_volatility import RETURN_METHODS, VOLATILITY_METHODS
from support.cli import rows


def small_funds(**parameters):
    """Four months with a missing NAV, a split, disruptions, a holiday, an FX cross and a discontinued rate.

    The disruption of 11 June has no NAV of one fund, and puts a dividend and the next day's split into one return.
    """
    tables = sample("2025-03-03", "2025-07-03", seed=5)
    prices, rates = tables["prices"], tables["rates"]
    prices.loc[prices["date"] == "2025-04-10", "GOLD"] = np.nan
    prices.loc[prices["date"] >= "2025-05-13", "BONDS"] /= 2
    prices.loc[prices["date"] >= "2025-06-12", "EQUITY"] /= 3
    prices.loc[prices["date"] == "2025-06-11", "GOLD"] = np.nan
    rates.loc[rates["date"] >= "2025-05-20", "SOFR"] = np.nan
    dollars = tables["fx"].pop("USD")
    return {
        **tables,
        "parameters": {**tables["parameters"], "basket_start_date": "2025-03-06", **parameters},
        "windows": tables["windows"].assign(period=[4, 9]),
        "currencies": rows("""
            currency,funding_rate,funding_offset,funding_spread,funding_basis,fx_basis,funding_calendar
            EUR,ESTR,,0.002,,,
            USD,SOFR,2,0.003,365,365,index"""),
        "fx": tables["fx"].assign(GBPUSD=1.25, GBP=dollars * 1.25),
        "actions": rows("""ex_date,id,type,amount,ratio,withholding_tax
            2025-04-12,EQUITY,dividend,0.6,,
            2025-05-01,EQUITY,special_dividend,1,,0.3
            2025-05-13,BONDS,split,,2,
            2025-05-13,BONDS,dividend,0.2,,
            2025-06-12,EQUITY,split,,3,
            2025-06-11,EQUITY,dividend,1.5,,"""),
        "holidays": rows("calendar,date,status\nindex,2025-05-26,closed\nindex,2025-06-19,closed"),
        "disruptions": rows("date,note\n2025-05-01,Fund gated\n2025-06-11,"),
        "rate_successors": rows("rate,date,successor,spread\nSOFR,2025-05-20,ESTR,0.019"),
    }


def drawn_parameters(seed):
    """A combination that the guideline defines. Consecutive seeds run through each method and index type."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    kinds = [("total return", "spot"), ("excess return", "spot"), ("total return", "hedged")]
    index_type, fx_format = [*kinds, ("excess return basket", "spot")][seed % 4]
    rebalance = pick("weekly", "monthly", "monthly", "monthly", *FREQUENCIES)
    days = () if rebalance == "weekly" else (1, 10, 11, 18, 19, 31)
    return {
        "index_type": index_type,
        "fx_format": fx_format,
        "volatility_method": VOLATILITY_METHODS[seed % 5],
        "return_method": RETURN_METHODS[(seed + seed // 4) % 4],
        "as_printed": pick("", "", "FRC-2", "FRC-3"),
        "start_date": "2025-03-31",
        "target_volatility": pick(0.04, 0.08, 0.12),
        "max_exposure": pick(1.0, 1.5, 2.0),
        "band": pick(0.0, 0.05, 0.2),
        "exposure_lag": pick(0, 1, 2, 3),
        "volatility_lag": pick(0, 1, 2),
        "return_lag": pick(0, 1, 2),
        "cash_offset": pick(0, 1, 2, 5),
        "cash_spread": pick(0.0, -0.001),
        "cash_calendar": pick("weekdays", "index"),
        "fx_hedging_cost": pick(0.0, 0.0002),
        "reset": pick(*FREQUENCIES[:5]),
        "rebalance": rebalance,
        "rebalance_day": pick("first", "last", *days),
        "rebalance_adjust": pick(*ADJUSTMENTS),
        "rebalance_lag": pick(0, 0, 1, 3),
    }
