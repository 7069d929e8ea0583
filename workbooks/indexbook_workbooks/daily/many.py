"""Calculate several indices at once. One that fails does not stop the others."""

import multiprocessing
import os
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from indexbook.errors import InputError, Notice
from indexbook.indices.registry import load

_MOST_WORKERS = 16  # each holds a whole index in memory


class Calculated(NamedTuple):
    source: Path
    table: pd.DataFrame | None = None
    notices: Sequence[Notice] = ()
    error: str = ""


def calculate_many(sources: Sequence[Path], *, steps: bool) -> Iterator[Calculated]:
    """In the order in which they finish."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    lost = yield from _in_a_pool(sources, steps, min(len(sources), cores, _MOST_WORKERS))
    for source in lost:  # a process that dies takes the pool with it, so each is tried again alone
        if (yield from _in_a_pool([source], steps, 1)):
            yield Calculated(source, error=f"{source}: its process was ended, perhaps for lack of memory.")


def _in_a_pool(sources: Sequence[Path], steps: bool, workers: int) -> Generator[Calculated, None, list[Path]]:
    """Returns the sources whose answer was lost."""
    lost = []
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))  # forking a threaded process can hang
    try:
        futures = {pool.submit(_calculate, source, steps): source for source in sources}
        for future in as_completed(futures):
            try:
                yield future.result()
            except BrokenProcessPool:
                lost.append(futures[future])
    finally:
        pool.shutdown(cancel_futures=True)
    return lost


def _calculate(source: Path, steps: bool) -> Calculated:
    try:
        job, inputs = load(source, "levels")
        outcome = job.run(inputs)
        return Calculated(source, outcome.details() if steps else outcome.results, outcome.notices)
    except InputError as error:
        return Calculated(source, error=str(error))
    except OSError as error:
        return Calculated(source, error=f"{error.filename}: {error.strerror}. Check the path and your permissions.")
    except Exception as error:  # even a fault of ours in one index must not cost the others their levels
        return Calculated(source, error=f"{source}: {error!r}. Run calc on it alone for the details.")
