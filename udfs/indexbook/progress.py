"""Long work says where it is; whoever runs it decides whether to show that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("progress", default=None)


def report(stage: str) -> None:
    """Say what is being done now."""
    if listener := _listener.get():
        listener(stage)


@contextmanager
def reporting_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Pass each stage that is reported meanwhile to the listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
