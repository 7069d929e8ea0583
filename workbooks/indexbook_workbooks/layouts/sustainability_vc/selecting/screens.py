"""From the research universe to the ranked, eligible names (5.3.9).

Each screen has a column of its own, which gives its reason or is empty. The first reason counts.
"""

from collections.abc import Mapping, Sequence

from indexbook.indices.sustainability_vc.selecting.declarations import YEARS
from indexbook.steps.selecting import signatories as reasons
from indexbook.steps.selecting.signatories import MISSING
from indexbook_workbooks.layouts.proposal.formulas import (
    LABEL,
    MONEY,
    NAME,
    RANK,
    REASON,
    above,
    below,
    call,
    field,
    first_that_holds,
    repeated,
    row_number,
    text_input,
    unless_empty,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

ESG = units.Unit("score", "0.0#", 9)
_FIRST_FAILED = 'IFERROR(INDEX({failed[*]},MATCH("?*",{failed[*]},0)),"")'  # ?* is any text but the empty one


def _screen(label: str, value: str, failure: str, reason: str) -> str:
    return first_that_holds({MISSING + label: f'{value}=""', reason: failure})


def _failed(heading: str, screens: Mapping[str, str]) -> Column:
    words = "Each screen's reason, if the name fails it or lacks the value (GSS-7)."
    return Column("failed", heading, REASON._replace(width=17), "5.3.9", words, screens, keys=list(screens))


def starting_sheet() -> Sheet:
    """The screens that come before the ESG percentiles are taken."""
    failures = {
        "signatory": ("=FALSE", reasons.UNSIGNED),
        "tobacco": ("=TRUE", reasons.TOBACCO),
        "ungc_breach": ("=TRUE", reasons.BREACH),
        "controversy": (">={$controversy_limit}", reasons.CONTROVERSY),
        "public": ("=FALSE", reasons.PRIVATE),
        "sector": ("={$excluded_sector}", reasons.ENERGY),
    }
    screens = {name: _screen(name, field(name), field(name) + test, why) for name, (test, why) in failures.items()}
    fields = (f"universe.{name}" for name in ("esg_score", *failures))
    columns = [
        text_input("id", "Id", "universe.id"),
        row_number(),
        text_input("name", "Name", "universe.name", NAME),
        text_input("region", "Region", "universe.region", LABEL),
        text_input("sector", "Sector", "universe.sector", LABEL),
        _failed("Screens of conduct, listing and sector", screens),
        Column(
            "reason",
            "Out at the start",
            REASON,
            "5.3.9",
            "The first of those screens that the name fails.",
            _FIRST_FAILED,
            addin=call("IX_STARTING_UNIVERSE", *fields, "$controversy_limit", "$excluded_sector"),
        ),
        Column(
            "score",
            "ESG score",
            ESG,
            "GSS-5",
            "From universe, for a name that passes them. The percentiles are taken over these.",
            f'IF(AND({{reason}}="",{field("esg_score")}<>""),{field("esg_score")},"")',
            addin=SAME_ARRAY,
        ),
    ]
    note = "A row for each row of universe, as on Screens and Names. A screen's cell is empty if the name passes it."
    return Sheet("starting", "Starting universe", "The starting universe", note, "universe", columns, guard="id")


def percentiles_sheet(group: str, labels: Sequence[str]) -> Sheet:
    """The table `regions` or `sectors`."""
    own = f'IF({{lookup.{group}_number[:]}}={{number}},{{starting.score[:]}},"")'
    columns = [
        Column(group, group.capitalize(), LABEL, values=labels),
        row_number("number", "No."),
        Column(
            "limit",
            f"The {group}'s percentile",
            ESG._replace(width=11),
            "5.3.9",
            f"Over the {group}'s names in the starting universe.",
            f'IFERROR(PERCENTILE({own},{{${group}_percentile}}),"")',
            is_array=True,
        ),
    ]
    cells = [Cell("count", f"{group.capitalize()}s", units.COUNT, f"ROWS({{{group}[:]}})")]
    note = f"These are the {group}s that the inputs had when the workbook was built."
    return Sheet(f"{group}s", "Percentiles", f"Scores to beat, by {group}", note, len(labels), columns, cells, group)


def screens_sheet() -> Sheet:
    """The screens of size, earnings and ESG score, and the ranking of the names that pass."""
    columns = [repeated("id", "Id", "starting.id"), row_number(), *_earnings(), *_eligible(), *_ranking()]
    cells = [Cell("count", "Eligible names", units.COUNT, "COUNT({score[:]})", range_name="eligible_names")]
    note = "A screen's cell is empty if the name passes it. A name that passes them all is eligible, and is ranked."
    return Sheet("screens", "Screens", "Screens and ranks", note, "universe", columns, cells, "id")


def _earnings() -> list[Column]:
    def known(name: str) -> str:
        return f'IF({field(name)}="","",{field(name)})'

    is_finance = "{starting.sector}={$finance_sector}"
    yearly = {f"year {year}": f"IF({is_finance},{known(f'ebt_{year}')},{known(f'ebit_{year}')})" for year in YEARS}
    years = (f"universe.{kind}_{year}" for kind in ("ebit", "ebt") for year in YEARS)
    amount = MONEY.labelled("")
    return [
        Column(
            "yearly", "Earnings", amount, "5.3.9", "EBIT from universe, or EBT in finance.", yearly, keys=list(yearly)
        ),
        Column(
            "earnings",
            "Average earnings",
            amount,
            "5.3.9",
            "Their mean, if every year is known.",
            'IF(COUNT({yearly[*]})=COLUMNS({yearly[*]}),AVERAGE({yearly[*]}),"")',
            addin=call("IX_AVERAGE_EARNINGS", "universe.sector", *years, "$finance_sector"),
        ),
    ]


def _to_beat(group: str) -> Column:
    number = f"{{lookup.{group}_number}}"
    plain = f'IF(OR({{starting.score}}="",{number}=0),"",INDEX({{{group}s.limit[:]}},{number}))'
    return Column(f"{group}_limit", f"Score to beat in its {group}", ESG, "5.3.9", "The score must be above it.", plain)


def _eligible() -> list[Column]:
    def beats(group: str, missing: str, value: str, reason: str) -> str:
        test = above("{starting.score}", f"{{{group}_limit}}", signed=True)
        judged = unless_empty(f"{group}_limit", f'IF({test},"","{reason}")')
        return first_that_holds({MISSING + missing: f'{value}=""'}, judged)

    adv, cap = field("adv"), field("free_float_cap")
    screens = {
        "trading": _screen("adv", adv, below(adv, "{$min_adv}"), reasons.ILLIQUID),
        "size": _screen("free_float_cap", cap, below(cap, "{$min_free_float}"), reasons.SMALL),
        "earnings": _screen("earnings", "{earnings}", "{earnings}<=0", reasons.LOSSES),
        "in sector": beats("sector", "esg_score", field("esg_score"), reasons.SECTOR_SCORE),
        "in region": beats("region", "region", "{starting.region}", reasons.REGION_SCORE),
    }
    fields = (f"universe.{name}" for name in ("sector", "region", "adv", "free_float_cap"))
    limits = "$min_adv", "$min_free_float", "$sector_percentile", "$region_percentile"
    return [
        _to_beat("sector"),
        _to_beat("region"),
        _failed("Screens of size, earnings and ESG score", screens),
        Column(
            "reason",
            "Screened out",
            REASON,
            "5.3.9",
            "The reason from the starting universe, or else the first of these screens that it fails, if any.",
            f'IF({{starting.reason}}<>"",{{starting.reason}},{_FIRST_FAILED})',
            addin=call("IX_INDEX_UNIVERSE", "starting.reason", "starting.score", *fields, "earnings", *limits),
            chapter="The screens",
        ),
        Column(
            "score",
            "Eligible: ESG score",
            ESG,
            "5.3.9",
            "The score of a name that is not screened out.",
            'IF({reason}="",{starting.score},"")',
            addin=SAME_ARRAY,
        ),
        Column(
            "cap",
            "Eligible: free float",
            MONEY,
            "5.3.9",
            "From universe, for a name that is not screened out.",
            f'IF({{reason}}="",{cap},"")',
            addin=SAME_ARRAY,
        ),
    ]


def _ranking() -> list[Column]:
    earlier_ids = "SUMPRODUCT(({order[:]}={order})*({id[:]}<{id}))"
    return [
        Column(
            "order",
            "Sort key",
            units.COUNT._replace(label="", width=11),
            "GSS-3",
            "Orders by score and, within a score, by free float.",
            unless_empty("score", "RANK({score},{score[:]})*{count}+RANK({cap},{cap[:]})"),
        ),
        Column(
            "rank",
            "Rank",
            RANK,
            "5.3.1 (1)",
            "The place in that order. The id settles any tie.",
            unless_empty("order", f"RANK({{order}},{{order[:]}},1)+{earlier_ids}"),
            addin=call("IX_RANKING", "id", "score", "cap"),
            chapter="The rank",
        ),
    ]
