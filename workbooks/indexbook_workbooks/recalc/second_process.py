"""Share the reading and calculating of a large workbook with a second process.

That process scans the sheets while this one reads the inputs. Later it calculates one sheet, as far as it can
without the largest ones. It only saves time: if it fails, or found another file, all is done here.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from indexbook.inputs.xlsx.parts import Packed
from indexbook_workbooks.recalc.deep_stack import on_deep_stack
from indexbook_workbooks.xlsx.collector import collector_paused

if TYPE_CHECKING:  # these import NumPy, and the second process should start before that
    from indexbook_workbooks.recalc.evaluation import Elsewhere
    from indexbook_workbooks.xlsx.addresses import Area
    from indexbook_workbooks.xlsx.package import Package

_WORTH_A_PROCESS = 3_000_000  # bytes. A smaller file is scanned in about the time that Python takes to start.


class SecondProcess:
    """Use `scanning` once, and then `calculating` once, on the same package."""

    def __init__(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        self._requests, self._answers = requests, answers
        self._has_same_file = False

    @contextmanager
    def scanning(self, package: Package) -> Iterator[None]:
        """Hand the scan to a package whose sheets are unchanged. Leave the package alone until the block ends.

        A thread does it, since zlib lets the block's own work go on while it unpacks the sheets.
        """
        with collector_paused(), ThreadPoolExecutor(1) as pool:
            handed_over = pool.submit(self._hand_over, package)
            yield
            handed_over.result()

    def calculating(self, tab: str, avoided: list[str], package: Package, typed: Iterable[Area]) -> Elsewhere | None:
        """Begin on a sheet, as `Evaluation.values_on` does. `typed` has each cell changed since the scan."""
        from indexbook_workbooks.recalc.evaluation import Elsewhere

        if not self._has_same_file:
            return None
        entries = {cell: package.sheet(cell.sheet).value(cell.top, cell.left) for cell in typed}
        with suppress(OSError), self._requests:
            pickle.dump((tab, avoided, entries), self._requests)
        return Elsewhere(tab, cache(lambda: self._answer() or {}))

    def _hand_over(self, package: Package) -> None:
        sheets = [package.sheet(tab) for tab in package.sheet_parts]
        if (answer := self._answer()) is None:
            return
        checksums, scans = answer
        self._has_same_file = checksums == _checksums(package)
        for sheet in sheets if self._has_same_file else ():
            sheet.take_contents(scans[sheet.name])

    def _answer(self) -> Any:
        try:
            return pickle.load(self._answers)
        except (EOFError, pickle.UnpicklingError):
            return None


@contextmanager
def second_process(path: Path, smallest: int = _WORTH_A_PROCESS) -> Iterator[SecondProcess | None]:
    """None if the file is too small to gain by it, or there is no second core."""
    with ExitStack() as stack:
        second = None
        with suppress(OSError):
            if (os.cpu_count() or 1) > 1 and path.stat().st_size >= smallest:
                # -P keeps modules in the current folder from being imported.
                command, pipe = [sys.executable, "-P", "-m", __name__, str(path)], subprocess.PIPE
                process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
                stack.enter_context(process)
                stack.callback(process.kill)
                second = SecondProcess(process.stdin, process.stdout) if process.stdin and process.stdout else None
        yield second


def _checksums(package: Package) -> dict[str, tuple[int, int] | None]:
    entries = package.parts.entries.items()
    return {name: (entry.checksum, entry.size) if isinstance(entry, Packed) else None for name, entry in entries}


def _serve(path: Path) -> None:
    """The second process's side."""
    gc.disable()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as NumPy loads, more would spin on the core of the first process
    from indexbook_workbooks.xlsx.package import Package

    def answer(message: object) -> None:
        sys.stdout.buffer.write(pickle.dumps(message))  # whole, so that the reader need not wait for its pieces
        sys.stdout.buffer.flush()

    package = Package.open(path)
    answer((_checksums(package), {tab: package.sheet(tab).contents() for tab in package.sheet_parts}))

    from indexbook.functions.catalogue import catalogue
    from indexbook_workbooks.recalc.evaluation import Evaluation

    catalogue()  # slow to load, and the request is not due yet
    tab, avoided, entries = pickle.load(sys.stdin.buffer)
    for cell, value in entries.items():
        package.sheet(cell.sheet).put(cell.top, cell.left, value)
    answer(on_deep_stack(lambda: Evaluation(package).values_on(tab, avoided)))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
