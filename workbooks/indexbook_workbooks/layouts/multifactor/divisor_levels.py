"""The flows that the Ledger records, and the divisors and levels that follow from them (GKM-12, GKM-14)."""

from dataclasses import replace

from indexbook.indices.multifactor.level_declarations import LEVEL_NAMES
from indexbook.steps.equity_actions import EXIT_TYPES, VERSIONS
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.equity.frame import LABEL, PRICE, SHARES, VALUE, Frame, daily_sheet, is_any
from indexbook_workbooks.layouts.equity.ledger import IS_IN_HISTORY, at_previous_close
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_DIVISOR = units.Unit("", "#,##0.000000", 18)
_OTHER = "{adjustments.other}"


def _rate(number: str) -> str:
    return at_previous_close("days.rate", f"INDEX({{names.rate_column[:]}},{number})")


def ledger_columns(frame: Frame) -> list[Column]:
    def divisor(column: str, row: str) -> str:
        return f'IF({IS_IN_HISTORY},INDEX({{index.{column}[:]}},{row}),"")'

    money = VALUE.labelled(frame.inputs.parameters.currency)._replace(width=16)
    stays = f"NOT(INDEX({{names.exit_date[:]}},{_OTHER})<={{effective}})"
    gains = f"OR({{adjustments.joins}}=1,AND({at_previous_close('next.shares', _OTHER)}>0,{stays}))"
    others = f"{{adjustments.number[:]}},{_OTHER},{{adjustments.day[:]}},"
    last_ex_price = (
        f"SUMIFS({{adjustments.ex_price[:]}},{{adjustments.number[:]}},{_OTHER},{{adjustments.nth[:]}},"
        f'COUNTIFS({others}"<="&{{adjustments.day}}))'
    )
    other_price = (
        f"IF(COUNTIFS({others}{{adjustments.day}})=0,{at_previous_close('closes.close', _OTHER)},{last_ex_price})"
    )
    own_price = (
        "IF({adjustments.same_day}=1,INDEX({adjustments.ex_price[:]},{adjustments.previous}),"
        f"{at_previous_close('closes.close')})"
    )
    return [
        Column(
            "old_divisor",
            "Divisor before",
            _DIVISOR.labelled("net return"),
            plain=divisor("net_next", "{adjustments.day}-1"),
        ),
        Column(
            "new_divisor",
            "Divisor after the day's actions",
            _DIVISOR.labelled("net return"),
            plain=divisor("net_divisor", "{adjustments.day}"),
        ),
        Column("other_id", "Other security", LABEL._replace(width=12), plain="{adjustments.other_id}"),
        Column(
            "gained",
            "Its shares gained",
            SHARES._replace(width=19),
            "GKM-14",
            plain=f"IF({{before}}*{_OTHER}=0,0,IF({gains},{{before}}*N({{adjustments.ratio}}),0))",
        ),
        Column(
            "gained_value",
            "Their value, in a merger",
            money,
            "GKM-14",
            plain=f"IF(OR({{gained}}=0,{{adjustments.joins}}=1),0,{{gained}}*{other_price}*{_rate(_OTHER)})",
        ),
        Column(
            "exit_price",
            "Leaves at",
            PRICE.labelled("as quoted"),
            "GKM-14",
            plain=f"IF(AND({{before}}>0,{is_any('{adjustments.applied}', EXIT_TYPES)}),{own_price},0)",
        ),
        Column(
            "flow",
            "Flow",
            money,
            "GKM-14",
            "The cash per share less any exit price, times the shares, at the previous close's FX rate.",
            f"IF({{before}}=0,0,{{before}}*({{adjustments.flow}}-{{exit_price}})*{_rate('{adjustments.number}')}+{{gained_value}})",
            keys=VERSIONS,
        ),
    ]


def index_sheet(frame: Frame) -> Sheet:
    columns = [column for version in ("price", "gross", "net") for column in _version(frame, version)]
    published = daily.published_column(frame.inputs, "4.2")
    cells = [Cell(f"{v}_start", f"{v.capitalize()} starts at", units.POINTS, _start_level(v)) for v in VERSIONS]
    note = "The three versions share their shares, and differ in the flows that move their divisors."
    return replace(daily_sheet("index", "Index", "Divisors and levels", note, [*columns, published]), cells=cells)


def _start_level(version: str) -> str:
    item = f'{{opening.item[:]}},"{LEVEL_NAMES[version]}"'
    return f"IF(COUNTIF({item})=0,{{$start_level}},SUMIF({item},{{opening.value[:]}}))"


def _version(frame: Frame, version: str) -> list[Column]:
    flows, divisor, start = (f"{{{version}_{step}}}" for step in ("flows", "divisor", "start"))
    title = f"{version.capitalize()} return"
    return [
        Column(
            f"{version}_flows",
            f"{title}: flows",
            VALUE.labelled(frame.inputs.parameters.currency)._replace(width=16),
            "GKM-14",
            "The sum of the day's flows on the Ledger.",
            f"SUMIF({{adjustments.day[:]}},{{#}},{{ledger.flow@{version}[:]}})",
        ),
        Column(
            f"{version}_divisor",
            f"{title}: divisor",
            _DIVISOR,
            "GKM-12",
            "The divisor after the previous close, times that close's market value plus the flows, over that value.",
            f"ROUND({{{version}_next[-1]}}*(({{next.value[-1]}}+{flows})/{{next.value[-1]}}),{{$divisor_decimals}})",
            f"ROUND({{held.value}}/{start},{{$divisor_decimals}})",
            f"IX_DIVISORS({{held.value}},{{next.value}},{flows},{start},{{$divisor_decimals}})",
        ),
        Column(
            f"{version}_next",
            f"{title}: divisor after the close",
            _DIVISOR,
            "GKM-13",
            "At a rebalance the divisor changes with the market value, so that the level stays.",
            f"ROUND({divisor}*({{next.value}}/{{held.value}}),{{$divisor_decimals}})",
            addin=SAME_ARRAY,
        ),
        Column(
            LEVEL_NAMES[version],
            f"{title}: level",
            units.POINTS,
            "4.1",
            "The market value over the divisor.",
            f"{{held.value}}/{divisor}",
            start,
        ),
    ]
