"""Formulas as text: the ways in which IX_ calls are saved, and the pieces that a formula refers to."""

from collections.abc import Iterator

from indexbook_workbooks.xlsx.tokens import Token, tokenize


def is_our_call(token: Token) -> bool:
    """Whether a token opens an IX_ call. Excel saves one behind a link, a path or `_xludf.`."""
    return token.kind == "call" and token.function.startswith("IX_")


def with_bare_calls(formula: str) -> str:
    """`[1]!IX_ROUND(A1)` becomes `IX_ROUND(A1)`."""
    if "IX_" not in formula.upper():
        return formula
    return "".join(f"{token.function}(" if is_our_call(token) else token.text for token in tokenize(formula))


def called_functions(formula: str) -> list[str]:
    """The IX_ functions that a formula calls, in order."""
    if "IX_" not in formula.upper():
        return []
    return [token.function for token in tokenize(formula) if is_our_call(token)]


def operands(formula: str) -> Iterator[str]:
    """The addresses and names in a formula."""
    return (token.text for token in tokenize(formula) if token.kind in ("reference", "name"))


def quoted(text: str) -> str:
    """Text as a formula's string literal."""
    return '"' + text.replace('"', '""') + '"'
