"""The live checks of a basket: all that `calc` would refuse or warn of."""

from indexbook_workbooks.layouts.blocks.bases.equity.action_order import INCOMPLETE, REPEATED, UNKNOWN
from indexbook_workbooks.layouts.blocks.bases.equity.frame import Frame
from indexbook_workbooks.layouts.blocks.bases.equity.phrases import last_where
from indexbook_workbooks.layouts.common import daily
from indexbook_workbooks.model import units
from indexbook_workbooks.model.sheets import Check
from indexbook_workbooks.standard.checks import flagged_rows


def rows_check(title: str, problem: str, conditions: list[str], label: str, advice: str, stops: bool = True) -> Check:
    """A check on the rows of a table that meet all the conditions. `label` is a `sheet.column` that names the last."""
    count = "SUMPRODUCT(1*" + "*".join(f"({condition})" for condition in conditions) + ")"
    unit = units.DATE if label.endswith("date") else units.TEXT
    return Check(title, count, advice, last_where(conditions, f"{{{label}[:]}}"), unit, stops, problem=problem)


def is_unreviewed(dates: str) -> str:
    """A condition for `rows_check`: a column's date is after `data_reviewed_to`."""
    return f"{{{dates}[:]}}>N({{$data_reviewed_to}})"


def action_checks() -> list[Check]:
    """For any workbook with a Ledger."""

    def faulty(title: str, problem: str, fault: str, advice: str) -> Check:
        row, name = (last_where([f'{{action.fault[:]}}="{fault}"'], f"{{action.{own}[:]}}") for own in ("source", "id"))
        where = f'"actions, row "&{row}+1&": "&{name}'
        return Check(title, f'COUNTIF({{action.fault[:]}},"{fault}")', advice, where, problem=problem)

    return [
        faulty(
            "Every action is for a known security",
            "An action names an unknown security",
            UNKNOWN,
            "Correct the id, or add it to securities.",
        ),
        faulty(
            "Every action has its terms",
            "An action lacks its terms",
            INCOMPLETE,
            "Fill in the amount, ratio, price or other_id that its type needs. A buyback's ratio is below 1.",
        ),
        faulty("No action is listed twice", "An action is listed twice", REPEATED, "Delete the row that is wrong."),
        rows_check(
            "Every dividend is below the price",
            "An action pays out the whole price",
            ['{action.applied[:]}<>""', "{action.prior[:]}>0", "{action.cash[:]}>={action.prior[:]}"],
            "action.id",
            "Check the amount and its unit on the actions sheet.",
        ),
    ]


def basket_checks(frame: Frame, level: str) -> list[Check]:
    """`level` is the daily `sheet.column` of levels."""
    tables = {"set": "MAX({listed.set[:]})", "rebalance": "{rebalance.count}", "event": "{event.count}"}
    tables["stand_in"] = "{stand_in.count}"
    columns = {"set": "total", "rebalance": "row", "event": "id", "stand_in": "id"}
    lacking = ",".join(f"{count}-ROWS({{{name}.{columns[name]}[:]}})" for name, count in tables.items())
    return [
        Check(
            "The basket starts on a calculation day",
            f"1*({{days.date[first]}}<>{frame.start})",
            "Choose a day on which the index is calculated.",
            problem="The start is not a calculation day",
        ),
        rows_check(
            "No id can be taken for another",
            "Two securities have ids that a spreadsheet confuses",
            ["{security.confused[:]}=1"],
            "security.id",
            "A spreadsheet ignores letter case, and reads *, ? and ~ as patterns. Rename the security.",
        ),
        *_opening_checks(frame),
        *action_checks(),
        *_set_checks(frame),
        Check(
            "The workings have a row for every set, rebalance and event",
            f"MAX(0,{lacking})",
            "Run indexbook update, which makes room.",
            problem="The workings have run out of rows",
        ),
        Check(
            "Every level of the basket can be calculated",
            f"SUMPRODUCT(1*ISERROR({{{level}[:]}}))",
            "Attend to the other checks first. If they pass, follow the errors back from this day's shares.",
            f"INDEX({{days.date[:]}},COUNT({{{level}[:]}})+1)",
            units.DATE,
            problem="A level cannot be calculated",
        ),
        rows_check(
            "The last level uses that day's prices",
            "An earlier price stands in for a missing one",
            ["{security.carried[:]}=1", "{days.end}<>N({$markets_closed_on})"],
            "security.id",
            "An earlier price stands in. Paste the missing one, unless the market was closed.",
            stops=False,
        ),
        daily.cut_off_check("prices", "{days.last_price}", "{days.end}"),
    ]


def _opening_checks(frame: Frame) -> list[Check]:
    if frame.sets.is_fresh:
        return []
    title, problem = "The opening state names known securities", "The opening state names an unknown security"
    return [rows_check(title, problem, ["{state.unknown[:]}=1"], "state.id", "Correct the id.")]


def _set_checks(frame: Frame) -> list[Check]:
    table = frame.sets.table
    entry = "weight" if table == "weights" else "member"
    checks = [
        rows_check(
            f"Every {entry} is for a known security, once in its set",
            f"A row of {table} cannot be used",
            ["{listed.unusable[:]}=1"],
            "listed.id",
            f"Correct, complete or delete the row on the {table} sheet, or add the security to securities.",
        ),
        Check(
            f"There is a set of {table} to open with",
            "1*({days.opening_set}=0)",
            "Add a set dated on or before the start, or start later.",
            problem="No set is dated on or before the start",
        ),
        rows_check(
            "Every name with a weight has a price",
            "A name has a weight but no price",
            ['{rebalance.unpriced[:]}<>""'],
            "rebalance.unpriced",
            "Add its price and FX rate for the day on which the set is first used, or take it out of the set.",
        ),
        Check(
            "Some security is always left to hold",
            "COUNTIF({kept.total[:]},0)",
            "All have had an extraordinary event. Add a set with other securities.",
            "INDEX({kept.date[:]},MATCH(0,{kept.total[:]},0))",
            units.DATE,
            problem="No security is left to hold",
        ),
        rows_check(
            "No set gives weight to a name that has had an extraordinary event",
            "A set selects a name that cannot be held",
            ['{rebalance.stale[:]}<>""', is_unreviewed("rebalance.date")],
            "rebalance.stale",
            "The others take its weight. It can return in a set that is dated after it left, once it has had a price.",
            stops=False,
        ),
    ]
    if table == "weights":
        title, problem = "Each set of weights adds up to 100%", "A set of weights does not add up to 100%"
        checks.append(
            flagged_rows(title, "set.wrong", "set.set_date", "Correct the set of this date.", problem=problem)
        )
    if not frame.basket.rules.sets_go_in_at_once:
        checks.append(
            rows_check(
                "No rebalance is due without its weights",
                "A rebalance is due without its weights",
                ["{days.missing[:]}=1", is_unreviewed("days.date")],
                "days.date",
                "The shares were kept. Add a set dated by this day or, if none is meant, set data_reviewed_to.",
                stops=False,
            )
        )
    return checks
