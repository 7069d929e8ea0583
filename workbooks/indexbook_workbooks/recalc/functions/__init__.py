"""Excel's own functions. One is listed here only once it has been shown to give the values that Excel gives."""

from indexbook_workbooks.recalc.functions import criteria, dates, formats, logic, lookups, maths, statistics, texts
from indexbook_workbooks.recalc.functions.declaring import FUNCTIONS

__all__ = ["FUNCTIONS", "criteria", "dates", "formats", "logic", "lookups", "maths", "statistics", "texts"]
