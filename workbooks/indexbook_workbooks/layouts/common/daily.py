"""The columns and checks that every index with daily levels has."""

from indexbook.inputs.bundle import LevelInputs
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check, Column


def same_dates(source: str) -> Column:
    """The `date` column of a sheet that runs alongside another, named as `sheet.column`."""
    dates = f"{{{source}}}"
    return Column("date", "Date", units.DATE, "", "The calculation day.", dates, addin=f"IX_OPEN_DAYS({dates},1)")


def day_count_column(section: str) -> Column:
    """The calendar days since the row before."""
    words, plain = "Calendar days since the previous row.", "{date}-{date[-1]}"
    return Column("day_count", "Day count", units.DAYS, section, words, plain, "0", "IX_DAY_COUNT({date})")


def published_column(inputs: LevelInputs, section: str) -> Column:
    """The column `level`, rounded as it is published."""
    unit, words = units.published(inputs.parameters.level_decimals), "The level rounded, with halves going up."
    rounded = "ROUND({level},{$level_decimals})"
    return Column("published", "Published level", unit, section, words, rounded, addin=f"IX_{rounded}")


def end_day(last_price: str) -> str:
    """A template for the last day to calculate: the last with prices or with every market closed, up to `end_date`."""
    last = f"MAX({last_price},{{$markets_closed_on}})"
    return f'IF({{$end_date}}="",{last},MIN({{$end_date}},{last}))'


def cut_off_check(what: str, last_data: str, end: str) -> Check:
    """A warning while `end` is before `last_data`. Both are templates, and `what` names the data."""
    advice = "Clear end_date on the parameters sheet to calculate the later days too."
    title, problem = f"No {what} are cut off by end_date", f"end_date cuts off the latest {what}"
    return Check(title, f"1*({last_data}>{end})", advice, last_data, units.DATE, False, problem=problem)
