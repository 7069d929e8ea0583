"""The five factors, from fundamentals to final scores, and the statistics that they rest on."""

from indexbook.indices.multifactor.selecting.calculation import FACTORS, LOWER_IS_BETTER
from indexbook_workbooks.layouts.multifactor.selecting.countries import IS_OWN, of_country, stretch
from indexbook_workbooks.layouts.proposal.formulas import LABEL, MONEY, SCORE, above, below, call, copied
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test

LEANING = FACTORS[-2:]
_INVESTABLE = "screens.investable"
_IS_FINANCE = "{universe.economy}={$finance_economy}"


def _unit(factor: str) -> units.Unit:
    return MONEY if factor == "size" else SCORE


def _scored(formula: str) -> str:
    return f'IF({{{_INVESTABLE}}}="","",{formula})'


def _usable(top: str, bottom: str) -> str:
    return f"ISNUMBER({{universe.{top}}}),OR(N({{universe.{bottom}}})>0,AND({{signed}},N({{universe.{bottom}}})<0))"


def _ratio(top: str, bottom: str, then: str = "") -> str:
    return f'IF(AND({_usable(top, bottom)}),{{universe.{top}}}/{{universe.{bottom}}}{then},"")'


def _mean(*names: str) -> str:
    cells = ",".join(f"{{{name}}}" for name in names)
    return f'IF(COUNT({cells})=0,"",AVERAGE({cells}))'


def _call(function: str, fields: str, *settings: str) -> str:
    return call(function, *(f"universe.{name}" for name in fields.split()), _INVESTABLE, *settings)


def _step(name: str, heading: str, section: str, words: str, plain: str, addin: str = SAME_ARRAY) -> Column:
    return Column(name, heading, _unit(name.removeprefix("raw_")), section, words, _scored(plain), addin=addin)


def _raw() -> dict[str, list[Column]]:
    valuation = _call("IX_VALUE_FACTOR", "price book_per_share earnings_per_share enterprise_value ebitda", "signed")
    accounts = "economy sales assets sales_prior assets_prior earnings book_equity free_cash_flow debt"
    turnover = (
        f"IF(AND({_usable('sales', 'assets')},{_usable('sales_prior', 'assets_prior')}),"
        '{universe.sales}/{universe.assets}-{universe.sales_prior}/{universe.assets_prior},"")'
    )
    changes = ["IFERROR({universe.price_1m}/{universe.price_" + f"{months}m}}-1,0)" for months in (12, 6)]
    known = "COUNT({universe.price_12m},{universe.price_6m})"
    momentum = f'IF(COUNT({{universe.price_1m}})*{known}=0,"",({"+".join(changes)})/{known})'
    positive = "Empty unless the denominator is positive."
    return {
        "value": [
            _step("to_book", "Price to book", "7.1", positive, _ratio("price", "book_per_share"), valuation),
            _step("to_earnings", "Price to earnings", "7.1", positive, _ratio("price", "earnings_per_share")),
            _step("to_ebitda", "EV to EBITDA", "7.1", positive, _ratio("enterprise_value", "ebitda")),
            _step(
                "raw_value", "Value", "7.1", "The mean of those three.", _mean("to_book", "to_earnings", "to_ebitda")
            ),
        ],
        "quality": [
            _step(
                "turnover",
                "Change in asset turnover",
                "7.2",
                "Sales over assets, less the same a year before.",
                f'IF({_IS_FINANCE},"",{turnover})',
                _call("IX_QUALITY_FACTOR", accounts, "signed", "$finance_economy"),
            ),
            _step(
                "profitability",
                "Profitability",
                "7.2",
                "Earnings over book equity.",
                f'IF({_IS_FINANCE},"",{_ratio("earnings", "book_equity")})',
            ),
            _step(
                "coverage",
                "Coverage",
                "7.2",
                "Free cash flow over debt.",
                f'IF({_IS_FINANCE},"",{_ratio("free_cash_flow", "debt")})',
            ),
            _step(
                "raw_quality",
                "Quality",
                "7.2",
                "The mean of those three or, in finance, earnings over assets.",
                f"IF({_IS_FINANCE},{_ratio('earnings', 'assets')},{_mean('turnover', 'profitability', 'coverage')})",
            ),
        ],
        "size": [
            _step(
                "raw_size",
                "Size",
                "7.5",
                "The company's total market cap.",
                'IF(ISNUMBER({universe.total_cap}),{universe.total_cap},"")',
                _call("IX_KEEP_WHERE", "total_cap"),
            )
        ],
        "momentum": [
            _step(
                "raw_momentum",
                "Momentum",
                "7.3",
                "The mean of the price changes from twelve and from six months ago to one month ago.",
                momentum,
                _call("IX_MOMENTUM_FACTOR", "price_1m price_6m price_12m"),
            )
        ],
        "investment": [
            _step(
                "raw_investment",
                "Investment",
                "7.4",
                "The growth in total assets.",
                _ratio("assets", "assets_prior", "-1"),
                _call("IX_INVESTMENT_FACTOR", "assets assets_prior", "signed"),
            )
        ],
    }


def _standardised(factor: str) -> list[Column]:
    raw, kept, z, title = f"{{raw_{factor}}}", f"{{kept_{factor}}}", f"{{z_{factor}}}", factor.capitalize()
    low, high, mean, spread = (of_country(f"statistics.{part}_{factor}") for part in ("low", "high", "mean", "spread"))
    lower_is_better = factor in LOWER_IS_BETTER
    filled = f'IF({z}="",N(INDEX({{segments.median_{factor}[:]}},{{screens.segment}})),{z})'
    score = call("IX_FACTOR_SCORE", f"z_{factor}", "universe.country", "universe.economy", _INVESTABLE)
    return [
        Column(
            f"kept_{factor}",
            f"{title}, winsorized",
            _unit(factor),
            "2.3 I.2",
            "Held between the country's lower and upper percentiles.",
            f'IF({raw}="","",MIN(MAX({raw},{low}),{high}))',
            addin=call("IX_WINSORIZE", f"raw_{factor}", "universe.country", "$winsor_tail"),
        ),
        Column(
            f"z_{factor}",
            f"{title} Z-score",
            SCORE,
            "2.3 I.3, I.4",
            "Standard deviations from the country's mean, within the limit; 0 if there is no spread.",
            f'IF({kept}="","",IF({spread}=0,0,MAX(-{{$z_limit}},MIN({{$z_limit}},({kept}-{mean})/{spread}))))',
            addin=call("IX_ZSCORE", f"kept_{factor}", "universe.country", "$z_limit"),
        ),
        Column(
            factor,
            f"{title} score",
            SCORE,
            "2.3 I.4 to I.6",
            "1 + Z above zero, otherwise 1 / (1 - Z). A missing Z is the segment's median."
            + " Z's sign is reversed, since lower is better." * lower_is_better,
            _scored(f"(1+ABS({filled}))^({'-' * lower_is_better}SIGN({filled}))"),
            addin=score[:-1] + ",TRUE" * lower_is_better + ")",
        ),
    ]


def _tail(factor: str) -> Column:
    score = f"{{{factor}}}"
    top, bottom = of_country(f"statistics.top_{factor}"), of_country(f"statistics.bottom_{factor}")
    return Column(
        f"{factor}_tail",
        f"{factor.capitalize()} tail",
        units.Unit("1 top, -1 bottom", "0", 11),
        "GKM-7",
        "Whether the score is in its country's top or bottom tail.",
        _scored(f"({above(score, top)})-({below(score, bottom)})"),
        addin=call("IX_TAILS", factor, "universe.country", "$review_tail"),
    )


def scores_sheet() -> Sheet:
    columns = [copied("id", "Id", "universe.id")]
    for factor, steps in _raw().items():
        columns += [*steps, *_standardised(factor), *([_tail(factor)] if factor in LEANING else [])]
    cells = [Cell("signed", "GKM-5 as printed", units.NUMBER, switch_test("GKM-5"))]
    note = "Only investable names are scored. A higher score is better, and 1 is the country's middle."
    return Sheet("scores", "Scores", "Factor scores", note, "universe", columns, cells, "id")


def statistics_sheet() -> Sheet:
    def own(column: str) -> str:
        return f'IF({IS_OWN},{stretch(f"scores.{column}")},"")'

    def percentile(name: str, heading: str, column: str, share: str, section: str) -> Column:
        unit = SCORE if column in FACTORS else _unit(column.removeprefix("raw_"))
        formula = f'IFERROR(PERCENTILE({own(column)},{share}),"")'
        return Column(name, heading, unit, section, "Over the country's investable names.", formula, is_array=True)

    columns = [copied("country", "Country", "gdp.country", LABEL)]
    for factor in FACTORS:
        title, low, high = factor.capitalize(), f"{{low_{factor}}}", f"{{high_{factor}}}"
        mean = f'IF({low}="","",AVERAGEIF({{screens.country_row[:]}},{{#}},{{scores.kept_{factor}[:]}}))'
        spread = f'IF({low}="","",IF({above(high, low)},STDEV({own(f"kept_{factor}")}),0))'
        words = "Of the winsorized values."
        columns += [
            percentile(f"low_{factor}", f"{title}: lower percentile", f"raw_{factor}", "{$winsor_tail}", "2.3 I.2"),
            percentile(f"high_{factor}", f"{title}: upper percentile", f"raw_{factor}", "1-{$winsor_tail}", "2.3 I.2"),
            Column(f"mean_{factor}", f"{title}: mean", _unit(factor), "2.3 I.3", words, mean),
            Column(f"spread_{factor}", f"{title}: deviation", _unit(factor), "GKM-6", words, spread, is_array=True),
        ]
        if factor in LEANING:
            columns += [
                percentile(f"bottom_{factor}", f"{title}: bottom tail under", factor, "{$review_tail}", "GKM-7"),
                percentile(f"top_{factor}", f"{title}: top tail over", factor, "1-{$review_tail}", "GKM-7"),
            ]
    note = "What the scores are measured against."
    return Sheet("statistics", "Statistics", "Factor statistics by country", note, "gdp", columns, guard="country")
