"""The columns that several blocks have. Each formula has its one plain layout here."""

from indexbook_workbooks.layouts.blocks.protocol import Place, dates_of
from indexbook_workbooks.layouts.common import market
from indexbook_workbooks.layouts.common.opening import opening_value
from indexbook_workbooks.model import units
from indexbook_workbooks.model.references import literal
from indexbook_workbooks.model.sheets import Cell, Column

VOLATILITY = units.YEARLY._replace(width=12)
EXPOSURE = units.RETURN
COST = units.RETURN._replace(format="0.000000%", width=13)
YES_OR_NO = units.NUMBER._replace(format='"TRUE";"TRUE";"FALSE"')  # LibreOffice would show some as 1 or 0


def days_from(source: str, start: str) -> tuple[Column, list[Cell]]:
    """A table's `date` column: the days of another table's column from `start` on. The cells belong above it."""
    dates, row = f"{{{dates_of(source)}[:]}}", "{skipped}+{#}"
    column = Column(
        "date",
        "Date",
        units.DATE,
        words="The published days from the start.",
        plain=f'IFERROR(INDEX({dates},{row}),"")',
        addin=f"IX_OPEN_DAYS({{{dates_of(source)}}},1,{{start}})",
    )
    skipped = Cell("skipped", "Days before it", units.COUNT, f'COUNTIF({dates},"<"&{{start}})')
    return column, [Cell("start", "First day", units.DATE, start), skipped]


def fetched(
    name: str, heading: str, unit: units.Unit, source: str, words: str, section: str = "", skipped: str = "skipped"
) -> Column:
    """A column of a table that begins earlier. The cell `skipped` holds how many rows earlier."""
    plain = f"INDEX({{{source}[:]}},{{{skipped}}}+{{#}})"
    addin = f"IX_ON_DAY({{date}},{{{dates_of(source)}}},{{{source}}})"
    return Column(name, heading, unit, section, words, plain, addin=addin)


def rows_of(column: str, first: str, last: str) -> str:
    """A template for some rows of a column, or of a block's current key, given by their numbers."""
    return f"INDEX({{{column}[:]}},{first}):INDEX({{{column}[:]}},{last})"


def number_column() -> Column:
    """Each row's number, from 1."""
    words = "This day's position in the table."
    return Column("number", "Day number", units.ROW, "", words, "{#}", addin="IX_ROWS_TO_DATE({date},{date})")


def return_column(name: str, heading: str, level: str, section: str = "") -> Column:
    """The change of one of the table's own levels. One that has reached zero earns nothing."""
    plain = f"IF({{{level}[-1]}}=0,0,{{{level}}}/{{{level}[-1]}}-1)"
    words = "Its level over the previous one, less one."
    return Column(name, heading, units.RETURN, section, words, plain, "0", f"IX_RETURN({{{level}}})")


def fee_column(name: str, heading: str, section: str, rate: str, basis: str, unit: units.Unit = COST) -> Column:
    """A yearly fee or rate for the table's `day_count`. `rate` and `basis` are templates."""
    words, addin = (
        "The yearly figure for the days since the previous level.",
        f"IX_ACCRUED({rate},{{day_count}},{basis})",
    )
    return Column(name, heading, unit, section, words, f"{rate}*{{day_count}}/{basis}", addin=addin)


def previous_rate_columns(place: Place, rate: str, heading: str = "Interest rate", section: str = "") -> list[Column]:
    """`rate_day` and `fixing`: the latest fixing of a column of rates on or before the previous row's date."""
    day = Column(
        "rate_day",
        "Rate day",
        units.DATE,
        section,
        "The previous row's date.",
        plain="{date[-1]}",
        first="{date}",
        addin="IX_LAGGED({date},{date},1)",
        relevance="housekeeping",
    )
    words, fixing = (
        f"The latest fixing of {rate} up to the day before.",
        market.interest_rate(place.inputs, rate, "{rate_day}"),
    )
    return [day, Column("fixing", heading, units.YEARLY, section, words, **fixing)]


def ideal_weight_column(name: str, heading: str, section: str, volatility: str) -> Column:
    """The weight that meets the target volatility, given one of the table's own columns."""
    own = f"{{{volatility}}}"
    return Column(
        name,
        heading,
        EXPOSURE,
        section,
        "The target over the volatility, up to the maximum exposure.",
        plain=f'IF({own}="","",IF({own}=0,{{$~max_exposure}},MIN({{$~max_exposure}},{{$~target_volatility}}/{own})))',
        addin=f"IX_VOL_CONTROL_WEIGHT({own},{{$~target_volatility}},{{$~max_exposure}})",
    )


def highest_volatility_column(section: str, words: str) -> Column:
    """`realized`: the highest of the table's block `measure`."""
    plain = 'IF(COUNT({measure[*]})<COLUMNS({measure[*]}),"",MAX({measure[*]}))'
    return Column(
        "realized", "Realized volatility", VOLATILITY, section, words, plain, addin="IX_HIGHEST_VOLATILITY({measure})"
    )


def level_column(place: Place, section: str = "") -> Column:
    """An overlay's `level`, from its table's `return`."""
    return Column(
        "level",
        f"Level of {place.id}" if place.id else "Index level",
        units.POINTS,
        section,
        "The previous level times one plus the return, and never below zero.",
        plain="MAX(0,{level[-1]}*(1+{return}))",
        first="{$~start_level}",
        addin="IX_FLOORED_LEVEL({return},{$~start_level})",
    )


def opening_item(place: Place, name: str) -> str:
    """What one of an overlay's items is called in `opening`, as it stands between quotes in a formula."""
    return literal(f"{place.id}.{name}" if place.id else name)[1:-1]


def opening_cell(place: Place, name: str, item: str, label: str, unit: units.Unit, otherwise: str) -> Cell:
    """One of an overlay's opening items, or the template `otherwise` if it starts afresh."""
    return Cell(name, label, unit, opening_value(opening_item(place, item), otherwise), range_name=f"~{name}")
