"""The volatility control's live checks."""

from collections.abc import Sequence

from indexbook.steps.fund_index import TOTAL_RETURN
from indexbook_workbooks.layouts.blocks import checks
from indexbook_workbooks.layouts.blocks.accrual import Accrual, accrual_checks
from indexbook_workbooks.layouts.blocks.protocol import Place
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows

BUILT_FOR = (
    *("currency", "windows.id", "windows.overlay", "currencies.currency", "currencies.funding_rate"),
    *market.SUCCESSORS_BUILT_FOR,
)


def control_checks(place: Place, cash: Accrual, funding: Sequence[Accrual]) -> list[Check]:
    """The terms first, since a fault in those is the cause of any that follows."""
    return [
        Check(
            "Only a total return index is hedged",
            f'1*AND({{$~fx_format}}="hedged",{{$~index_type}}<>"{TOTAL_RETURN}")',
            "The guideline defines no other hedged index. Set fx_format to spot, or change index_type.",
            problem="Only a total return index can be hedged",
        ),
        flagged_rows(
            "Each window has what the volatility method needs",
            "~window.unusable",
            "~window.id",
            "The exponentially weighted method needs a lambda and an initial volatility. The others need a period, "
            "of 2 or more if biased.",
            unit=units.TEXT,
            problem="A window lacks a term that the volatility method needs",
        ),
        *checks.history_checks(place),
        *accrual_checks(place, cash, "Name the rate in cash_rate"),
        *(check for own in funding for check in accrual_checks(place, own, "Name the rate on the sheet currencies")),
        *checks.level_checks(place),
    ]
