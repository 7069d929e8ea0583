"""Go through everything that a workbook generated, and give each part its place and its pattern."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from indexbook_workbooks.audit.comparing import same_formula
from indexbook_workbooks.audit.display.drawings import drawn_on
from indexbook_workbooks.audit.earlier.labels import Label
from indexbook_workbooks.audit.earlier.patterns import PatternReader, Piece, Place
from indexbook_workbooks.audit.earlier.relations import OwnWords
from indexbook_workbooks.audit.earlier.tables import CELLS_ROW, Table, Tables
from indexbook_workbooks.daily.found_tables import merged_areas
from indexbook_workbooks.standard.checks import CHECKS_NAME
from indexbook_workbooks.standard.results import RESULTS_NAME
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.shapes import FormulaRun

PAGE, CHART, NAME = "page", "chart", "name"  # the groups of places that are no table
VALUE, ARRAY, IN_ARRAY = "value", "array", "in array"
SEPARATOR = " | "


class Part(NamedTuple):
    """Cells with one pattern, a chart or a defined name. `place` is its table's name and then its labels."""

    place: str
    where: Area | str
    pieces: list[Piece]
    formula: str = ""


class Survey:
    """The generated parts of one workbook."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.book, self.reader = tables, tables.book, PatternReader(tables)

    def parts(self) -> Iterator[Part]:
        """The pages, their charts, the tables, and the names by which commands read them."""
        for number, page in enumerate(self.tables.pages):
            for part in (*self._page(page), *self._charts(page)) if page in self.book.sheet_parts else ():
                # The first page goes unnamed, as in the record of the release that had no other.
                yield part._replace(place=_place(part.place, page)) if number else part
        for table in self.tables.by_name.values():
            if table.role != "Input":
                yield from self._single_figures(table)
                yield from self._columns(table)
        for name in (RESULTS_NAME, CHECKS_NAME):
            yield Part(
                _place(NAME, name), name, self.reader.read(name, Place("", 0)), self.book.names.get(("", name), "")
            )

    def _single_figures(self, table: Table) -> Iterator[Part]:
        for column, label in table.cells.items():
            place = Place(table.tab, CELLS_ROW, table, _own(table=table.words, label=label.words))
            area, run = cell_area(table.tab, CELLS_ROW, column), self.tables.formulas(table.tab).at(CELLS_ROW, column)
            part = self._part(_place(table.name, f"{label.pattern}:"), area, run, place)
            value = self.book.sheet(table.tab).value(CELLS_ROW, column)
            # Thresholds and the like. Dates, and whatever a proposal solved for, depend on the inputs.
            if not run and table.role == "Report" and not self.book.is_date(*area[:3]) and isinstance(value, float):
                part.pieces[0].facts["number"] = {f"={value:.15g}"}
            yield part

    def _columns(self, table: Table) -> Iterator[Part]:
        formulas = self.tables.formulas(table.tab)
        rows = list(_numbered(table.row_labels))
        for column in table.columns:
            repeat = [other for other in table.columns if other.heading == column.heading].index(column)
            for position, number in enumerate(range(column.left, column.right + 1), 0 if column.keys else repeat):
                labels, own = [column.heading.pattern], _own(table=table.words, heading=column.heading.words)
                if column.keys:
                    key = self.tables.labels.read(_place(table.name, *labels), column.keys[position])
                    labels, own = [*labels, key.pattern], own + _own(key=(column.keys[position],))
                for row, named, count in rows:
                    words = _own(row=[word for label in named for word in label.words])
                    place = Place(table.tab, row, table, own + words, position if column.keys else count)
                    name = _place(table.name, *labels, *(label.pattern for label in named))
                    yield self._part(name, cell_area(table.tab, row, number), formulas.at(row, number), place)
                stretches = [] if rows else list(formulas.stretches(number, table.top, table.bottom))
                usual = _commonest(stretches, table.top)
                for area, run in stretches:
                    part = self._part(
                        _place(table.name, *labels), area, run, Place(table.tab, area.top, table, own, position)
                    )
                    expected = usual.shape.at(area.top) if usual else ""
                    is_usual = run is None or run.is_block or same_formula(part.formula, expected)
                    part.pieces[0].facts["column's formula"] = {"yes"} if is_usual else set()
                    yield part

    def _part(self, name: str, area: Area, run: FormulaRun | None, place: Place) -> Part:
        if run is None:
            return Part(name, area, [Piece(VALUE, {})])
        if run.is_block and area[:3] != run.area[:3]:
            return Part(name, area, [Piece(IN_ARRAY, {})], run.shape.text)
        formula = run.shape.at(area.top)
        pieces = self.reader.read(formula, place) or [Piece("", {})]
        if run.is_block and run.area.height * run.area.width > 1:
            filled = self.reader.read(run.area.address("$"), place)[0]
            return Part(name, run.area, [filled._replace(text=f"{ARRAY} {filled.text}"), *pieces], formula)
        return Part(name, area, [Piece(ARRAY, {}), *pieces] if run.is_array else pieces, formula)

    def _page(self, tab: str) -> Iterator[Part]:
        """Its generated cells are the merged ones. Each goes by the text above it, and the text that begins its row."""
        above: dict[int, tuple[int, Label]] = {}
        before: Area | None = None
        first = Label("")
        for area in sorted(merged_areas(self.book.sheet(tab))):
            if before is None or (before.top, before.right + 1) != (area.top, area.left):
                first = Label("")
            row, heading = above.get(area.left, (0, Label("")))
            cell, run = cell_area(tab, area.top, area.left), self.tables.formulas(tab).at(area.top, area.left)
            place = Place(tab, area.top, None, _own(heading=heading.words, row=first.words), area.top - row - 1)
            scope, text = f"{PAGE} {area.left}", self.tables.text(tab, area.top, area.left)
            label = self.tables.labels.read(scope, text)
            if not text or not self.tables.labels.knows(scope, label):
                yield self._part(_place(PAGE, str(area.left), heading.pattern, first.pattern), cell, run, place)
            if text:
                above[area.left] = (area.top, label)
                first = first if first.pattern else label
            before = area

    def _charts(self, tab: str) -> Iterator[Part]:
        seen: Counter[str] = Counter()
        for chart in (drawn.chart for drawn in drawn_on(self.book, tab) if drawn.chart):
            title = self.tables.labels.read(CHART, chart.name).pattern
            seen[title] += 1
            formula = ",".join(source.reference or "typed" for source in chart.sources)
            pieces = self.reader.read(formula, Place(tab, 0))
            yield Part(_place(CHART, title, str(seen[title])), f"{tab}, the chart of {chart.name}", pieces, formula)


def _place(*labels: str) -> str:
    return SEPARATOR.join(labels)


def _own(**words: Iterable[str]) -> OwnWords:
    return tuple((f"{label} {n}", word) for label, own in words.items() for n, word in enumerate(own))


def _numbered(rows: dict[int, tuple[Label, ...]]) -> Iterator[tuple[int, tuple[Label, ...], int]]:
    """Each row with its labels, and how many rows straight above it have labels of the same patterns."""
    previous, count = None, 0
    for row, labels in rows.items():
        patterns = [label.pattern for label in labels]
        previous, count = patterns, count + 1 if patterns == previous else 0
        yield row, labels, count


def _commonest(stretches: list[tuple[Area, FormulaRun | None]], row: int) -> FormulaRun | None:
    runs: dict[str, FormulaRun] = {}
    heights: Counter[str] = Counter()
    for area, run in stretches:
        if run:
            runs[text := run.shape.at(row)] = run
            heights[text] += area.height
    return runs[heights.most_common(1)[0][0]] if heights else None
