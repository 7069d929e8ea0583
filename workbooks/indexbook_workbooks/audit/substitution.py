"""Put the numbers into a formula: take the branches that apply, and replace each lookup by what it found."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.audit.calculator import Calculator
from indexbook_workbooks.xlsx import formula_text
from indexbook_workbooks.xlsx.addresses import Area, cell_area
from indexbook_workbooks.xlsx.tokens import Token, tokenize

LONGEST_LIST = 15
_LOOKUPS = ("INDEX", "LOOKUP", "MATCH", "ROW", "ROWS", "COLUMNS", "COUNTIF", "COUNTIFS", "SUMIF", "SUMIFS")
_AGGREGATES = ("SUM", "SUMPRODUCT", "COUNT", "MAX", "MIN", "AVERAGE", "MEDIAN", "AND", "OR")
_ONE_TERM = re.compile(r'"[^"]*"|[\w.%-]+')

# Writes a value, given the cell that it came from if there is one.
Writer = Callable[[Cell, Area | None], str]


class _Call(NamedTuple):
    name: str
    arguments: list[list["_Piece"]]


_Piece = Token | _Call


def written(cell: Cell) -> str:
    """A value as a formula would spell it, to ten digits."""
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, bool):
        return str(cell).upper()
    return f"{cell:.10g}" if isinstance(cell, float) else formula_text.quoted(cell or "")


class Substitution:
    """For one cell's formula.

    Afterwards `cells` holds what its value came from, `tested` what its conditions read, and `reasons` those
    conditions with their numbers.
    """

    def __init__(self, calculator: Calculator, home: Area, write: Writer) -> None:
        self._calculator, self._home, self._write = calculator, home, write
        self.cells: dict[Area, None] = {}
        self.tested: dict[Area, None] = {}
        self.reasons: list[str] = []

    def __call__(self, formula: str) -> str:
        """The formula with its numbers put in."""
        return self._expression(_pieces(iter(tokenize(formula)))[0])

    def _expression(self, pieces: list[_Piece]) -> str:
        if any(isinstance(piece, Token) and piece.text == ":" for piece in pieces):
            return _text(pieces)
        texts = []
        for before, piece in zip([None, *pieces], pieces, strict=False):
            if isinstance(piece, _Call):
                texts.append(self._call(piece, alone=len(pieces) == 1))
            elif piece.kind == "operator" and piece.text != "%" and _ends_a_term(before):
                texts.append(f" {piece.text} ")
            else:
                texts.append(self._operand(piece.text) if piece.kind in ("reference", "name") else piece.text)
        return "".join(texts)

    def _value(self, pieces: list[_Piece]) -> Cell:
        return self._calculator.value(_text(pieces), self._home)

    def _area(self, pieces: list[_Piece]) -> Area | None:
        is_operand = len(pieces) == 1 and isinstance(pieces[0], Token) and pieces[0].kind in ("reference", "name")
        return self._calculator.package.area(_text(pieces), self._home.sheet) if is_operand else None

    def _call(self, call: _Call, *, alone: bool) -> str:
        name, arguments = call
        if name == "IFERROR":
            return self._branch(arguments[isinstance(self._value(arguments[0]), CellError)], alone=alone)
        if name == "IF" and len(arguments) == 3 and not self._reads_many(arguments[0], 1):
            test, condition = self._value(arguments[0]), Substitution(self._calculator, self._home, self._write)
            self.reasons.append(f"{condition._expression(arguments[0])} is {written(bool(test))}")
            self.tested |= condition.cells
            return self._branch(arguments[1 if test else 2], alone=alone)
        if name in ("SUM", "SUMPRODUCT") and (terms := self._terms(call)) is not None:
            return terms if alone or " + " not in terms else f"({terms})"
        if name in _LOOKUPS or any(self._reads_many(argument, LONGEST_LIST) for argument in arguments):
            return self._looked_up(call)
        return f"{name}({', '.join(map(self._expression, arguments))})"

    def _branch(self, pieces: list[_Piece], *, alone: bool) -> str:
        text = self._expression(pieces)
        return text if alone or _ONE_TERM.fullmatch(text) else f"({text})"

    def _terms(self, call: _Call) -> str | None:
        """A sum along a row, or of two rows' products, written out without the terms that are zero."""
        factors = call.arguments
        if len(factors) == 1 and len(factors[0]) == 3 and _text(factors[0][1:2]) == "*":
            factors = [factors[0][:1], factors[0][2:]]
        rows = [area for area in map(self._area, factors) if area and area.height == 1]
        if (
            len(rows) < len(factors)
            or len({row.width for row in rows}) > 1
            or (call.name == "SUM" and len(call.arguments) > 1)
        ):
            return None
        terms = []
        for number, values in enumerate(zip(*(self._calculator.read(row)[0] for row in rows), strict=True)):
            if all(isinstance(value, float) and value for value in values):
                cells = [cell_area(row.sheet, row.top, row.left + number) for row in rows]
                self.cells |= dict.fromkeys(cells)
                terms.append(" * ".join(_bracketed(self._write(*pair)) for pair in zip(values, cells, strict=True)))
        if len(terms) > LONGEST_LIST:
            return f"{written(self._value([call]))} (the sum of {len(terms):,} terms)"
        return " + ".join(terms) or "0"

    def _looked_up(self, call: _Call) -> str:
        value, texts = self._value([call]), [_text(argument) for argument in call.arguments]
        found = self._calculator.looked_up(call.name, texts, self._home)
        if call.name == "SUMIFS" and value:
            self.cells |= dict.fromkeys(self._summed(call))
        elif found:
            self.cells[found] = None
        if call.name != "ROW":  # what it searched for
            areas = (
                self._calculator.package.area(text, self._home.sheet) for text in formula_text.operands(_text([call]))
            )
            self.cells |= dict.fromkeys(area for area in areas if area and area.height == 1)
        return _bracketed(self._write(value, found))

    def _summed(self, call: _Call) -> Iterator[Area]:
        """The cells that a SUMIFS down a column adds up, found by halving its rows."""
        summed, *ranges = (self._area(argument) for argument in [call.arguments[0], *call.arguments[1::2]])
        searched = [area for area in ranges if area]
        if summed is None or summed.width > 1 or len(searched) < len(ranges):
            return
        waiting, found = [(0, summed.height - 1)], 0
        while waiting and found < LONGEST_LIST:
            first, last = waiting.pop()
            parts = (area._replace(top=area.top + first, bottom=area.top + last).address("$") for area in searched)
            tests = ",".join(f"{part},{_text(test)}" for part, test in zip(parts, call.arguments[2::2], strict=True))
            if not self._calculator.value(f"COUNTIFS({tests})", self._home):
                continue
            if first == last:
                found += 1
                yield cell_area(summed.sheet, summed.top + first, summed.left)
            else:
                waiting += [((first + last) // 2 + 1, last), (first, (first + last) // 2)]

    def _reads_many(self, pieces: list[_Piece], most: int) -> bool:
        """Whether over `most` cells are taken together, other than by a function that makes one value of them."""
        for piece in pieces:
            if isinstance(piece, Token):
                area = self._area([piece])
                if piece.text == ":" or (area and area.height * area.width > most):
                    return True
            elif piece.name == "INDEX":
                if any(_text(argument) == "0" for argument in piece.arguments[1:]):
                    return True
            elif piece.name not in (*_LOOKUPS, *_AGGREGATES) and any(
                self._reads_many(a, most) for a in piece.arguments
            ):
                return True
        return False

    def _operand(self, text: str) -> str:
        area = self._calculator.package.area(text, self._home.sheet)
        if area is None or area.height * area.width > LONGEST_LIST:
            return text
        self.cells[area] = None
        values = [self._write(cell, area) for row in self._calculator.read(area) for cell in row]
        return _bracketed(values[0]) if len(values) == 1 else "{" + ", ".join(values) + "}"


def _pieces(tokens: Iterator[Token]) -> tuple[list[_Piece], str]:
    """One argument, with its calls gathered, and the mark that ends it."""
    pieces: list[_Piece] = []
    brackets = 0
    for token in tokens:
        if token.kind == "call":
            arguments, mark = [], ","
            while mark == ",":
                argument, mark = _pieces(tokens)
                arguments.append(argument)
            pieces.append(_Call(token.function, arguments))
        elif not brackets and token.text in (",", ")"):
            return pieces, token.text
        elif token.kind != "space":
            brackets += (token.text in ("(", "{")) - (token.text in (")", "}"))
            pieces.append(token)
    return pieces, ""


def _text(pieces: list[_Piece]) -> str:
    return "".join(
        piece.text if isinstance(piece, Token) else f"{piece.name}({','.join(map(_text, piece.arguments))})"
        for piece in pieces
    )


def _ends_a_term(piece: _Piece | None) -> bool:
    """Whether a minus after it subtracts, rather than being a sign."""
    return isinstance(piece, _Call) or (piece is not None and piece.kind != "operator" and piece.text not in "({,;")


def _bracketed(text: str) -> str:
    return f"({text})" if text.startswith("-") else text
