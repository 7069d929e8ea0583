"""From each raw factor to its score, and the statistics that the scores are measured against."""

from indexbook.indices.multifactor.selecting.calculation import FACTORS, LOWER_IS_BETTER
from indexbook_workbooks.layouts.multifactor.selecting.countries import IS_OWN, country_columns, of_country
from indexbook_workbooks.layouts.multifactor.selecting.listings import segment_columns
from indexbook_workbooks.layouts.proposal.formulas import MONEY, SCORE, above, below, call, repeated, unless_empty
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

LEANING = FACTORS[-2:]  # the factors that the rules of a review look at
_STATISTICS_TAB = "Statistics"


def _unit(factor: str) -> units.Unit:
    return MONEY if factor == "size" else SCORE


def _statistic(factor: str, name: str) -> str:
    return of_country(f"statistics.{factor}_{name}")


def scores_sheet() -> Sheet:
    """Each factor is winsorized, standardised and turned into a positive score."""
    columns = [repeated("id", "Id", "listings.id")]
    for factor in FACTORS:
        columns += _standardised(factor)
        if factor in LEANING:
            columns.append(_tail(factor))
    note = "Only investable names are scored. A higher score is better, and 1 is the middle of the name's country."
    return Sheet("scores", "Scores", "Factor scores", note, "universe", columns, guard="id")


def _standardised(factor: str) -> list[Column]:
    title, kept, z, used = factor.capitalize(), f"{factor}_kept", f"{factor}_z", f"{factor}_used"
    low, high, mean, spread = (_statistic(factor, name) for name in ("low", "high", "mean", "deviation"))
    is_reversed = factor in LOWER_IS_BETTER
    filled = f'IF({{{z}}}="",INDEX({{medians.{factor}[:]}},{{lookup.segment}}),{{{z}}})'
    limited = f"MEDIAN(-{{$z_limit}},({{{kept}}}-{mean})/{spread},{{$z_limit}})"
    score = call("IX_FACTOR_SCORE", z, "listings.country", "listings.economy", "screens.investable")
    return [
        Column(
            kept,
            f"{title}, winsorized",
            _unit(factor),
            "2.3 I.2",
            "The raw factor, held between its country's lower and upper percentiles.",
            unless_empty(f"factors.{factor}", f"MIN(MAX({{factors.{factor}}},{low}),{high})"),
            addin=call("IX_WINSORIZE", f"factors.{factor}", "listings.country", "$winsor_tail"),
        ),
        Column(
            z,
            f"{title} Z-score",
            SCORE,
            "2.3 I.3, I.4",
            "Standard deviations from the country's mean, within the limit; 0 if there is no spread.",
            unless_empty(kept, f"IF({spread}=0,0,{limited})"),
            addin=call("IX_ZSCORE", kept, "listings.country", "$z_limit"),
        ),
        Column(
            used,
            f"{title} Z, as used",
            SCORE,
            "2.3 I.4, I.5",
            "The Z-score, or its segment's median if it has none"
            + (", with the sign reversed because lower is better." if is_reversed else "."),
            unless_empty("screens.investable", f"-{filled}" if is_reversed else filled),
        ),
        Column(
            factor,
            f"{title} score",
            SCORE,
            "2.3 I.6",
            "1 + Z above zero, otherwise 1 / (1 - Z).",
            unless_empty(used, f"IF({{{used}}}>0,1+{{{used}}},1/(1-{{{used}}}))"),
            addin=score.removesuffix(")") + ",TRUE)" if is_reversed else score,
            range_name=f"{factor}_score",
            chapter=f"The {factor} score",
        ),
    ]


def _tail(factor: str) -> Column:
    is_top = above(f"{{{factor}}}", _statistic(factor, "top"))
    is_bottom = below(f"{{{factor}}}", _statistic(factor, "bottom"))
    return Column(
        f"{factor}_tail",
        f"{factor.capitalize()} tail",
        units.Unit("1 top, -1 bottom", "0", 11),
        "GKM-7",
        "1 if the score is in its country's top tail, and -1 if in the bottom tail.",
        unless_empty(factor, f"({is_top})-({is_bottom})"),
        addin=call("IX_TAILS", factor, "listings.country", "$review_tail"),
    )


def statistics_sheet() -> Sheet:
    """Each factor's percentiles, mean and deviation, by country."""
    columns = country_columns()
    for factor in FACTORS:
        columns += _statistics(factor)
    note = "What the sheet Scores measures each name against. They are taken over the country's investable names."
    return Sheet("statistics", _STATISTICS_TAB, "Statistics by country", note, "gdp", columns, guard="country")


def _statistics(factor: str) -> list[Column]:
    def statistic(name: str, heading: str, section: str, plain: str, addin: str | None = None) -> Column:
        return Column(
            f"{factor}_{name}",
            f"{factor.capitalize()}: {heading}",
            _unit(factor),
            section,
            "Over the country's investable names.",
            plain,
            addin=addin,
            is_array=f"IF({IS_OWN}" in plain,
            range_name=f"{factor}_{name}",
        )

    def percentile(name: str, heading: str, section: str, values: str, share: str) -> Column:
        plain = f'IFERROR(PERCENTILE(IF({IS_OWN},{{{values}[:]}},""),{share}),"")'
        addin = f"IX_GROUP_PERCENTILE({{{values}[:]}},{{listings.country[:]}},{{country}},{share})"
        return statistic(name, heading, section, plain, addin)

    low, kept = f"{factor}_low", f"{{scores.{factor}_kept[:]}}"
    mean = f"AVERAGEIF({{lookup.country_number[:]}},{{number}},{kept})"
    has_spread = above(f"{{{factor}_high}}", f"{{{low}}}", signed=True)
    deviation = f'IF({has_spread},STDEV(IF({IS_OWN},{kept},"")),0)'
    columns = [
        percentile("low", "lower percentile", "2.3 I.2", f"factors.{factor}", "{$winsor_tail}"),
        percentile("high", "upper percentile", "2.3 I.2", f"factors.{factor}", "1-{$winsor_tail}"),
        statistic("mean", "mean, winsorized", "2.3 I.3", unless_empty(low, mean)),
        statistic("deviation", "deviation, winsorized", "GKM-6", unless_empty(low, deviation)),
    ]
    if factor in LEANING:
        columns += [
            percentile("bottom", "score that bounds the bottom tail", "GKM-7", f"scores.{factor}", "{$review_tail}"),
            percentile("top", "score that bounds the top tail", "GKM-7", f"scores.{factor}", "1-{$review_tail}"),
        ]
    return columns


def medians_sheet(rows: int) -> Sheet:
    """The Z-scores that stand in for missing ones. A segment is one economy within one country."""

    def median(factor: str) -> Column:
        z, segments = f"{{scores.{factor}_z[:]}}", "{lookup.segment[:]}"
        missing = f'COUNTIFS({segments},{{segment}},{{screens.investable[:]}},">0",{z},"")'
        return Column(
            factor,
            f"Median {factor} Z",
            SCORE,
            "GKM-6",
            "Over its economy in its country, or 0. Worked out only where a name there has no Z-score.",
            f'IF({missing}=0,"",IFERROR(MEDIAN(IF({segments}={{segment}},{z},"")),0))',
            is_array=True,
            range_name=f"{factor}_median",
        )

    columns = [*segment_columns("segment"), *map(median, FACTORS)]
    note = "A segment is one economy within one country. Its median is shown only where a name there needs it."
    return Sheet("medians", _STATISTICS_TAB, "Medians by segment", note, rows, columns, guard="segment")
