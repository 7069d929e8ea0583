"""What the first page says of the Sustainability limits, scores and funnel."""

from indexbook.steps.selecting import signatories as reasons
from indexbook_workbooks.layouts.proposal.changes import COMPARISON_TAB
from indexbook_workbooks.layouts.proposal.formulas import SIGNED_WEIGHT, first_that_holds, percent
from indexbook_workbooks.layouts.proposal.funnel import Stage
from indexbook_workbooks.layouts.proposal.limits import BROKEN, MET, RELAXED, Limit, NameLimit, limit_by_name
from indexbook_workbooks.layouts.proposal.page import top_rows
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing
from indexbook_workbooks.model.sheets import Column, Entry, Sheet

FITTED = "At step 7"
REMARK = (
    "Up to step 7, each weight is held within a limit that depends on how much of the name is traded. Step 8 then "
    "scales all weights to 100% and holds only the weight cap. Moved: that step took a weight past its liquidity "
    "limit, which is no fault. Relaxed: too few names are eligible, so all of them are selected."
)
STAGES = (
    Stage(reasons.MISSING + "*", "A screen needs a value that the name lacks (GSS-7)."),
    Stage(reasons.UNSIGNED, "It has not signed the UN Global Compact (5.3.9)."),
    Stage(reasons.TOBACCO, "Involved in tobacco (5.3.9)."),
    Stage(reasons.BREACH, "In significant breach of the Compact (5.3.9)."),
    Stage(reasons.CONTROVERSY, "A high or severe controversy (5.3.9)."),
    Stage(reasons.PRIVATE, "Not publicly listed (5.3.9)."),
    Stage(reasons.ENERGY, "In the sector that is left out (5.3.9)."),
    Stage(reasons.ILLIQUID, "Too little is traded each day (5.3.9)."),
    Stage(reasons.SMALL, "The free float is too small (5.3.9)."),
    Stage(reasons.LOSSES, "Three years' average earnings are not positive (5.3.9)."),
    Stage(reasons.SECTOR_SCORE, "The ESG score does not beat its sector's percentile (5.3.9)."),
    Stage(reasons.REGION_SCORE, "The ESG score does not beat its region's percentile (5.3.9)."),
    Stage(reasons.SEGMENT_FULL, "Better ranked names take up the benchmark's weight in its sector and region (5.3.1)."),
    Stage(reasons.SURPLUS, "The target number of members was reached higher up the ranking (GSS-3)."),
)
_AVERAGED = {
    "Universe, by free float": "universe.free_float_cap",
    "Eligible names, by free float": "screens.cap",
    "Current index": "names.held",
    "Proposed index": "names.weight",
}
_SCORE = units.Unit("score", "0.0")


def limits() -> list[Limit]:
    """The number of members, the weight cap and the liquidity limit."""
    count = {BROKEN: "{proposed}<>{allowed}", RELAXED: "{proposed}<{$min_members}"}
    members = Limit(
        "Members",
        units.COUNT,
        False,
        '{$min_members}&" to "&{$max_members}',
        first_that_holds(count, f'"{MET}"'),
        "{ranking.target}",
        "{selected.count}",
        "COUNT({ranking.filled[:]})",
        '{screens.count}&" names are eligible"',
    )
    cap = NameLimit("final", "ranking.filled", "final.weight", "{$weight_cap}", "{lookup.equal}", is_firm=True)
    liquidity = NameLimit("final", "final.used_before", "final.used", "1", "{lookup.equal}")
    return [
        members,
        limit_by_name("Largest weight", units.WEIGHT, f'"At most "&{percent(cap.allowed)}', cap),
        limit_by_name("Liquidity used", units.WEIGHT, '"At most its limit"', liquidity),
    ]


def averages_sheet() -> Sheet:
    """The average ESG score of the universe, of the eligible names and of the index."""

    def average(weights: str) -> Entry:
        scores, weights = "{universe.esg_score[:]}", f"{{{weights}[:]}}"
        return Entry(formula=f'IFERROR(SUMPRODUCT({weights},{scores})/SUMPRODUCT({weights},1*({scores}<>"")),"")')

    columns = [
        Column("what", "Weighted as", units.TEXT._replace(width=28), values=list(_AVERAGED)),
        Column("score", "Average score", _SCORE, values=[average(weights) for weights in _AVERAGED.values()]),
        Column("uplift", "Uplift", SIGNED_WEIGHT, plain='IFERROR({score}/{score[first]}-1,"")'),
    ]
    return Sheet(
        "averages", COMPARISON_TAB, "ESG uplift", "Names without a score are left out.", len(_AVERAGED), columns
    )


def score_listing() -> Listing:
    """The table `averages`, as the first page shows it."""
    rows = top_rows("averages", ("what", "score", "uplift"), len(_AVERAGED))
    return Listing("ESG uplift", ("", "Average score", "Uplift"), (units.TEXT, _SCORE, SIGNED_WEIGHT), (6, 3, 3), rows)
