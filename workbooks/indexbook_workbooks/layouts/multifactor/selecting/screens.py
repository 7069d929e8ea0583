"""From the universe to the investable names: the screens, the country weights and the economies."""

from collections.abc import Sequence

from indexbook.steps.selecting import investable as reasons
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    REASON,
    above,
    below,
    call,
    copied,
    first_that_holds,
    row_in,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test

_INTENSITY = units.Unit("per USD", "0.000E+00", 12)
_COAL = ("coal_extraction", "coal_power", "coal_support")


def company_total(name: str, heading: str, weights: str, section: str) -> Column:
    """`weights` is a column of the same sheet."""
    total = f"SUMIF({{screens.company_row[:]}},{{screens.company_row}},{{{weights}[:]}})"
    return Column(
        name,
        heading,
        FINE_WEIGHT,
        section,
        "The total over the company's listings.",
        f"IF({{screens.listings}}=1,N({{{weights}}}),{total})",
        addin=call("IX_GROUP_SUM", weights, "universe.company", "universe.company"),
    )


def screens_sheet() -> Sheet:
    note = "A row for each row of universe. An empty weight means that the name is out by then."
    columns = [*_places(), *_weights(), *_carbon(), *_exclusions()]
    return Sheet("screens", "Screens", "Screens", note, "universe", columns, _cells(), "id")


def _cells() -> list[Cell]:
    shorts = "{universe.short_interest[:]}"
    deciding = "LARGE({refined[:]},{$target_count}+({surplus}<0))"
    steps = f"INT(ROUND(({deciding}-{{$cutoff_start}})/{{$cutoff_step}},9))+({{surplus}}<0)+{{cross}}*SIGN({{surplus}})"
    return [
        Cell(
            "short_limit",
            "Short interest limit",
            FINE_WEIGHT,
            f"IF(COUNT({shorts})=0,0,PERCENTILE({shorts},1-{{$short_interest_tail}}))",
        ),
        Cell("cross", "GKM-3 as printed", units.NUMBER, switch_test("GKM-3")),
        Cell(
            "surplus",
            "Over target at first",
            units.COUNT,
            'COUNTIF({refined[:]},">="&{$cutoff_start}*(1-{names.equal}))-{$target_count}',
        ),
        Cell(
            "cutoff",
            "Cutoff",
            FINE_WEIGHT,
            "IF({surplus}=0,{$cutoff_start},IF(COUNT({refined[:]})<={$target_count},0,"
            f"MAX(0,{{$cutoff_start}}+{{$cutoff_step}}*({steps}))))",
            call("IX_WEIGHT_CUTOFF", "refined[:]", "$target_count", "$cutoff_start", "$cutoff_step", "cross"),
        ),
    ]


def _places() -> list[Column]:
    return [
        copied("id", "Id", "universe.id"),
        copied("country", "Country", "universe.country", LABEL),
        row_in("own_row", "First row with this id", "universe.id", "universe.id"),
        row_in("country_row", "Row in Countries", "universe.country", "gdp.country"),
        row_in("economy_row", "Row in Economies", "universe.economy", "economies.economy"),
        Column(
            "segment",
            "Row in Segments",
            units.ROW,
            section="GKM-6",
            words="The row for its economy within its country.",
            plain="({country_row}-1)*{economies.count}+{economy_row}",
        ),
        row_in("company_row", "First row of the company", "universe.company", "universe.company"),
        Column(
            "listings",
            "Listings of the company",
            units.COUNT,
            section="2.3 II",
            words="How many rows of the universe belong to the company.",
            plain="COUNTIF({company_row[:]},{company_row})",
            addin="IX_GROUP_SUM(1,{universe.company},{universe.company})",
        ),
        Column(
            "split",
            "Economy differs from that row's",
            units.FLAG,
            section="GKM-4",
            words="A company is ranked in one economy only.",
            plain="IF({company_row}={#},0,1*(INDEX({economy_row[:]},{company_row})<>{economy_row}))",
        ),
    ]


def _weights() -> list[Column]:
    too_small = {
        reasons.SHORTED: '{refined}=""',
        reasons.SMALL: below("{refined}", "{cutoff}"),
        reasons.IPO: "{universe.first_price_date}>EDATE({$selection_date},-{$history_months})",
    }
    history = "refined", "universe.first_price_date", "cutoff", "$selection_date", "$history_months"
    return [
        Column(
            "cap",
            "Free float in the universe",
            MONEY,
            "2.1",
            "The free float market cap, unless short interest is above the limit.",
            f'IF({above("N({universe.short_interest})", "{short_limit}")},"",{{universe.free_float_cap}})',
            addin=call(
                "IX_SHORT_INTEREST_SCREEN", "universe.free_float_cap", "universe.short_interest", "$short_interest_tail"
            ),
        ),
        Column(
            "refined",
            "Refined weight",
            FINE_WEIGHT,
            "2.2 I.2",
            "The name's share of its country's free float, times the country's capped weight.",
            'IF({cap}="","",IF({country_row}=0,NA(),{cap}/INDEX({countries.market_cap[:]},{country_row})'
            "*INDEX({countries.capped[:]},{country_row})))",
            addin=call("IX_REFINED_WEIGHTS", "cap", "universe.country", "gdp.country[:]", "countries.capped[:]"),
        ),
        Column(
            "screened",
            "Screened out",
            REASON,
            "2.2 I.3, I.4",
            "Short interest, a refined weight below the cutoff, or too short a price history.",
            first_that_holds(too_small),
            addin=call("IX_INTERMEDIATE_UNIVERSE", *history),
        ),
        Column(
            "intermediate",
            "Intermediate weight",
            FINE_WEIGHT,
            "2.2 I",
            "The refined weight of a name that passes those screens.",
            'IF({screened}="",{refined},"")',
            addin=SAME_ARRAY,
        ),
    ]


def _carbon() -> list[Column]:
    limit = "INDEX({economies.carbon_limit[:]},{economy_row})"
    emissions = "universe.scope1", "universe.scope2", "universe.evic"
    return [
        Column(
            "intensity",
            "Carbon intensity",
            _INTENSITY,
            "6",
            "Scope 1 and 2 emissions over EVIC, if all three are known.",
            'IF(AND({cap}<>"",COUNT({universe.scope1},{universe.scope2})=2,N({universe.evic})>0),'
            '({universe.scope1}+{universe.scope2})/{universe.evic},"")',
            addin=call("IX_CARBON_INTENSITY", *emissions, "universe.company", "cap"),
        ),
        Column(
            "company_intensity",
            "The company's intensity",
            _INTENSITY,
            "GKM-4",
            "The mean over the company's listings.",
            'IF({listings}=1,{intensity},IFERROR(AVERAGEIF({company_row[:]},{company_row},{intensity[:]}),""))',
            addin=SAME_ARRAY,
        ),
        Column(
            "counted_intensity",
            "Counted once",
            _INTENSITY,
            "GKM-4",
            "Only a company's first row counts towards the percentile.",
            'IF({company_row}={#},{company_intensity},"")',
            addin=SAME_ARRAY,
        ),
        Column(
            "carbon",
            "Too carbon intensive",
            units.FLAG,
            "2.2 II",
            "Whether the company is above its economy's limit.",
            f'IF({{company_intensity}}="",0,1*({above("{company_intensity}", limit)}))',
            addin=call("IX_CARBON_SCREEN", "company_intensity", "universe.company", "universe.economy", "$carbon_tail"),
        ),
    ]


def _exclusions() -> list[Column]:
    tests = {
        reasons.CARBON: "{carbon}=1",
        reasons.CONTROVERSY: "N({universe.controversy})>={$controversy_limit}",
        reasons.NORMS: "{universe.ungc_breach}=TRUE",
        reasons.WEAPONS: "{universe.controversial_weapons}=TRUE",
        reasons.COAL: above("MAX(" + ",".join(f"N({{universe.{name}}})" for name in _COAL) + ")", "{$coal_limit}"),
    }
    fields = (f"universe.{name}" for name in ("controversy", "ungc_breach", "controversial_weapons", *_COAL))
    return [
        Column(
            "excluded",
            "Excluded",
            REASON,
            "2.2 II",
            "The first exclusion that applies to an intermediate name. Missing data never excludes.",
            f'IF({{intermediate}}="","",{first_that_holds(tests)})',
            addin=call(
                "IX_INVESTABLE_UNIVERSE", "intermediate", "carbon", *fields, "$controversy_limit", "$coal_limit"
            ),
        ),
        Column(
            "investable",
            "Investable weight",
            FINE_WEIGHT,
            "2.2 II",
            "The refined weight of a name that is not excluded.",
            'IF({excluded}="",{intermediate},"")',
            addin=SAME_ARRAY,
        ),
    ]


def economies_sheet(economies: Sequence[str]) -> Sheet:
    def total(weights: str) -> str:
        return f"SUMIF({{screens.economy_row[:]}},{{#}},{{{weights}[:]}})"

    own = 'IF({screens.economy_row[:]}={#},{screens.counted_intensity[:]},"")'
    columns = [
        Column("economy", "Economy", LABEL, values=economies),
        Column(
            "carbon_limit",
            "Carbon intensity limit",
            _INTENSITY,
            "GKM-4",
            "The percentile over the economy's companies.",
            f'IFERROR(PERCENTILE({own},1-{{$carbon_tail}}),"")',
            is_array=True,
        ),
        Column(
            "market",
            "Market weight",
            units.WEIGHT,
            words="Its share of the free float in the universe.",
            plain=f"{total('screens.cap')}/SUM({{screens.cap[:]}})",
        ),
        Column(
            "current", "Current weight", units.WEIGHT, words="The total that is held now.", plain=total("names.current")
        ),
        Column(
            "proposed",
            "Proposed weight",
            units.WEIGHT,
            words="The total that is proposed.",
            plain=total("names.weight"),
        ),
    ]
    cells = [Cell("count", "Economies", units.COUNT, "ROWS({economy[:]})")]
    note = "The economies that the universe had when the workbook was built."
    return Sheet("economies", "Economies", "Economies", note, len(economies), columns, cells, "economy")
