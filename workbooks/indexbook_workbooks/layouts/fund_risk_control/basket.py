"""The funds' levels and the basket (3.1.6 and 3.1.9 to 3.1.12)."""

from collections.abc import Mapping

from indexbook_workbooks.layouts.common.distributions import ACTIONS, cash_between, ratio_between
from indexbook_workbooks.layouts.fund_risk_control.conversion import base_row_column, of
from indexbook_workbooks.layouts.fund_risk_control.days import accrued_column, same_days
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Sheet


def _periodic_level(flags: str) -> str:
    """The level on the last reset or rebalancing day is the previous level without its own performance."""
    return f"{{level[-1]}}/IF({{{flags}[-1]}}=1,1,1+{{performance[-1]}})*(1+{{performance}})"


def _performance(code: str, index_currency: str) -> tuple[str, str]:
    """A fund's plain formula and its add-in formula."""
    funding, fx, carry = (
        f"{{conversion.{name}}}"
        for name in (f"{of(code, 'funding')}_growth", f"{of(code, 'fx')}_growth", of(code, "carry"))
    )
    if code == index_currency:
        plain, fx, carry = f"{{growth}}-IF({{held.funded}},{funding},1)", "1", "0"
    else:
        known = f"IF({{held.funded}},{fx}*({{growth}}-{funding})+{carry},{fx}*{{growth}}-1)"
        plain = f"IF(COUNT({fx},{carry})=2,{known},IF({{held.weight@}}=0,0,NA()))"
    return plain, f"IX_COMPONENT_PERFORMANCE({{growth}},{fx},{funding},{carry},{{held.funded}},{{held.weight@}})"


def components_sheet(currencies: Mapping[str, str], index_currency: str) -> Sheet:
    """`currencies` gives each fund's."""
    ids = list(currencies)
    numbers = {name: str(number) for number, name in enumerate(ids, 1)}
    performance = {name: _performance(code, index_currency) for name, code in currencies.items()}
    columns = [
        same_days(),
        Column(
            "nav",
            "NAV",
            units.PRICE._replace(width=12),
            "5",
            "The NAV dated on this day.",
            plain="INDEX({prices.value[:]},MATCH({date},{prices.date[:]},1))",
            addin="IX_ON_DAY({date},{prices.date},{prices.value})",
            keys=ids,
        ),
        Column(
            "ratio",
            "Share ratio",
            units.RATIO._replace(width=10),
            "ALL-3",
            "Shares after the splits that went ex since the previous day, per share before.",
            plain={name: ratio_between(number, "{date[-1]}", "{date}") for name, number in numbers.items()},
            first="1",
            addin=f"IX_NET_DISTRIBUTIONS({{date}},{{held.id}},{{held.withholding_tax}},{ACTIONS},"
            "{actions.withholding_tax})",
            keys=ids,
        ),
        Column(
            "dividend",
            "Dividends after tax",
            units.PRICE._replace(width=10),
            "3.1.12",
            "Cash per share that went ex since the previous day, less withholding tax.",
            plain={name: cash_between(number, "{date[-1]}", "{date}") for name, number in numbers.items()},
            first="0",
            addin=SAME_ARRAY,
            keys=ids,
        ),
        Column(
            "total_return",
            "Total return level",
            units.POINTS._replace(width=11),
            "3.1.12",
            "The previous level times the NAV plus dividends over the previous NAV, allowing for splits.",
            plain="{total_return[-1]}*({nav}+{dividend})*{ratio}/{nav[-1]}",
            first="{$component_start_level}",
            addin="IX_NAV_TOTAL_RETURN({nav},{dividend},{ratio},{$component_start_level})",
            keys=ids,
        ),
        Column(
            "growth",
            "Its growth since the reset",
            units.RATIO._replace(width=10),
            "3.1.11",
            "The total return level over that of the last reset day.",
            plain="{total_return}/INDEX({total_return[:]},{conversion.base_row})",
            addin="IX_GROWTH_SINCE({total_return},{conversion.reset})",
            keys=ids,
        ),
        Column(
            "performance",
            "Performance since the reset",
            units.RETURN,
            "3.1.11",
            "That growth in the index currency; for an excess return or hedged index, less funding and plus any carry.",
            plain={name: formulas[0] for name, formulas in performance.items()},
            addin={name: formulas[1] for name, formulas in performance.items()},
            keys=ids,
        ),
        Column(
            "level",
            "Component level",
            units.POINTS._replace(width=11),
            "3.1.11",
            "The level on the last reset day, which the previous row gives, times one plus the performance.",
            plain=_periodic_level("conversion.reset"),
            first="{$component_start_level}",
            addin="IX_PERIODIC_LEVEL({performance},{conversion.reset},{$component_start_level})",
            keys=ids,
        ),
    ]
    note = "From each fund's NAV to its level in the index currency."
    return Sheet("components", "Components", "Components", note, "conversion", columns, guard="date")


def basket_sheet(ids: list[str]) -> Sheet:
    columns = [
        same_days(),
        Column(
            "rebalance",
            "Rebalancing day",
            units.FLAG._replace(width=12),
            "FRC-8",
            "Yes if the Schedule sheet names this day.",
            plain="1*(COUNTIF({schedule.rebalancing_day[:]},{date})>0)",
            first="1",
            addin="IX_REBALANCE_FLAGS({date},{schedule.rebalancing_day})",
        ),
        base_row_column("Row of the last rebalance", "rebalance"),
        accrued_column("cash", "Cash level", "cash", "3.1.7"),
        Column(
            "contribution",
            "Contribution since the rebalance",
            units.RETURN,
            "3.1.10",
            "The target weight times the component's return since the last rebalancing day.",
            plain="{held.weight@}*({components.level}/INDEX({components.level[:]},{base_row})-1)",
            addin="IX_BASKET_CONTRIBUTIONS({components.level},{held.weight},{rebalance})",
            keys=ids,
        ),
        Column(
            "cash_part",
            "Contribution of cash",
            units.RETURN._replace(width=13),
            "3.1.10",
            "The basket's weight in cash times the return of cash since then.",
            plain="{held.cash_weight}*({cash}/INDEX({cash[:]},{base_row})-1)",
            addin="IX_BASKET_CONTRIBUTIONS({cash},{held.cash_weight},{rebalance})",
        ),
        Column(
            "performance",
            "Basket performance",
            units.RETURN._replace(width=13),
            "3.1.10",
            "The sum of the contributions.",
            plain="SUM({contribution[*]})+{cash_part}",
            addin="IX_BASKET_PERFORMANCE({contribution},{cash_part})",
        ),
        Column(
            "level",
            "Basket level",
            units.POINTS,
            "3.1.9",
            "The level on the last rebalancing day, which the previous row gives, times one plus the performance.",
            plain=_periodic_level("rebalance"),
            first="{$start_level}",
            addin="IX_PERIODIC_LEVEL({performance},{rebalance},{$start_level})",
        ),
        Column(
            "drifted",
            "Weight at the close",
            units.WEIGHT,
            "3.1.2",
            "The target weight as it has drifted since the last rebalancing day.",
            plain="({held.weight@}+{contribution})/(1+{performance})",
            addin="IX_EFFECTIVE_WEIGHTS({contribution},{held.weight},{performance},{rebalance})",
            keys=ids,
        ),
        Column(
            "effective",
            "Effective weight",
            units.WEIGHT,
            "3.1.6",
            "The target weight on a rebalancing day, and otherwise the drifted one.",
            plain="IF({rebalance}=1,{held.weight@},{drifted})",
            addin=SAME_ARRAY,
            keys=ids,
        ),
    ]
    note = "The funds, and any cash, held at their target weights from one rebalancing day to the next."
    return Sheet("basket", "Basket", "Basket", note, "conversion", columns, guard="date")
