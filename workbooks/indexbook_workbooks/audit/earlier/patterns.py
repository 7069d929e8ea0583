"""Read a formula as a pattern: pieces that are the same in every workbook, each with facts on what varies."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from indexbook_workbooks.audit.comparing import essential_tokens
from indexbook_workbooks.audit.earlier.labels import BLANK, Label
from indexbook_workbooks.audit.earlier.relations import OwnWords, Relations
from indexbook_workbooks.audit.earlier.tables import CELLS_ROW, Column, Table, Tables
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.tokens import Corner, Token

Facts = dict[str, set[str]]  # by what they are about, such as a reference's key or its rows

NUMBER = "number"
# A number in the workings that follows no rule is one of a few, such as 1 or 100 for pounds or pence.
CHOICES = "choices"


class Piece(NamedTuple):
    """One token of a pattern. `written` is the token as the formula has it."""

    text: str
    facts: Facts
    written: str = ""


class Place(NamedTuple):
    """Where a formula stands. `position` counts, from 0, among the keys or rows that share its labels."""

    tab: str
    row: int
    table: Table | None = None
    own: OwnWords = ()
    position: int = 0


class PatternReader:
    """Reads the formulas of one workbook."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.relations = tables, Relations(tables)
        self._named = cache(tables.book.area)
        self._tabs = {tab.casefold(): tab for tab in tables.book.sheet_parts}
        # For the formula being read: the last table that it named, and the keys and rows that it picked out.
        self._last: Table | None = None
        self._picked: dict[tuple[str, int], list[tuple[int, set[str]]]] = defaultdict(list)

    def read(self, formula: str, place: Place) -> list[Piece]:
        """The pattern of a formula that stands at `place`."""
        self._last = None
        pieces: list[Piece] = []
        self._picked.clear()
        for token in essential_tokens(formula):
            is_row_number = bool(pieces) and pieces[-1].text == "ROW("
            pieces.append(Piece(*self._piece(token, place, is_row_number), token.text))
        for (_, how_many), picked in self._picked.items():
            if list(dict.fromkeys(number for number, _ in picked)) == list(range(how_many)):
                for _, facts in picked:
                    facts.add("each in turn")
        return pieces

    def _piece(self, token: Token, place: Place, is_row_number: bool) -> tuple[str, Facts]:
        if token.kind == "text":
            text = token.text[1:-1].replace('""', '"')
            return ("text", {"text": self._of_word(text, place, text.strip())}) if text else ('""', {})
        if token.kind == "number" and not token.prefix:
            facts = {NUMBER: self._of_number(float(token.text), place)}
            if place.table and place.table.role == "Workings":
                facts[CHOICES] = {f"{float(token.text):.15g}"}
            return NUMBER, facts
        if token.kind == "name" and not token.prefix and (area := self._named(token.text, place.tab)):
            return self._reference(area.sheet, *_corners(area), place)
        if token.kind != "reference":
            return token.text.upper(), {}
        first, last, home = token.corners[0], token.corners[-1], place.table
        is_anchor = is_row_number and not token.prefix and first == last and first.column == 1 and first.row_fixed
        if is_anchor and home and first.row < home.top:  # rows are counted from column A, whichever table has it
            return f"top{first.row - home.top}", {}
        return self._reference(
            self._tabs.get(token.sheet.casefold(), "") if token.prefix else place.tab, first, last, place
        )

    def _reference(self, tab: str, first: Corner, last: Corner, place: Place) -> tuple[str, Facts]:
        table = self._last = self.tables.at(tab, first.column or 1)
        if table is None:
            return "elsewhere", {}
        facts = self._of_words("table", table.words, place)
        if not first.column:
            return f"{table.name}!{first.row}:{last.row}", facts
        if first[:2] == last[:2] and first.row == CELLS_ROW and (label := table.cells.get(first.column)):
            return f"{table.name}!{label.pattern}", facts | self._of_words("label", label.words, place)
        column, end = table.column_at(first.column), table.column_at(last.column)
        if column is None or end is None:
            return "elsewhere", {}
        text = f"{table.name}[{column.heading.pattern}]"
        facts |= self._of_words("heading", column.heading.words, place)
        alike = [other for other in table.columns if other.heading == column.heading]
        if len(alike) > 1 and not column.heading.words:
            facts["column"] = {f"number {alike.index(column)}"}
            self._pick(f"each {text}", alike.index(column), len(alike), facts["column"], place)
        if end != column:
            text += f":[{end.heading.pattern}]"
            facts["keys"] = {"all" if (first.column, last.column) == (column.left, end.right) else "some"}
        elif column.keys or column.heading == Label("value"):
            facts["keys"] = self._of_keys(text, column, first.column, last.column, place)
        return text, facts | self._of_rows(text, table, first, last, place)

    def _of_keys(self, text: str, column: Column, left: int, right: int, place: Place) -> set[str]:
        facts = {"all"} if (left, right) == (column.left, column.right) else set()
        if left == right and column.keys:
            facts |= self._of_word(column.keys[left - column.left], place)
            self._pick(text, left - column.left, len(column.keys), facts, place)
        return facts

    def _of_rows(self, text: str, table: Table, first: Corner, last: Corner, place: Place) -> Facts:
        span = {f"{start}:{end}" for start in _of_row(first, table, place) for end in _of_row(last, table, place)}
        if first.row != last.row or not first.row_fixed or not table.top <= first.row <= table.bottom:
            return {"rows": span}
        number, labels = first.row - table.top, table.row_labels.get(first.row, ())
        words = [word for label in labels for word in label.words]
        patterns = [label.pattern for label in labels]
        if patterns and patterns != [BLANK]:
            named = self._of_words("row", words, place)
            return {about: facts | span for about, facts in named.items()} | {"rows": {*span, " | ".join(patterns)}}
        span |= self._of_word(words[0], place) if words else {f"row {number}"}
        listed = sum(any(label.words) for (label,) in table.row_labels.values())
        self._pick(f"rows of {text}", number, listed or table.bottom - table.top + 1, span, place)
        return {"rows": span}

    def _pick(self, text: str, number: int, how_many: int, facts: set[str], place: Place) -> None:
        self._picked[text, how_many].append((number, facts))
        if number == place.position:
            facts.add("same position")

    def _of_words(self, about: str, words: tuple[str, ...] | list[str], place: Place) -> Facts:
        return {f"{about} {number}": self._of_word(word, place) for number, word in enumerate(words)}

    def _of_word(self, text: str, place: Place, word: str = "") -> set[str]:
        facts = self.relations.facts(word or text, place.own)
        return facts | {f"={text}"} if self.tables.labels.may_be_fixed(text) else facts

    def _of_number(self, number: float, place: Place) -> set[str]:
        facts = {f"={number:.15g}"}
        if number - place.position in (0, 1):
            facts.add(f"position+{number - place.position:g}")
        if self._last and abs(number - self._last.top) < 3:
            facts.add(f"top{number - self._last.top:+g}")
        columns = self._last.columns if self._last else []
        if columns and number == sum(len(column.keys) or column.heading != Label("value") for column in columns):
            facts.add("width")
        return facts


def _of_row(corner: Corner, table: Table, place: Place) -> list[str]:
    if not corner.row:
        return ["any"]
    if not corner.row_fixed:
        return [f"own{corner.row - table.top - place.row + (place.table.top if place.table else 0):+d}"]
    facts = ["1"] if corner.row == 1 else []
    if corner.row <= table.top:
        facts.append(f"top{corner.row - table.top:+d}")
    if corner.row >= table.bottom:
        facts.append(f"bottom{corner.row - table.bottom:+d}")
    return facts


def _corners(area: Area) -> tuple[Corner, Corner]:
    return Corner(area.left, area.top, True, True), Corner(area.right, area.bottom, True, True)
