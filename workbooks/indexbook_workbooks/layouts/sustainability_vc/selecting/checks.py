"""The Sustainability proposal's own checks."""

from indexbook_workbooks.layouts.proposal.formulas import offending
from indexbook_workbooks.layouts.proposal.limits import UNMOVED, unbroken
from indexbook_workbooks.layouts.proposal.lookups import listed_once
from indexbook_workbooks.layouts.proposal.members import member_checks
from indexbook_workbooks.layouts.sustainability_vc.selecting.benchmark import STOCKS
from indexbook_workbooks.layouts.sustainability_vc.selecting.proof import MULTIPLIER_PROVEN
from indexbook_workbooks.model.sheets import Check

_REBUILD = "Correct the spelling, or run indexbook update to add it."


def checks(table: str) -> list[Check]:
    """`table` is the benchmark's. Causes come before their effects, since the band names the first that is not met."""
    return [*_of_universe(), *_of_benchmark(table), *_of_weighting(), *member_checks(), *_for_review()]


def _of_universe() -> list[Check]:
    return [
        listed_once("id", "universe", "lookup"),
        offending(
            "Each receipt has an id of its own",
            "({lookup.receipt_repeated[:]}=1)",
            "lookup.id",
            "Correct the column adr_id.",
            "A receipt's id is already in use",
        ),
        *(
            offending(
                f"Every name's {group} is on the sheet Percentiles",
                f'({{lookup.{group}_number[:]}}=0)*({{starting.{group}[:]}}<>"")',
                "lookup.id",
                _REBUILD,
                f"A name is in a {group} that this workbook was not built for",
            )
            for group in ("region", "sector")
        ),
    ]


def _of_benchmark(table: str) -> list[Check]:
    once = offending(
        "Each segment is in benchmark once",
        "({segments.rows[:]}>1)",
        "segments.sector",
        "Clear the row that is wrong.",
        "The sheet benchmark has the same region and sector twice",
    )
    return [
        Check(
            "The benchmark's regions and sectors are on the sheet Percentiles",
            f"ABS(COUNTA({{{table}.region[:]}})-SUM({{segments.rows[:]}}))",
            _REBUILD,
            problem="The benchmark has a region or sector that this workbook was not built for",
        ),
        listed_once("id", STOCKS, "stock_rows") if table == STOCKS else once,
        Check(
            "The benchmark's weights add up to 100%",
            "1*(ABS(SUM({segments.benchmark[:]})-1)>{held.tolerance})",
            "Correct the weights.",
            problem="The benchmark's weights do not add up to 100%",
        ),
    ]


def _of_weighting() -> list[Check]:
    return [
        Check(
            "min_members is not above max_members",
            "1*({$min_members}>{$max_members})",
            "Change one of the two.",
            problem="The parameter min_members is above max_members",
        ),
        Check(
            "Ranking has a row for every eligible name",
            "MAX(0,{screens.count}-ROWS({ranking.id[:]}))",
            "Run indexbook update, which makes room.",
            problem="More names are eligible than the sheet Ranking has rows for",
        ),
        MULTIPLIER_PROVEN,
        unbroken("The weighting"),
    ]


def _for_review() -> list[Check]:
    return [
        Check(
            "There are enough eligible names",
            "MAX(0,{$min_members}-{screens.count})",
            "All of them are selected. The committee should know that the index is under its minimum size.",
            stops=False,
            problem="Too few names are eligible, so the index is under its minimum size",
        ),
        offending(
            "The benchmark has a weight for every eligible name's segment",
            "({ranking.allocation[:]}=0)",
            "ranking.id",
            "Such a name cannot be selected. Check that the benchmark is complete.",
            "An eligible name cannot be selected, because the benchmark has no weight in its sector and region",
            stops=False,
        ),
        UNMOVED,
    ]
