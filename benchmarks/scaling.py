"""What ten times the days, names or actions costs each command, as a whole process."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.invented import invented_index, invented_review, write_folder
from benchmarks.measuring import Cost, Measure, indexbook

# Names, days and dividends: where each comparison starts, so that ten times as much is still realistic.
CALC = {"days": (1000, 500, 2000), "names": (500, 2500, 20_000), "actions": (500, 2500, 20_000)}
WORKBOOK = {"days": (20, 250, 100), "names": (20, 250, 100), "actions": (20, 250, 200)}


def _pair(scratch: Path, dimension: str, start: tuple[int, int, int]) -> list[Path]:
    larger = [
        size * (10 if name == dimension else 1) for name, size in zip(("names", "days", "actions"), start, strict=True)
    ]
    return [write_folder(scratch / "-".join(map(str, sizes)), invented_index(*sizes)) for sizes in (start, larger)]


def _compared(what: str, small: Cost, large: Cost) -> Iterator[Measure]:
    yield Measure(f"{what}: time", large.seconds / small.seconds, at_most=12)
    yield Measure(f"{what}: memory", large.memory / small.memory, at_most=12)


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for dimension, start in CALC.items():
            costs = [indexbook("calc", folder, with_memory=True) for folder in _pair(scratch, dimension, start)]
            yield from _compared(f"calc, ten times the {dimension}", *costs)
        reviews = [write_folder(scratch / f"review-{part}", invented_review(part)) for part in (10, 1)]
        yield from _compared(
            "select, ten times the names", *(indexbook("select", f, with_memory=True) for f in reviews)
        )
        for edition, flags in (("add-in", ()), ("plain", ("--plain",))):
            for dimension, start in WORKBOOK.items():
                folders = _pair(scratch, dimension, start)
                built = [indexbook("new", f, "-o", f.with_suffix(".xlsx"), *flags, with_memory=True) for f in folders]
                yield from _compared(f"new, {edition} edition, ten times the {dimension}", *built)
                costs = [indexbook("recalc", folder.with_suffix(".xlsx"), with_memory=True) for folder in folders]
                yield from _compared(f"recalc, {edition} edition, ten times the {dimension}", *costs)
