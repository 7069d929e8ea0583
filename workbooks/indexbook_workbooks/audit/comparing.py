"""When two formulas, or two values, are the same although different programs saved them."""

import math
import re
from typing import TypedDict

from indexbook.functions.cells import Cell, CellError
from indexbook_workbooks.xlsx.tokens import Token, tokenize

_COMMA_IN_NUMBER = re.compile("(?<=[0-9]),(?=[0-9])")
_NUMBER = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?(?:E[-+][0-9]+)?)")


class Tolerance(TypedDict):
    """The arguments of `same_value`."""

    relative: float
    absolute: float


def essential_tokens(formula: str) -> list[Token]:
    """A formula's tokens without what a program adds in saving: spaces, `@`, the brackets of TRUE(), a link."""
    tokens: list[Token] = []
    for token in tokenize(formula):
        if token.text == ")" and tokens and tokens[-1].text in ("TRUE(", "FALSE("):
            tokens[-1] = Token("logical", tokens[-1].text[:-1])
        elif len(tokens) > 1 and tokens[-1].text == ":" and _are_corners(tokens[-2], token):
            tokens[-2:] = [tokens[-2]._replace(text=f"{tokens[-2].text}:{token.body}")]
        elif token.kind == "call" and (token.function.startswith("IX_") or not token.prefix):
            tokens.append(Token("call", f"{token.function}("))
        elif token.kind != "space" and token.text != "@":
            tokens.append(token)
    return tokens


def _are_corners(first: Token, last: Token) -> bool:
    """LibreOffice saves `Prices!A1:Prices!A9` as `Prices!A1:A9`."""
    are_cells = all(token.kind == "reference" and ":" not in token.body for token in (first, last))
    return are_cells and first.sheet == last.sheet


def same_formula(one: str, other: str) -> bool:
    """Whether two formulas for one cell differ only in spelling."""
    return one == other or [*map(_spelt, essential_tokens(one))] == [*map(_spelt, essential_tokens(other))]


def _spelt(token: Token) -> object:
    if token.kind == "number":
        return token.prefix, f"{float(token.body):.15g}"
    if token.kind == "reference":
        return token.sheet.upper(), [*dict.fromkeys(corner[:2] for corner in token.corners)]
    return token.text if token.kind == "text" else token.text.upper()


def same_value(one: Cell, other: Cell, *, relative: float = 1e-10, absolute: float = 1e-12) -> bool:
    """Other programs keep 15 digits, write TRUE as 1, and drop the spaces round a text."""
    if isinstance(one, str) and isinstance(other, str):
        return one.strip() == other.strip()
    if isinstance(one, float | bool) and isinstance(other, float | bool):
        return math.isclose(one, other, rel_tol=relative, abs_tol=absolute)
    return (one is None or one == "") if other is None or other == "" else one == other


def same_result(one: Cell, other: Cell, tolerance: Tolerance) -> bool:
    """As `same_value`, but a formula that writes numbers into a text may use a decimal comma or another last digit."""
    if not (isinstance(one, str) and isinstance(other, str)) or one == other:
        return same_value(one, other, **tolerance)
    first, second = (_NUMBER.split(_COMMA_IN_NUMBER.sub(".", text.strip())) for text in (one, other))
    return first[::2] == second[::2] and all(
        _same_numeral(*numerals, tolerance) for numerals in zip(first[1::2], second[1::2], strict=True)
    )


def _same_numeral(one: str, other: str, tolerance: Tolerance) -> bool:
    if (one + other).replace("-", "").isdigit():  # whole numbers may be ids or dates
        return one == other
    return same_value(float(one), float(other), **tolerance)


def shown(cell: Cell) -> str:
    """A value as a message gives it."""
    if isinstance(cell, CellError):
        return cell.code
    return "nothing" if cell is None or cell == "" else f"{cell:.15g}" if isinstance(cell, float) else repr(cell)
