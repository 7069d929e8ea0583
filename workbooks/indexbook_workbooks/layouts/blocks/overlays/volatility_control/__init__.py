"""The tables of the volatility control, with one underlying as the only fund (Fund Risk Control, section 3.1)."""

from indexbook.blocks.overlays.volatility_control.calculation import VolatilityControl
from indexbook.blocks.overlays.volatility_control.interest import DAYS_BEFORE
from indexbook.blocks.overlays.volatility_control.terms import OVERLAY_SWITCHES
from indexbook_workbooks.layouts.blocks import columns, periods
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrual_sheet, accrued_column
from indexbook_workbooks.layouts.blocks.overlays.volatility_control import interest
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.index import index_sheet
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.rules import BUILT_FOR, control_checks
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.volatility import volatility_sheet, window_sums
from indexbook_workbooks.layouts.blocks.overlays.volatility_control.windows import windows_sheet
from indexbook_workbooks.layouts.blocks.protocol import OverlayLayout, Place, dates_of, sheet_of
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Cell, Check, Column, Sheet


def layout(overlay: VolatilityControl, place: Place) -> OverlayLayout:
    """The basket and its volatility on one tab; the level, cash and funding on the next."""
    cash = interest.cash_accrual(overlay.setting.terms.cash_rate)
    needed = f"OR({interest.IS_FUNDED},{interest.BORROWS})"
    funding = interest.funding_accrual(place.inputs, overlay.basket.funding_currency, needed)
    windows = list(overlay.weighting.windows["id"])
    # With one fund, looking through the basket gives the basket's own returns.
    sums = window_sums("~basket", windows, ",{~basket.level},1")
    days = overlay.setting.underlying.days
    accruals = [accrual_sheet(place, own, place.tab(), "~basket.date", days) for own in (cash, funding) if own.rate]
    return OverlayLayout(
        [
            _basket_sheet(place, funding),
            volatility_sheet(place, "~basket", windows, sums),
            windows_sheet(place, overlay.weighting.windows),
            index_sheet(place, "~basket", cash, funding),
            *accruals,
        ],
        [*control_checks(place, cash, [funding]), *_own_checks()],
        BUILT_FOR,
        ["weekdays"],
        DAYS_BEFORE,
    )


def _basket_sheet(place: Place, funding: Accrual) -> Sheet:
    """Without a funding rate, the basket can only be the underlying itself."""
    start = f'IF({{$~basket_start_date}}="",{{{dates_of(place.underlying)}[first]}},{{$~basket_start_date}})'
    dates, cells = columns.days_from(place.underlying, start)
    name, words = "underlying" if funding.rate else "level", f"The level of {place.label} on this day."
    steps = [dates, columns.fetched(name, f"Underlying: {place.label}", units.POINTS, place.underlying, words)]
    if funding.rate:
        cells.append(periods.months_cell("{$~reset}"))
        steps += [
            *periods.reset_columns("{$~reset}"),
            periods.growth_column("growth", "The underlying's growth since the reset", "underlying"),
            accrued_column("funding", funding),
            periods.growth_column("paid", "Funding's growth since the reset", "funding"),
            Column(
                "performance",
                "Performance since the reset",
                units.RETURN._replace(width=13),
                "3.1.11",
                "The underlying's growth less one or, for an excess return or hedged index, less that of funding.",
                plain="{growth}-IF({funded},{paid},1)",
                addin="IX_COMPONENT_PERFORMANCE({growth},1,{paid},0,{funded})",
            ),
            *periods.periodic_level_columns(
                "Basket level", "3.1.11", "reset day", "reset", "{$~component_start_level}"
            ),
        ]
        cells.append(Cell("funded", "Pays funding", columns.YES_OR_NO, interest.IS_FUNDED))
    note, rows = "The underlying, taken as the basket's only fund.", sheet_of(place.underlying)
    return Sheet("~basket", place.tab("Volatility"), "Basket", note, rows, steps, cells, guard="date")


def _own_checks() -> list[Check]:
    rest = "UPPER({$~as_printed})"
    for word in OVERLAY_SWITCHES:
        rest = f'SUBSTITUTE({rest},"{word}","")'
    return [
        Check(
            "The basket's start date is a calculation day",
            "1*({~basket.date[first]}<>{~basket.start})",
            "Choose a day on which the underlying has a level, or leave basket_start_date empty.",
            problem="The basket's start date is not a calculation day",
        ),
        Check(
            "Its as_printed lists only readings that have a switch",
            f'1*ISNUMBER(FIND("-",{rest}))',
            f"Use any of: {', '.join(OVERLAY_SWITCHES)}.",
            problem="as_printed names a reading without a switch",
        ),
    ]
