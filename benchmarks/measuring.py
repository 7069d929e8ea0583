"""What every benchmark shares: a figure with its target, and two ways to take a time."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Measure(NamedTuple):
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
    seconds: float  # on the clock
    memory: float  # the peak, in the system's own unit


# A child's peak memory starts from its parent's, so a small process stands between this one and the command.
_PEAK = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True, stdout=s.DEVNULL); "
_PEAK += "print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"


def process(*command: object, with_memory: bool = False) -> Cost:
    arguments = [sys.executable, "-c", _PEAK] * with_memory + [str(part) for part in command]
    began = time.perf_counter()
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{command} failed: {done.stderr[-1000:]}")
    return Cost(time.perf_counter() - began, float(done.stdout) if with_memory else 0.0)


def indexbook(*arguments: object, with_memory: bool = False) -> Cost:
    return process(sys.executable, "-m", "indexbook_addin", *arguments, with_memory=with_memory)
