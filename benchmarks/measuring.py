"""What every benchmark shares: a figure with its target, and two ways to take a time."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple


class Measure(NamedTuple):
    """A figure and its target."""

    what: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def is_met(self) -> bool:
        return self.value >= self.at_least if self.at_least is not None else self.value <= (self.at_most or 0)

    def __str__(self) -> str:
        target = f"at least {self.at_least:.3g}" if self.at_least is not None else f"at most {self.at_most:.3g}"
        return f"| {self.what} | {self.value:.3g} | {target} | {'yes' if self.is_met else 'NO'} |"


def cpu_time(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least CPU time of a few runs, and the result."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        result = work()
        times.append(time.process_time() - began)
    return min(times), result


class Cost(NamedTuple):
    """Of a whole process."""

    seconds: float  # on the clock
    gigabytes: float  # at the peak of its largest process
    cpu_seconds: float


# A child's peak memory starts from its parent's, so a small process stands between this one and the command.
_MEASURED = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
unit = 1 if sys.platform == "darwin" else 1024
seconds, used = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
print(seconds, used.ru_maxrss * unit / 1e9, used.ru_utime + used.ru_stime)
"""


def process(*command: object, environment: dict[str, str] | None = None) -> Cost:
    """Run a command, which must succeed."""
    arguments = [sys.executable, "-c", _MEASURED, *map(str, command)]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False, env=environment)
    if done.returncode:
        raise RuntimeError(f"{command} failed: {done.stderr[-1000:]}")
    return Cost(*map(float, done.stdout.split()))


def indexbook(*arguments: object, source: Path | None = None) -> Cost:
    """Run the command line. `source` is another release's source tree, to run in place of this one."""
    folders = [str(source / name) for name in ("udfs", "workbooks", "addin")] if source else []
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(folders)} if source else None
    return process(sys.executable, "-m", "indexbook_addin", *arguments, environment=environment)
