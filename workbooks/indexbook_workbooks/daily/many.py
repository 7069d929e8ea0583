"""Do one task for several indices at once. One that fails does not stop the others."""

import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import TypeVar

from indexbook_workbooks.failures import Failure, failure_of

Result = TypeVar("Result")
_MOST_WORKERS = 8  # each holds a whole workbook in memory


def run_many(
    task: Callable[[Path], Result], sources: Sequence[Path], workers: int | None = None
) -> Iterator[tuple[Path, Result | Failure]]:
    """Each source with its result, in the order in which they finish.

    The task runs in other processes, so it must be a module's function, or a `partial` of one, and
    its result should be small. With one worker it runs in this process.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(len(sources), workers or min(cores, _MOST_WORKERS))
    if workers <= 1:
        yield from ((source, _attempt(task, source)) for source in sources)
        return
    lost = yield from _in_a_pool(task, sources, workers)
    for source in lost:  # a process that dies takes the pool with it, so each is tried again alone
        if (yield from _in_a_pool(task, [source], 1)):
            yield source, Failure(f"{source}: its process was ended, perhaps for lack of memory.")


def _in_a_pool(
    task: Callable[[Path], Result], sources: Sequence[Path], workers: int
) -> Generator[tuple[Path, Result | Failure], None, list[Path]]:
    """Returns the sources whose answer was lost."""
    lost = []
    context = multiprocessing.get_context("spawn")  # forking a threaded process can hang
    pool = ProcessPoolExecutor(workers, context, _prepare_worker, (gc.get_threshold()[0],))
    try:
        futures = {pool.submit(_attempt, task, source): source for source in sources}
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenProcessPool:
                lost.append(futures[future])
    finally:
        pool.shutdown(cancel_futures=True)
    return lost


def _prepare_worker(garbage_threshold: int) -> None:
    gc.set_threshold(garbage_threshold)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it without a traceback


def _attempt(task: Callable[[Path], Result], source: Path) -> Result | Failure:
    try:
        return task(source)
    except (KeyboardInterrupt, SystemExit):
        raise
    # No fault in one index may cost the others their levels, and a panic in a Rust library is no Exception.
    except BaseException as error:
        return failure_of(error)
