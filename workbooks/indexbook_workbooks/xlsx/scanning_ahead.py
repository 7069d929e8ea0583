"""Scan a large workbook's sheets in a second process, while this one reads the inputs and calculates.

It only saves time. If that process fails, or found another file, the sheets are scanned here as usual.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from indexbook.inputs.xlsx.parts import Packed
from indexbook_workbooks.xlsx.collector import collector_paused

if TYPE_CHECKING:  # it imports NumPy, and the second process should start before that
    from indexbook_workbooks.xlsx.package import Package

_WORTH_A_PROCESS = 3_000_000  # bytes. A smaller file is scanned in about the time that Python takes to start.


class ScanAhead(NamedTuple):
    """The output of the second process."""

    output: IO[bytes]

    @contextmanager
    def giving_to(self, package: Package) -> Iterator[None]:
        """Hand the scan, once, to a package whose sheets are unchanged. Leave the package alone until the block ends.

        A thread does it, since zlib lets the block's own work go on while it unpacks the sheets.
        """
        with collector_paused(), ThreadPoolExecutor(1) as pool:
            given = pool.submit(self._give_to, package)
            yield
            given.result()

    def _give_to(self, package: Package) -> None:
        sheets = [package.sheet(tab) for tab in package.sheet_parts]
        try:
            checksums, scans = pickle.load(self.output)
        except (EOFError, pickle.UnpicklingError):
            return
        if checksums == _checksums(package):
            for sheet in sheets:
                sheet.take_contents(scans[sheet.name])


@contextmanager
def scanning_ahead(path: Path, smallest: int = _WORTH_A_PROCESS) -> Iterator[ScanAhead | None]:
    """None if the file is too small to gain by it, or there is no second core."""
    with ExitStack() as stack:
        ahead = None
        with suppress(OSError):
            if (os.cpu_count() or 1) > 1 and path.stat().st_size >= smallest:
                # -P keeps modules in the current folder from being imported.
                command, nothing = [sys.executable, "-P", "-m", __name__, str(path)], subprocess.DEVNULL
                process = subprocess.Popen(command, stdin=nothing, stdout=subprocess.PIPE, stderr=nothing)
                stack.enter_context(process)
                stack.callback(process.kill)
                ahead = ScanAhead(process.stdout) if process.stdout else None
        yield ahead


def _checksums(package: Package) -> dict[str, tuple[int, int] | None]:
    entries = package.parts.entries.items()
    return {name: (entry.checksum, entry.size) if isinstance(entry, Packed) else None for name, entry in entries}


def _scan(path: Path) -> None:
    gc.disable()
    from indexbook_workbooks.xlsx.package import Package

    package = Package.open(path)
    sheets = {tab: package.sheet(tab).contents() for tab in package.sheet_parts}
    scanned = pickle.dumps((_checksums(package), sheets))
    del package, sheets  # the reader may not be ready for a while
    sys.stdout.buffer.write(scanned)


if __name__ == "__main__":
    _scan(Path(sys.argv[1]))
