"""The country weights, and how other tables read one country's names."""

from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    call,
    repeated,
    row_number,
    text_input,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_BOUNDS = ("floor", "cap")

# In a table that begins with `country_columns`: an array that is TRUE for this country's names.
IS_OWN = "{lookup.country_number[:]}={number}"


def country_columns(name: str = "country") -> list[Column]:
    """The first columns of a table with a row for each country. Trace leaves it out unless `name` is country."""
    return [repeated(name, "Country", "countries.country", LABEL), row_number("number", "No.")]


def total(weights: str) -> str:
    """For a country's row: the total of a `sheet.column` over its names."""
    return f"SUMIF({{lookup.country_number[:]}},{{number}},{{{weights}[:]}})"


def held_total(among: str) -> str:
    """For a country's row: the current weight of its names that have a weight in the `sheet.column` `among`."""
    return f'SUMIFS({{weighting.current[:]}},{{lookup.country_number[:]}},{{number}},{{{among}[:]}},">0")'


def of_country(column: str) -> str:
    """For a name's row: its country's entry in a `sheet.column`."""
    return f"INDEX({{{column}[:]}},{{lookup.country_number}})"


def countries_sheet() -> Sheet:
    """Each country's blend of market and GDP weight, held within its bounds."""

    def step(name: str, heading: str, words: str, plain: str, addin: str | None = None) -> Column:
        return Column(name, heading, FINE_WEIGHT, "2.2 I.1", words, plain, addin=addin)

    columns = [
        text_input("country", "Country", "gdp.country", LABEL),
        row_number("number", "No."),
        Column(
            "market_cap",
            "Country's free float",
            MONEY,
            "2.2 I.1",
            "The total over its names in the universe.",
            total("listings.cap"),
            addin=call("IX_GROUP_SUM", "listings.cap[:]", "listings.country[:]", "gdp.country"),
        ),
        Column(
            "gdp",
            "GDP",
            MONEY,
            "2.2 I.1",
            "From gdp. A country without names counts as 0.",
            "IF({market_cap}>0,N({gdp.gdp}),0)",
        ),
        step("market", "Market weight", "Its share of all free float.", "{market_cap}/SUM({market_cap[:]})"),
        step("gdp_weight", "GDP weight", "Its share of all GDP.", "{gdp}/SUM({gdp[:]})"),
        step("blend", "Blend", "The two weights, averaged.", "(1-{$gdp_share})*{market}+{$gdp_share}*{gdp_weight}"),
        step("floor", "Country's floor", "A multiple of its market weight.", "{$country_floor}*{market}"),
        step("cap", "Country's cap", "A multiple of its market weight.", "{$country_cap}*{market}"),
        step(
            "capped",
            "Country's weight",
            "The blend plus an amount that is common to all countries, held between the floor and the cap.",
            "MIN(MAX({blend}+{amount},{floor}),{cap})",
            call("IX_COUNTRY_WEIGHTS", "market_cap", "gdp.gdp", "$gdp_share", "$country_floor", "$country_cap"),
        ),
        *_turning_points(),
    ]
    note = (
        "The common amount brings the total to 100%. The columns on the right try each amount at which a country "
        "meets a bound. The total is a straight line between them, so the figures above find the amount exactly."
    )
    return Sheet("countries", "Countries", "Country weights", note, "gdp", columns, _common_amount(), "country")


def _turning_points() -> list[Column]:
    under_cap = "IF({turn}>{turn@cap[:]},{cap[:]},{blend[:]}+{turn})"
    return [
        Column(
            "turn",
            "Amount that puts it at its",
            FINE_WEIGHT,
            "GKM-2",
            "What would have to be added to the blend to reach the bound.",
            {bound: f"{{{bound}}}-{{blend}}" for bound in _BOUNDS},
            keys=_BOUNDS,
            relevance="housekeeping",
        ),
        Column(
            "total_at",
            "Total weight at that amount",
            FINE_WEIGHT,
            "GKM-2",
            "All countries' weights, if every blend gained that amount and was held within its bounds.",
            f'SUM(IF({{blend[:]}}="",0,IF({{turn}}<{{turn@floor[:]}},{{floor[:]}},{under_cap})))',
            keys=_BOUNDS,
            is_array=True,
            relevance="housekeeping",
        ),
    ]


def _common_amount() -> list[Cell]:
    turns, totals = "{turn[:,*]}", "{total_at[:,*]}"
    part = "IFERROR(MEDIAN(0,(1-{before})/({after}-{before}),1),0)"
    amount = f"(1-{{part}})*SMALL({turns},{{under}})+{{part}}*SMALL({turns},{{under}}+1)"
    return [
        Cell("under", "Totals under 100%", units.COUNT, f'MEDIAN(1,COUNTIF({totals},"<1"),COUNT({totals})-1)'),
        Cell("before", "Last of them", FINE_WEIGHT, f"SMALL({totals},{{under}})"),
        Cell("after", "The next total", FINE_WEIGHT, f"SMALL({totals},{{under}}+1)"),
        Cell("part", "Part of the way to it", units.RATIO, part),
        Cell("amount", "Common amount", FINE_WEIGHT, amount, range_name="common_amount"),
    ]
