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


def split_arguments(formula: str, start: int) -> tuple[list[str], int]:
    """The arguments of the call whose opening bracket ends at `start`, and where that call ends."""
    arguments, depth, begin, position = [], 0, start, start
    for token in tokenize(formula[start:]):
        position += len(token.text)
        if depth == 0 and token.text in (",", ")"):
            arguments.append(formula[begin : position - 1].strip())
            begin = position
            if token.text == ")":
                return ([] if arguments == [""] else arguments), position
        depth += (token.kind == "call" or token.text in ("(", "{")) - (token.text in (")", "}"))
    return [*arguments, formula[begin:]], len(formula)


def operands(formula: str) -> Iterator[str]:
    """The addresses and names in a formula."""
    return (token.text for token in tokenize(formula) if token.kind in ("reference", "name"))


def quoted(text: str) -> str:
    """Text as a formula's string literal."""
    return '"' + text.replace('"', '""') + '"'
