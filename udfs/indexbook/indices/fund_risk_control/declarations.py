"""The Fund Risk Control series' parameters and tables."""

from indexbook.blocks.overlays.volatility_control.terms import CURRENCIES, WINDOWS, ControlTerms
from indexbook.inputs.parameters import LevelParameters, parameter
from indexbook.inputs.schema import Field, Table
from indexbook.inputs.tables import ACTIONS, FX, FX_FORWARDS, LEVEL_TABLES, PRICES, RATE_SUCCESSORS, RATES
from indexbook.steps.fund_index import EXCESS_RETURN, TOTAL_RETURN


class FundParameters(ControlTerms, LevelParameters):
    """The volatility control's terms are the series' parameters."""

    calendar: str = parameter("weekdays", "The days that count if every fund has a NAV", section="5")


def _fee(name: str, meaning: str, at_most: float = 0.2) -> Field:
    return Field(name, "fraction", meaning, optional=True, default=0.0, at_least=0, at_most=at_most)


FUNDS = Table(
    "funds",
    "What the basket holds",
    (
        Field("id", "text", "The fund's column in prices"),
        Field("currency", "currency"),
        Field("weight", "fraction", "The target weight", at_least=-5, at_most=5),
        Field("return_type", "text", choices=(TOTAL_RETURN, EXCESS_RETURN), optional=True, default=TOTAL_RETURN),
        _fee("holding_fee", "A year"),
        _fee("increase_fee", "On an increase in the index weight"),
        _fee("decrease_fee", "On a decrease in the index weight"),
        _fee("withholding_tax", "On dividends", at_most=1),
    ),
    key=("id",),
)
TABLES = (FUNDS, WINDOWS, CURRENCIES, PRICES, ACTIONS, FX, FX_FORWARDS, RATES, RATE_SUCCESSORS, *LEVEL_TABLES)
