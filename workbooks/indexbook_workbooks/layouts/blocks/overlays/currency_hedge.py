"""The columns of a currency hedge (Trend Replicator, section 4)."""

from dataclasses import replace

from indexbook.blocks.overlays.currency_hedge import CurrencyHedge
from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.layouts.blocks.daily_overlay import daily_overlay
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column


def hedge_columns(
    inputs: LevelInputs,
    currency: str,
    level: str = "level",
    start: str = "{hedged_start}",
    name: str = "hedged_level",
    change: str = "",
) -> list[Column]:
    """`fx` and the hedged level, for a table that has the column `level` and perhaps its return, `change`."""
    earned = f"{{{change}}}" if change else f"IF({{{level}[-1]}}=0,0,{{{level}}}/{{{level}[-1]}}-1)"
    hedged = Column(
        name,
        f"{currency} hedged level",
        units.POINTS,
        "4",
        "The previous hedged level, moved by the day's return converted at the change in the FX rate.",
        plain=f"MAX(0,{{{name}[-1]}}*(1+{earned}*{{fx[-1]}}/{{fx}}))",
        first=start,
        addin=f"IX_HEDGED_LEVEL({{{level}}},{{fx}},{start})",
    )
    return [_rate_column(inputs, "fx", currency), hedged]


def layout(overlay: CurrencyHedge, place: Place) -> OverlayLayout:
    """An underlying that is itself hedged is in another currency than the index, so its FX rate is a cross."""
    inputs, own, home = place.inputs, overlay.currency, overlay.setting.underlying.currency
    fx, level = hedge_columns(inputs, own, "underlying", "{$~start_level}", "level", "change")
    rates = [fx]
    if home != inputs.parameters.currency:
        unit, words = fx.unit.labelled(f"{home} per {own}"), "The one rate over the other."
        cross = Column("fx", "FX rate", unit, "4", words, "{own_fx}/{home_fx}")
        rates = [_rate_column(inputs, "own_fx", own), _rate_column(inputs, "home_fx", home), cross]
    note = "Only each day's gain or loss is converted, so the level is hedged."
    return replace(daily_overlay(place, "Currency hedge", note, [*rates, level]), built_for=["currency"])


def _rate_column(inputs: LevelInputs, name: str, currency: str) -> Column:
    unit = units.RATIO.labelled(f"{inputs.parameters.currency} per {currency}")
    return Column(name, f"{currency} FX rate", unit, "4", "The latest FX rate.", **market.fx_rate(inputs, currency))
