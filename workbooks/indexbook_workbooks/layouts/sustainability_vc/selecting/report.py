"""What the first page says of the Sustainability limits, scores and funnel."""

from indexbook.steps.selecting import signatories as reasons
from indexbook_workbooks.layouts.proposal.formulas import percent
from indexbook_workbooks.layouts.proposal.page import BROKEN, MET, RELAXED, Limit, met_if, shown
from indexbook_workbooks.model import units
from indexbook_workbooks.model.pages import Listing

REMARK = (
    "The weighting follows the benchmark as far as each name's liquidity allows, then scales to 100%. That last step "
    "holds the weight cap only, so it can pass a liquidity limit. Ranking has every step."
)
STAGES = (
    (reasons.MISSING + "*", "A screen needs a value that the name lacks (GSS-7)."),
    (reasons.UNSIGNED, "It has not signed the UN Global Compact (5.3.9)."),
    (reasons.TOBACCO, "Involved in tobacco (5.3.9)."),
    (reasons.BREACH, "In significant breach of the Compact (5.3.9)."),
    (reasons.CONTROVERSY, "A high or severe controversy (5.3.9)."),
    (reasons.PRIVATE, "Not publicly listed (5.3.9)."),
    (reasons.ENERGY, "In the sector that is left out (5.3.9)."),
    (reasons.ILLIQUID, "Too little is traded each day (5.3.9)."),
    (reasons.SMALL, "The free float is too small (5.3.9)."),
    (reasons.LOSSES, "Three years' average earnings are not positive (5.3.9)."),
    (reasons.SECTOR_SCORE, "The ESG score does not beat its sector's percentile (5.3.9)."),
    (reasons.REGION_SCORE, "The ESG score does not beat its region's percentile (5.3.9)."),
    (reasons.SEGMENT_FULL, "Better ranked names take up the benchmark's weight in its sector and region (5.3.1)."),
    (reasons.SURPLUS, "The target number of members was reached higher up the ranking (GSS-3)."),
)


def limits() -> list[Limit]:
    largest, strain = "MAX({names.weight[:]})", "MAX({ranking.strain[:]})"
    strained = 'COUNTIF({ranking.strain[:]},">"&(1+{names.equal}))'
    most_strained = "LOOKUP(2,1/({ranking.strain[:]}=MAX({ranking.strain[:]})),{ranking.listed[:]})"
    return [
        Limit(
            "Members",
            '{$min_members}&" to "&{$max_members}',
            f'IF({{selected.count}}<>{{ranking.target}},"{BROKEN}",'
            f'IF({{selected.count}}<{{$min_members}},"{RELAXED}","{MET}"))',
            '{selected.count}&" of "&{screens.count}&" eligible names, with a multiplier of "&{ranking.multiplier}',
        ),
        Limit(
            "Weight cap",
            f'"At most "&{percent("{$weight_cap}")}',
            met_if(f"ROUND({largest}-{{$weight_cap}},12)<=0"),
            f'"The largest is "&{percent(largest, 2)}',
        ),
        Limit(
            "Liquidity",
            '{$adv_headroom}&" × the liquidity cap"',
            met_if(f"{strained}=0"),
            f'{strained}&" names are over it. The highest is "&{most_strained}&", at "&'
            f'{percent(strain, 1)}&" of its limit"',
        ),
    ]


def score_listing() -> Listing:
    scores = "{universe.esg_score[:]}"

    def average(weights: str) -> str:
        return f'IFERROR(SUMPRODUCT({{{weights}[:]}},{scores})/SUMPRODUCT({{{weights}[:]}},--({scores}<>"")),"")'

    averages = {
        "Universe, by free float": average("universe.free_float_cap"),
        "Eligible names, by free float": average("screens.cap"),
        "Current index": average("names.held"),
        "Proposed index": average("names.weight"),
    }
    base = average("universe.free_float_cap")
    rows = [[label, *shown(formula, f'IFERROR({formula}/{base}-1,"")')] for label, formula in averages.items()]
    kinds = units.TEXT, units.Unit("score", "0.0"), units.WEIGHT._replace(format="+0.0%;-0.0%;0.0%")
    return Listing("ESG uplift", ("", "Average score", "Uplift"), kinds, (6, 3, 2), rows)
