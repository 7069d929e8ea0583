"""The table of a leveraged or short overlay."""

from indexbook.blocks.overlays.leverage import Leverage
from indexbook_workbooks.layouts.blocks.columns import fee_column, level_column
from indexbook_workbooks.layouts.blocks.daily_overlay import daily_overlay
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Column


def layout(overlay: Leverage, place: Place) -> OverlayLayout:
    """Only an overlay with a rate has the columns for interest."""
    rate, columns = overlay.setting.terms.rate, []
    words, plain = "The factor times the underlying's return.", "{$~factor}*{change}"
    if rate:
        columns.append(fee_column("interest", "Interest", "", "{fixing}", "{$~basis}"))
        words, plain = f"{words} One less the factor earns the interest.", plain + "+(1-{$~factor})*{interest}"
    columns += [Column("return", "Leveraged return", units.RETURN, "", words, plain), level_column(place)]
    return daily_overlay(place, "Leverage", "The exposure is set back to the factor after every close.", columns, rate)
