"""Parse a formula into a tree. A form that is not understood raises UnsureError."""

from functools import lru_cache
from typing import NamedTuple

from indexbook.functions.cells import Cell, CellError, Grid
from indexbook.inputs.limits import MAX_NESTING
from indexbook_workbooks.recalc.arrays import Array, TooLargeError, Value
from indexbook_workbooks.recalc.values import UnsureError
from indexbook_workbooks.xlsx.formula_text import is_our_call
from indexbook_workbooks.xlsx.tokens import Token, tokenize

NEGATION, BRACKETS = "negation", "brackets"
DEEPEST = 250  # operators and calls within each other
_BINDING = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, "%": 6}
_BINDING[":"], _SIGN_BINDING = 8, 7  # Excel's -2^2 is 4
_END = Token("unknown", "")
_UNKNOWN_FORM = "is written in a form that only Excel knows"


class Constant(NamedTuple):
    """A literal. None is an argument that was left out."""

    value: Value


class Call(NamedTuple):
    """A function or an operator, with what it is applied to."""

    name: str
    arguments: tuple["Node", ...]


Node = Constant | Call | Token  # a token is a reference, a name or a part of a table


@lru_cache(maxsize=4096)
def parse(formula: str) -> Node:
    """The tree of a formula, given without its equals sign."""
    parser = _Parser([token for token in tokenize(formula) if token.kind != "space"])
    node = parser.expression()
    parser.expect("")
    return node


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self._waiting = [_END, *reversed(tokens)]
        self._calls = self._depth = 0

    def expression(self, tighter_than: int = 0) -> Node:
        self._depth += 1
        if self._depth > DEEPEST:
            raise UnsureError("has too many brackets within each other")
        node = self._term()
        while _BINDING.get(operator := self._waiting[-1].text, 0) > tighter_than:
            self._take()
            node = Call(operator, (node,) if operator == "%" else (node, self.expression(_BINDING[operator])))
        self._depth -= 1
        return node

    def expect(self, *marks: str) -> str:
        if (found := self._take().text) not in marks:
            raise UnsureError(_UNKNOWN_FORM)
        return found

    def _take(self) -> Token:
        return self._waiting.pop() if len(self._waiting) > 1 else _END

    def _term(self) -> Node:
        token = self._take()
        if token.kind in ("reference", "name", "table"):
            return token
        if token.kind == "call":
            return self._call(token)
        if token.text in ("-", "+"):
            operand = self.expression(_SIGN_BINDING)
            return Call(NEGATION, (operand,)) if token.text == "-" else operand
        if token.text == "(":
            inside = self.expression()
            self.expect(")")
            return Call(BRACKETS, (inside,))
        return Constant(self._array() if token.text == "{" else _literal(token))

    def _call(self, token: Token) -> Call:
        self._calls += 1
        if self._calls > MAX_NESTING + 1:
            raise TooLargeError(f"has functions nested more than {MAX_NESTING} deep, which is Excel's limit too")
        if not is_our_call(token) and (token.prefix or token.body.lower().startswith(("_xll.", "_xludf."))):
            raise UnsureError(f"uses {token.function}")
        arguments: list[Node] = []
        mark = self._take().text if self._waiting[-1].text == ")" else ","
        while mark == ",":
            arguments.append(Constant(None) if self._waiting[-1].text in (",", ")") else self.expression())
            mark = self.expect(",", ")")
        self._calls -= 1
        return Call(token.function, tuple(arguments))

    def _array(self) -> Array:
        rows: Grid = []
        mark = ";"
        while mark != "}":
            if mark == ";":
                rows.append([])
            token = self._take()
            is_negative = token.text == "-" and self._waiting[-1].kind == "number"
            rows[-1].append(-float(self._take().text) if is_negative else _literal(token))
            mark = self.expect(",", ";", "}")
        if len(set(map(len, rows))) > 1:
            raise UnsureError(_UNKNOWN_FORM)
        return Array.of_rows(rows)


def _literal(token: Token) -> Cell:
    if token.kind == "number" and float(token.body) < 1e308:
        return float(token.body)
    if token.kind == "text":
        return token.text[1:-1].replace('""', '"')
    if token.kind == "logical":
        return token.body.upper() == "TRUE"
    if token.kind == "error":
        return CellError(token.body)
    raise UnsureError(_UNKNOWN_FORM)
