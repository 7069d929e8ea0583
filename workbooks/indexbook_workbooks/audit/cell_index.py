"""Look up a sheet's formulas by position."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.shapes import FormulaRun
from indexbook_workbooks.xlsx.sheet_xml import SheetXml


class FormulaIndex:
    """A sheet's formulas by column. An array that fills several columns is in each of them."""

    def __init__(self, sheet: SheetXml) -> None:
        self.name = sheet.name
        self.columns: dict[int, list[FormulaRun]] = defaultdict(list)
        for run in sheet.formula_runs():
            for column in range(run.area.left, run.area.right + 1):
                self.columns[column].append(run)
        self._rows: dict[int, dict[int, FormulaRun]] = {}

    def rows(self, column: int) -> dict[int, FormulaRun]:
        """What fills each calculated row of a column. A formula typed inside an array's range wins."""
        if column not in self._rows:
            runs = sorted(self.columns.get(column, ()), key=lambda run: -run.area.height * run.area.width)
            self._rows[column] = {row: run for run in runs for row in range(run.area.top, run.area.bottom + 1)}
        return self._rows[column]

    def at(self, row: int, column: int) -> FormulaRun | None:
        """The formula that fills a cell."""
        runs = self.columns.get(column, ())
        if len(runs) == 1:
            return runs[0] if runs[0].area.top <= row <= runs[0].area.bottom else None
        return self.rows(column).get(row)

    def stretches(self, column: int, top: int, bottom: int) -> Iterator[tuple[Area, FormulaRun | None]]:
        """Part of a column, cut wherever its formula changes. None stands for cells without one."""
        runs = self.columns.get(column, ())
        edges = {top, bottom + 1, *(row for run in runs for row in (run.area.top, run.area.bottom + 1))}
        inside = sorted(edge for edge in edges if top <= edge <= bottom + 1)
        for first, after in pairwise(inside):
            yield Area(self.name, first, column, after - 1, column), self.at(first, column)
