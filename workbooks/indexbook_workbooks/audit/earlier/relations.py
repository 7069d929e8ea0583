"""How an id, currency, calendar or rate that a formula names is related to the place where the formula stands."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from indexbook.inputs.calendars import FOLLOWS, calendar_name
from indexbook.steps.fx import CROSS_CURRENCIES, major_currency
from indexbook_workbooks.audit.earlier.tables import Tables
from indexbook_workbooks.daily.changes import shown_text

OwnWords = tuple[tuple[str, str], ...]  # the user's words in a place's labels, each with the label that it is in
_DESCRIBING = ("components", "securities", "funds", "currencies")  # input tables that say more of a word


class Relations:
    """Read from the workbook's own input sheets."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self.parameters = {name: row["value"] for name, row in self._rows("parameters").items() if "value" in row}
        self._described = {name: self._rows(name) for name in _DESCRIBING}
        self._successors = {rate: row.get("successor", "") for rate, row in self._rows("rate_successors").items()}
        quoted = (tables.by_name[name] for name in ("fx", "fx_forwards") if name in tables.by_name)
        self._pairs = [table.columns[-1].keys for table in quoted]
        self._of_parameters: dict[str, set[str]] = defaultdict(set)
        for name, value in self.parameters.items():
            for relation, word in self._related(value):
                self._of_parameters[word].add(f"{relation}${name}")
        self._of_place = cache(self._find_of_place)

    def facts(self, word: str, own: OwnWords) -> set[str]:
        """Such as `key.components.calendar`: the calendar that `components` gives for this column's key."""
        known = (self._of_parameters, self._of_place(own))
        return {fact for facts in known for spelt in (word, major_currency(word)[0]) for fact in facts.get(spelt, ())}

    def _find_of_place(self, own: OwnWords) -> dict[str, set[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for label, own_word in own:
            values = {label: own_word}
            for name, rows in self._described.items():
                values |= {f"{label}.{name}.{column}": value for column, value in rows.get(own_word, {}).items()}
            for path, value in values.items():
                for relation, word in self._related(value):
                    found[word].add(relation + path)
        return found

    def _related(self, value: str) -> Iterator[tuple[str, str]]:
        """The value itself in each spelling, its calendar's parents, its successors and the FX columns that give it."""
        if not value:
            return
        calendar, currency = calendar_name(value), major_currency(value)[0]
        yield from (("", word) for word in (value, calendar, currency))
        parents = calendar.split("+") if "+" in calendar else [FOLLOWS.get(calendar, "")]
        yield from (("parent of ", parent) for parent in parents if parent)
        line = [value]
        while self._successors.get(line[-1], value) not in line:
            line.append(self._successors[line[-1]])
        yield from (("line of ", rate) for rate in line)
        if len(currency) == 3:
            yield from (("leg of ", leg) for columns in self._pairs for leg in self._legs(currency, columns))

    def _legs(self, currency: str, columns: tuple[str, ...]) -> list[str]:
        home = self.parameters.get("currency", "")
        codes = {column: column.upper().replace("/", "").replace(" ", "") for column in columns}
        pairs = {column: {code[:3], code[3:] or home} for column, code in codes.items()}
        if direct := [column for column, pair in pairs.items() if pair == {currency, home}]:
            return direct
        crosses = [cross for cross in CROSS_CURRENCIES if {currency, cross} in pairs.values()]
        wanted = [{end, cross} for cross in crosses for end in (currency, home)]
        return [column for column, pair in pairs.items() if pair in wanted]

    def _rows(self, name: str) -> dict[str, dict[str, str]]:
        """An input table's cells, by the text in its first column and by header."""
        table = self._tables.by_name.get(name)
        if table is None:
            return {}
        sheet = self._tables.book.sheet(table.tab)
        rows = (
            {column.heading.pattern: shown_text(sheet.value(row, column.left)) for column in table.columns}
            for row in range(table.top, table.bottom + 1)
        )
        return {key: row for row in rows if (key := next(iter(row.values()), ""))}
