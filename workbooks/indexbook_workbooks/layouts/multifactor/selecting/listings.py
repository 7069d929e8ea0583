"""The universe as the selection reads it, and where each listing stands in the other tables."""

from dataclasses import replace

from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    NAME,
    ROW,
    above,
    call,
    text_input,
)
from indexbook_workbooks.layouts.proposal.lookups import escaped, group_number, lookup_sheet, rows_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def listings_sheet() -> Sheet:
    """The first step: the most shorted names leave."""
    shorts = "{universe.short_interest[:]}"
    limit = f"IF(COUNT({shorts})=0,0,PERCENTILE({shorts},1-{{$short_interest_tail}}))"
    screen = "universe.free_float_cap", "universe.short_interest", "$short_interest_tail"
    labels = [
        text_input("company", "Company", "universe.company"),
        text_input("country", "Country", "universe.country", LABEL),
        text_input("economy", "Economy", "universe.economy", LABEL),
    ]
    columns = [
        text_input("id", "Id", "universe.id"),
        text_input("name", "Name", "universe.name", NAME),
        *(replace(column, range_name=column.name) for column in labels),
        Column(
            "shorted",
            "Short interest",
            FINE_WEIGHT,
            "2.1",
            "From universe. A missing figure counts as 0.",
            "N({universe.short_interest})",
        ),
        Column(
            "cap",
            "Free float",
            MONEY,
            "2.1",
            "The free float market cap from universe, unless short interest is above the limit.",
            f'IF({above("{shorted}", "{short_limit}")},"",{{universe.free_float_cap}})',
            addin=call("IX_SHORT_INTEREST_SCREEN", *screen),
        ),
    ]
    cells = [Cell("short_limit", "Short interest limit", FINE_WEIGHT, limit, range_name="short_interest_limit")]
    note = "A row for each row of universe, as on every sheet that lists the names. The most shorted leave first."
    return Sheet("listings", "Listings", "The universe", note, "universe", columns, cells, "id")


def lookup_sheets() -> list[Sheet]:
    """The numbers by which formulas find a name's country, economy and company."""
    columns = [
        group_number("country", "listings.country", "countries"),
        group_number("economy", "listings.economy", "economies"),
        Column(
            "segment",
            "Segment number",
            ROW,
            words="The number of its economy within its country.",
            plain="({country_number}-1)*{economies.count}+{economy_number}",
            range_name="segment_number",
        ),
        Column(
            "company_number",
            "Company number",
            ROW,
            words="The row of the company's first listing.",
            plain=f"MATCH({escaped('{listings.company}')},{{listings.company[:]}},0)",
            addin=call("IX_FIND_ROW", "listings.company", "listings.company[:]"),
            range_name="company_number",
        ),
        Column(
            "listings",
            "Listings of the company",
            units.COUNT,
            words="Totals by company are needed only where this is over 1.",
            plain="COUNTIF({company_number[:]},{company_number})",
            addin="IX_GROUP_SUM(1,{listings.company},{listings.company})",
        ),
        Column(
            "split",
            "Economy differs from the first listing's",
            units.FLAG,
            words="A company is ranked for carbon in one economy only.",
            plain="1*(INDEX({economy_number[:]},{company_number})<>{economy_number})",
        ),
    ]
    return [lookup_sheet("listings.id", "universe", columns), rows_sheet("gdp_rows", "gdp", "countries.country")]


def segment_columns(name: str) -> list[Column]:
    """The first columns of a table with a row for every economy in every country. `name` is its guard."""
    country = "INT(({#}-1)/{economies.count})+1"
    economy = f"MOD({{{name}}}-1,{{economies.count}})+1"
    return [
        Column(name, "Segment number", ROW, plain=f'IF(INDEX({{countries.country[:]}},{country})="","",{{#}})'),
        Column("country_number", "Country number", ROW, plain=country),
        Column(
            "country",
            "Country",
            LABEL,
            plain="INDEX({countries.country[:]},{country_number})",
            relevance="housekeeping",
        ),
        Column(
            "economy", "Economy", LABEL, plain=f"INDEX({{economies.economy[:]}},{economy})", relevance="housekeeping"
        ),
    ]


def company_total(name: str, heading: str, weights: str, section: str) -> Column:
    """`weights` is a column of the same table."""
    total = f"SUMIF({{lookup.company_number[:]}},{{lookup.company_number}},{{{weights}[:]}})"
    return Column(
        name,
        heading,
        FINE_WEIGHT,
        section,
        "The total over the company's listings.",
        f"IF({{lookup.listings}}=1,N({{{weights}}}),{total})",
        addin=call("IX_GROUP_SUM", weights, "listings.company", "listings.company"),
    )
