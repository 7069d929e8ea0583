"""From each fund's NAV to its level in the index currency (3.1.11 and 3.1.12)."""

from collections.abc import Mapping, Sequence

from indexbook_workbooks.layouts.blocks import periods
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.common.distributions import ACTIONS, sum_on
from indexbook_workbooks.layouts.fund_risk_control.currencies import of
from indexbook_workbooks.layouts.fund_risk_control.terms import COMPONENTS_TAB
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import SAME_ARRAY, Column, Sheet


def components_sheet(currencies: Mapping[str, str], index_currency: str) -> Sheet:
    """`currencies` gives each fund's."""
    ids = list(currencies)
    performance = {name: _performance(code, index_currency) for name, code in currencies.items()}
    columns = [
        daily.same_dates("days.date"),
        *_total_return_columns(ids),
        Column(
            "growth",
            "Total return growth since the reset",
            units.RATIO._replace(width=10),
            "3.1.11",
            "The total return level over that of the last reset day.",
            plain=f"{{total_return}}/{periods.on_base_day('total_return', 'days.base_row')}",
            addin="IX_GROWTH_SINCE({total_return},{days.reset})",
            keys=ids,
        ),
        Column(
            "performance",
            "Performance since the reset",
            units.RETURN,
            "3.1.11",
            "The fund's growth in the index currency; if it pays funding, less that and plus any carry.",
            plain={name: formulas[0] for name, formulas in performance.items()},
            addin={name: formulas[1] for name, formulas in performance.items()},
            keys=ids,
        ),
        *periods.periodic_level_columns(
            "Component level", "3.1.11", "reset day", "days.reset", "{$component_start_level}", ids
        ),
    ]
    note = "From each fund's NAV to its level in the index currency."
    return Sheet("component", COMPONENTS_TAB, "Components", note, "days", columns, guard="date")


def _total_return_columns(ids: Sequence[str]) -> list[Column]:
    numbers = {name: f"{{held.number{at(name)}}}" for name in ids}
    return [
        Column(
            "nav",
            "NAV",
            units.PRICE._replace(width=12),
            "5",
            "The NAV dated on this day, on the sheet prices.",
            plain={name: f"LOOKUP({{date}},{{prices.date[:]}},{{prices.value{at(name)}[:]}})" for name in ids},
            addin="IX_ON_DAY({date},{prices.date},{prices.value})",
            keys=ids,
        ),
        Column(
            "ratio",
            "Share ratio",
            units.RATIO._replace(width=10),
            "ALL-3",
            "Shares after the splits that apply on this day, per share before.",
            plain={name: f"EXP({sum_on('log_ratio', number)})" for name, number in numbers.items()},
            first="1",
            addin=f"IX_NET_DISTRIBUTIONS({{date}},{{held.id}},{{held.withholding_tax}},{ACTIONS},"
            "{actions.withholding_tax})",
            keys=ids,
            relevance="occasional",
        ),
        Column(
            "dividend",
            "Dividends after tax",
            units.PRICE._replace(width=10),
            "3.1.12",
            "The cash that applies on this day, per share after any split.",
            plain={name: sum_on("cash", number) for name, number in numbers.items()},
            first="0",
            addin=SAME_ARRAY,
            keys=ids,
            relevance="occasional",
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
    ]


def _performance(code: str, index_currency: str) -> tuple[str, str]:
    """A fund's plain formula and its add-in formula. One without weight may lack an FX rate."""
    names = (f"{of(code, 'funding')}_growth", f"{of(code, 'fx')}_growth", of(code, "carry"))
    funding, fx, carry = (f"{{days.{name}}}" for name in names)
    if code == index_currency:
        plain, fx, carry = f"{{growth}}-IF({{held.funded}},{funding},1)", "1", "0"
    else:
        known = f"IF({{held.funded}},{fx}*({{growth}}-{funding})+{carry},{fx}*{{growth}}-1)"
        plain = f"IF(COUNT({fx},{carry})=2,{known},IF({{held.weight@}}=0,0,NA()))"
    return plain, f"IX_COMPONENT_PERFORMANCE({{growth}},{fx},{funding},{carry},{{held.funded}},{{held.weight@}})"
