"""Summary and Factsheet: printed pages of blocks. Blocks in one row share its width equally."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from indexbook_workbooks.model.sheets import Entry
from indexbook_workbooks.model.units import Unit

PAGE_COLUMNS = 24
BAND = "{checks.band}"  # what a Status shows


@dataclass(frozen=True)
class Title:
    """The page's heading and the line under it."""

    text: str | Entry
    subtitle: str | Entry


@dataclass(frozen=True)
class Status:
    """The state of the checks, as a coloured band."""


@dataclass(frozen=True)
class Figure:
    """One headline number on a card."""

    label: str
    formula: str
    unit: Unit


@dataclass(frozen=True)
class Paragraphs:
    """Lines of text under a heading."""

    title: str
    lines: Sequence[str | Entry]


@dataclass(frozen=True)
class Listing:
    """A small table. `spans` are the columns' shares of its width; a cell is a value or an Entry."""

    title: str
    headings: Sequence[str | Entry]
    units: Sequence[Unit]
    spans: Sequence[int]
    rows: Sequence[Sequence[object]]
    note: str = ""  # in small print underneath
    row_pixels: int | None = None  # taller rows, to write in


@dataclass(frozen=True)
class LineChart:
    """Columns of a sheet against its dates, named without braces: `index.level`. Spare rows are left out."""

    title: str
    dates: str
    series: Mapping[str, str]
    number_format: str = "#,##0"
    height: int = 15  # rows


@dataclass(frozen=True)
class BarChart:
    """Ranges given as templates, such as `{countries.weight[:]}`."""

    title: str
    categories: str
    series: Mapping[str, str]
    number_format: str = "0%"
    height: int = 15
    horizontal: bool = True


@dataclass(frozen=True)
class ColourKey:
    """What the cell colours mean."""

    title: str = "Colours"


@dataclass(frozen=True)
class SheetMap:
    """A link to every tab, in the order of the calculation."""

    title: str = "The sheets, in the order of the calculation"


Block = Title | Status | Figure | Paragraphs | Listing | LineChart | BarChart | ColourKey | SheetMap


@dataclass(frozen=True)
class Page:
    """Rows of blocks, printed on one page."""

    rows: Sequence[Sequence[Block]]
    tab: str = "Summary"
    meaning: str = "The first page"  # for Contents
    after: str = ""  # the tab that it follows; by default it comes first

    @property
    def line_charts(self) -> list[LineChart]:
        """The charts that need points on Chart data."""
        return [block for row in self.rows for block in row if isinstance(block, LineChart)]

    def templates(self) -> Iterator[str]:
        """The formulas of its cells."""
        for block in (block for row in self.rows for block in row):
            cells: Sequence[object] = ()
            if isinstance(block, Figure):
                yield block.formula
            elif isinstance(block, Status):
                yield BAND
            elif isinstance(block, Title):
                cells = (block.text, block.subtitle)
            elif isinstance(block, Paragraphs):
                cells = block.lines
            elif isinstance(block, Listing):
                cells = [cell for row in (block.headings, *block.rows) for cell in row]
            yield from (cell.formula for cell in cells if isinstance(cell, Entry) and cell.formula)
