"""From templates to formulas: addresses, defined names and shared tabs."""

import random
import re

from indexbook_workbooks.model import units
from indexbook_workbooks.model.placement import Context, Placement, plain_template
from indexbook_workbooks.model.references import Reference, at, parse, template_of
from indexbook_workbooks.model.sheets import Cell, Column, Sheet


def working(name, tab, *columns, rows=10, **options):
    return Sheet(name, tab, name, "", rows, columns, **options)


def column(name, plain="1", **options):
    return Column(name, name, units.NUMBER, plain=plain, **options)


def formula(placement, sheet, name, row, key=None):
    placed = placement.sheets[sheet]
    template = plain_template(placed.sheet, placed.columns[name], key)
    return placement.compile(template, Context(placed, key)).at(row)


def test_tables_on_one_tab_stand_side_by_side_and_start_on_the_same_row():
    cash = working(
        "cash", "Index", column("date"), column("rate"), cells=[Cell(n, n, units.NUMBER, "1") for n in "abc"]
    )
    index = working("index", "Index", column("date"), column("level", "{level[-1]}*(1+{cash.rate})", first="100"))
    other = working("prices", "Prices", column("date"), column("close", keys=["A", "B"]))
    placement = Placement([cash, other, index])
    assert list(placement.tabs) == ["Index", "Prices"]
    assert {placed.top for placed in placement.sheets.values()} == {8}
    # Three Cells and an empty column come before the second table.
    assert formula(placement, "index", "level", 9) == "IF(ROW()=ROW($E$8),100,$F8*(1+$B9))"


def test_whole_columns_and_single_figures_are_read_by_name():
    actions = working("action", "Actions", column("day"), column("factor"), cells=[Cell("count", "", units.COUNT, "1")])
    shares = column("shares", "SUMIFS({action.factor[:]},{action.day[:]},{date})/{action.count}", keys=["A", "B"])
    placement = Placement([actions, working("held", "Shares", column("date"), shares)])
    assert formula(placement, "held", "shares", 9, "B") == "SUMIFS(action_factor,action_day,$A9)/action_count"
    areas = {name: placement.named_area(named).address() for named, name in placement.range_names.items()}
    assert areas == {"action_factor": "Actions!B8:B17", "action_day": "Actions!A8:A17", "action_count": "Actions!A4"}


def test_any_ids_give_valid_names_that_differ_from_each_other_and_from_the_parameters():
    choose = random.Random(5)
    ids = list({"".join(choose.choices("aA1 .+é=", k=choose.randint(1, 3))) for _ in range(35)})
    reader = column("sum", "+".join([*(f"SUM({{cash.rate{at(name)}[:]}})" for name in ids), "SUM({cash.rate[:,*]})"]))
    parameters = Sheet("parameters", "parameters", "", "", 1, [column("value")], row_keys=["cash_rate"], role="input")
    placement = Placement([parameters, working("cash", "Cash", column("rate", keys=ids), reader)])
    names = [name.casefold() for name in [*placement.range_names.values(), *placement.parameter_names]]
    assert len(set(names)) == len(ids) + 2
    assert all(re.fullmatch(r"[a-z]+_[a-z0-9_]+", name) for name in names)


def test_a_reference_can_be_written_as_a_template_again():
    templates = [
        "{level}",
        "{a.b[-1,*]}",
        "{a.b@[:]}",
        f"{{a.b{at('X Y}')}[:-1]}}",
        "{$fee}",
        "{#}",
        "{b[keys]}",
        "{b[*]}",
    ]
    references = [piece for template in templates for piece in parse(template) if isinstance(piece, Reference)]
    assert [template_of(reference) for reference in references] == templates
