"""Every IX_ function: each module in this package lists its own in `FUNCTIONS`."""

from collections.abc import Mapping
from functools import cache

from indexbook.discovery import import_all
from indexbook.functions.declaration import Function


@cache
def catalogue() -> Mapping[str, Function]:
    functions: dict[str, Function] = {}
    for module in import_all("indexbook.functions"):
        for function in getattr(module, "FUNCTIONS", ()):
            if functions.setdefault(function.name, function) is not function:
                raise RuntimeError(f"{function.name} is declared twice")
    return dict(sorted(functions.items()))
