"""From the prices table to each security's price in the index currency."""

from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import NOTHING, NUMBER, PRICE, last_where, rounded
from indexbook_workbooks.model.references import at
from indexbook_workbooks.model.sheets import Column, Sheet


def closes_sheet(frame: Frame, unquoted: str = "") -> Sheet:
    """`unquoted` is the `sheet.column` of what securities are worth before their first quote, if any is."""
    new_rows = "INDEX({prices.value[:]},{days.first_row}):INDEX({prices.value[:]},{days.last_row})"
    quote, previous = rounded(f"LOOKUP({{days.any_price}},{new_rows})", frame.price_places), "N({close[-1]})"
    table = "{prices.date},{prices.value},{prices.value[keys]}"
    addin = f'IX_CLOSING_PRICES({{date}},{{security.id}},{table},"","","",{frame.price_places or NOTHING}'
    if unquoted:
        previous = f"IF(ISNUMBER({{close[-1]}}),{{close[-1]}},N(INDEX({{{unquoted}[:]}},{NUMBER})))"
        addin += f',"","","",{{{unquoted}}}'
    words = "The day's quote, rounded, or else" if frame.price_places else "The day's quote, or else"
    close = Column(
        "close",
        "Close",
        PRICE.labelled("as quoted"),
        frame.sections["prices"],
        f"{words} the latest earlier one.",
        f"IFERROR({quote},{previous})",
        addin=f"{addin})",
        keys=frame.ids,
        range_name="closes",
    )
    note = "The last quote since the previous calculation day, in the security's own currency, or else the close above."
    return frame.daily_sheet("closes", "Closes", "Closes", note, [close])


def converted_sheet(frame: Frame, gives_way_to_quotes: bool = False) -> Sheet:
    """If `gives_way_to_quotes`, some stand-in prices cover days with a quote, and count only on those without."""
    currency = frame.inputs.parameters.currency
    conditions = ["{stand_in.id[:]}={price[key]}", "{stand_in.since[:]}<={date}", "{stand_in.to[:]}>={date}"]
    stand_ins = "{stand_in.number},{stand_in.since},{stand_in.to},{stand_in.price}"
    if gives_way_to_quotes:
        conditions.append(
            f"{{stand_in.wins[:]}}>=(INDEX({{prices.value[:,*]}},{{days.last_row}},{NUMBER})>0)*{{days.has_row}}"
        )
        stand_ins += ",{stand_in.wins},{prices.date},{prices.value}"
    stand_in = f"IFERROR({last_where(conditions, '{stand_in.price[:]}')},{{closes.close}})"
    close = f"IF({{days.stand_ins}}*{{numbers.stand_ins[first]}}=0,{{closes.close}},{stand_in})"
    price = Column(
        "price",
        f"Price in {currency}",
        PRICE.labelled(currency),
        frame.sections["prices"],
        "The close, or any stand-in price from Events, times the rate of its currency.",
        {name: f"{close}*{{days.rate{at(own)}}}" for name, own in frame.currencies.items()},
        addin=f"IX_INDEX_PRICES({{date}},{{closes.close}},{{days.rate}},{{security.currency_number}},{stand_ins})",
        keys=frame.ids,
        range_name="index_prices",
    )
    note = (
        "What the shares are valued at: the close times the FX rate. Events lists the prices that stand in for a close."
    )
    return frame.daily_sheet("converted", "Converted", f"Prices in {currency}", note, [price])
