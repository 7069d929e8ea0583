"""The Ledger of a share-based basket: cash and rights buy more of the share that paid them (SHR-2)."""

from collections.abc import Mapping

from indexbook.steps.equity_actions import REINVESTED
from indexbook_workbooks.layouts.blocks.bases.equity.ledger import SAME_SECURITY, PriceSteps, counted_cash
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import FACTOR, PRICE
from indexbook_workbooks.model.sheets import Column

_TERMS = "{applied},{amount},{ratio},{price},{disadvantage}"


def price_steps(sections: Mapping[str, str], places: str | None) -> PriceSteps:
    """A right is worth the discount, shared between the old shares and the new."""
    value = 'IF({applied}="rights",MAX(0,({prior}-{price}-N({disadvantage}))/(1/{ratio}+1)),0)'
    words = "The price less what a new share costs, over the old shares for each new one plus 1."
    return PriceSteps(
        treatment=REINVESTED,
        section=sections["actions"],
        places=places,
        terms=_TERMS,
        is_by_divisor="FALSE",
        in_kind="{ratio}*{price}",
        steps=[Column("rights", "Value of a right", PRICE, sections["actions"], words, value)],
        ex_price="{prior}/{split}-{cash}-{rights}",
    )


def reinvestment_columns(section: str, return_type: str, suffix: str = "", label: str = "") -> list[Column]:
    """The steps to an action's `factor`. `return_type` is a name, or a template for one."""
    paid, base = f"paid{suffix}", f"base{suffix}"
    withheld = f"{{{base}[-1]}}-{{prior[-1]}}+{{cash[-1]}}-{{{paid}[-1]}}"
    version = return_type if "{" in return_type else f'"{return_type}"'
    return [
        Column(
            paid,
            f"Cash reinvested{label}",
            PRICE,
            section,
            "After tax, if it counts.",
            counted_cash(return_type),
            plain_only=True,
        ),
        Column(
            base,
            f"At a price of{label}",
            PRICE,
            "SHR-2",
            "Payments with one ex date count as one, so each takes the price less what those before it reinvested.",
            f"{{prior}}+IF(AND({SAME_SECURITY},{{ex_date}}={{ex_date[-1]}}),{withheld},0)",
            plain_only=True,
        ),
        Column(
            f"factor{suffix}",
            f"Shares after, per share{label}",
            FACTOR,
            section,
            "The split ratio, or the price over the price less what is reinvested.",
            f"IF({{prior}}=0,{{split}},{{split}}*{{{base}}}/({{{base}}}-{{{paid}}}-{{rights}}))",
            addin=f"IX_REINVESTMENT_FACTORS({{ex_date}},{{id}},{{prior}},{_TERMS},{{tax}},{version})",
        ),
    ]
