"""The proposal of the Factor Selector's open model."""

from typing import Any

import pandas as pd

from indexbook.indices.factor_selector.selection import NOT_OFFICIAL
from indexbook.indices.job import Job, Outcome
from indexbook.inputs.bundle import Inputs
from indexbook.inputs.market import STALE_AFTER_DAYS
from indexbook.steps.selecting import leaders
from indexbook_workbooks.layouts.equity.actions import adjustments_sheet, order_sheet
from indexbook_workbooks.layouts.equity.frame import Frame
from indexbook_workbooks.layouts.factor_selector.returns import days_sheet, names_sheet
from indexbook_workbooks.layouts.proposal import changes, page
from indexbook_workbooks.layouts.proposal.formulas import offending, percent, row_in
from indexbook_workbooks.model import units
from indexbook_workbooks.model.layout import Layout
from indexbook_workbooks.model.pages import BarChart, Listing
from indexbook_workbooks.model.sheets import Check

_STAGES = (
    (leaders.GONE, "Delisted, merged, insolvent or the like by the selection day (EFS-3)."),
    (leaders.NO_HISTORY, "It has no price on or before the start of the lookback (EFS-3)."),
    (leaders.SAME_FACTOR, "Another security of the same factor has a higher return (EFS-3)."),
    (leaders.OUTSIDE_TOP, "It is the best of its factor, but other factors did better (EFS-3)."),
)
_REMARK = "Returns are in the index currency, with dividends reinvested after tax. Names has each step."
_BARS = {"return": "Return", "current": "Current", "weight": "Proposed"}
_RETURN = units.WEIGHT._replace(format="+0.00%;-0.00%;0.00%")


def layout(job: Job, inputs: Inputs[Any], outcome: Outcome) -> Layout:
    securities, prices = inputs.table("securities"), inputs.table("prices")
    ids = list(securities["id"])
    headers = pd.Index(dict.fromkeys(["date", *ids, *prices.columns]), dtype=object)
    frame = Frame(
        inputs.with_tables(prices=prices.reindex(columns=headers)),
        ids,
        dict(zip(ids, securities["currency"], strict=True)),
        by_divisor=False,
        start="{days.date[first]}",
        start_level="1",
        version='"net"',
        fx_places=None,
        sections={"dividends": "3.4", "actions": "3.5"},
        day_rows=2,
        set_rows=0,
        spare_rows={},
    )
    funnel = changes.funnel_sheet(_STAGES)
    limits, unbroken = page.limits_sheet(_limits())
    bars = changes.bars_sheet("names", "id", len(ids), _BARS, "order")
    charts = [
        BarChart(
            "Net total return over the lookback",
            "{names_bars.bar_label[:]}",
            {"Return": "{names_bars.bar_return[:]}"},
            height=15,
        ),
        page.bar_chart("Weights", "names", {name: _BARS[name] for name in ("current", "weight")}),
    ]
    evidence = [_ranking(int(bars.rows)), page.funnel_listing(funnel)]
    shown = min(inputs.parameters.top_count, 5)
    return Layout(
        frame.inputs,
        page.proposal_page(job, limits, charts, evidence, _REMARK, changes=shown, subtitle=NOT_OFFICIAL),
        [
            days_sheet(frame),
            order_sheet(frame),
            adjustments_sheet(frame),
            names_sheet(frame),
            changes.selected_sheet(len(ids), "factor"),
            changes.held_sheet(row_in("position", "Row in Names", "current.id", "securities.id")),
            funnel,
            limits,
            changes.changes_sheet(),
            bars,
        ],
        {"id": "selected.id", "weight": "selected.weight"},
        [*_checks(), *changes.change_checks(), unbroken],
        ("currency", "securities.id", "securities.currency"),
        spare_rows={"securities": 0},
    )


def _limits() -> list[page.Limit]:
    chosen = '({selected.group[:]}<>"")'
    shared = f"SUMPRODUCT({chosen}*(COUNTIF({{selected.group[:]}},{{selected.group[:]}})>1))"
    last = "SUMIF({names.place[:]},{selected.count},{names.return[:]})"
    runner_up = "SUMIF({names.place[:]},{selected.count}+1,{names.return[:]})"
    margin = f'"; the last is "&FIXED(100*({last}-{runner_up}),2)&" points ahead of the next factor"'
    return [
        page.Limit(
            "Securities",
            '"The top "&{$top_count}&" over "&{$lookback_months}&" months"',
            f'IF({{selected.count}}={{$top_count}},"{page.MET}","{page.RELAXED}")',
            f'{{selected.count}}&" at "&{percent("MAX({selected.weight[:]})", 2)}&" each"'
            f'&IF(COUNT({{names.place[:]}})>{{selected.count}},{margin},"")',
        ),
        page.Limit(
            "Factors",
            '"One security for each"',
            page.met_if(f"{shared}=0"),
            'COUNT({names.place[:]})&" factors have a security with a return"',
        ),
    ]


def _ranking(count: int) -> Listing:
    def cell(column: str, number: int) -> str:
        row = f"INDEX({{names_bars.bar_row[:]}},{number})"
        return f'IF({row}="","",INDEX({{names.{column}[:]}},{row}))'

    rows = [page.shown(*(cell(name, n + 1) for name in ("id", "factor", "reason", "return"))) for n in range(count)]
    kinds = *[units.TEXT] * 3, _RETURN
    return Listing("The ranking", ("Id", "Factor", "Outcome", "Return"), kinds, (3, 3, 3, 2), rows)


def _checks() -> list[Check]:
    def flagged(title: str, flags: str, labels: str, advice: str) -> Check:
        return offending(title, f"({{{flags}[:]}}=1)", labels, advice)

    def is_stale(end: str, day: str) -> str:
        return f'({{names.return[:]}}<>"")*({{names.{end}_quoted_on[:]}}<{day}-{STALE_AFTER_DAYS})'

    return [
        Check(
            "The prices reach the selection day",
            f"1*({{$selection_date}}-{{days.last_price}}>{STALE_AFTER_DAYS})",
            "Add prices, or select earlier.",
            "{days.last_price}",
            units.DATE,
        ),
        flagged("Every action is for a known security", "order.unknown", "order.label", "Correct the id."),
        flagged("Every action has its terms", "order.incomplete", "order.label", "Fill in what its type needs."),
        flagged("No action is listed twice", "order.repeated", "order.label", "Clear the row that is wrong."),
        flagged("Every dividend is below the price", "adjustments.too_large", "adjustments.id", "Check its unit."),
        offending(
            "Every price has an FX rate",
            '({names.start_close[:]}<>"")*({names.start_value[:]}=0)',
            "names.id",
            "Add a rate dated on or before the start of the lookback.",
        ),
        offending(
            "The prices that are compared are recent",
            f"({is_stale('start', '{days.date[first]}')}+{is_stale('end', '{$selection_date}')}>0)",
            "names.id",
            f"A price over {STALE_AFTER_DAYS} days old stands in. Paste the missing ones.",
            stops=False,
        ),
        Check(
            "Every security has a price at the start of the lookback",
            f'COUNTIF({{names.reason[:]}},"{leaders.NO_HISTORY}")',
            "One without cannot be selected. Add its earlier prices, if it has any.",
            stops=False,
        ),
        Check(
            "Every place is filled",
            "{$top_count}-{selected.count}",
            "Too few factors have a return, so each selected security has a larger weight.",
            stops=False,
        ),
    ]
