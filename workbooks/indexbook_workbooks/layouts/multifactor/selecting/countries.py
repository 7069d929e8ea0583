"""The country weights, and how other sheets read one country's names."""

from indexbook_workbooks.layouts.proposal.formulas import FINE_WEIGHT, LABEL, MONEY, call, copied, match, row_in
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet

_BOUNDS = ("floor", "cap")


def stretch(column: str, owner: str = "countries.") -> str:
    """A `sheet.column` from the country's first name to its last.

    Other countries' names may lie between, so formulas still test each row. Keeping a country together is faster.
    """
    return f"INDEX(INDEX({{{column}[:]}},{{{owner}first}}):INDEX({{{column}[:]}},{{{owner}last}}),0,0)"


IS_OWN = f"({stretch('screens.country_row')}={{#}})"


def total(weights: str) -> str:
    return f"SUMIF({{screens.country_row[:]}},{{#}},{{{weights}[:]}})"


def of_country(column: str) -> str:
    """For a name's row: its country's entry in a `sheet.column`."""
    return f"INDEX({{{column}[:]}},{{screens.country_row}})"


def countries_sheet() -> Sheet:
    names = "{screens.country_row[:]}"
    last = f"SUMPRODUCT(MAX(({names}={{#}})*ROW({names})))-ROW({{screens.country_row[first]}})+1"
    columns = [
        copied("country", "Country", "gdp.country", LABEL),
        row_in("own_row", "First row with this country", "gdp.country", "gdp.country"),
        Column(
            "first",
            "First name",
            units.ROW,
            words="The first row of the universe that has this country.",
            plain=f"MAX(1,{match('{country}', '{universe.country[:]}')})",
        ),
        Column("last", "Last name", units.ROW, words="The last such row.", plain=f"MAX({{first}},{last})"),
        Column(
            "market_cap",
            "Free float",
            MONEY,
            "2.2 I.1",
            "The total over the country's names in the universe.",
            total("screens.cap"),
            addin=call("IX_GROUP_SUM", "screens.cap[:]", "universe.country[:]", "gdp.country"),
        ),
        Column("market", "Market weight", FINE_WEIGHT, "2.2 I.1", "Its share.", "{market_cap}/SUM({market_cap[:]})"),
        Column(
            "gdp_weight",
            "GDP weight",
            FINE_WEIGHT,
            "2.2 I.1",
            "Its share of the GDP of the countries that have names.",
            'IF({market_cap}>0,N({gdp.gdp})/SUMIF({market_cap[:]},">0",{gdp.gdp[:]}),0)',
        ),
        Column(
            "blend",
            "Blend",
            FINE_WEIGHT,
            "2.2 I.1",
            "The two weights, averaged.",
            "(1-{$gdp_share})*{market}+{$gdp_share}*{gdp_weight}",
        ),
        *_turning_points(),
        Column(
            "capped",
            "Capped weight",
            FINE_WEIGHT,
            "2.2 I.1",
            "The blend plus the common amount, held between the country's floor and cap.",
            "MEDIAN({$country_floor}*{market},{blend}+{amount},{$country_cap}*{market})",
            addin=call("IX_COUNTRY_WEIGHTS", "market_cap", "gdp.gdp", "$gdp_share", "$country_floor", "$country_cap"),
        ),
        Column(
            "current", "Current weight", FINE_WEIGHT, words="The total that is held now.", plain=total("names.current")
        ),
        Column(
            "proposed", "Proposed weight", FINE_WEIGHT, words="The total that is proposed.", plain=total("names.weight")
        ),
    ]
    note = "The total weight is linear between turning points, so the common amount lies between the two round 100%."
    return Sheet("countries", "Countries", "Country weights", note, "gdp", columns, _common_amount(), "country")


def _turning_points() -> list[Column]:
    def beyond(bound: str) -> str:
        points = f"{{turn@{bound}[:]}}"
        return f'{{turn}}*COUNTIF({points},"<"&{{turn}})-SUMIF({points},"<"&{{turn}})'

    return [
        Column(
            "turn",
            "Amount that puts it at its",
            FINE_WEIGHT,
            "GKM-2",
            "What would have to be added to the blend to reach the bound.",
            {bound: f"{{$country_{bound}}}*{{market}}-{{blend}}" for bound in _BOUNDS},
            keys=_BOUNDS,
        ),
        Column(
            "total_at",
            "Total weight at that amount",
            FINE_WEIGHT,
            "GKM-2",
            "All countries' weights, if every blend gained that amount and was held within its bounds.",
            f"{{$country_floor}}+{beyond('floor')}-({beyond('cap')})",
            keys=_BOUNDS,
        ),
    ]


def _common_amount() -> list[Cell]:
    turns, totals = "{turn[:,*]}", "{total_at[:,*]}"
    return [
        Cell("under", "Points under 100%", units.COUNT, f'MEDIAN(1,COUNTIF({totals},"<1"),COUNT({totals})-1)'),
        Cell("total_before", "Total before", FINE_WEIGHT, f"SMALL({totals},{{under}})"),
        Cell("total_after", "Total after", FINE_WEIGHT, f"SMALL({totals},{{under}}+1)"),
        Cell(
            "part",
            "Part of the way",
            units.RATIO,
            "IF({total_after}={total_before},0,MEDIAN(0,(1-{total_before})/({total_after}-{total_before}),1))",
        ),
        Cell(
            "amount",
            "Common amount",
            FINE_WEIGHT,
            f"(1-{{part}})*SMALL({turns},{{under}})+{{part}}*SMALL({turns},{{under}}+1)",
        ),
    ]
