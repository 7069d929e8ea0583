"""The open model's workings: the lookback's two days, and each security's return and place."""

from indexbook.steps.fx import major_currency
from indexbook.steps.selecting import leaders
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.layouts.equity.actions import EXIT, INSOLVENCY
from indexbook_workbooks.layouts.equity.frame import Frame
from indexbook_workbooks.layouts.proposal.changes import RUNNING_COUNT
from indexbook_workbooks.layouts.proposal.formulas import (
    EQUAL,
    FINE_WEIGHT,
    LABEL,
    REASON,
    call,
    copied,
    first_that_holds,
    held_weight,
)
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Cell, Column, Sheet

_ENDS = {"start": 1, "end": 2}  # rows of Days


def days_sheet(frame: Frame) -> Sheet:
    def rate(currency: str) -> str:
        formula, per_major = market.fx_rate(frame.inputs, currency, optional=True)["plain"], major_currency(currency)[1]
        return f"IFERROR({formula}/{per_major},0)"

    rates = {currency: rate(currency) for currency in frame.currencies.values()}
    start = "EDATE({$selection_date},-{$lookback_months})"
    columns = [
        Column("date", "Date", units.DATE, "EFS-3", plain="{$selection_date}", first=start),
        Column(
            "rate",
            "FX rate",
            units.RATIO._replace(format="0.00000000", width=13),
            "ALL-2",
            "The latest rate per quoted unit; 0 if there is none.",
            rates,
            keys=list(rates),
        ),
    ]
    cells = [
        Cell("length", "Days", units.COUNT, "ROWS({date[:]})"),
        Cell("last_price", "Last price", units.DATE, market.last_dated("prices", "{prices.value[:,*]}")),
    ]
    return Sheet("days", "Lookback", "The lookback", "Its first day and its last.", len(_ENDS), columns, cells)


def names_sheet(frame: Frame) -> Sheet:
    def event(kind: int) -> str:
        own = f"{{adjustments.number[:]}},{{#}},{{adjustments.first_event[:]}},{kind}"
        return f'IF(COUNTIFS({own})=0,"",SUMIFS({{adjustments.ex_date[:]}},{own}))'

    currencies = list(dict.fromkeys(frame.currencies.values()))
    gone = "AND(COUNT({exit_date},{insolvency_date})>0,MIN({exit_date},{insolvency_date})<={$selection_date})"
    columns = [
        Column("id", "Id", units.TEXT, values=frame.ids),
        copied("factor", "Factor", "securities.factor", LABEL),
        Column(
            "rate_column",
            "Its rate on Lookback",
            units.ROW,
            words="Which of that sheet's currencies it is quoted in.",
            values=[currencies.index(c) + 1 for c in frame.currencies.values()],
        ),
        Column("exit_date", "Leaves on", units.DATE, "EFS-3", "Its first extraordinary event.", event(EXIT)),
        Column("insolvency_date", "Insolvent from", units.DATE, "EFS-3", "Its insolvency.", event(INSOLVENCY)),
        Column("gone", "Gone by the selection day", units.FLAG, "EFS-3", "Whether either has happened.", f"1*{gone}"),
        *(column for end in _ENDS for column in _valued(end)),
        *_ranked(),
        held_weight("current", "Current weight", "securities.id"),
        RUNNING_COUNT,
    ]
    note = "Every security, with the reason that it is in or out."
    return Sheet("names", "Names", "Returns and weights", note, len(frame.ids), columns, [EQUAL], "id")


def _valued(end: str) -> list[Column]:
    day, title = f"INDEX({{days.date[:]}},{_ENDS[end]})", end.capitalize()
    dates, quoted_on, close = "{prices.date[:]}", f"{{{end}_quoted_on}}", f"{{{end}_close}}"
    own = "{adjustments.number[:]},{#}"
    so_far = f'COUNTIFS({own},{{adjustments.ex_date[:]}},"<="&{day}'
    quote = f"ROUND(INDEX({{prices.value[:,*]}},MATCH({quoted_on},{dates},1),{{#}}),{{$price_decimals}})"
    ex_price = f"SUMIFS({{adjustments.ex_price[:]}},{own},{{adjustments.nth[:]}},{so_far}))"
    return [
        Column(
            f"{end}_quoted_on",
            f"{title}: last quoted on",
            units.DATE,
            "ALL-2",
            "The date of the latest price by then.",
            f'IFERROR(LOOKUP(2,1/((INDEX({{prices.value[:,*]}},0,{{#}})<>"")*({dates}<={day})),{dates}),"")',
        ),
        Column(
            f"{end}_close",
            f"{title}: close",
            units.PRICE,
            "ALL-3",
            "That price, or the theoretical price after any action since.",
            f'IF(OR({{gone}}=1,{quoted_on}=""),"",'
            f'IF({so_far},{{adjustments.ex_date[:]}},">"&{quoted_on})=0,{quote},{ex_price}))',
        ),
        Column(
            f"{end}_value",
            f"{title}: value",
            units.PRICE,
            "EFS-3",
            "The close in the index currency.",
            f'IF({close}="","",{close}*INDEX({{days.rate[:,*]}},{_ENDS[end]},{{rate_column}}))',
        ),
    ]


def _ranked() -> list[Column]:
    within = f"({{adjustments.number[:]}}={{#}})*({{adjustments.day[:]}}={_ENDS['end']})"
    better = 'SUMPRODUCT(({factor[:]}={factor})*({rank[:]}<>"")*({rank[:]}<{rank}))'
    reasons = {
        leaders.GONE: "{gone}=1",
        leaders.NO_HISTORY: '{return}=""',
        leaders.SAME_FACTOR: '{place}=""',
        leaders.OUTSIDE_TOP: "{weight}=0",
    }
    is_best = f'IF({{rank}}="","",IF(AND({{factor}}<>"",{better}>0),"",{{rank}}))'
    return [
        Column(
            "shares",
            "One share has become",
            units.RATIO,
            "SHR-2",
            "The product of the factors of its actions in the lookback, with dividends reinvested after tax.",
            f"PRODUCT(IF({within},{{adjustments.factor[:]}},1))",
            is_array=True,
        ),
        Column(
            "return",
            "Net total return",
            units.RETURN,
            "EFS-3",
            "Those shares' value at the end over one share's at the start, less 1.",
            f'IF(N({{start_value}})=0,"",ROUND({{end_value}}*{{shares}}/{{start_value}}-1,{leaders.RETURN_PLACES}))',
            addin=call("IX_LOOKBACK_RETURN", "start_value", "end_value", "shares"),
        ),
        Column(
            "rank",
            "Rank",
            units.COUNT.labelled("1 = best"),
            "EFS-3",
            "By return, and by id among equals.",
            'IF({return}="","",RANK({return},{return[:]})+SUMPRODUCT(({return[:]}={return})*({id[:]}<{id})))',
            addin=call("IX_TOP_WEIGHTS", "id", "return", "factor", "$top_count"),
        ),
        Column(
            "place",
            "Place among the factors' best",
            units.COUNT.labelled("1 = best"),
            "EFS-3",
            "Empty where another security of the same factor ranks higher.",
            'IF({best}="","",RANK({best},{best[:]},1))',
            addin=SAME_ARRAY,
        ),
        Column(
            "weight",
            "Proposed weight",
            FINE_WEIGHT,
            "EFS-3",
            "The top places share the index equally.",
            'IF({place}="",0,({place}<={$top_count})/MIN({$top_count},COUNT({place[:]})))',
            addin=SAME_ARRAY,
        ),
        Column(
            "best", "Rank, if its factor's best", units.COUNT, "EFS-3", "What the places are counted from.", is_best
        ),
        Column(
            "reason",
            "Why it is in or out",
            REASON,
            "EFS-3",
            "The first rule that the security fails, if any.",
            first_that_holds(reasons, f'"{leaders.SELECTED}"'),
        ),
        Column(
            "order",
            "Order on the first sheet",
            units.COUNT,
            words="Larger for a better rank.",
            plain='IF({rank}="","",1/{rank})',
        ),
    ]
