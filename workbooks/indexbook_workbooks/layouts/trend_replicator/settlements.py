"""Finding each contract's price on the futures sheet (Appendix 2.1.2).

The plain edition searches one day's rows at a time, in tables at the back, since a search of the whole sheet
from every cell would take minutes on a long history.
"""

from indexbook_workbooks.layouts.trend_replicator.component import Component
from indexbook_workbooks.layouts.trend_replicator.rolling import LEGS, month_code
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import LOOKUPS_TAB, SAME_ARRAY, Column, Sheet

_DATES, _KEYS, _ROWS = "{futures.date[:]}", "{price.key[:]}", "{price.row[:]}"


def keys_sheet() -> Sheet:
    """A row for each row of the futures sheet."""
    contract = f"IF(ISNUMBER({{contract}}),{month_code('{contract}')},{{contract}})"
    key = f'IF({{futures.price}}="","",{{futures.id}}&" "&{contract})'
    columns = [
        Column("row", "Position in futures", units.ROW, plain="{#}", plain_only=True),
        Column(
            "contract", "Contract", units.TEXT, plain='IF({futures.price}="","",{futures.contract})', plain_only=True
        ),
        Column("key", "Chain and contract", units.TEXT._replace(width=16), plain=key, plain_only=True),
    ]
    note = "A row for each row of the futures sheet, so that a chain can find a contract's price."
    return Sheet("price", LOOKUPS_TAB, "Price keys", note, "futures", columns, relevance="housekeeping")


def search_sheet(component: Component) -> Sheet:
    """For each of a chain's days, the positions of its contracts' prices on the futures sheet."""
    chain = component.sheet
    date, before = f"{{{chain}.date}}", f"{{{chain}.date[-1]}}"

    def since_yesterday(cells: str) -> str:
        return f"INDEX({cells},{{rows[-1]}}):INDEX({cells},{{rows}})"

    def position(name: str, heading: str, plain: str) -> Column:
        return Column(name, heading, units.ROW, plain=f'IF({{wanted}}="","",{plain})', keys=LEGS, plain_only=True)

    yesterday = f"{_KEYS},{{wanted}},{_DATES},{before}"
    earlier = f'IFERROR(LOOKUP(2,1/(({_KEYS}={{wanted}})*({_DATES}<={before})),{_ROWS}),"")'
    afresh = f"IF(COUNTIFS({yesterday})=1,SUMIFS({_ROWS},{yesterday}),{earlier})"
    recent = f"LOOKUP(2,1/({since_yesterday(_KEYS)}={{wanted}}),{since_yesterday(_ROWS)})"
    same_date = f"{since_yesterday(_KEYS)},{{wanted}},{since_yesterday(_DATES)},INDEX({_DATES},{{found}})"
    rows = f'IF({date}="","",IFERROR(MATCH({date},{_DATES},1),0))'
    wanted = f'IF(N({{{chain}.weight}})*N({{rows[-1]}})=0,"",{{{chain}.key}})'
    columns = [
        Column("rows", "Rows of futures to date", units.COUNT, plain=rows, plain_only=True),
        Column("wanted", "Price wanted", units.TEXT, plain=wanted, keys=LEGS, plain_only=True),
        position("prior", "Position of the previous price", f"IF({{wanted}}={{wanted[-1]}},{{found[-1]}},{afresh})"),
        position("found", "Position of the latest price", f"IFERROR({recent},{{prior}})"),
        position(
            "row", "The same, unless it has a twin", f'IF({{found}}="","",IF(COUNTIFS({same_date})>1,NA(),{{found}}))'
        ),
    ]
    note = "Beside each day of the chain. Two prices for one contract on one date give #N/A."
    title = f"{component.id}: finding its prices"
    return Sheet(f"find_{chain}", LOOKUPS_TAB, title, note, chain, columns, relevance="housekeeping")


def price_columns(component: Component) -> list[Column]:
    """For the chain's own table, which has the columns `contract`, `key` and `weight`."""
    own, search = component.term("id"), f"find_{component.sheet}"
    by_text = '({futures.id[:]}&" "&{futures.contract[:]}={key})'
    by_date = f"({{futures.id[:]}}={own})*({{futures.contract[:]}}={{contract}})"

    def column(
        name: str, heading: str, words: str, position: str, field: str, day: str, addin: str = SAME_ARRAY
    ) -> Column:
        row, wanted = f"{{{search}.{position}}}", f"{{futures.{field}[:]}}"
        fits = f'({by_text}+{by_date})*({_DATES}<={day})*({{futures.price[:]}}<>"")'
        return Column(
            name,
            heading,
            units.DATE if field == "date" else units.PRICE,
            "App. 2.1.2",
            words,
            plain=f'IF({row}="","",INDEX({wanted},{row}))',
            addin=addin,
            traced=f'IF(({{weight}}=0)+({{#}}=1),"",IFERROR(LOOKUP(2,1/({fits}),{wanted}),""))',
            keys=LEGS,
            relevance="occasional" if field == "date" else "daily",
        )

    table = "{futures.date},{futures.id},{futures.contract},{futures.price}"
    addin = f"IX_SETTLEMENT_PRICES({{date}},{{contract}},{{weight}},{own},{table},{{held}})"
    return [
        column(
            "prior_price",
            "Previous price",
            "The same contract's on the previous day.",
            "prior",
            "price",
            "{date[-1]}",
            addin,
        ),
        column(
            "price", "Price", "The contract's latest settlement price on the sheet futures.", "row", "price", "{date}"
        ),
        column("priced_on", "Priced on", "An earlier date marks a price that is carried.", "found", "date", "{date}"),
    ]
