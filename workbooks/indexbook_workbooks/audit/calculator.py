"""Ask a calculated workbook what any piece of a formula comes to."""

from indexbook.functions.cells import Cell, Grid
from indexbook_workbooks.recalc.evaluation import Evaluation
from indexbook_workbooks.xlsx.addresses import Area, cell_area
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
        """The cell whose value an INDEX or LOOKUP call gives, if it is one cell of a plain range."""
        if name == "INDEX" and (area := self.package.area(arguments[0], home.sheet)):
            numbers = [self.value(argument or "0", home) for argument in arguments[1:]]
        elif name == "LOOKUP" and len(arguments) == 3 and (area := self.package.area(arguments[2], home.sheet)):
            numbers = [self.value(f"LOOKUP({arguments[0]},{arguments[1]},ROW({arguments[2]}))-{area.top - 1}", home)]
        else:
            return None
        steps = [int(number) - 1 for number in numbers if isinstance(number, float) and number >= 1]
        if len(steps) != len(numbers) or (len(steps) == 1 and min(area.height, area.width) > 1):
            return None
        down, across = steps if len(steps) == 2 else (0, steps[0]) if area.width > 1 else (steps[0], 0)
        return cell_area(area.sheet, area.top + down, area.left + across)
