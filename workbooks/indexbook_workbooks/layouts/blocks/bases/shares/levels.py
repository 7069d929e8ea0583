"""A share-based basket's workings, from the days to the level."""

from dataclasses import replace
from typing import NamedTuple

from indexbook.blocks.bases.equity.holdings import RESULT_NAMES
from indexbook.steps.equity_actions import REINVESTED
from indexbook_workbooks.layouts.blocks.bases.equity import ledger, prices, securities
from indexbook_workbooks.layouts.blocks.bases.equity.action_order import order_sheets
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning, base_layout
from indexbook_workbooks.layouts.blocks.bases.equity.checks import is_unreviewed, rows_check
from indexbook_workbooks.layouts.blocks.bases.equity.composition import ranking_columns
from indexbook_workbooks.layouts.blocks.bases.equity.days import days_sheet
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.held_shares import NOTE, reason_columns, shares_column
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FLAG, NUMBER
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import NEW_SHARES, price_on, rebalances_sheet
from indexbook_workbooks.layouts.blocks.bases.equity.sets import set_sheets
from indexbook_workbooks.layouts.blocks.bases.shares import actions, events
from indexbook_workbooks.layouts.blocks.bases.shares.weights import Weighting
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


class _Version(NamedTuple):
    """One return type. The base's own has the plain names; the others' end in `suffix`."""

    return_type: str  # a name, or a template for one
    suffix: str
    label: str  # ends its headings
    opening_item: str
    start_level: str


def shares_layout(frame: Frame, planning: Planning, weighting: Weighting, return_type: str, title: str) -> BaseLayout:
    """`return_type` is the base's own, or a template for it. `title` is the heading of the level."""
    rules = frame.basket.rules
    versions = [_Version(return_type, "", "", "shares", frame.start_level)]
    for name in rules.return_types[1:]:
        start_level = securities.start_level_of(frame, RESULT_NAMES[name])
        versions.append(_Version(name, f"_{name}", f", {name} return", f"{RESULT_NAMES[name]}_shares", start_level))
    has_row = "1*(INDEX({prices.date[:]},{last_row})={date})"
    extra = [Column("has_row", "prices has a row for the day", FLAG, plain=has_row, relevance="housekeeping")]
    opening = {own.opening_item: f"Opening shares{own.label}" for own in versions} | events.OPENING_ITEMS
    workings = [
        days_sheet(frame, planning.days, '{progress}<>""', [*planning.day_checks, *extra]),
        prices.closes_sheet(frame),
        _ledger(frame, weighting, versions),
        *events.event_sheets(frame),
        prices.converted_sheet(frame, gives_way_to_quotes=True),
        rebalances_sheet(frame, "held.shares", "value.level", weighting.listing),
        *weighting.sheets,
        *(_new_shares(frame, weighting, own) for own in (versions[:1] if frame.sets.is_fresh else versions)),
        *(_shares(frame, own) for own in versions),
        _levels(frame, versions, title),
        *securities.security_sheets(
            frame,
            securities.opening_items(frame, opening),
            "held.shares",
            [*planning.securities, *ranking_columns("held.shares", "value.level")],
        ),
        *set_sheets(frame, planning.listed),
        *order_sheets(REINVESTED),
    ]
    frozen = rows_check(
        "No action falls on a name whose price is frozen",
        "An action was not applied, because the price is frozen",
        [
            '{action.state[:]}="not applied"',
            "{action.late[:]}>0",
            "{action.held[:]}>0",
            is_unreviewed("action.ex_date"),
        ],
        "action.id",
        "It was not applied. Check its ex date, and that of the event before it.",
        stops=False,
    )
    columns = {name: "value.level" if name == rules.return_type else f"value.level_{name}" for name in rules.shown}
    results = {RESULT_NAMES[name]: column for name, column in columns.items()}
    return base_layout(frame, planning, workings, [*weighting.checks, frozen], results)


def _ledger(frame: Frame, weighting: Weighting, versions: list[_Version]) -> Sheet:
    rebalanced = "INDEX({new.shares[:,*]},{rebalance},{number})*INDEX({value.level[:]},{row}-1)"
    effects = []
    for own in versions:
        effects += actions.reinvestment_columns(frame.sections["dividends"], own.return_type, own.suffix, own.label)
        effects += ledger.change_columns(own.suffix, own.label)
        if not own.suffix:
            effects += ledger.holding_columns("held.shares", rebalanced)
    changes = "MAX(" + ",".join(f"ABS({{change{own.suffix}}})" for own in versions) + ")"
    extra = [*weighting.ledger, *ledger.lookup_columns(changes if len(versions) > 1 else "{change}")]
    steps = actions.price_steps(frame.sections, frame.price_places)
    return ledger.ledger_sheet(frame.tab("Ledger"), steps, ledger.FOLLOWS_AN_EVENT, effects, extra)


def _new_shares(frame: Frame, weighting: Weighting, own: _Version) -> Sheet:
    """The return types have the same new shares, but for the opening state."""
    plain = (
        f"IF({{kept.amount}}=0,0,{weighting.weight}/{price_on('{rebalance.row}')})"
        if not own.suffix
        else "{new.shares}"
    )
    first = (
        None
        if frame.sets.is_fresh
        else f"N(INDEX({{security.{own.opening_item}[:]}},{NUMBER}))/{{value.start{own.suffix}}}"
    )
    words = "The weight, scaled to 100%, over the price."
    heading = f"New shares per point of the level{own.label}"
    column = Column("shares", heading, NEW_SHARES, frame.sections["level"], words, plain, first, keys=frame.ids)
    return frame.rebalance_sheet(
        f"new{own.suffix}", f"New shares{own.label}", "Times the level, these are held from the next day.", [column]
    )


def _shares(frame: Frame, own: _Version) -> Sheet:
    new = "new" if frame.sets.is_fresh else f"new{own.suffix}"
    rebalances = f"{{{new}.shares}},{{rebalance.date}},{{rebalance.date}}"
    actions = f"{{action.ex_date}},{{action.number}},{{action.factor{own.suffix}}}"
    addin = f"IX_HELD_SHARES({{date}},{{converted.price}},{rebalances},{actions},{{value.start{own.suffix}}})"
    column = shares_column(frame, f"{{value.level{own.suffix}[-1]}}", addin, own.suffix, new=new)
    columns = [column] if own.suffix else [*reason_columns(frame), column]
    return frame.daily_sheet(f"held{own.suffix}", "Shares", f"Shares{own.label}", NOTE, columns)


def _levels(frame: Frame, versions: list[_Version], title: str) -> Sheet:
    columns = [_level(frame, own, title) for own in versions]
    cells = [Cell(f"start{own.suffix}", f"Starts at{own.label}", units.POINTS, own.start_level) for own in versions]
    return replace(frame.daily_sheet("value", "Index", title, "The market value of the shares.", columns), cells=cells)


def _level(frame: Frame, own: _Version, title: str) -> Column:
    shares, start = f"held{own.suffix}.shares", f"{{start{own.suffix}}}"
    return Column(
        f"level{own.suffix}",
        f"{title}{own.label}",
        units.POINTS,
        frame.sections["level"],
        "The sum of shares times price.",
        f"SUMPRODUCT({{{shares}[*]}},{{converted.price[*]}})",
        start,
        f"IX_MARKET_VALUE({{{shares}}},{{converted.price}},{start})",
    )
