"""The shares that a spin-off or a merger brings to another security (GKM-14).

They are worked out from a rebalance's shares and the factors since, and not from the daily shares, which read them.
"""

from indexbook_workbooks.layouts.blocks.bases.equity.events import from_ledger
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import (
    FACTOR,
    FLAG,
    PRICE,
    ROW,
    SHARES,
    VALUE,
    above,
    gone_ex,
    growth,
    last_where,
)
from indexbook_workbooks.layouts.blocks.bases.equity.rebalances import NEW_SHARES
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column


def transfer_columns(frame: Frame, scale: str | None) -> list[Column]:
    """For Events. `scale` is the daily column by which a rebalance's shares are multiplied."""
    stays = "COUNTIFS({number[:]},{other},{row[:]},{row},{leaves[:]},1)=0"
    is_offered = f"{{other}}>0,N({from_ledger('ratio')})>0"
    gives = f"({{leaves}}+{{joins}})*AND({is_offered},{{row}}>1,{{row}}<={{days.length}},{stays})"
    held = '{gives}*COUNTIF({rebalance.date[:]},"<"&{ex_date})'
    columns = [
        Column("gives", "Offers the other's shares", FLAG, "GKM-14", plain=gives),
        *_followed("held", "Shares held", "new.shares", held, "rebalance.date"),
    ]
    if not frame.basket.rules.sets_go_in_at_once:
        waiting = '{gives}*(COUNTIF({rebalance.fixed_on[:]},"<"&{ex_date})>{held_from})*({held_from}+1)'
        columns += _followed("fixed", "Fixed shares", "fixed.shares", waiting, "rebalance.fixed_on")
    times_scale = f"*INDEX({{{scale}[:]}},{{row}})" if scale else ""
    earlier = ["{action.number[:]}={other}", "{action.row[:]}={row}", "{action.ex_date[:]}<={ex_date}"]
    close = "INDEX({converted.price[:,*]},{last_row},{other})"
    price = f"IFERROR({last_where(earlier, '{action.ex_price[:]}')}*{{other_rate}},{close})"
    money = VALUE.labelled(frame.inputs.parameters.currency)
    return [
        *columns,
        Column(
            "gain",
            "The gain, as at the last close",
            NEW_SHARES,
            "GKM-14",
            "The Shares sheet adds this to the other security, before its own actions of the day.",
            f"IF({{held_gain}}=0,0,{{held_gain}}*{growth('{other}', gone_ex('{held_since}', '{last_day}'))})",
        ),
        Column("gained", "Shares gained", SHARES, "GKM-14", plain=f"IF({{gain}}=0,0,{{gain}}{times_scale})"),
        Column(
            "other_price",
            "An acquirer's price",
            PRICE.labelled(money.label),
            "GKM-14",
            plain=f"IF({{gain}}*{{leaves}}=0,0,{price})",
        ),
        Column(
            "gained_value",
            "Their value",
            money,
            "GKM-14",
            plain=f"IF({{other_price}}=0,0,{{held_gain}}*{{held_growth}}{times_scale}*{{other_price}})",
        ),
    ]


def _followed(name: str, title: str, block: str, rebalance: str, dates: str) -> list[Column]:
    """One rebalance's shares, from the day that they date from. The last column is the gain, as counted then."""
    row, since = f"{{{name}_from}}", f"{{{name}_since}}"

    def start(number: str) -> str:
        earlier = f"SUMIFS({above(f'{name}_gain')},{above('other')},{number},{above(f'{name}_from')},{row})"
        return f"INDEX({{{block}[:,*]}},{row},{number})+{earlier}"

    def when_due(plain: str) -> str:
        return f"IF({row}=0,0,{plain})"

    own_growth = growth("{number}", f'{{action.ex_date[:]}},">"&{since},{{action.line[:]}},"<"&{{line}}')
    is_taken = f"AND({{{name}_growth}}>0,{{joins}}+{{{name}_other}}>0)"
    gain = f"IF({is_taken},{from_ledger('ratio')}*{{{name}_own}}*{{{name}_own_growth}}/{{{name}_growth}},0)"
    steps = {
        "from": ("row on Rebalances", ROW, rebalance),
        "since": ("as of", units.DATE._replace(format='[=0]"–";yyyy-mm-dd'), when_due(f"INDEX({{{dates}[:]}},{row})")),
        "own": ("the name's then", NEW_SHARES, when_due(start("{number}"))),
        "own_growth": ("its factor since", FACTOR, when_due(own_growth)),
        "other": ("the other's then", NEW_SHARES, when_due(start("{other}"))),
        "growth": ("the other's factor since", FACTOR, when_due(growth("{other}", gone_ex(since, "{ex_date}")))),
        "gain": ("the other's gain, as counted then", NEW_SHARES, gain),
    }
    return [
        Column(f"{name}_{step}", f"{title}: {heading}", unit, "GKM-14", plain=plain)
        for step, (heading, unit, plain) in steps.items()
    ]
