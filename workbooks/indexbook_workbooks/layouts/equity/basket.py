"""A share-based basket's shares and level."""

from collections.abc import Sequence

from indexbook_workbooks.layouts.equity.frame import SHARES, WEIGHT, Frame, daily_sheet, followed
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column, Sheet


def basket_sheets(frame: Frame, tab: str, after_level: Sequence[Column] = (), *, phased: bool = False) -> list[Sheet]:
    """The level is `value.level`, on the sheet called `tab`."""
    section, rebalance = frame.sections["level"], frame.sections["rebalance"]

    def staged(stage: str) -> str:
        return (
            "IX_BASKET_SHARES({date},{converted.price},{names.id},{sets.weight},{adjustments.ex_date},{adjustments.id},"
            f"{{adjustments.factor}},{{days.in_force}},{{days.progress}},{{names.out_date}},{frame.start_level},"
            f'{{names.opening}},"{stage}")'
        )

    held = Column(
        "shares",
        "Shares during the day",
        SHARES,
        frame.sections["dividends"],
        "The shares after the previous close, adjusted for the actions that take effect today.",
        f"IF({{days.actions}}*{{next.shares[-1]}}=0,{{next.shares[-1]}},{followed('{next.shares[-1]}')})",
        "{names.opening@}",
        staged("held"),
        keys=frame.ids,
    )
    level = Column(
        "level",
        "Basket level" if phased else "Index level",
        units.POINTS,
        section,
        "The sum of shares times price.",
        "SUMPRODUCT({held.shares[*]},{converted.price[*]})",
        frame.start_level,
        f"IX_MARKET_VALUE({{held.shares}},{{converted.price}},{frame.start_level})",
    )
    phase_start = Column(
        "weight",
        "Weight before the latest phase-in",
        WEIGHT,
        "GSS-6",
        "The closing weight of the day before the adjustment day.",
        "IF({days.in_force}={days.in_force[-1]},{weight[-1]},{next.shares[-1]}*{converted.price[-1]}/{value.level[-1]})",
        "0",
        staged("phase_start"),
        keys=frame.ids,
    )
    target = "INDEX({sets.weight[:]},{days.in_force})"
    if phased:
        target = f"{{phase.weight}}+{{days.progress}}*({target}-{{phase.weight}})"
    weights = [
        Column(
            "weight",
            "Weight to set",
            WEIGHT,
            rebalance,
            f"The set's weight{', or a step towards it' * phased}; with no new set, the closing weight. "
            "None after an extraordinary event.",
            'IF({days.progress}="","",IF({names.out_date@}<={date},0,'
            f"IF({{days.progress}}=0,{{held.shares}}*{{converted.price}}/{{value.level}},{target})))",
            addin=staged("weights"),
            keys=frame.ids,
        ),
        Column("total", "Together", WEIGHT, "SHR-3", "Their sum.", 'IF({days.progress}="","",SUM({weight[*]}))'),
        Column(
            "invested",
            "Scaled to",
            WEIGHT,
            "SHR-3",
            "What the set adds up to: 100%, unless rounded weights are left as they are.",
            'IF({days.progress}="","",IF({days.progress}=0,1,SUM(INDEX({sets.weight[:,*]},{days.in_force},0))))',
        ),
    ]
    scaled = "{targets.weight}/{targets.total}*{targets.invested}"
    following = Column(
        "shares",
        "Shares after the close",
        SHARES,
        section,
        "At a rebalance, the scaled weight times the level over the price. Otherwise the shares held.",
        f'IF({{days.progress}}="",{{held.shares}},IF({{targets.weight}}=0,0,{scaled}*{{value.level}}/{{converted.price}}))',
        addin=staged("next"),
        keys=frame.ids,
    )
    return [
        daily_sheet("held", "Shares", "Shares", "The shares that make each day's level.", [held]),
        daily_sheet("value", tab, level.heading, "The market value of the shares.", [level, *after_level]),
        *[daily_sheet("phase", "Phase-in", "Phase-in", "Where each phase-in starts from.", [phase_start])] * phased,
        daily_sheet("targets", "Rebalance", "Rebalance", "Filled on the days when the shares are set anew.", weights),
        daily_sheet("next", "Next shares", "Next shares", "The shares that go into the next day.", [following]),
    ]
