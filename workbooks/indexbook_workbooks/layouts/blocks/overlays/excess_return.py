"""The table of an excess return overlay."""

from dataclasses import replace

from indexbook.blocks.overlays.excess_return import ExcessReturn
from indexbook_workbooks.layouts.blocks.columns import fee_column, level_column
from indexbook_workbooks.layouts.blocks.daily_overlay import daily_overlay
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place


def layout(overlay: ExcessReturn, place: Place) -> OverlayLayout:
    """The interest for the days, and the level."""
    level = replace(
        level_column(place),
        words="The previous level moved by the underlying's return, less the interest, and never below zero.",
        plain="MAX(0,{level[-1]}*(1+{change}-{interest}))",
        addin="IX_EXCESS_RETURN_LEVEL({date},{underlying},{fixing},{$~basis},{$~start_level})",
    )
    columns = [fee_column("interest", "Interest", "", "{fixing}", "{$~basis}"), level]
    note = "The underlying less an interest rate."
    return daily_overlay(place, "Excess return", note, columns, overlay.setting.terms.rate)
