"""The open model's workings: the lookback's two days, and each security's return and place."""

from collections.abc import Sequence

from indexbook.indices.factor_selector.selection import OpenModel
from indexbook.inputs.bundle import Inputs
from indexbook.steps.equity_actions import REINVESTED
from indexbook.steps.fx import major_currency
from indexbook.steps.selecting import leaders
from indexbook_workbooks.layouts.blocks.bases.equity.action_order import order_sheets
from indexbook_workbooks.layouts.blocks.bases.equity.days import ANY_PRICE
from indexbook_workbooks.layouts.blocks.bases.equity.ledger import ledger_sheet
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import last_where, quote_on, quotes_of, rounded
from indexbook_workbooks.layouts.blocks.bases.shares.actions import price_steps, reinvestment_columns
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.layouts.proposal.formulas import (
    FINE_WEIGHT,
    LABEL,
    NAME,
    RANK,
    REASON,
    call,
    first_that_holds,
    repeated,
    row_number,
    text_input,
    unless_empty,
)
from indexbook_workbooks.layouts.proposal.lookups import current_weight
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Entry, Sheet

ENDS = ("start", "end")  # the rows of Lookback
RETURN = units.WEIGHT._replace(format="+0.00%;-0.00%;0.00%")
_PLACES = "{$price_decimals}"
_RATE = units.RATIO._replace(format="0.00000000", width=13)


def days_sheet(inputs: Inputs[OpenModel], currencies: Sequence[str]) -> Sheet:
    """The Ledger takes these two days for the index's calculation days."""

    def rate(currency: str) -> str:
        formula = market.fx_rate(inputs, currency)["plain"]
        return f"IFERROR({formula}/{major_currency(currency)[1]},0)"

    dates = [Entry(formula="EDATE({$selection_date},-{$lookback_months})"), Entry(formula="{$selection_date}")]
    words = "The latest rate for one unit as quoted; 0 if there is none."
    columns = [
        Column("date", "Date", units.DATE, "EFS-3", values=dates, range_name="lookback"),
        Column("rate", "FX rate", _RATE, "ALL-2", words, {code: rate(code) for code in currencies}, keys=currencies),
    ]
    cells = [
        Cell("length", "Days", units.COUNT, "ROWS({date[:]})"),
        Cell("last_price", "Last price", units.DATE, market.last_dated("prices", "{prices.value[:,*]}")),
        ANY_PRICE,
    ]
    return Sheet("days", "Lookback", "The lookback", "Its first day and its last.", 2, columns, cells, row_keys=ENDS)


def action_sheets() -> list[Sheet]:
    """The index's own Ledger. An action in the lookback takes effect on its second day."""
    late = 'COUNTIFS({number[:]},{number},{is_event[:]},1,{type[:]},"<>insolvency",{ex_date[:]},"<"&{ex_date})'
    event = Column("is_event", "Extraordinary event", units.FLAG, plain="IF({kind}=0,0,INDEX({type.event[:]},{kind}))")
    steps = price_steps({"actions": "3.5"}, _PLACES)
    return [ledger_sheet("Ledger", steps, late, reinvestment_columns("3.4", "net"), [event]), *order_sheets(REINVESTED)]


def returns_sheet(ids: Sequence[str], rates: Sequence[int]) -> Sheet:
    """`rates` gives each security's column of FX rates on Lookback, from 1."""
    own = "{action.number[:]},{number}"
    within = f"({{action.number[:]}}={{number}})*({{action.row[:]}}={len(ENDS)})"
    growth = f"ROUND({{end_value}}*{{shares}}/{{start_value}}-1,{leaders.RETURN_PLACES})"
    columns = [
        Column("id", "Id", units.TEXT, values=ids),
        row_number("number", "No."),
        Column("rate_number", "Its rate on Lookback", units.ROW, values=rates),
        Column(
            "events",
            "Extraordinary events",
            units.COUNT,
            "EFS-3",
            "Delistings, mergers and the like by the selection day. Any one rules it out.",
            f'COUNTIFS({own},{{action.is_event[:]}},1,{{action.ex_date[:]}},"<="&{{$selection_date}})',
        ),
        *(column for end in ENDS for column in _valued(end)),
        Column(
            "shares",
            "One share has become",
            units.RATIO,
            "SHR-2",
            "The product of the Ledger's factors for its actions in the lookback. Dividends are reinvested after tax.",
            f"PRODUCT(IF({within},{{action.factor[:]}},1))",
            is_array=True,
        ),
        Column(
            "return",
            "Net total return",
            units.RETURN,
            "EFS-3",
            "Those shares' value at the end, over one share's at the start, less 1.",
            unless_empty("start_value", growth),
            addin=call("IX_LOOKBACK_RETURN", "start_value", "end_value", "shares"),
        ),
    ]
    note = "A row for each security. One that has had an extraordinary event, or has no price, has no return."
    return Sheet("returns", "Returns", "Returns over the lookback", note, len(ids), columns, guard="id")


def _valued(end: str) -> list[Column]:
    day, title, quoted_on = f"{{days.date@{end}}}", f"At the {end}", f"{{{end}_quoted_on}}"
    dates, ex_dates = "{prices.date[:]}", "{action.ex_date[:]}"
    latest = last_where([f'{quotes_of("{number}")}<>""', f"{dates}<={day}"], dates)
    gone_ex = ["{action.number[:]}={number}", f"{ex_dates}>{quoted_on}", f"{ex_dates}<={day}"]
    return [
        Column(
            f"{end}_quoted_on",
            f"{title}: last quoted on",
            units.DATE,
            "ALL-2",
            "The date of its latest price by then.",
            f'IF({{events}}>0,"",IFERROR({latest},""))',
        ),
        Column(
            f"{end}_quote",
            f"{title}: quote",
            units.PRICE,
            "3.2",
            "From prices, rounded.",
            unless_empty(f"{end}_quoted_on", rounded(quote_on(quoted_on), _PLACES)),
        ),
        Column(
            f"{end}_close",
            f"{title}: close",
            units.PRICE,
            "ALL-3",
            "That quote, or the theoretical price after any action that has gone ex since.",
            unless_empty(f"{end}_quote", f"IFERROR({last_where(gone_ex, '{action.ex_price[:]}')},{{{end}_quote}})"),
        ),
        Column(
            f"{end}_rate",
            f"{title}: FX rate",
            _RATE,
            "ALL-2",
            "From Lookback.",
            f"INDEX({{days.rate[:,*]}},{ENDS.index(end) + 1},{{rate_number}})",
        ),
        Column(
            f"{end}_value",
            f"{title}: value",
            units.PRICE,
            "EFS-3",
            "The close in the index currency.",
            unless_empty(f"{end}_close", f"{{{end}_close}}*{{{end}_rate}}"),
        ),
    ]


def names_sheet() -> Sheet:
    """The best of each factor, and equal weights for the best of those."""
    tied = "SUMPRODUCT(({returns.return[:]}={returns.return})*({id[:]}<{id}))"
    better = 'SUMPRODUCT(({factor[:]}={factor})*({rank[:]}<>"")*({rank[:]}<{rank}))'
    reasons = {
        leaders.GONE: "{returns.events}>0",
        leaders.NO_HISTORY: '{returns.return}=""',
        leaders.SAME_FACTOR: '{place}=""',
        leaders.OUTSIDE_TOP: "{weight}=0",
    }
    columns = [
        repeated("id", "Id", "returns.id"),
        text_input("name", "Name", "securities.name", NAME),
        text_input("factor", "Factor", "securities.factor", LABEL),
        repeated("return", "Net total return", "returns.return", RETURN),
        Column(
            "rank",
            "Rank",
            RANK,
            "EFS-3",
            "By return, and by id among equals.",
            unless_empty("returns.return", f"RANK({{returns.return}},{{returns.return[:]}})+{tied}"),
            addin=call("IX_TOP_WEIGHTS", "id", "returns.return", "factor", "$top_count"),
        ),
        Column(
            "place",
            "Place among the factors' best",
            RANK,
            "EFS-3",
            "Empty where another security of the same factor ranks higher.",
            unless_empty("best", "RANK({best},{best[:]},1)"),
            addin=SAME_ARRAY,
        ),
        Column(
            "weight",
            "Proposed weight",
            FINE_WEIGHT,
            "EFS-3",
            "The top places share the index equally.",
            'IF(OR({place}="",{place}>{$top_count}),0,1/MIN({$top_count},COUNT({place[:]})))',
            addin=SAME_ARRAY,
            reads=("names.place",),
        ),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "EFS-3",
            "The first rule that the security fails, if any.",
            first_that_holds(reasons, f'"{leaders.SELECTED}"'),
        ),
        current_weight(),
        Column(
            "best",
            "Rank, if its factor's best",
            RANK,
            "EFS-3",
            "The places are counted from these.",
            unless_empty("rank", f'IF(AND({{factor}}<>"",{better}>0),"",{{rank}})'),
        ),
    ]
    last, next_best = (f"SUMIF({{place[:]}},{{$top_count}}{more},{{return[:]}})" for more in ("", "+1"))
    margin = f'IF(COUNT({{place[:]}})>{{$top_count}},{last}-{next_best},"")'
    cells = [Cell("margin", "Lead of the last place", RETURN, margin)]
    note = "Every security, with the reason that it is in or out."
    return Sheet("names", "Names", "Proposed weights", note, "returns", columns, cells, "id")
