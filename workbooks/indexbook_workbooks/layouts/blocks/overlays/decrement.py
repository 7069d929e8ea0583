"""The table of a decrement."""

from dataclasses import replace

from indexbook.blocks.overlays.decrement import PLAUSIBLE_PERCENT, Decrement
from indexbook_workbooks.layouts.blocks.columns import fee_column, level_column
from indexbook_workbooks.layouts.blocks.daily_overlay import daily_overlay
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check

_PLAUSIBLE = Check(
    f"The decrement is at most {PLAUSIBLE_PERCENT:.0%} a year",
    f"1*({{$~percent}}>{PLAUSIBLE_PERCENT})",
    "Check percent on the overlays sheet; a percentage needs its % sign.",
    stops=False,
    problem="The decrement is unusually large",
)


def layout(overlay: Decrement, place: Place) -> OverlayLayout:
    """In percent or in points, whichever the overlay has."""
    if overlay.setting.terms.percent is None:
        fee = fee_column("fee", "Decrement", "", "{$~points}", "{$~basis}", units.POINTS._replace(format="0.000000"))
        plain, fees, checks = "MAX(0,{level[-1]}*(1+{change})-{fee})", "0,{$~points}", []
    else:
        fee = fee_column("fee", "Decrement", "", "{$~percent}", "{$~basis}")
        plain, fees, checks = "MAX(0,{level[-1]}*(1+{change}-{fee}))", "{$~percent},0", [_PLAUSIBLE]
    level = replace(
        level_column(place),
        words="The previous level moved by the underlying's return, less the decrement, and never below zero.",
        plain=plain,
        addin=f"IX_DECREMENT_LEVEL({{date}},{{underlying}},{fees},{{$~basis}},{{$~start_level}})",
    )
    return daily_overlay(place, "Decrement", "The underlying less a yearly fee.", [fee, level], own_checks=checks)
