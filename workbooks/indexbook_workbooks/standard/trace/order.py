"""Which steps Trace shows, and in what order: the answer first, then each of its terms in turn."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from indexbook_workbooks.model.placed_sheet import PlacedSheet
from indexbook_workbooks.model.placement import Placement, for_key
from indexbook_workbooks.model.references import Reference, parse
from indexbook_workbooks.model.sheets import Column, Relevance

# Results lists only the selected names, so a selection is traced from the table that has them all.
WEIGHT, NAME, REASON = "names.weight", "names.name", "names.reason"


class Term(NamedTuple):
    """A column of the workings, and how many steps lie between it and the answer."""

    placed: PlacedSheet
    column: Column
    depth: int = 0

    @property
    def name(self) -> str:
        """As templates call it: `sheet.column`."""
        return f"{self.placed.sheet.name}.{self.column.name}"

    @property
    def keys(self) -> Sequence[str | None]:
        """A key for each of its lines."""
        return self.column.keys or (None,)

    def template(self, key: str | None) -> str:
        """The formula that Trace follows; empty for a stored column."""
        return self.column.traced or for_key(self.column.plain, key) or ""


class Sections(NamedTuple):
    """Every traced column, once."""

    answer: list[Term]
    occasional: list[Term]
    others: list[Term]
    housekeeping: list[Term]


def universe_ids(names: pd.DataFrame) -> pd.Series:
    """A selection's workings know a name by its id in the universe, even if a depositary receipt replaces it."""
    return names["universe_id" if "universe_id" in names else "id"]


def subject_of(placement: Placement) -> str:
    """`date` for levels and `id` for a selection."""
    return placement.sheets["results"].sheet.columns[0].name


def relevance_of(placed: PlacedSheet, column: Column) -> Relevance:
    """Row numbers, and a sheet's own date or id, are housekeeping without being told."""
    if column.unit.label == "row" or column.name == placed.sheet.guard:
        return "housekeeping"
    return column.relevance if column.relevance != "daily" else placed.sheet.relevance


def traced_sheets(placement: Placement) -> dict[str, tuple[str, str] | None]:
    """The workings with a row for the chosen `date` or `id`.

    A sheet with a row per group, such as a country, comes with the sheet and column that give the name's group.
    """
    subject = subject_of(placement)
    workings = [placed.sheet for placed in placement.sheets.values() if placed.sheet.role == "working"]
    keyed = [sheet for sheet in workings if sheet.columns[0].name == sheet.guard]
    groups = {
        column.name: (sheet.name, column.name)
        for sheet in reversed(keyed)
        for column in sheet.columns
        if sheet.guard == subject == "id" and not column.keys
    }
    return {
        sheet.name: None if sheet.guard == subject else groups[sheet.guard or ""]
        for sheet in keyed
        if sheet.guard == subject or sheet.guard in groups
    }


def in_order(placement: Placement, answer: str) -> Sections:
    """`answer` is the `sheet.column` of the level or the weight."""
    sheets = [placement.sheets[name] for name in traced_sheets(placement)]
    every = (Term(placed, column) for placed in sheets for column in placed.sheet.columns)
    waiting = {term.name: term for term in every}
    chapters = [name for name, term in waiting.items() if term.column.chapter]
    put_off: list[str] = []

    def opened(name: str, wanted: Sequence[Relevance], depth: int = 0) -> Iterator[Term]:
        term = waiting.get(name)
        if term is None or (depth and name in chapters):
            return
        if relevance_of(term.placed, term.column) not in wanted:
            put_off.append(name)
            return
        yield waiting.pop(name)._replace(depth=depth)
        for read in _columns_read(term, waiting):
            yield from opened(read, wanted, depth + 1)

    daily = list(opened(answer, ["daily"]))
    if answer == WEIGHT:  # what the reason rests on, where the weight does not
        daily += opened(REASON, ["daily"])
    daily += (term for name in chapters for term in opened(name, ["daily"]))
    marked = [name for name, term in waiting.items() if relevance_of(term.placed, term.column) == "occasional"]
    occasional = [term for name in [*put_off, *reversed(marked)] for term in opened(name, ["daily", "occasional"])]
    others = [term for name in list(reversed(waiting)) for term in opened(name, ["daily"])]
    return Sections(daily, occasional, others, list(waiting.values()))


def cells_read(placement: Placement, term: Term) -> Iterator[str]:
    """The single figures that a step reads, as `sheet.cell`, apart from those of housekeeping."""
    pieces = (piece for key in term.keys for piece in parse(term.template(key)))
    for reference in (piece for piece in pieces if isinstance(piece, Reference)):
        placed = placement.sheets.get(reference.sheet or term.placed.sheet.name)
        if placed and reference.name in placed.cells and placed.sheet.relevance != "housekeeping":
            yield f"{placed.sheet.name}.{reference.name}"


def _columns_read(term: Term, among: Mapping[str, Term]) -> list[str]:
    """Those of the same day that its plain formula reads, in the formula's order. The day before is not opened."""
    templates = dict.fromkeys(map(term.template, term.keys))
    references = (piece for template in templates for piece in parse(template) if isinstance(piece, Reference))
    names = (
        f"{reference.sheet or term.placed.sheet.name}.{reference.name}"
        for reference in references
        if reference.rows in ("", "0") or reference.rows.startswith(":")
    )
    return [name for name in dict.fromkeys([*names, *term.column.reads]) if name in among]
