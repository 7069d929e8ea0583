"""The Trend Replicator's parameters, tables and readings."""

import datetime as dt

from indexbook.blocks.protocol import Reading
from indexbook.indices.readings import LEVEL_READINGS
from indexbook.inputs.parameters import PERCENT, PERCENT_A_YEAR, LevelParameters, parameter
from indexbook.inputs.schema import Field, Table, wide_table
from indexbook.inputs.tables import ACTIONS, FX, LEVEL_TABLES, PRICES, RATE_SUCCESSORS, RATES
from indexbook.steps.roll_schedule import ANCHOR_RULES

NO_HEDGE = "none"


class TrendParameters(LevelParameters):
    """The guideline's constants, and the names of its rates."""

    start_date: dt.date = parameter(dt.date(2006, 7, 13), "The first day of the index", section="1.4")
    calendar: str = parameter("XNYS+XCBT", "The calculation days: exchange codes joined by +", section="6")
    adjusted_return_factor: float = parameter(0.004, "Deducted from the return", PERCENT_A_YEAR, "3.1", ge=0, le=0.2)
    transaction_cost: float = parameter(0.0002, "Cost per unit of weight traded", PERCENT, "3.4", ge=0, le=0.2)
    daycount_basis: float = parameter(365.0, "Days in a year, for fees and the ETF rate", "days", "3.1", gt=0)
    component_start_level: float = parameter(
        100.0, "Where each component and the base index start", "points", "3.2", gt=0
    )
    rate_switch_date: dt.date = parameter(dt.date(2020, 12, 31), "The first day of SOFR instead of LIBOR", section="6")
    sofr_rate: str = parameter("SOFR", "The column of rates used from the switch date", section="3.3")
    libor_rate: str = parameter("LIBOR3M", "The column of rates used before it", section="3.3")
    libor_spread: float = parameter(0.0026161, "Subtracted from LIBOR", PERCENT_A_YEAR, "3.3", ge=-0.1, le=0.1)
    rate_lag: int = parameter(2, "How many calculation days old the ETF rate is", "days", "3.3", ge=0, le=20)
    hedge_currency: str = parameter("", "The hedged index's currency, or none. Empty: GBP if fx has it", section="4")


COMPONENTS = Table(
    "components",
    "What the index holds. Empty cells take the guideline's value for that id",
    (
        Field("id", "text"),
        Field("type", "text", choices=("future", "etf"), optional=True),
        Field("currency", "currency", optional=True),
        Field("calendar", "text", "The exchange's code", optional=True),
        Field("roll_anchor", "text", choices=("expiry", "first_notice"), optional=True),
        Field("roll_offset", "whole", "Days from the anchor", optional=True, at_least=-60, at_most=60),
        Field("roll_days", "whole", "Days that a roll takes", optional=True, at_least=1, at_most=60),
        Field("active_months", "text", "The contract held in each month, January first", optional=True),
        Field("next_months", "text", "The contract rolled into in each month", optional=True),
        Field("replication_cost", "fraction", "A year", optional=True, at_least=0, at_most=0.1),
        Field("start_date", "date", "The first day of a futures chain's own level", optional=True),
        Field("anchor_rule", "text", "For contracts not listed", choices=tuple(ANCHOR_RULES), optional=True),
    ),
    key=("id",),
)
FUTURES = Table(
    "futures",
    "Settlement prices",
    (
        Field("date", "date"),
        Field("id", "text", "The chain"),
        Field("contract", "contract", "The delivery month: 2024-03, H24, ESH4 or Mar24"),
        Field("price", "number", blanks=True, above=0),
    ),
    key=("date", "id", "contract"),
)
CONTRACTS = Table(
    "contracts",
    "Announced expiry and first notice days, which replace the exchange's rule",
    (
        Field("id", "text", "The chain"),
        Field("contract", "contract"),
        Field("expiry", "date", optional=True),
        Field("first_notice", "date", optional=True),
    ),
    key=("id", "contract"),
)
WEIGHTS = wide_table("weights", "Target weights, dated by the day whose return they earn", Field("weight", "fraction"))
TABLES = (COMPONENTS, WEIGHTS, FUTURES, PRICES, ACTIONS, FX, RATES, CONTRACTS, RATE_SUCCESSORS, *LEVEL_TABLES)

READINGS = (
    *LEVEL_READINGS,
    Reading(
        "TAR-1",
        "Up to Roll Start the active contract has all the weight, as in the guideline's worked table; its formula "
        "says none. An offset of -6 puts Roll Start seven days before the anchor, and 80, 60, 40, 20 and 0% follow.",
    ),
    Reading(
        "TAR-2",
        "A futures chain runs on the days of its own exchange and converts at those days' FX rates. On each index "
        "day the index reads the chain's most recent level.",
    ),
    Reading(
        "TAR-3",
        "An anchor listed in contracts is used; otherwise the exchange's rule is counted in the chain's days. ES, NQ "
        "and STXE expire on the third Friday or the open day before it; URO and JY two days before the third "
        "Wednesday; NIY the day before the second Friday; FGBL two days before delivery on or after the 10th. First "
        "notice of TY and TU is the last day of the month before delivery, not their last trading day.",
    ),
    Reading(
        "TAR-4",
        "Weights carry the date of the return they earn. A day that lacks any weight is an index holiday: the next "
        "return, day count and weight change are measured from the last published day. Components run through it.",
    ),
    Reading(
        "TAR-5",
        "ETFs pay the rate of two index days earlier, and that earlier day decides between SOFR and LIBOR less "
        "0.26161%. A disruption day is not counted among the two. Their dividends are reinvested gross, and splits are "
        "neutralised.",
    ),
    Reading(
        "TAR-6",
        "The hedged index needs GBP per USD, the inverse of the fx table. It begins on the index's start date at "
        "the index's start level.",
    ),
    Reading(
        "TAR-7",
        "A half day is a trading day, because the exchange publishes a close for it. As printed (3.2 and 6), a "
        "component keeps its previous level on its exchange's half days.",
        switch=True,
    ),
)
