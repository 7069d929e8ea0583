"""The tables of the volatility trigger (Sustainability, sections 2.1 and 3.1)."""

from indexbook.blocks.overlays.volatility_trigger.calculation import VolatilityTrigger
from indexbook_workbooks.layouts.blocks import checks
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrual_checks, accrual_sheet
from indexbook_workbooks.layouts.blocks.columns import opening_cell
from indexbook_workbooks.layouts.blocks.overlays.volatility_trigger.index import index_sheet
from indexbook_workbooks.layouts.blocks.overlays.volatility_trigger.volatility import volatility_sheet
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check

_POSSIBLE = Check(
    "The triggers and the decay are possible",
    "({$~lower_trigger}>{$~upper_trigger})+({$~volatility_decay}>={$~volatility_window})",
    "lower_trigger must not be above upper_trigger, and volatility_decay must be below volatility_window.",
    problem="The triggers or the decay are impossible",
)


def layout(overlay: VolatilityTrigger, place: Place) -> OverlayLayout:
    """The volatility on one tab; the holdings, the level and the cash asset on the next."""
    terms = overlay.setting.terms
    start = opening_cell(place, "first_cash", "cash_asset", "Starts at", units.POINTS, "{$~total_return_start_level}")
    cash = Accrual(
        "~cash", "Cash asset", "2.1", terms.overnight_rate, "{$~daycount_basis}", f"{{{start.name}}}", cells=[start]
    )
    return OverlayLayout(
        [
            volatility_sheet(place),
            index_sheet(place, cash, terms.excess_return_rate),
            accrual_sheet(place, cash, place.tab(), "~index.date", overlay.setting.underlying.days),
        ],
        [
            _POSSIBLE,
            *checks.history_checks(place),
            *accrual_checks(place, cash, "Name the rate in overnight_rate"),
            *checks.level_checks(place),
            checks.stale_rate_check(place.inputs, terms.excess_return_rate, "~index"),
        ],
        market.SUCCESSORS_BUILT_FOR,
    )
