"""The workings of an index with a divisor, from the days to its three levels (GKM-12)."""

from dataclasses import replace

from indexbook.blocks.bases.equity.holdings import RESULT_NAMES
from indexbook.steps.equity_actions import ONE_SHARE_EACH, OVER_A_DIVISOR
from indexbook_workbooks.layouts.blocks.bases.divisor import actions, events, new_shares
from indexbook_workbooks.layouts.blocks.bases.divisor.event_checks import event_checks
from indexbook_workbooks.layouts.blocks.bases.divisor.transfers import transfer_columns
from indexbook_workbooks.layouts.blocks.bases.equity import prices, securities
from indexbook_workbooks.layouts.blocks.bases.equity.action_order import order_sheets
from indexbook_workbooks.layouts.blocks.bases.equity.assembly import Planning, base_layout
from indexbook_workbooks.layouts.blocks.bases.equity.capping import cap_check
from indexbook_workbooks.layouts.blocks.bases.equity.composition import ranking_columns
from indexbook_workbooks.layouts.blocks.bases.equity.days import days_sheet
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.held_shares import NOTE, reason_columns, shares_column
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import NUMBER, VALUE, rounded
from indexbook_workbooks.layouts.blocks.bases.equity.sets import set_sheets
from indexbook_workbooks.layouts.blocks.protocol import BaseLayout
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_DIVISOR = units.Unit("", "#,##0.000000", 17)
_UNROUNDED = "15"  # places, for IX_DIVISORS
_OPENING_ITEMS = {"shares": "Opening shares", "fixed_shares": "Opening fixed shares"}


def divisor_layout(frame: Frame, planning: Planning, start_divisor: str, places: str | None = None) -> BaseLayout:
    """`start_divisor` and `places`, those of a divisor, are templates."""
    rules, is_one_each = frame.basket.rules, frame.sets.weighting == "price"
    scale = None if frame.sets.gives_shares else "held.scale"
    opening = securities.opening_items(frame, _OPENING_ITEMS)
    unquoted = "security.unquoted_price" if frame.inputs.opening("unquoted_price") else ""
    if unquoted:
        opening["unquoted_price"] = "Worth until it trades"
    workings = [
        days_sheet(frame, planning.days, "N({progress})=1"),
        prices.closes_sheet(frame, unquoted),
        actions.ledger_sheet(frame, scale, unquoted),
        *events.event_sheets(frame, [] if is_one_each else transfer_columns(frame, scale)),
        prices.converted_sheet(frame),
        *(new_shares.at_once(frame) if rules.sets_go_in_at_once else new_shares.fixed_earlier(frame)),
        _shares(frame, is_one_each),
        _index(frame, start_divisor, places),
        *securities.security_sheets(
            frame, opening, "held.shares", ranking_columns("held.shares", scale and "value.fixed")
        ),
        *set_sheets(frame),
        *order_sheets(ONE_SHARE_EACH if is_one_each else OVER_A_DIVISOR),
    ]
    checks = [*([cap_check()] if rules.sets_go_in_at_once else []), *event_checks()]
    results = {RESULT_NAMES[name]: f"value.{_level_name(frame, name)}" for name in rules.shown}
    chart = {f"{name.capitalize()} return": results[RESULT_NAMES[name]] for name in rules.return_types[1:]}
    return replace(base_layout(frame, planning, workings, checks, results), level_chart=chart)


def _level_name(frame: Frame, return_type: str) -> str:
    return "level" if return_type == frame.basket.rules.return_type else RESULT_NAMES[return_type]


def _shares(frame: Frame, is_one_each: bool) -> Sheet:
    scale = "" if frame.sets.gives_shares else "{scale}"
    rebalances = "{new.shares},{rebalance.date}"
    if not frame.basket.rules.sets_go_in_at_once:
        rebalances = "{fixed.shares},{rebalance.fixed_on}"
    arguments = f"{{date}},{{converted.price}},{rebalances},{{rebalance.date}}"
    arguments += ",{action.ex_date},{action.number},{action.factor}"
    arguments += ",{value.first_scale}" if scale else ',""'
    gains = gained = ""
    if not is_one_each:
        gains = 'COUNTIFS({event.day[:]},{date},{event.gain[:]},">0")'
        gained = f"SUMIFS({{event.gain[:]}},{{event.day[:]}},{{date}},{{event.other[:]}},{NUMBER})"
        arguments += ",{action.receiver},{action.ratio}"
    columns = reason_columns(frame, gains)
    if scale:
        words, plain = "It changes when new shares go in.", "IF({rebalance}>0,{value.fixed[-1]},{scale[-1]})"
        heading = "Market value that these shares were fixed for"
        columns.append(
            Column(
                "scale",
                heading,
                VALUE.labelled(frame.inputs.parameters.currency),
                "GKM-13",
                words,
                plain,
                "{value.first_scale}",
                relevance="occasional",
            )
        )
    columns.append(shares_column(frame, scale, f"IX_HELD_SHARES({arguments})", gained=gained))
    return frame.daily_sheet("held", "Shares", "Shares", NOTE, columns)


def _index(frame: Frame, start_divisor: str, places: str | None) -> Sheet:
    rules, money = frame.basket.rules, VALUE.labelled(frame.inputs.parameters.currency)
    worth, first = "INDEX({rebalance.worth[:]},{days.rebalance})", "{rebalance.worth[first]}"
    cells, scales = [], []
    if not frame.sets.gives_shares:
        worth, first = f"{worth}*{{fixed}}", f"{first}*{{first_scale}}"
        scale = f"{frame.start_level}*{start_divisor}" if frame.sets.is_fresh else "1"
        cells.append(Cell("first_scale", "The first shares are multiplied by", units.Unit("", "#,##0"), scale))
        is_fixing = "{days.rebalance}>0" if rules.sets_go_in_at_once else "{days.set}>{days.set[-1]}"
        heading, words = "Market value at the latest fixing", "New shares are fixed for this value."
        plain = f"IF({is_fixing},{{market}},{{fixed[-1]}})"
        scales = [Column("fixed", heading, money, "GKM-13", words, plain, "{first_scale}", relevance="occasional")]
    cells.append(Cell("first", "Market value at the start", units.Unit("", "#,##0"), first))
    columns = [
        Column(
            "market",
            "Market value",
            money,
            "GKM-12",
            "The sum of shares times price.",
            "SUMPRODUCT({held.shares[*]},{converted.price[*]})",
            "{first}",
            "IX_MARKET_VALUE({held.shares},{converted.price},{first})",
        ),
        Column(
            "before",
            "Market value before the open",
            money,
            "GKM-12",
            "That after the previous close, with any leaving price that a disruption kept out of it.",
            "{after[-1]}+{repriced}",
            "{market}",
        ),
    ]
    for name in rules.return_types:
        start = frame.start_level if name == rules.return_type else securities.start_level_of(frame, RESULT_NAMES[name])
        cells.append(Cell(f"{name}_start", f"{name.capitalize()} return starts at", units.POINTS, start))
        columns += _version(frame, name, places)
    words = "At a rebalance, that of the new shares."
    after = Column(
        "after", "Market value after the close", money, "GKM-13", words, f"IF({{days.rebalance}}=0,{{market}},{worth})"
    )
    words, plain = "As on Events.", "SUMIF({event.row[:]},{#},{event.repriced[:]})"
    repriced = Column(
        "repriced", "Leaving prices of disrupted days", money, "GKM-15", words, plain, relevance="occasional"
    )
    note = "The three return types hold the same shares, and differ in the flows that move their divisors."
    return replace(
        frame.daily_sheet("value", "Index", "Divisors and levels", note, [*columns, after, *scales, repriced]),
        cells=cells,
    )


def _version(frame: Frame, name: str, places: str | None) -> list[Column]:
    flows, divisor, start = (f"{{{name}_{step}}}" for step in ("flows", "divisor", "start"))
    title = f"{name.capitalize()} return"
    return [
        Column(
            f"{name}_flows",
            f"{title}: flows",
            VALUE.labelled(frame.inputs.parameters.currency)._replace(width=15),
            "GKM-14",
            "The sum of the day's flows on Ledger and on Events.",
            f"SUMIF({{action.day[:]}},{{date}},{{action.flow@{name}[:]}})+SUMIF({{event.row[:]}},{{#}},{{event.flow[:]}})",
        ),
        Column(
            f"{name}_divisor",
            f"{title}: divisor",
            _DIVISOR,
            "GKM-12",
            "The divisor after the previous close, times the market value plus the flows, over that value.",
            rounded(f"{{{name}_next[-1]}}*(1+{flows}/{{before}})", places),
            rounded(f"{{market}}/{start}", places),
            f"IX_DIVISORS({{market}},{{after}},{flows},{start},{places or _UNROUNDED},{{repriced}})",
        ),
        Column(
            f"{name}_next",
            f"{title}: divisor after the close",
            _DIVISOR,
            "GKM-13",
            "At a rebalance the divisor changes with the market value, so that the level stays.",
            rounded(f"{divisor}*({{after}}/{{market}})", places),
            addin=SAME_ARRAY,
            relevance="occasional",
        ),
        Column(
            _level_name(frame, name),
            f"{title}: level",
            units.POINTS,
            frame.sections["level"],
            "The market value over the divisor.",
            f"{{market}}/{divisor}",
            start,
        ),
    ]
