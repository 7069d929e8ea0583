"""Ask a calculated workbook what any piece of a formula comes to."""

from indexbook.functions.cells import Cell, Grid
from indexbook_workbooks.recalc.evaluation import Evaluation
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.formula_text import operands
from indexbook_workbooks.xlsx.package import Package


class Calculator:
    """Only the cells that are asked for, and those that they read, are calculated."""

    def __init__(self, package: Package) -> None:
        self.package, self.evaluation = package, Evaluation(package)

    def read(self, area: Area) -> Grid:
        """The cells' values, row by row."""
        return self.evaluation.read(area)

    def value(self, expression: str, home: Area) -> Cell:
        """The expression's value if it stood in the cell `home`."""
        return self.evaluation.value(expression, home)

    def looked_up(self, name: str, arguments: list[str], home: Area) -> Area | None:
        """The cell whose value an INDEX or LOOKUP call gives, if it is one cell of a range."""
        if name == "LOOKUP":
            return self._found_down_a_column(arguments, home)
        area = self.package.area(arguments[0], home.sheet) if name == "INDEX" else None
        if area is None:
            return None
        numbers = [self.value(argument or "0", home) for argument in arguments[1:]]
        steps = [int(number) - 1 for number in numbers if isinstance(number, float) and number >= 1]
        if len(steps) != len(numbers) or (len(steps) == 1 and min(area.height, area.width) > 1):
            return None
        down, across = steps if len(steps) == 2 else (0, steps[0]) if area.width > 1 else (steps[0], 0)
        return cell_area(area.sheet, area.top + down, area.left + across)

    def _found_down_a_column(self, arguments: list[str], home: Area) -> Area | None:
        """LOOKUP's results may be a whole column, or a part of one such as INDEX(…):INDEX(…)."""
        wanted, searched, results = arguments[0], arguments[1], arguments[-1]
        column = self.package.area(next(operands(results), ""), home.sheet)
        if column is None or column.width > 1:
            return None
        row = self.value(f"LOOKUP({wanted},{searched},ROW({results}))", home)
        return cell_area(column.sheet, int(row), column.left) if isinstance(row, float) else None
