"""What a desk waits for, beside the first release: update, new and demo. Then a workbook of 500 names."""

import io
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.invented import invented_index, write_folder
from benchmarks.measuring import Cost, Measure, indexbook
from indexbook_workbooks.xlsx.package import Package

FIRST_RELEASE = "2510f17"
DAYS_A_YEAR = 261
ROUNDS = 3


def first_release(scratch: Path) -> Path:
    """Its source, from this clone's history."""
    command = ["git", "archive", FIRST_RELEASE, "udfs", "workbooks/indexbook_workbooks", "addin"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "first-release", filter="data")
    return scratch / "first-release"


def _beside(what: str, before: Cost, now: Cost, faster: float, *, halves_memory: bool = True) -> Iterator[Measure]:
    times = f"{before.seconds:.1f} s before, {now.seconds:.1f} s now"
    times += f"; CPU {before.cpu_seconds:.1f} and {now.cpu_seconds:.1f} s"
    yield Measure(f"{what}: times as fast ({times})", before.seconds / now.seconds, at_least=faster)
    if halves_memory:
        sizes = f"{before.gigabytes:.2f} GB before, {now.gigabytes:.2f} GB now"
        yield Measure(f"{what}: share of the memory ({sizes})", now.gigabytes / before.gigabytes, at_most=0.5)


def _last_level(path: Path) -> float:
    package = Package.open(path)
    return [row[1] for row in package.values(package.area("results"))[1:] if row[1]][-1]


def _in_turns(cost_with: Callable[[Path | None], Cost], old: Path) -> tuple[Cost, Cost]:
    """The mean cost of each release. They take turns, so that a busy spell on the machine slows both alike."""
    before, now = [], [cost_with(None)]
    for _ in range(ROUNDS):
        before.append(cost_with(old))
        now += [cost_with(None), cost_with(None)]
    return Cost(*np.mean(before, axis=0)), Cost(*np.mean(now, axis=0))


def _desk(scratch: Path, old: Path) -> Iterator[Measure]:
    """A Multifactor index of 100 names over five years, with quarterly dividends."""
    tables = invented_index(100, 5 * DAYS_A_YEAR + 1, dividends=100 * 5 * 4)
    today = write_folder(scratch / "today", {"prices": tables["prices"][-1:]})
    index = write_folder(scratch / "index", {**tables, "prices": tables["prices"][:-1]})
    books = {old: scratch / "before.xlsx", None: scratch / "now.xlsx"}
    copies = {source: book.with_suffix(".updated.xlsx") for source, book in books.items()}

    def new(source: Path | None) -> Cost:
        books[source].unlink(missing_ok=True)
        return indexbook("new", index, "-o", books[source], source=source)

    def update(source: Path | None) -> Cost:
        return indexbook("update", shutil.copy(books[source], copies[source]), today, source=source)

    built, (before, now) = _in_turns(new, old), _in_turns(update, old)
    levels = list(map(_last_level, copies.values()))
    if abs(levels[1] / levels[0] - 1) > 1e-9:
        raise AssertionError(f"the last levels differ: {levels}")
    # It runs as two processes, and neither is larger than the one that was measured.
    yield from _beside("update, one day", before, now._replace(gigabytes=2 * now.gigabytes), faster=8)
    yield from _beside("new", *built, faster=4)
    plain = [
        indexbook("new", index, "-o", book.with_suffix(".plain.xlsx"), "--plain", source=source)
        for source, book in books.items()
    ]
    yield from _beside("new --plain", *plain, faster=3)


def measure() -> Iterator[Measure]:
    """Each command runs as a whole process."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        old = first_release(scratch)
        yield from _desk(scratch, old)
        demos = indexbook("demo", scratch / "demo-before", source=old), indexbook("demo", scratch / "demo-now")
        yield from _beside("demo", *demos, faster=3, halves_memory=False)
        large = write_folder(scratch / "large", invented_index(500, DAYS_A_YEAR, dividends=500 * 4))
        for edition, flags in (("add-in", ()), ("plain", ("--plain",))):
            cost = indexbook("new", large, "-o", scratch / f"{edition}.xlsx", *flags)
            what = f"new, 500 names over a year, {edition} edition: GB ({cost.seconds:.0f} s)"
            yield Measure(what, cost.gigabytes, at_most=4)
