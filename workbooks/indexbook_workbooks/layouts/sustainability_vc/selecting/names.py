"""Steps 8 to 10 of the weighting, and each name's outcome beside what is held of it now."""

from indexbook.steps.selecting.signatories import SEGMENT_FULL, SELECTED, SURPLUS
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    MONEY,
    NAME,
    REASON,
    above,
    call,
    field,
    first_that_holds,
    repeated,
    unless_empty,
)
from indexbook_workbooks.layouts.proposal.lookups import current_weight, group_number, lookup_sheet, search_text
from indexbook_workbooks.layouts.sustainability_vc.selecting.ranking import liquidity_cap, of_name
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_ID = REASON._replace(width=18)


def final_sheet() -> Sheet:
    """The ranked names again, scaled to 100% and with receipts in place of emerging market shares."""
    held_limit = "{$adv_headroom}*IF({listed}={id},{ranking.liquidity},{adr_liquidity})"
    columns = [
        repeated("id", "Id", "ranking.id"),
        Column("name", "Name", NAME, plain=of_name("starting.name"), relevance="housekeeping"),
        Column(
            "weight",
            "Scaled to 100%",
            FINE_WEIGHT,
            "5.3.1 (8, 9)",
            "All weights are multiplied by one factor, as far as the cap allows.",
            unless_empty("ranking.filled", "MIN({ranking.filled}*{capping.factor},{$weight_cap})"),
            addin=call("IX_CAP_WEIGHTS", "ranking.filled", "$weight_cap"),
        ),
        *_receipts(),
        Column(
            "used_before",
            "Liquidity limit used at step 7",
            units.WEIGHT,
            "5.3.1 (7)",
            "Its weight then, over what its trading allows. This is never above 100%.",
            unless_empty("weight", "{ranking.filled}/({$adv_headroom}*{ranking.liquidity})"),
        ),
        Column(
            "used",
            "Liquidity limit used",
            units.WEIGHT,
            "5.3.1 (8)",
            "The same for the proposed weight and the id to hold. Scaling to 100% can take it above 100%.",
            unless_empty("weight", f"{{weight}}/({held_limit})"),
        ),
    ]
    note = "The eligible names, in the same rows as on Ranking."
    return Sheet("final", "Final weights", "Weighting, steps 8 to 10", note, "ranking", columns, guard="id")


def _receipts() -> list[Column]:
    def step(name: str, heading: str, unit: units.Unit, words: str, plain: str, addin: str | None = None) -> Column:
        return Column(name, heading, unit, "5.3.1 (10)", words, plain, addin=addin, relevance="occasional")

    is_emerging = '1*ISERROR(SEARCH(SUBSTITUTE(UPPER({currency}),"GBX","GBP"),{$developed_currencies}))'
    replaced = f'AND({{emerging}}=1,{{adr_id}}<>"",{above("{$adv_headroom}*{adr_liquidity}", "{weight}")})'
    receipt = "currency", "adr_id", "adr_liquidity", "$developed_currencies", "$adv_headroom"
    return [
        step(
            "currency",
            "Currency",
            _ID._replace(width=10),
            "From universe.",
            of_name("universe.currency") + '&""',
        ),
        step("emerging", "Emerging market", units.FLAG, "Whether that is not a developed market's.", is_emerging),
        step("adr_id", "Receipt", _ID, "From universe.", of_name("universe.adr_id") + '&""'),
        step("adr_adv", "Receipt's daily value traded", MONEY, "From universe.", f"N({of_name('universe.adr_adv')})"),
        liquidity_cap("adr_liquidity", "Receipt's liquidity cap", "adr_adv", "5.3.1 (10)"),
        step(
            "listed",
            "Share or receipt",
            _ID,
            "An emerging market share gives way to its receipt, if that can carry the weight.",
            f'IF({{weight}}="",{{id}},IF({replaced},{{adr_id}},{{id}}))',
            call("IX_ADR_REPLACEMENT", "id", "weight", *receipt),
        ),
    ]


def names_sheet() -> Sheet:
    """Every name of the universe."""

    def ranked(column: str) -> str:
        return f"INDEX({{{column}[:]}},{{screens.rank}})"

    def comparison(name: str, heading: str, words: str, plain: str) -> Column:
        return Column(name, heading, FINE_WEIGHT, words=words, plain=plain)

    late = first_that_holds({SELECTED: "{weight}>0", SURPLUS: f"{ranked('ranking.fits')}=1"}, f'"{SEGMENT_FULL}"')
    as_receipt = "IF({lookup.held_receipt_row}=0,0,INDEX({current.weight[:]},{lookup.held_receipt_row}))"
    columns = [
        repeated("id", "Id", "starting.id"),
        repeated("name", "Name", "starting.name", NAME, "From universe."),
        repeated("region", "Region", "starting.region", LABEL),
        Column(
            "weight",
            "Proposed weight",
            FINE_WEIGHT,
            "5.3.1",
            "The final weight of the name with its rank, or 0.",
            f'IF({{screens.rank}}="",0,N({ranked("final.weight")}))',
        ),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "5.3.1",
            "The first rule that the name fails, if any.",
            f'IF({{screens.reason}}<>"",{{screens.reason}},{late})',
        ),
        Column(
            "listed",
            "Id to hold",
            _ID,
            "5.3.1 (10)",
            "The name's own id, or its receipt's.",
            f'IF({{screens.rank}}="",{{id}},{ranked("final.listed")})',
            relevance="occasional",
        ),
        current_weight("as_share", "Held as the share"),
        comparison("as_receipt", "Held as the receipt", "The same under the receipt's id.", as_receipt),
        comparison("held", "Held either way", "The two together.", "{as_share}+{as_receipt}"),
        comparison(
            "current",
            "Held under the id to hold",
            "What the proposed weight is compared with.",
            "IF({listed}={id},{as_share},{as_receipt})",
        ),
    ]
    note = "Every name in the universe, with the reason that it is in or out."
    return Sheet("names", "Names", "Proposed weights", note, "universe", columns, guard="id")


def names_lookup() -> Sheet:
    """The numbers of each name's region and sector, and the rows that have its receipt's id."""
    in_use = "OR(MATCH({receipt},{universe.adr_id[:]},0)<>{row},ISNUMBER(MATCH({receipt},{id[:]},0)))"
    columns = [
        group_number("region", "starting.region", "regions"),
        group_number("sector", "starting.sector", "sectors"),
        search_text("receipt", "Receipt to search for", field("adr_id")),
        Column(
            "held_receipt_row",
            "Receipt's row in current",
            units.ROW,
            plain='IF({receipt}="",0,IFERROR(MATCH({receipt},{held.held_id[:]},0),0))',
        ),
        Column("receipt_repeated", "Receipt's id is in use", units.FLAG, plain=f'IF({{receipt}}="",0,1*{in_use})'),
    ]
    return lookup_sheet("starting.id", "universe", columns)
