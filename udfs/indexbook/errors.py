"""What goes wrong, and what deserves attention, in words a user can act on."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class InputError(Exception):
    """Bad input: where it is, why it is bad and what to do."""

    def __init__(self, place: str, why: str, remedy: str) -> None:
        super().__init__(place, why, remedy)
        self.place, self.why, self.remedy = place, why, remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.why}. {self.remedy}."


class StepError(ValueError):
    """A step cannot be computed. It knows its own arrays only; the caller knows the file or cell."""

    def __init__(self, why: str, argument: str = "", row: int | None = None, column: int | None = None) -> None:
        super().__init__(why)
        self.why, self.argument, self.row, self.column = why, argument, row, column


class IndexbookWarning(UserWarning):
    """The result stands, but someone should look at its inputs."""


@dataclass(frozen=True)
class Notice:
    """A remark on a result. Routine ones, such as a rate carried over a holiday, are not `serious`."""

    message: str
    serious: bool = True


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name that `word` most probably meant."""
    by_folded = {name.casefold(): name for name in known}
    matches = get_close_matches(word.casefold(), list(by_folded), n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the list."""
    names = list(known)
    match = nearest(word, names)
    return f"The nearest is {match}; correct the spelling" if match else f"Use one of: {listing(names, 12)}"


def listing(items: Iterable[object], most: int = 5) -> str:
    """The first items with commas between them, and how many more there are."""
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def counted(number: int, noun: str) -> str:
    """`1 level`, or `1,200 levels`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
