"""Small Fund Risk Control inputs."""

import numpy as np

from indexbook.indices.fund_risk_control.sample import sample
from support.cli import rows


def small_funds(**parameters):
    """Four months with a missing NAV, a split, disruptions, a holiday, an FX cross and a discontinued rate."""
    tables = sample("2025-03-03", "2025-07-03")
    prices, rates = tables["prices"], tables["rates"]
    prices.loc[prices["date"] == "2025-04-10", "GOLD"] = np.nan
    prices.loc[prices["date"] >= "2025-05-13", "BONDS"] /= 2
    rates.loc[rates["date"] >= "2025-05-20", "SOFR"] = np.nan
    dollars = tables["fx"].pop("USD")
    return {
        **tables,
        "parameters": {**tables["parameters"], "basket_start_date": "2025-03-06", **parameters},
        "windows": tables["windows"].assign(period=[4, 9]),
        "currencies": rows("""currency,funding_rate,funding_offset,funding_spread,funding_basis,fx_basis,funding_calendar
            EUR,ESTR,,0.2%,,,
            USD,SOFR,2,0.3%,365,365,index"""),
        "fx": tables["fx"].assign(GBPUSD=1.25, GBP=dollars * 1.25),
        "actions": rows("""ex_date,id,type,amount,ratio,withholding_tax
            2025-04-12,EQUITY,dividend,0.6,,
            2025-05-01,EQUITY,special_dividend,1,,30%
            2025-05-13,BONDS,split,,2,
            2025-05-13,BONDS,dividend,0.2,,"""),
        "holidays": rows("calendar,date,status\nindex,2025-05-26,closed\nindex,2025-06-19,closed"),
        "disruptions": rows("date,note\n2025-05-01,Fund gated\n2025-06-11,"),
        "rate_successors": rows("rate,date,successor,spread\nSOFR,2025-05-20,ESTR,1.9%"),
    }
