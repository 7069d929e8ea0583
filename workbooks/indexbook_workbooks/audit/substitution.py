"""Put the numbers into a formula: take the branches that apply, and replace each lookup by what it found."""

import re
from collections.abc import Callable

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.audit.calculator import Calculator
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area

_CALL = re.compile(rf"{formula_text.STRING}|{formula_text.QUOTED_NAME}|(?<![\w.])([A-Z][A-Z0-9.]*)\(")
_LOOKUPS = ("INDEX", "LOOKUP", "MATCH", "ROW", "ROWS", "COLUMNS", "COUNTIF", "COUNTIFS", "SUMIF", "SUMIFS")
_ONE_TERM = re.compile(rf"{formula_text.STRING}|[\w.%-]+")
_OPERATOR = re.compile(rf'{formula_text.STRING}|{formula_text.QUOTED_NAME}|\dE[-+]\d|(?<=[\w)"])(<>|[<>]=?|[-+*/&=])')
_LONGEST_LIST = 15

# Writes a value, given the cell that it came from if there is one.
Writer = Callable[[Cell, Area | None], str]


def written(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.10g}" if isinstance(cell, float) else formula_text.quoted(cell or "")


class Substitution:
    """For one cell's formula. Afterwards `cells` holds what it read, and `reasons` what chose its branches."""

    def __init__(self, calculator: Calculator, home: Area, write: Writer) -> None:
        self._calculator, self._home, self._write = calculator, home, write
        self.cells: dict[Area, None] = {}
        self.reasons: list[str] = []

    def __call__(self, formula: str) -> str:
        pieces, position = [], 0
        while match := next((found for found in _CALL.finditer(formula, position) if found[1]), None):
            arguments, end = formula_text.split_arguments(formula, match.end())
            alone = match.start() == 0 and end == len(formula)
            before = self._arithmetic(formula[position : match.start()], after_call=position > 0)
            pieces += [before, self._call(match[1], arguments, formula[match.start() : end], alone=alone)]
            position = end
        return "".join([*pieces, self._arithmetic(formula[position:], after_call=position > 0)])

    def _arithmetic(self, text: str, *, after_call: bool) -> str:
        spaced = _OPERATOR.sub(lambda match: f" {match[1]} " if match[1] else match[0], ")" * after_call + text)
        return formula_text.replace_operands(spaced[after_call:], self._operand)

    def _value(self, expression: str) -> Cell:
        return self._calculator.value(expression, self._home)

    def _call(self, name: str, arguments: list[str], whole: str, *, alone: bool) -> str:
        if name == "IFERROR":
            return self._branch(arguments[isinstance(self._value(arguments[0]), CellError)], alone=alone)
        if name == "IF" and len(arguments) == 3 and not self._reads_many(arguments[0], 1):
            test = self._value(arguments[0])
            reason = Substitution(self._calculator, self._home, self._write)(arguments[0])
            self.reasons.append(f"{reason} is {written(bool(test))}")
            return self._branch(arguments[1 if test else 2], alone=alone)
        if name in _LOOKUPS or any(self._reads_many(argument, _LONGEST_LIST, directly=True) for argument in arguments):
            cell = self._calculator.looked_up(name, arguments, self._home)
            areas = (self._calculator.package.area(text, self._home.sheet) for text in formula_text.operands(whole))
            self.cells |= dict.fromkeys([cell] if cell else [next(filter(None, areas), self._home)] * (name != "ROW"))
            return _bracketed(self._write(self._value(whole), cell))
        return f"{name}({', '.join(map(self, arguments))})"

    def _branch(self, formula: str, *, alone: bool) -> str:
        text = self(formula)
        return text if alone or _ONE_TERM.fullmatch(text) else f"({text})"

    def _reads_many(self, formula: str, most: int, *, directly: bool = False) -> bool:
        """Whether a range of over `most` cells is read other than by a lookup of one value."""
        position, outside = 0, ""
        while match := next(
            (m for m in _CALL.finditer(formula, position) if m[1] and (directly or m[1] not in ("ABS", "LN"))), None
        ):
            if match[1] not in _LOOKUPS and directly:
                outside, position = outside + formula[position : match.end()], match.end()
                continue
            arguments, end = formula_text.split_arguments(formula, match.end())
            is_part = formula[end : end + 1] == ":" or (match[1] == "INDEX" and "0" in arguments[1:])
            outside += formula[position : match.start()] + (arguments[0] if is_part else "1")
            position = end
        areas = (
            self._calculator.package.area(text, self._home.sheet)
            for text in formula_text.operands(outside + formula[position:])
        )
        return any(area and area.height * area.width > most for area in areas)

    def _operand(self, text: str) -> str:
        area = self._calculator.package.area(text, self._home.sheet)
        if area is None or area.height * area.width > _LONGEST_LIST:
            return text
        self.cells[area] = None
        values = [self._write(cell, area) for row in self._calculator.read(area) for cell in row]
        return _bracketed(values[0]) if len(values) == 1 else "{" + ", ".join(values) + "}"


def _bracketed(text: str) -> str:
    return f"({text})" if text.startswith("-") else text
