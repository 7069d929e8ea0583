"""What one release wrote, for one methodology, purpose and edition."""

import json
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path

from indexbook_workbooks.audit.earlier.patterns import CHOICES, NUMBER, Piece

RECORDS = Path(__file__).with_name("records")
_SUFFIX = ".zip"
# Where a place has this many patterns, its formula grows with the inputs: a term for each component, or a test
# for each successor of a rate. Any formula is then accepted whose every stretch of pieces was seen there.
_OPEN_ENDED, _EITHER_SIDE = 3, 4

KeptFacts = dict[str, list[str]]  # an empty list means that nothing held every time, so anything passes


@dataclass
class Record:
    """`patterns` gives, by place and then by the pieces' texts joined with tabs, the facts of each piece."""

    labels: dict[str, list[str]] = field(default_factory=dict)
    rows: dict[str, list[list[int]]] = field(default_factory=dict)  # by table: its heading row and first row
    patterns: dict[str, dict[str, list[KeptFacts]]] = field(default_factory=dict)
    formats: dict[str, list[str]] = field(default_factory=dict)  # by place
    always: dict[str, list[str]] = field(default_factory=dict)  # by table: the places that it always has

    def __post_init__(self) -> None:
        self._stretches = cache(self._pooled)

    def add(self, place: str, pieces: Sequence[Piece]) -> None:
        """Learn from one formula."""
        known = self.patterns.setdefault(place, {}).setdefault(_joined(pieces), [{} for _ in pieces])
        for kept, piece in zip(known, pieces, strict=True):
            _narrow(kept, piece.facts.items())

    def fault(self, place: str, pieces: Sequence[Piece]) -> Piece | None:
        """The first piece that the release would not have written at this place; None if all is well."""
        patterns = self.patterns[place]
        exact = patterns.get(_joined(pieces))
        if len(patterns) < _OPEN_ENDED:
            if exact is None:
                return _first_difference(pieces, patterns)
            return next((piece for piece, kept in zip(pieces, exact, strict=True) if not _holds(kept, piece)), None)
        known = self._stretches(place)
        for piece, stretch in zip(pieces, _stretches([piece.text for piece in pieces]), strict=True):
            if stretch not in known:
                return _first_difference(pieces, patterns)
            if not _holds(known[stretch], piece):
                return piece
        return None

    def _pooled(self, place: str) -> dict[tuple[str, ...], KeptFacts]:
        pooled: dict[tuple[str, ...], KeptFacts] = {}
        for pattern, facts in self.patterns[place].items():
            for stretch, kept in zip(_stretches(pattern.split("\t")), facts, strict=True):
                _narrow(pooled.setdefault(stretch, {}), kept.items())
        return pooled


def releases() -> list[str]:
    """The versions that have a record."""
    return sorted(path.name.removesuffix(_SUFFIX) for path in RECORDS.glob(f"*{_SUFFIX}"))


@cache
def read_record(version: str, kind: str) -> Record | None:
    """A release's record for a `methodology purpose edition`, if there is one."""
    if version not in releases():
        return None
    with zipfile.ZipFile(RECORDS / f"{version}{_SUFFIX}") as archive:
        name = f"{kind}.json"
        return Record(**json.loads(archive.read(name))) if name in archive.namelist() else None


def write_records(version: str, records: dict[str, Record]) -> Path:
    """Replace a release's file, and return its path. The same records give the same bytes."""
    path = RECORDS / f"{version}{_SUFFIX}"
    with zipfile.ZipFile(path, "w") as archive:
        for kind, record in sorted(records.items()):
            kept = {one.name: getattr(record, one.name) for one in fields(record)}
            text = json.dumps(kept, sort_keys=True, separators=(",", ":"))
            archive.writestr(zipfile.ZipInfo(f"{kind}.json"), text, zipfile.ZIP_LZMA)
    return path


def _joined(pieces: Sequence[Piece]) -> str:
    return "\t".join(piece.text for piece in pieces)


def _narrow(kept: KeptFacts, facts: Iterable[tuple[str, Collection[str]]]) -> None:
    for about, held in facts:
        if about == CHOICES or about not in kept:
            kept[about] = sorted({*kept.get(about, ()), *held})
        else:
            kept[about] = [fact for fact in kept[about] if fact in held]


def _holds(kept: KeptFacts, piece: Piece) -> bool:
    judged = (about for about in piece.facts if kept.get(about) and not (about == CHOICES and kept[NUMBER]))
    return all(not piece.facts[about].isdisjoint(kept[about]) for about in judged)


def _stretches(texts: list[str]) -> Iterator[tuple[str, ...]]:
    padded = [*[""] * _EITHER_SIDE, *texts, *[""] * _EITHER_SIDE]
    return (tuple(padded[start : start + 2 * _EITHER_SIDE + 1]) for start in range(len(texts)))


def _first_difference(pieces: Sequence[Piece], patterns: Iterable[str]) -> Piece:
    def agreeing(pattern: str) -> int:
        same = [piece.text == text for piece, text in zip(pieces, pattern.split("\t"), strict=False)]
        return [*same, False].index(False)

    return pieces[min(max(map(agreeing, patterns)), len(pieces) - 1)]
