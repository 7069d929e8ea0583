"""Formulas as text: the ways in which IX_ calls are saved, and the pieces that a formula refers to."""

import re
from collections.abc import Callable, Iterator

from indexbook_workbooks.xlsx.addresses import AREA

STRING = r'"(?:[^"]|"")*"'
QUOTED_NAME = r"'(?:[^']|'')*'"
# Excel saves a call to an add-in behind a link or a path, and an unknown function behind _xludf.
_IX_CALL = re.compile(
    rf"(?<![\w.])(?:(?:{QUOTED_NAME}|\[\d+\]|[\w.]+\.xlam)!)?(?:_xludf\.|_xll\.)?(IX_\w+)\s*\(|{STRING}|{QUOTED_NAME}",
    re.IGNORECASE,
)
_PUNCTUATION = re.compile(rf"{STRING}|{QUOTED_NAME}|[(){{}}\[\],]")
_OPERAND = re.compile(rf"{STRING}|(?<![\w.])({AREA.pattern}|[^\W\d][\w.]*)(?![\w.(!])")


def replace_calls(formula: str, opening: Callable[[str], str]) -> str:
    """Replace each IX_ call's prefix, name and opening bracket by `opening(name)`."""
    return _IX_CALL.sub(lambda match: opening(match[1].upper()) if match[1] else match[0], formula)


def with_bare_calls(formula: str) -> str:
    """`[1]!IX_ROUND(A1)` becomes `IX_ROUND(A1)`."""
    return replace_calls(formula, lambda name: f"{name}(")


def called_functions(formula: str) -> list[str]:
    if "IX_" not in formula and "ix_" not in formula.lower():
        return []
    return [match[1].upper() for match in _IX_CALL.finditer(formula) if match[1]]


def split_arguments(formula: str, start: int) -> tuple[list[str], int]:
    """The arguments of the call whose opening bracket ends at `start`, and where that call ends."""
    arguments, depth, begin = [], 0, start
    for match in _PUNCTUATION.finditer(formula, start):
        mark = match[0]
        if depth == 0 and mark in (",", ")"):
            arguments.append(formula[begin : match.start()].strip())
            begin = match.end()
            if mark == ")":
                return ([] if arguments == [""] else arguments), begin
        depth += (mark in ("(", "{", "[")) - (mark in (")", "}", "]"))
    return [*arguments, formula[begin:]], len(formula)


def rewrite_calls(formula: str, rewrite: Callable[[str, list[str]], str]) -> str:
    """Replace each IX_ call, innermost first, by `rewrite(name, arguments)`."""
    match = next((found for found in _IX_CALL.finditer(formula) if found[1]), None)
    if match is None:
        return formula
    arguments, end = split_arguments(formula, match.end())
    call = rewrite(match[1].upper(), [rewrite_calls(argument, rewrite) for argument in arguments])
    return formula[: match.start()] + call + rewrite_calls(formula[end:], rewrite)


def operands(formula: str) -> Iterator[str]:
    """The addresses and names in a formula."""
    return (match[1] for match in _OPERAND.finditer(formula) if match[1])


def quoted(text: str) -> str:
    """Text as a formula's string literal."""
    return '"' + text.replace('"', '""') + '"'


def replace_operands(formula: str, replacement: Callable[[str], str]) -> str:
    return _OPERAND.sub(lambda match: replacement(match[1]) if match[1] else match[0], formula)
