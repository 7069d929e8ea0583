"""The live checks of an equity index: all that `calc` would refuse or warn of."""

from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.layouts.equity.frame import Frame
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows


def _flagged(title: str, flags: str, labels: str, advice: str, stops: bool = True) -> Check:
    return flagged_rows(title, flags, labels, advice, stops=stops, unit=units.TEXT)


def _days_where(title: str, column: str, advice: str) -> Check:
    """For a daily column that must not be zero."""
    where = (
        f'SUMPRODUCT(MAX(({{{column}[:]}}=0)*({{{column}[:]}}<>"")*(ROW({{days.date[:]}})-ROW({{days.date[key]}}))))'
    )
    return Check(title, f"COUNTIF({{{column}[:]}},0)", advice, f"INDEX({{days.date[:]}},{where})", units.DATE)


def equity_checks(frame: Frame, level: str, remaining: str) -> list[Check]:
    """`level` is the daily `sheet.column` of levels, and `remaining` one that is zero once nothing is left to hold."""
    update = "Run indexbook update, which makes room."
    return [
        Check(
            "The basket starts on a calculation day",
            f"1*({{days.date[first]}}<>{frame.start})",
            "Choose a day on which the index is calculated.",
        ),
        _flagged(
            "No id can be taken for another",
            "names.confused",
            "names.id",
            "A spreadsheet ignores letter case, and reads *, ? and ~ as patterns. Rename the security.",
        ),
        _flagged("The opening state names known securities", "state.unknown", "state.id", "Correct the id."),
        _flagged(
            "Every action is for a known security",
            "order.unknown",
            "order.label",
            "Correct the id, or add it to securities.",
        ),
        _flagged(
            "Every action has its terms",
            "order.incomplete",
            "order.label",
            "Fill in the amount, ratio, price or other_id that its type needs. A buyback's ratio is below 1.",
        ),
        _flagged("No action is listed twice", "order.repeated", "order.label", "Delete the row that is wrong."),
        _flagged(
            "Every dividend is below the price",
            "adjustments.too_large",
            "adjustments.id",
            "Check the amount and its unit on the actions sheet.",
        ),
        _flagged(
            "Every weight is for a known security, once in its set",
            "lines.unusable",
            "lines.id",
            "Correct the id or delete the row on the weights sheet, or add the security to securities.",
        ),
        flagged_rows(
            "Each set of weights adds up to 100%", "sets.wrong", "sets.set_date", "Correct the set of this date."
        ),
        Check("Sets has a row for every set", "MAX(0,MAX({lines.set[:]})-ROWS({sets.set_date[:]}))", update),
        Check(
            "There is a set of weights to open with",
            "1*({days.opening_set}=0)",
            "Add a set dated on or before the start, or start later.",
        ),
        _flagged(
            "Every name with a weight has a price",
            "lines.unpriced",
            "lines.id",
            "Add its price and FX rate for the day on which the set is first used, or take it out of the set.",
        ),
        _days_where(
            "Some security is always left to hold",
            remaining,
            "All have had an extraordinary event. Add a set with other securities.",
        ),
        Check(
            "Every level of the basket can be calculated",
            f"SUMPRODUCT(1*ISERROR({{{level}[:]}}))",
            "Attend to the other checks first. If they pass, follow the errors back from this day's shares.",
            f"INDEX({{days.date[:]}},COUNT({{{level}[:]}})+1)",
            units.DATE,
        ),
        Check(
            "No rebalance is due without its weights",
            'SUMIF({days.date[:]},">"&N({$data_reviewed_to}),{days.missing[:]})',
            "The shares were kept. Add a set dated on or before this day or, if none is meant, set data_reviewed_to.",
            "LOOKUP(2,1/({days.missing[:]}=1),{days.date[:]})",
            units.DATE,
            stops=False,
        ),
        Check(
            "No set gives weight to a name that has already had an extraordinary event",
            "SUM({lines.stale[:]})",
            "The other names take its weight. A name that returns needs a new id.",
            "LOOKUP(2,1/({lines.stale[:]}=1),{lines.id[:]})",
            stops=False,
        ),
        _flagged(
            "The last level uses that day's prices",
            "names.carried",
            "names.id",
            "An earlier price stands in. Paste the missing one, unless the market was closed.",
            stops=False,
        ),
        daily.cut_off_check("prices", "{days.last_price}", "{days.end}"),
    ]
