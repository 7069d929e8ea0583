"""A custom index's weights at each rebalance: from the set and that day's prices, and then within the cap."""

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import VALUE, WEIGHT
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import given_sheet, kept_sheet, price_on, prices_on
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column, Sheet
from indexbook_workbooks.standard.checks import flagged_rows


def capped_sheets(frame: Frame, section: str) -> list[Sheet]:
    """The last has the weights that go in, as `capped.weight`. `section` is the reading on names that leave."""
    if frame.sets.gives_shares:
        worth = f"SUMPRODUCT({{kept.amount[*]}},{prices_on('{rebalance.row}')})"
        value = [Column("value", "Market value", VALUE, "CUS-2", "The shares times this day's prices.", worth)]
        words, plain = "The name's share of that value.", f"{{kept.amount}}*{price_on('{rebalance.row}')}/{{value}}"
    else:
        value, words, plain = [], "The names kept, scaled to 100%.", "{kept.amount}/{kept.total}"
    uncapped = [*value, Column("weight", "Weight before the cap", WEIGHT, "CUS-2", words, plain, keys=frame.ids)]

    weights, weight = "{uncapped.weight[*]}", "{uncapped.weight}"
    room = f"(1-{{$cap}}*SUMPRODUCT(1*({weights}>{weight})))/SUMPRODUCT(({weights}<={weight})*{weights})"
    trial = [
        Column(
            "factor",
            "Factor, if all larger names are capped",
            units.RATIO._replace(format='0.000000;-0.000000;"–"'),
            "CUS-2",
            "What the cap leaves for this name and the smaller ones, over what they have.",
            f'IF(OR({{$cap}}="",{weight}=0),0,{room})',
            keys=frame.ids,
        ),
        Column("largest", "The largest", units.RATIO, "CUS-2", "The factor that fills 100%.", "MAX(1,{factor[*]})"),
    ]
    capped = [
        Column(
            "weight",
            "Weight",
            WEIGHT,
            "CUS-2",
            "The weight times that factor, up to the cap.",
            f'IF({{$cap}}="",{weight},MIN({{$cap}},{weight}*{{trial.largest}}))',
            keys=frame.ids,
        ),
        Column(
            "unmet",
            "The cap cannot be met",
            units.FLAG,
            words="The weights add up to less than 100%.",
            plain="1*(ROUND(SUM({weight[*]}),10)<1)",
            first=None if frame.sets.is_fresh else "0",
            relevance="housekeeping",
        ),
    ]
    return [
        given_sheet(frame),
        kept_sheet(frame, section),
        frame.rebalance_sheet("uncapped", "Weights before the cap", "They add up to 100%.", uncapped),
        frame.rebalance_sheet("trial", "Room under the cap", "Idle while the parameter cap is empty.", trial),
        frame.rebalance_sheet("capped", "Weights", "These go in.", capped),
    ]


def cap_check() -> Check:
    """For a basket with `capped_sheets`."""
    advice, problem = "Raise the parameter cap, or add names to the set.", "A set has too few names for the cap"
    return flagged_rows("The cap can be met at every rebalance", "capped.unmet", "capped.date", advice, problem=problem)
