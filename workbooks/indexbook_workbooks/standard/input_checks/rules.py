"""A rule for the inputs, and what a field's declaration asks of its cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from indexbook.inputs.schema import NUMERIC_KINDS, Field


@dataclass(frozen=True)
class Rule:
    """One row of the table. All but `sheet`, `text` and `choices` are templates."""

    sheet: str
    text: str
    count: str
    row: str  # a row that breaks it, or empty text
    choices: Sequence[str] = ()  # which the templates read as {choices}
    counted: str = ""  # a figure that they read as {counted}
    spare: str = ""  # how many more rows the sheet has room for


def listed_choices(choices: Sequence[str]) -> str | None:
    """Choices as one text, closed at both ends so that only a whole choice is found in it."""
    return f"| {' | '.join(choices)} |" if choices else None


def if_broken(row: str) -> str:
    """A template for the row of a breach, which is searched for only when there is one."""
    return f'IF({{count}}=0,"",{row})'


def limits_of(field: Field) -> Iterator[tuple[str, float, str]]:
    """Each comparison that a number must not meet, and the rule in words."""
    if field.above is not None:
        yield "<=", field.above, f"above {field.above:g}"
    if field.at_least is not None:
        yield "<", field.at_least, f"at least {field.at_least:g}"
    if field.at_most is not None:
        yield ">", field.at_most, f"at most {field.at_most:g}"


def in_words(field: Field, with_limits: bool = True) -> str:
    """What a field must be."""
    if field.choices:
        return "one of its choices"
    kind = {"date": "a date", "whole": "a whole number", "flag": "TRUE or FALSE"}.get(field.kind, "a number")
    return ", ".join([kind, *(words for *_, words in limits_of(field) if with_limits)])


def is_unfit(cells: str, field: Field) -> str | None:
    """Positive for each cell, blank or not, that is not of the field's kind."""
    if field.choices:
        return f'ISERROR(FIND("| "&LOWER({cells})&" |",LOWER({{choices}})))'
    if field.kind == "flag":
        # LibreOffice's ISLOGICAL is FALSE for every cell of a range.
        return f"({cells}<>TRUE)*({cells}<>FALSE)" if "[:" in cells else f"(1-ISLOGICAL({cells}))"
    if field.kind not in (*NUMERIC_KINDS, "date"):
        return None
    breaches = [f"({cells}{sign}{limit:g})" for sign, limit, _ in limits_of(field)]
    if field.kind == "whole":
        breaches.append(f"(MOD({cells},1)>0)")
    return "(" + "+".join([f"1-ISNUMBER({cells})", *breaches]) + ">0)"
