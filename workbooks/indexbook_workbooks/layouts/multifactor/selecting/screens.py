"""From the refined weights to the investable names."""

from collections.abc import Sequence

from indexbook.steps.selecting import investable as reasons
from indexbook_workbooks.layouts.multifactor.selecting.countries import of_country
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    REASON,
    above,
    below,
    call,
    field,
    first_that_holds,
    repeated,
    row_number,
    unless_empty,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet
from indexbook_workbooks.standard.notes import switch_test

_INTENSITY = units.Unit("per USD", "0.000E+00", 12)
_COAL = ("coal_extraction", "coal_power", "coal_support")


def screens_sheet() -> Sheet:
    """Size and history first, then the exclusions."""
    note = "A name whose weight is empty is out by then. The cutoff moves from its start towards the target count."
    columns = [repeated("id", "Id", "listings.id"), row_number(), *_weights(), *_carbon(), *_exclusions()]
    return Sheet("screens", "Screens", "Screens", note, "universe", columns, _cells(), "id")


def _cells() -> list[Cell]:
    surplus = 'COUNTIF({refined[:]},">="&{$cutoff_start}*(1-{lookup.equal}))-{$target_count}'
    deciding = 'IF(COUNT({refined[:]})<={$target_count},"",LARGE({refined[:]},{$target_count}+({surplus}<0)))'
    steps = "INT(ROUND(({deciding}-{$cutoff_start})/{$cutoff_step},9))+({surplus}<0)+{cross}*SIGN({surplus})"
    cutoff = 'IF({surplus}=0,{$cutoff_start},IF({steps}="",0,MAX(0,{$cutoff_start}+{steps}*{$cutoff_step})))'
    search = call("IX_WEIGHT_CUTOFF", "refined[:]", "$target_count", "$cutoff_start", "$cutoff_step", "cross")
    latest = "EDATE({$selection_date},-{$history_months})"
    return [
        Cell("cross", "GKM-3 as printed", units.NUMBER, switch_test("GKM-3")),
        Cell("surplus", "Names over target at first", units.COUNT, surplus),
        Cell("deciding", "Weight that decides", FINE_WEIGHT, deciding),
        Cell("steps", "Steps taken", units.COUNT, unless_empty("deciding", steps)),
        Cell("cutoff", "Cutoff", FINE_WEIGHT, cutoff, search, range_name="cutoff"),
        Cell("latest_start", "Latest first price", units.DATE, latest, range_name="latest_first_price"),
    ]


def _weights() -> list[Column]:
    share = f"{{listings.cap}}/{of_country('countries.market_cap')}"
    too_small = {
        reasons.SHORTED: '{listings.cap}=""',
        reasons.SMALL: below("{refined}", "{cutoff}"),
        reasons.IPO: f"{field('first_price_date')}>{{latest_start}}",
    }
    history = "refined", "universe.first_price_date", "cutoff", "$selection_date", "$history_months"
    return [
        Column(
            "refined",
            "Refined weight",
            FINE_WEIGHT,
            "2.2 I.2",
            "The name's share of its country's free float, times the country's weight.",
            unless_empty("listings.cap", f"{share}*{of_country('countries.capped')}"),
            addin=call("IX_REFINED_WEIGHTS", "listings.cap", "listings.country", "gdp.country", "countries.capped"),
            range_name="refined",
        ),
        Column(
            "screened",
            "Screened out",
            REASON,
            "2.2 I.3, I.4",
            "For short interest, a refined weight below the cutoff, or a short price history. Empty if none.",
            first_that_holds(too_small),
            addin=call("IX_INTERMEDIATE_UNIVERSE", *history),
        ),
        Column(
            "intermediate",
            "Intermediate weight",
            FINE_WEIGHT,
            "2.2 I",
            "The refined weight of a name that is not screened out.",
            'IF({screened}="",{refined},"")',
            addin=SAME_ARRAY,
            range_name="intermediate",
        ),
    ]


def _carbon() -> list[Column]:
    scopes, evic = (field("scope1"), field("scope2")), field("evic")
    limit = "INDEX({economies.carbon_limit[:]},{lookup.economy_number})"
    mean = "AVERAGEIF({lookup.company_number[:]},{lookup.company_number},{intensity[:]})"
    emissions = "universe.scope1", "universe.scope2", "universe.evic", "listings.company", "listings.cap"
    screen = "company_intensity", "listings.company", "listings.economy", "$carbon_tail"
    return [
        Column(
            "emissions",
            "Emissions",
            units.COUNT.labelled("")._replace(width=13),
            "6",
            "Scope 1 and scope 2 from universe, if it has both.",
            f'IF(COUNT({",".join(scopes)})=2,{"+".join(scopes)},"")',
        ),
        Column(
            "intensity",
            "Carbon intensity",
            _INTENSITY,
            "6",
            "The emissions over EVIC, for a name that is still in the universe.",
            f'IF(AND({{listings.cap}}<>"",{{emissions}}<>"",{evic}>0),{{emissions}}/{evic},"")',
            addin=call("IX_CARBON_INTENSITY", *emissions),
        ),
        Column(
            "company_intensity",
            "Company's intensity",
            _INTENSITY,
            "GKM-4",
            "The mean over the company's listings.",
            f'IF({{lookup.listings}}=1,{{intensity}},IFERROR({mean},""))',
            addin=SAME_ARRAY,
        ),
        Column(
            "counted_intensity",
            "Intensity, once for each company",
            _INTENSITY,
            "GKM-4",
            "Only a company's first listing counts towards the percentile.",
            'IF({lookup.company_number}={row},{company_intensity},"")',
            addin=SAME_ARRAY,
        ),
        Column(
            "carbon",
            "Too carbon intensive",
            units.FLAG,
            "2.2 II",
            "Whether the company is above its economy's limit.",
            f'IF({{company_intensity}}="",0,1*({above("{company_intensity}", limit, signed=True)}))',
            addin=call("IX_CARBON_SCREEN", *screen),
        ),
    ]


def _exclusions() -> list[Column]:
    conduct = {
        reasons.CONTROVERSY: f"{field('controversy')}>={{$controversy_limit}}",
        reasons.NORMS: f"{field('ungc_breach')}=TRUE",
        reasons.WEAPONS: f"{field('controversial_weapons')}=TRUE",
    }
    coal = first_that_holds({reasons.COAL: above("{coal}", "{$coal_limit}")})
    excluded = first_that_holds({reasons.CARBON: "{carbon}=1"}, f'IF({{conduct}}<>"",{{conduct}},{coal})')
    fields = (f"universe.{name}" for name in ("controversy", "ungc_breach", "controversial_weapons", *_COAL))
    limits = "$controversy_limit", "$coal_limit"
    return [
        Column(
            "conduct",
            "Conduct",
            REASON._replace(width=13),
            "2.2 II",
            "A severe controversy, a breach of the UN Global Compact or controversial weapons, from universe.",
            first_that_holds(conduct),
        ),
        Column(
            "coal",
            "Revenue from coal",
            units.WEIGHT,
            "2.2 II",
            "The largest of the three shares in universe.",
            f"MAX({','.join(map(field, _COAL))})",
        ),
        Column(
            "excluded",
            "Excluded",
            REASON,
            "2.2 II",
            "The first exclusion that applies; empty if none does. Missing data never excludes.",
            unless_empty("intermediate", excluded),
            addin=call("IX_INVESTABLE_UNIVERSE", "intermediate", "carbon", *fields, *limits),
        ),
        Column(
            "investable",
            "Investable weight",
            FINE_WEIGHT,
            "2.2 II",
            "The intermediate weight of a name that is not excluded.",
            'IF({excluded}="",{intermediate},"")',
            addin=SAME_ARRAY,
            range_name="investable",
            chapter="The screens, and the weight of its country",
        ),
    ]


def economies_sheet(economies: Sequence[str]) -> Sheet:
    """The carbon intensity above which a company of each economy is out."""
    own = 'IF({lookup.economy_number[:]}={number},{screens.counted_intensity[:]},"")'
    columns = [
        Column("economy", "Economy", LABEL, values=economies),
        row_number("number", "No."),
        Column(
            "carbon_limit",
            "Carbon intensity limit",
            _INTENSITY,
            "GKM-4",
            "The percentile over the economy's companies.",
            f'IFERROR(PERCENTILE({own},1-{{$carbon_tail}}),"")',
            is_array=True,
            range_name="carbon_limit",
        ),
    ]
    cells = [Cell("count", "Economies", units.COUNT, "ROWS({economy[:]})")]
    note = "These are the economies that the universe had when the workbook was built."
    return Sheet("economies", "Economies", "Carbon limits by economy", note, len(economies), columns, cells, "economy")
