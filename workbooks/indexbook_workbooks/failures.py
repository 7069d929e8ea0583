"""What to tell the user when work on an index ends in an exception."""

import traceback
from pathlib import Path
from typing import NamedTuple

from indexbook import __version__
from indexbook.errors import InputError


class Failure(NamedTuple):
    """Why work stopped. Unless it was bad input, the fault is Indexbook's or the computer's."""

    message: str
    is_bad_input: bool = False


def failure_of(error: BaseException) -> Failure:
    """The exception in words."""
    if isinstance(error, InputError):
        return Failure(str(error), is_bad_input=True)
    if isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}. Check the path and your permissions."
        return Failure(message, is_bad_input=True)
    if isinstance(error, MemoryError):
        return Failure("The computer ran out of memory. Close other programs, or use a shorter history.")
    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" at {Path(frame.filename).name}, line {frame.lineno}" for frame in frames)
    return Failure(
        f"Indexbook {__version__} failed{place}: {error!r}. This is its own fault, so please report it. "
        "Setting the environment variable INDEXBOOK_TRACEBACK to 1 shows the details."
    )
