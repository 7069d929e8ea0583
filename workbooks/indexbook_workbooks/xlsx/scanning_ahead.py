"""Scan a large workbook's sheets in a second process, while this one reads the inputs and calculates.

It only saves time. If that process fails, or found another file, the sheets are scanned here as usual.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from indexbook.inputs.xlsx.parts import Packed
from indexbook_workbooks.xlsx.collector import collector_paused
from indexbook_workbooks.xlsx.package import Package

_WORTH_A_PROCESS = 3_000_000  # bytes. A smaller file is scanned in about the time that Python takes to start.


class ScanAhead(NamedTuple):
    """The output of the second process."""

    output: IO[bytes]

    def give_to(self, package: Package) -> bool:
        """Wait for the scan and hand it, once, to a package whose sheets are unchanged. Returns whether it did."""
        try:
            with collector_paused():
                checksums, sheets = pickle.load(self.output)
        except (EOFError, pickle.UnpicklingError):
            return False
        if checksums != _checksums(package):
            return False
        with ThreadPoolExecutor(2) as pool:  # zlib lets the other thread run while it unpacks a sheet
            for sheet in pool.map(package.sheet, sheets):
                sheet.take_contents(sheets[sheet.name])
        return True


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
    package = Package.open(path)
    sheets = {tab: package.sheet(tab).contents() for tab in package.sheet_parts}
    scanned = pickle.dumps((_checksums(package), sheets))
    del package, sheets  # the reader may not be ready for a while
    sys.stdout.buffer.write(scanned)


if __name__ == "__main__":
    _scan(Path(sys.argv[1]))
