"""The five raw factors, each beside the figures that it is made from (section 7)."""

from indexbook_workbooks.layouts.proposal.formulas import MONEY, SCORE, call, field, repeated, row_number
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test

_AMOUNT, _PER_SHARE = MONEY.labelled(""), units.Unit("", "#,##0.00", 12)
_POSITIVE = "Empty unless the denominator is positive (GKM-5)."


def factors_sheet() -> Sheet:
    """Only investable names have figures here, so only they are scored."""
    columns = [
        repeated("id", "Id", "listings.id"),
        row_number(),
        *_value(),
        *_quality(),
        _figure("size", "Size: total market cap", MONEY, "7.5", "total_cap"),
        *_momentum(),
        _step(
            "investment",
            "Investment",
            "7.4",
            "The growth in total assets.",
            f'IFERROR({_over("assets", "assets_prior")}-1,"")',
            _call("IX_INVESTMENT_FACTOR", "assets assets_prior", "signed"),
        ),
    ]
    cells = [Cell("signed", "GKM-5 as printed", units.FLAG, f"1*{switch_test('GKM-5')}", range_name="keep_negatives")]
    note = "Only investable names have figures here. A ratio is empty if one of its figures is missing."
    return Sheet("factors", "Factors", "Raw factors", note, "universe", columns, cells, "id")


def _figure(name: str, heading: str, unit: units.Unit, section: str = "", source: str = "") -> Column:
    source = source or name
    plain = f'IF(OR({{screens.investable}}="",{field(source)}=""),"",{field(source)})'
    addin = call("IX_KEEP_WHERE", f"universe.{source}", "screens.investable")
    return Column(name, heading, unit, section, f"The column {source} of universe.", plain, addin=addin)


def _step(name: str, heading: str, section: str, words: str, plain: str, addin: str = SAME_ARRAY) -> Column:
    return Column(name, heading, SCORE, section, words, plain, addin=addin)


def _call(function: str, figures: str, *settings: str) -> str:
    return call(function, *figures.split(), "screens.investable", *settings)


def _over(top: str, bottom: str) -> str:
    """An error if a figure is missing, or if the denominator does not count."""
    return f"{{{top}}}/IF({{signed}},{{{bottom}}},MAX({{{bottom}}},0))"


def _ratio(top: str, bottom: str) -> str:
    return f'IFERROR({_over(top, bottom)},"")'


def _mean(*names: str) -> str:
    return f'IFERROR(AVERAGE({",".join(f"{{{name}}}" for name in names)}),"")'


def _value() -> list[Column]:
    valuation = _call("IX_VALUE_FACTOR", "price book eps enterprise_value ebitda", "signed")
    return [
        _figure("price", "Price", _PER_SHARE),
        _figure("book", "Book value per share", _PER_SHARE, source="book_per_share"),
        _figure("eps", "Earnings per share", _PER_SHARE, source="earnings_per_share"),
        _figure("enterprise_value", "Enterprise value", _AMOUNT),
        _figure("ebitda", "EBITDA", _AMOUNT),
        _step("to_book", "Price to book", "7.1", _POSITIVE, _ratio("price", "book"), valuation),
        _step("to_earnings", "Price to earnings", "7.1", _POSITIVE, _ratio("price", "eps")),
        _step("to_ebitda", "EV to EBITDA", "7.1", _POSITIVE, _ratio("enterprise_value", "ebitda")),
        _step("value", "Value", "7.1", "The mean of the ratios it has.", _mean("to_book", "to_earnings", "to_ebitda")),
    ]


def _quality() -> list[Column]:
    def by_economy(in_finance: str, otherwise: str) -> str:
        return f"IF({{listings.economy}}={{$finance_economy}},{in_finance},{otherwise})"

    figures = {
        "sales": "Sales",
        "assets": "Assets",
        "sales_prior": "Sales, the year before",
        "assets_prior": "Assets, the year before",
        "earnings": "Earnings",
        "book_equity": "Book equity",
        "free_cash_flow": "Free cash flow",
        "debt": "Debt",
    }
    turnover = f'IFERROR({_over("sales", "assets")}-{_over("sales_prior", "assets_prior")},"")'
    return [
        *(_figure(name, heading, _AMOUNT) for name, heading in figures.items()),
        _step(
            "turnover",
            "Change in asset turnover",
            "7.2",
            "Sales over assets, less the same a year before. Not used in finance.",
            by_economy('""', turnover),
            _call("IX_QUALITY_FACTOR", " ".join(["listings.economy", *figures]), "signed", "$finance_economy"),
        ),
        _step(
            "profitability",
            "Profitability",
            "7.2",
            "Earnings over book equity. Not used in finance.",
            by_economy('""', _ratio("earnings", "book_equity")),
        ),
        _step(
            "coverage",
            "Coverage",
            "7.2",
            "Free cash flow over debt. Not used in finance.",
            by_economy('""', _ratio("free_cash_flow", "debt")),
        ),
        _step(
            "quality",
            "Quality",
            "7.2",
            "The mean of the ratios it has or, in finance, earnings over assets.",
            by_economy(_ratio("earnings", "assets"), _mean("turnover", "profitability", "coverage")),
        ),
    ]


def _momentum() -> list[Column]:
    ratios = "+".join(f"IFERROR({{price_1m}}/{{price_{months}m}}-1,0)" for months in (12, 6))
    return [
        _figure("price_1m", "Price a month ago", _PER_SHARE),
        _figure("price_6m", "Price 6 months ago", _PER_SHARE),
        _figure("price_12m", "Price 12 months ago", _PER_SHARE),
        _step(
            "momentum",
            "Momentum",
            "7.3",
            "The mean of the price changes from twelve and from six months ago to one month ago.",
            f'IF({{price_1m}}="","",IFERROR(({ratios})/COUNT({{price_12m}},{{price_6m}}),""))',
            _call("IX_MOMENTUM_FACTOR", "price_1m price_6m price_12m"),
        ),
    ]
