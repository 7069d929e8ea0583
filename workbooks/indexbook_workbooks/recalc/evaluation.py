"""A workbook's formulas, ready to be asked for their values. The workbook itself is not changed."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, cast

from indexbook.errors import suggest
from indexbook.functions.calling import FunctionError, call
from indexbook.functions.cells import Cell, CellError, Grid
from indexbook.progress import report
from indexbook_workbooks.recalc.arrays import Array, Value
from indexbook_workbooks.recalc.book import Book
from indexbook_workbooks.recalc.cells import Run
from indexbook_workbooks.recalc.compiling import Compiler
from indexbook_workbooks.recalc.references import References
from indexbook_workbooks.recalc.values import NAME, UnsureError, counts_from_1904, is_generated
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.collector import collector_paused
from indexbook_workbooks.xlsx.package import Package
from indexbook_workbooks.xlsx.shapes import FormulaRun, Shape

# Called as indexbook.functions.calling.call is.
Caller = Callable[..., Grid]


class Elsewhere(NamedTuple):
    """Another process is calculating `Evaluation.values_on` a sheet of the same workbook."""

    tab: str
    values: Callable[[], Mapping[Area, list[Cell]]]  # waits for it


class _AvoidedError(Exception):
    """A formula needs one on a sheet that is to be avoided."""


class Evaluation:
    """With `only`, the formulas on all other sheets are taken at their stored values."""

    def __init__(
        self,
        package: Package,
        caller: Caller = call,
        *,
        only: Collection[str] | None = None,
        elsewhere: Elsewhere | None = None,
    ) -> None:
        self.package, self._caller, self._elsewhere = package, caller, elsewhere
        self._avoided: Collection[str] = ()
        self.book, self.references = Book(package, self._prepare, only), References(package)
        self.calls = 0  # how many times an IX_ function ran
        self.failures: dict[Area, FunctionError] = {}  # by the first cell of the formula that called it
        self._rounds_as_shown = package.setting("calcPr", "fullPrecision") in ("0", "false")

    def calculate_all(self) -> list[Run]:
        """Calculate every formula that can be, and return them all."""
        tabs = list(self.package.sheet_parts)
        with self._asking():
            for tab in tabs[1:] + tabs[:1]:  # the first sheet tends to sum up the others
                report(f"calculating {tab}")
                for run in self.book.runs(tab) if self.package.has_formulas(tab) else ():
                    self.book.scheduler.settle_all(run)
                    run.calculate = None  # with the arrays that it holds
        return [run for tab in tabs if self.package.has_formulas(tab) for run in self.book.runs(tab)]

    def values_on(self, tab: str, avoided: Collection[str]) -> dict[Area, list[Cell]]:
        """The values of those of a sheet's runs that need no formula on the `avoided` sheets.

        Errors, circles and kept cells have to be explained, so a run that has any is left out.
        """
        self._avoided, scheduler, found = avoided, self.book.scheduler, {}
        with self._asking():
            for run in self.book.runs(tab):
                try:
                    scheduler.settle_all(run)
                except _AvoidedError:
                    scheduler.give_up()
                    continue
                area = run.formula.area
                values = run.columns[0][area.top : area.bottom + 1]
                if not run.formula.is_block and {CellError, Run}.isdisjoint(map(type, values)):
                    found[area] = cast("list[Cell]", values)
        return {} if scheduler.circular else found

    def read(self, area: Area) -> Grid:
        """The values of some cells, row by row. A cell that is left for Excel gives its stored value."""
        with self._asking():
            return self.book.array(area).rows()

    def value(self, expression: str, home: Area) -> Cell:
        """What an expression would come to as an array formula in the cell `home`. #NAME? if only Excel can say."""
        formula = FormulaRun(cell_area(*home[:3]), Shape(expression, home.top), is_array=True)
        with self._asking():
            try:
                value = self._compiler(formula).compiled()(home.top)
            except UnsureError:
                return NAME
        value = value.cells[0] if isinstance(value, Array) else value
        return 0.0 if value is None else value

    @contextmanager
    def _asking(self) -> Iterator[None]:
        generated, epoch = is_generated.set(True), counts_from_1904.set(self.package.date1904)
        try:
            with collector_paused():
                yield
        finally:
            is_generated.reset(generated)
            counts_from_1904.reset(epoch)

    def _compiler(self, formula: FormulaRun) -> Compiler:
        return Compiler(self.book, self.references, formula, partial(self._call_ours, formula.area))

    def _prepare(self, run: Run) -> None:
        area, elsewhere = run.formula.area, self._elsewhere
        if area.sheet in self._avoided:
            raise _AvoidedError
        if elsewhere and area.sheet == elsewhere.tab and (values := elsewhere.values().get(area)):
            run.columns[0][area.top : area.bottom + 1] = values
            run.calculate = lambda row: values[row - area.top]
            return
        compiler = self._compiler(run.formula)
        try:
            if self._rounds_as_shown and not run.is_generated:
                raise UnsureError('is in a workbook with "Set precision as displayed"')
            run.calculate = compiler.compiled()
        except UnsureError as unsure:
            run.calculate = partial(_leave, str(unsure))
        run.frames = 8 + 3 * compiler.deepest

    def _call_ours(self, home: Area, name: str, row: int, arguments: list[Value]) -> Value:
        from indexbook.functions.catalogue import catalogue

        self.calls += 1
        try:
            if name not in catalogue():
                raise FunctionError("#NAME?", f"There is no function {name}. {suggest(name, catalogue())}.")
            given = [value.rows() if isinstance(value, Array) else value for value in arguments]
            result = Array.of_rows(self._caller(catalogue()[name], given, date1904=self.package.date1904))
        except FunctionError as error:
            cell = cell_area(home.sheet, row, home.left)
            if cell not in self.failures or not error.inherited:
                self.failures[cell] = error
            return CellError(error.code)
        if int in result.types:
            result = Array([float(c) if type(c) is int else c for c in result.cells], result.height, result.width)
        return result.cells[0] if len(result.cells) == 1 else result


def _leave(reason: str, _row: int) -> Value:
    raise UnsureError(reason)
