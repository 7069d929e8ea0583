"""The Multifactor index's shares: held, fixed and waiting, and after the close (GKM-13, GKM-14)."""

from indexbook_workbooks.layouts.equity.frame import SHARES, VALUE, WEIGHT, Frame, daily_sheet, followed
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet

_SHARES = SHARES._replace(format='#,##0.0000;-#,##0.0000;"–"', width=17)
START_VALUE = "{days.start_value}"


def fixing_columns() -> list[Column]:
    """For the Days sheet."""
    live = "SUMIF({lines.set[:]},{fixing},{lines.live[:]})/INDEX({sets.total[:]},{fixing})"
    return [
        Column(
            "fixing",
            "Set fixed",
            units.ROW._replace(format='0;;"–"'),
            "GKM-13",
            "A new set's shares are fixed at the close of its date, or of the next calculation day.",
            "IF({set}>{set[-1]},{set},0)",
            "{is_fresh}*{set}",
        ),
        Column(
            "live",
            "Its weight in names still listed",
            WEIGHT,
            "GKM-13",
            "The set's weights without the names that have left or are insolvent.",
            f'IF({{fixing}}=0,"",{live})',
        ),
    ]


def _staged(stage: str) -> str:
    return (
        "IX_INDEX_SHARES({date},{converted.price},{names.id},{sets.weight},{adjustments.ex_date},{adjustments.id},"
        "{adjustments.factor},{adjustments.other_id},{adjustments.other_ratio},{adjustments.joins},{days.fixing},"
        f"{{days.progress}},{{names.exit_date}},{{names.out_date}},{START_VALUE},{{names.opening}},"
        f'{{names.opening_fixed}},"{stage}")'
    )


def _after_actions(block: str) -> str:
    """The previous row of a block, after the day's own actions and with the shares that other names' bring."""
    own, offers = f"{{{block}[-1]}}", "{adjustments.day[:]},{#},{adjustments.other[:]},{names.number@}"
    numbers = "COLUMN({shares[keys]})-COLUMN({date[key]})"
    counts = f'{{adjustments.joins[:]}},">="&1*({own}=0)'  # a merger's shares go only to a name that is held
    ratios = f"SUMIFS({{adjustments.other_ratio[:]}},{offers},{counts},{{adjustments.number[:]}},{numbers})"
    gained = f"IF(COUNTIFS({offers})=0,0,SUMPRODUCT({{{block}[-1,*]}},{ratios}))"
    return f"IF({{days.actions}}=0,{own},IF({{names.exit_date@}}<={{date}},0,{followed(own)}+{gained}))"


def share_sheets(frame: Frame) -> list[Sheet]:
    money = VALUE.labelled(frame.inputs.parameters.currency)
    held = [
        Column(
            "shares",
            "Shares during the day",
            _SHARES,
            "GKM-14",
            "The shares after the previous close, after today's actions, with those gained in a merger or spin-off.",
            _after_actions("next.shares"),
            "{names.opening@}",
            _staged("held"),
            keys=frame.ids,
        ),
        Column(
            "value",
            "Market value",
            money,
            "GKM-12",
            "The sum of shares times price.",
            "SUMPRODUCT({shares[*]},{converted.price[*]})",
            START_VALUE,
            f"IX_MARKET_VALUE({{shares}},{{converted.price}},{START_VALUE})",
        ),
        Column(
            "unconverted",
            "Held without an FX rate",
            units.COUNT,
            "ALL-2",
            "How many names are held and quoted, but cannot be converted.",
            "SUMPRODUCT(({shares[*]}>0)*({closes.close[*]}>0)*({converted.price[*]}=0))",
        ),
    ]
    weight = "INDEX({sets.weight[:]},{days.fixing})"
    anew = (
        f"IF(OR({weight}=0,{{names.out_date@}}<={{date}}),0,{weight}/{{days.live}}*{{held.value}}/{{converted.price}})"
    )
    waiting = (
        f"IF({{#}}=1,{{names.opening_fixed@}},IF({{days.set[-1]}}={{days.in_force[-1]}},0,{_after_actions('shares')}))"
    )
    fixed = Column(
        "shares",
        "Fixed shares",
        _SHARES,
        "GKM-13",
        "On a fixing day, the weight times the market value over the price. Until they go in, they follow the actions.",
        f"IF({{days.fixing}}>0,{anew},{waiting})",
        addin=_staged("fixed"),
        keys=frame.ids,
    )
    following = [
        Column(
            "shares",
            "Shares after the close",
            _SHARES,
            "3.1",
            "On a rebalance day the fixed shares, without insolvent names. Otherwise the shares held.",
            'IF({days.progress}="",{held.shares},IF({names.out_date@}<={date},0,'
            "IF({days.progress}=1,{fixed.shares},{held.shares})))",
            addin=_staged("next"),
            keys=frame.ids,
        ),
        Column(
            "value",
            "Market value after the close",
            money,
            "GKM-12",
            "The sum of those shares times price.",
            "SUMPRODUCT({shares[*]},{converted.price[*]})",
            addin="IX_MARKET_VALUE({shares},{converted.price})",
        ),
    ]
    return [
        daily_sheet("held", "Shares", "Shares", "The shares that make each day's level, and their value.", held),
        daily_sheet("fixed", "Fixed shares", "Fixed shares", "From a fixing day to the rebalance day.", [fixed]),
        daily_sheet("next", "Next shares", "Next shares", "The shares that go into the next day.", following),
    ]
