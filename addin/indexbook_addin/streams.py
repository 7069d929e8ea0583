"""Standard output and standard error that cannot change how a command ends."""

import errno
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)  # Windows reports a closed pipe as the second
_failures: list[OSError] = []


class _Outlet(io.FileIO):
    """Drops what cannot be written, so that the command goes on to its own exit code."""

    def write(self, content: "ReadableBuffer") -> int:
        try:
            return super().write(content)
        except OSError as error:
            if error.errno not in _READER_HAS_GONE:
                _failures.append(error)
            return memoryview(content).nbytes


def prepare_streams() -> None:
    """Write UTF-8, where Windows would use the ANSI code page, and outlast a reader such as head."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            stream = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115 - for the process's life
        elif stream is getattr(sys, f"__{name}__") and not stream.isatty():
            outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(outlet, "utf-8", "replace", line_buffering=name == "stderr")
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
        setattr(sys, name, stream)


def is_redirected(stream: TextIO) -> bool:
    """Whether a stream is the process's own, and leads to a file or a pipe."""
    return isinstance(getattr(getattr(stream, "buffer", None), "raw", None), _Outlet)


def lost_output() -> OSError | None:
    """Why some of the output never arrived, as on a full disk. A reader that left early is no loss."""
    sys.stdout.flush()
    return _failures[0] if _failures else None
