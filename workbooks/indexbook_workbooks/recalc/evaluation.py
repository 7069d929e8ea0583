"""Bring every formula up to date: the engine's and the direct sites', in turn, until nothing changes."""

from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

from indexbook.errors import InputError, suggest
from indexbook.functions.calling import FunctionError
from indexbook.functions.catalogue import catalogue
from indexbook.functions.cells import Cell, CellError, Grid
from indexbook.functions.declaration import Function
from indexbook.progress import report
from indexbook_workbooks.recalc.elementwise import Elementwise, lookup, matrix_product
from indexbook_workbooks.recalc.engine import CIRCULAR, Engine
from indexbook_workbooks.recalc.lifting import EACH, LOOKUP, MMULT
from indexbook_workbooks.recalc.shared_rows import FETCH, KEEP
from indexbook_workbooks.recalc.sites import CALL, HOLD, OMITTED, Site, survey
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.package import Package

# Called as indexbook.functions.calling.call is.
Caller = Callable[..., Grid]
_NO_ARGUMENT = "\x01omitted"


class Evaluation:
    def __init__(self, package: Package, caller: Caller) -> None:
        self._package, self._caller = package, caller
        found = survey(package)
        self.sites, self.engine_rows = found.sites, found.engine_rows
        self.calls = 0
        try:
            self.engine = Engine(package.content(found.sheets), date1904=package.date1904)
        except OSError as error:
            why = f"its formulas cannot be loaded ({error})"
            raise InputError(package.origin, why, "Open it in Excel and save it again as .xlsx") from None
        self.engine.register(HOLD, self._hold)
        self.engine.register(CALL, self._nested_call)
        self.engine.register(EACH, Elementwise(date1904=package.date1904))
        self.engine.register(LOOKUP, lookup)
        self.engine.register(KEEP, found.shared_rows.keep)
        self.engine.register(FETCH, found.shared_rows.fetch)
        self.engine.register(MMULT, matrix_product)
        self.engine.register(OMITTED, lambda: _NO_ARGUMENT)
        self._handed_over: set[Site] = set()
        self._constants: dict[Area, Grid] = {}
        self._live_arguments: dict[Site, list[Grid]] = {}

    def run(self) -> None:
        direct = [site for site in self.sites if site.function]
        sources = {site: [other for other in direct if _reads(site, other.formula.area)] for site in direct}
        order = self._in_order(sources)
        changed: set[Site] = set()
        for _ in range(len(self.sites) + 2):  # each round settles at least one more site, unless there is a circle
            changed = set()
            for number, site in enumerate(order, 1):
                report(f"formula {number} of {len(order)}")
                if self._refresh(site, stale=not changed.isdisjoint(sources[site]), sourced=sources[site]):
                    changed.add(site)
            report("worksheet formulas")
            self.engine.evaluate()
            changed |= self._spread_handed_over()
            if not changed:
                return
        for site in changed:
            self._break_circle(site)
        self.engine.evaluate()

    def _in_order(self, sources: dict[Site, list[Site]]) -> list[Site]:
        """Sources first, and otherwise as the workbook runs: sheet by sheet, left to right."""
        sources = dict(sources)
        while True:
            try:
                TopologicalSorter(sources).prepare()
                break
            except CycleError as error:
                for site in error.args[1][1:]:
                    self._break_circle(site)
                    del sources[site]
                sources = {site: [other for other in others if other in sources] for site, others in sources.items()}
        order: dict[Site, None] = {}
        waiting = list(reversed(sources))
        while waiting:
            unmet = [other for other in sources[waiting[-1]] if other not in order]
            if unmet:
                waiting += unmet
            else:
                order[waiting.pop()] = None
        return list(order)

    def _break_circle(self, site: Site) -> None:
        site.result = _fitted([[CellError(CIRCULAR)]], site.formula.area)
        self.engine.write(*site.formula.area[:3], site.result)

    def _refresh(self, site: Site, *, stale: bool, sourced: list[Site]) -> bool:
        """Evaluate a direct site if its arguments may have changed. Returns whether its result did."""
        live = [area for area in site.arguments if isinstance(area, Area) and self._engine_fills(area)]
        if live:
            self.engine.evaluate()
        read = {area: self.engine.read(area) for area in live}
        if site.result is not None and not stale and list(read.values()) == self._live_arguments[site]:
            return False
        self._live_arguments[site] = list(read.values())
        arguments = [(read.get(a) or self._read(a, sourced)) if isinstance(a, Area) else a for a in site.arguments]
        site.failure = None
        result = self._fit(site, self._call(site, site.function, arguments))
        if result == site.result:
            return False
        site.result = result
        self.engine.write(*site.formula.area[:3], result)
        return True

    def _engine_fills(self, area: Area) -> bool:
        columns = (self.engine_rows.get((area.sheet, column)) for column in range(area.left, area.right + 1))
        return any(rows and rows[0] <= area.bottom and rows[-1] >= area.top for rows in columns)

    def _read(self, area: Area, sourced: list[Site]) -> Grid:
        for site in sourced:
            if site.formula.area.overlaps(area):
                return site.result if site.formula.area == area and site.result else self.engine.read(area)
        if area not in self._constants:
            self._constants[area] = self.engine.read(area)
        return self._constants[area]

    def _call(self, site: Site, name: str, arguments: Sequence[Grid | Cell]) -> Grid:
        self.calls += 1
        try:
            return self._caller(_function(name), arguments, date1904=self._package.date1904)
        except FunctionError as error:
            site.failure = error if site.failure is None or not error.inherited else site.failure
            return [[CellError(error.code)]]

    def _nested_call(self, number: float, name: str, *arguments: Grid | Cell) -> Grid | Cell:
        given = [None if argument == _NO_ARGUMENT else argument for argument in arguments]
        result = self._call(self.sites[int(number)], name, given)
        return result[0][0] if len(result) == len(result[0]) == 1 else result

    def _hold(self, number: float, value: Grid | Cell) -> Cell:
        site = self.sites[int(number)]
        result = self._fit(site, value if isinstance(value, list) else [[value]])
        if result != site.result and site.formula.area.height * site.formula.area.width > 1:
            self._handed_over.add(site)
        site.result = result
        return 0.0 if result[0][0] is None else result[0][0]

    def _spread_handed_over(self) -> set[Site]:
        """Write held results into the cells after the first, which keeps its formula."""
        sites, self._handed_over = self._handed_over, set()
        for site in sites:
            (sheet, top, left, *_), result = site.formula.area, site.result or []
            if result[0][1:]:
                self.engine.write(sheet, top, left + 1, [result[0][1:]])
            if result[1:]:
                self.engine.write(sheet, top + 1, left, result[1:])
        return sites

    def _fit(self, site: Site, result: Grid) -> Grid:
        area, size = site.formula.area, (len(result), len(result[0]))
        if site.formula.is_dynamic and size != (area.height, area.width) and not isinstance(result[0][0], CellError):
            message = (
                f"The result now has {size[0]} rows and {size[1]} columns. Open the workbook in Excel to resize it."
            )
            site.failure, result = FunctionError("#VALUE!", message), [[CellError("#VALUE!")]]
        return _fitted(result, area)


def _function(name: str) -> Function:
    if name not in catalogue():
        raise FunctionError("#NAME?", f"There is no function {name}. {suggest(name, catalogue())}.")
    return catalogue()[name]


def _reads(site: Site, area: Area) -> bool:
    return any(isinstance(argument, Area) and argument.overlaps(area) for argument in site.arguments)


def _fitted(result: Grid, area: Area) -> Grid:
    """As Excel fills an array's range: a single row or column repeats, the surplus is cut and the rest is #N/A."""
    missing = CellError("#N/A")
    rows = result * area.height if len(result) == 1 else result[: area.height]
    if len(rows[0]) != area.width:
        rows = [row * area.width if len(row) == 1 else [*row, *[missing] * area.width][: area.width] for row in rows]
    return rows + [[missing] * area.width] * (area.height - len(rows))
