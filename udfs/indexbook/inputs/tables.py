"""The tables that several methodologies share."""

from indexbook.inputs.schema import Field, Table, wide_table

ACTION_TYPES = (
    *("dividend", "special_dividend", "split", "stock_dividend", "capital_reduction", "par_value", "rights"),
    *("buyback", "other_stock", "spin_off", "merger", "takeover", "delisting", "nationalisation", "insolvency"),
    "ungc_breach",
)

PRICES = wide_table("prices", "Closes or NAVs, as traded", Field("price", "number", above=0))
FX = wide_table("fx", "Index currency per unit, or pairs such as EURUSD", Field("rate", "number", above=0))
FX_FORWARDS = wide_table("fx_forwards", "Forward rates, quoted like fx", Field("rate", "number", above=0))
RATES = wide_table("rates", "Interest rates, in percent a year", Field("rate", "number"))

RATE_SUCCESSORS = Table(
    "rate_successors",
    "What replaces a discontinued rate",
    (
        Field("rate", "text", "The discontinued rate's column in rates"),
        Field("date", "date", "The first day of the successor"),
        Field("successor", "text", "The successor's column in rates"),
        Field("spread", "fraction", "Added to the successor", optional=True, default=0.0, at_least=-0.1, at_most=0.1),
    ),
    key=("rate",),
)

ACTIONS = Table(
    "actions",
    "Dividends and corporate actions",
    (
        Field("ex_date", "date"),
        Field("id", "text"),
        Field("type", "text", choices=ACTION_TYPES),
        Field("amount", "number", "Gross cash per share, in the security's currency", optional=True, at_least=0),
        Field("ratio", "number", "Depends on the type", optional=True, above=0),
        Field("price", "number", "Subscription, buyback or other share's price", optional=True, at_least=0),
        Field("disadvantage", "number", "Dividend disadvantage of new shares", optional=True, at_least=0),
        Field("other_id", "text", "The spun-off or acquiring security", optional=True),
        Field("withholding_tax", "fraction", "Overrides the security's", optional=True, at_least=0, at_most=1),
    ),
    key=("ex_date", "id", "type", "other_id"),
    repeats_are_errors=True,
)

HOLIDAYS = Table(
    "holidays",
    "Overrides of a calendar's days",
    (
        Field("calendar", "text", "An exchange code, weekdays, or index for the index's own days"),
        Field("date", "date"),
        Field("status", "text", choices=("closed", "open"), optional=True, default="closed"),
    ),
    key=("calendar", "date"),
)

DISRUPTIONS = Table(
    "disruptions",
    "Days on which no level is published",
    (Field("date", "date"), Field("note", "text", "Who decided, and why", optional=True)),
    key=("date",),
)

CALENDAR_DAYS = wide_table(
    "calendar_days",
    "The exchange days that a workbook was built with: 1 open, 0.5 half day, 0 closed",
    Field("status", "number", at_least=0, at_most=1),
)

OPENING = Table(
    "opening",
    "The state on the start date of an index that continues a longer history",
    (Field("item", "text"), Field("id", "text", optional=True), Field("value", "number")),
    key=("item", "id"),
)

VENDOR_TICKERS = Table(
    "vendor_tickers",
    "The id that each of a vendor's tickers stands for, in the files that are read",
    (Field("ticker", "text", "As the vendor writes it"), Field("id", "text", "As this index does")),
    key=("ticker",),
)

# Every methodology that calculates levels reads these.
LEVEL_TABLES = (HOLIDAYS, DISRUPTIONS, OPENING, CALENDAR_DAYS, VENDOR_TICKERS)

# A workbook keeps these for itself, so they are never among a user's new data.
WRITTEN_BY_INDEXBOOK = ("calendar_days", "opening")
# The dates of these make an index's history.
HISTORY_TABLES = ("prices", "futures", "basket")
