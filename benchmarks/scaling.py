"""What ten times the days, names or actions costs each command.

Start-up would flatter these multiples, so the sizes are large, and the cost of the same command on a tiny index is
taken off both sides.
"""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.invented import invented_index, invented_review, write_folder
from benchmarks.measuring import Cost, Measure, indexbook
from indexbook.indices.multifactor.selecting.sample import sample


class Size(NamedTuple):
    """Of a Multifactor index."""

    names: int
    days: int
    actions: int


TINY = Size(2, 10, 1)
# Where each comparison starts, so that ten times as much is still within the limits.
CALC = {"days": Size(2000, 500, 4000), "names": Size(500, 2500, 20_000), "actions": Size(500, 2500, 40_000)}
WORKBOOK = {"days": Size(40, 400, 100), "names": Size(30, 250, 100), "actions": Size(30, 250, 700)}


def _compared(what: str, tiny: Cost, small: Cost, large: Cost) -> Iterator[Measure]:
    seconds = (large.seconds - tiny.seconds) / (small.seconds - tiny.seconds)
    memory = (large.gigabytes - tiny.gigabytes) / (small.gigabytes - tiny.gigabytes)
    yield Measure(f"{what}: time ({small.seconds:.1f} s, then {large.seconds:.1f} s)", seconds, at_most=12)
    yield Measure(f"{what}: memory ({small.gigabytes:.2f} GB, then {large.gigabytes:.2f} GB)", memory, at_most=12)


def _tenfold(what: str, starts: dict[str, Size], cost_of: Callable[[Size], Cost]) -> Iterator[Measure]:
    tiny = min(cost_of(TINY) for _ in range(2))
    for dimension, size in starts.items():
        larger = size._replace(**{dimension: 10 * getattr(size, dimension)})
        yield from _compared(f"{what}, ten times the {dimension}", tiny, cost_of(size), cost_of(larger))


def measure() -> Iterator[Measure]:
    """`new` calculates the workbook that it writes, so it stands for `recalc` too."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)

        def folder(size: Size) -> Path:
            path = scratch / "-".join(map(str, size))
            return path if path.exists() else write_folder(path, invented_index(*size))

        def built(size: Size, *flags: str) -> Cost:
            (book := scratch / "book.xlsx").unlink(missing_ok=True)
            return indexbook("new", folder(size), "-o", book, *flags)

        yield from _tenfold("calc", CALC, lambda size: indexbook("calc", folder(size)))
        universes = (sample(), invented_review(10), invented_review(1))
        reviews = [write_folder(scratch / f"review-{number}", tables) for number, tables in enumerate(universes)]
        # Only the time: the smaller review needs no more memory than starting the solver does.
        yield next(_compared("select, ten times the names", *(indexbook("select", review) for review in reviews)))
        yield from _tenfold("new", WORKBOOK, built)
        yield from _tenfold("new --plain", WORKBOOK, lambda size: built(size, "--plain"))
