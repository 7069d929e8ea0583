"""The proposal of the Factor Selector's open model."""

from indexbook.indices.factor_selector.selection import NOT_OFFICIAL, OpenModel
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook.steps.selecting import leaders
from indexbook_workbooks.layouts.blocks.bases.equity.checks import action_checks
from indexbook_workbooks.layouts.blocks.bases.equity.frame import with_price_columns
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import number_of
from indexbook_workbooks.layouts.factor_selector import returns
from indexbook_workbooks.layouts.proposal import changes, members, page
from indexbook_workbooks.layouts.proposal.formulas import LABEL, NAME, offending, spare_names
from indexbook_workbooks.layouts.proposal.funnel import Stage, funnel_listing, funnel_sheet
from indexbook_workbooks.layouts.proposal.lookups import lookup_sheet
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import BarChart, Block, Listing, Page, Paragraphs
from indexbook_workbooks.model.sheets import Check, Column, Entry, Sheet

_STAGES = (
    Stage(leaders.GONE, "Delisted, merged, insolvent or the like by the selection day (EFS-3)."),
    Stage(leaders.NO_HISTORY, "It has no price on or before the start of the lookback (EFS-3)."),
    Stage(leaders.SAME_FACTOR, "Another security of the same factor has a higher return (EFS-3)."),
    Stage(leaders.OUTSIDE_TOP, "It is the best of its factor, but other factors did better (EFS-3)."),
)
_RANKED = {
    "id": ("Id", units.TEXT),
    "name": ("Name", NAME),
    "factor": ("Factor", LABEL),
    "reason": ("Outcome", LABEL),
    "return": ("Return", returns.RETURN),
    "current": ("Current", units.WEIGHT),
    "weight": ("Proposed", units.WEIGHT),
}
_FOUND_AS = Column("found_as", "Row that the Ledger finds", units.ROW, plain=number_of("{id}"))
_SPARE_DAYS, _SPARE_ACTIONS = 45, 15  # enough to look at the next selection or two


def layout(job: Job, inputs: Inputs[OpenModel], outcome: Outcome) -> Layout:
    """Nothing is stored in either edition."""
    inputs = with_price_columns(inputs)
    ids, quoted_in = (inputs.table("securities")[column].tolist() for column in ("id", "currency"))
    currencies = list(dict.fromkeys(quoted_in))
    funnel, ranked = funnel_sheet(_STAGES), changes.bars_sheet("names", len(ids), "return", _RANKED)
    workings = [
        returns.days_sheet(inputs, currencies),
        *returns.action_sheets(),
        returns.returns_sheet(ids, [currencies.index(currency) + 1 for currency in quoted_in]),
        returns.names_sheet(),
        lookup_sheet("returns.id", "returns", [_FOUND_AS]),
        members.selected_sheet(len(ids), "factor"),
        *members.held_sheets(),
        *changes.changes_sheets(len(ids) + len(inputs.table("current"))),
        funnel,
        ranked,
    ]
    spare_rows = {"securities": 0, "current": spare_names(len(ids)), "prices": _SPARE_DAYS, "fx": _SPARE_DAYS}
    return Layout(
        inputs,
        _page(job, funnel, ranked, min(inputs.parameters.top_count, len(ids), page.SHOWN_CHANGES)),
        workings,
        {"id": "selected.id", "weight": "selected.weight"},
        [*_checks(), *members.member_checks(), *_for_review()],
        ("currency", "securities.id", "securities.currency"),
        spare_rows=spare_rows | {"actions": _SPARE_ACTIONS},
    )


def _page(job: Job, funnel: Sheet, ranked: Sheet, shown_changes: int) -> Page:
    def chart(heading: str, *columns: str) -> BarChart:
        series = {_RANKED[name][0]: f"{{{ranked.name}.{name}[:]}}" for name in columns}
        return BarChart(heading, f"{{{ranked.name}.id[:]}}", series)

    added, deleted, _ = page.change_listings("Factor", units.WEIGHT, shown_changes)
    headings, kinds = zip(*_RANKED.values(), strict=True)
    rows = page.top_rows(ranked.name, list(_RANKED), int(ranked.rows))
    note = "Returns are in the index currency, with dividends reinvested after tax. The sheet Returns has each step."
    margin = '"The last one selected is "&FIXED(100*{names.margin},2)&" percentage points ahead of the next factor."'
    rule = [
        '"The top "&{$top_count}&" by return over "&{$lookback_months}&" months, one for each factor."',
        f'IF({{names.margin}}="","No other factor has a return.",{margin})',
    ]
    middle: list[list[Block]] = [
        [added, deleted],
        [Listing("The ranking", headings, kinds, (3, 7, 4, 4, 2, 2, 2), rows, note)],
        [Paragraphs("The rule, and how close it was", [Entry(formula=line) for line in rule])],
        [chart("Net total return over the lookback", "return"), chart("Weights", "current", "weight")],
        [funnel_listing(funnel)],
    ]
    return page.proposal_page(job, middle, NOT_OFFICIAL)


def _checks() -> list[Check]:
    return [
        Check(
            "The prices reach the selection day",
            f"1*({{$selection_date}}-{{days.last_price}}>{STALE_AFTER_DAYS})",
            "Add prices, or select earlier.",
            "{days.last_price}",
            units.DATE,
            problem="The prices end well before the selection day",
        ),
        offending(
            "No id can be taken for another",
            "({lookup.found_as[:]}<>{lookup.row[:]})",
            "lookup.id",
            "A spreadsheet reads *, ? and ~ in an id as patterns. Rename the security.",
            "Two securities have ids that a spreadsheet confuses",
        ),
        *action_checks(),
        offending(
            "Every price has an FX rate",
            '({returns.start_close[:]}<>"")*({returns.start_rate[:]}=0)',
            "returns.id",
            "Add a rate dated on or before the start of the lookback.",
            "A security has no FX rate at the start of the lookback",
        ),
    ]


def _for_review() -> list[Check]:
    stale = (f"({{returns.{end}_quoted_on[:]}}<{{days.date@{end}}}-{STALE_AFTER_DAYS})" for end in returns.ENDS)
    return [
        offending(
            "The prices that are compared are recent",
            f'({{returns.return[:]}}<>"")*({"+".join(stale)}>0)',
            "returns.id",
            "Paste the missing prices.",
            f"A price over {STALE_AFTER_DAYS} days old stands in for a missing one",
            stops=False,
        ),
        offending(
            "Every security has a price at the start of the lookback",
            f'({{names.reason[:]}}="{leaders.NO_HISTORY}")',
            "names.id",
            "Add its earlier prices, if it has any.",
            "A security has too little history to be ranked",
            stops=False,
        ),
        Check(
            "Every place is filled",
            "{$top_count}-{selected.count}",
            "Each selected security then has a larger weight. Names says why the others are out.",
            stops=False,
            problem="Too few factors have a return to fill every place",
        ),
    ]
