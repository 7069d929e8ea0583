"""Every IX_ function, in the order in which people are shown them.

Each module in this package lists its own in `FUNCTIONS`.
"""

import re
from collections.abc import Mapping
from functools import cache

from indexbook.discovery import import_all
from indexbook.functions.declaration import Function

EVERYDAY_GROUP = "Everyday functions"
# Those that give an answer on a user's own sheet, with no other function beside them.
EVERYDAY = (
    "IX_ROLLED_FUTURES",
    "IX_VOL_CONTROL_INDEX",
    "IX_SHARE_HISTORY",
    "IX_WINSORIZE",
    "IX_ZSCORE",
    "IX_COUNTRY_WEIGHTS",
    "IX_CAP_WEIGHTS",
    "IX_DIVIDEND_SHARES",
    "IX_VOL_CONTROL_WEIGHT",
    "IX_RETURN",
    "IX_LEVEL",
    "IX_ROUND",
)
# Each guideline as a function's `section` names it, and the prefix of its readings.
_GUIDELINES = {
    "Trend Replicator": "TAR",
    "Fund Risk Control": "FRC",
    "Sustainability": "GSS",
    "Factor Selector": "EFS",
    "Multifactor": "GKM",
}


@cache
def catalogue() -> Mapping[str, Function]:
    """By name: the everyday functions, then each methodology's steps, then the shared steps."""
    functions: dict[str, Function] = {}
    for module in import_all("indexbook.functions"):
        for function in getattr(module, "FUNCTIONS", ()):
            if functions.setdefault(function.name, function) is not function:
                raise RuntimeError(f"{function.name} is declared twice")
    return {function.name: function for function in sorted(functions.values(), key=_position)}


def group_of(function: Function) -> str:
    """The heading under which it is listed. A step is a methodology's by its category, or by citing no other."""
    if function.name in EVERYDAY:
        return EVERYDAY_GROUP
    if guideline := _only_guideline(function):
        return f"{guideline} {'selection' if 'selection' in function.category.lower() else 'levels'}"
    return f"{function.category} (shared steps)"


def _only_guideline(function: Function) -> str:
    for name in _GUIDELINES:
        if function.category.startswith(name):
            return name
    cited = [name for name, prefix in _GUIDELINES.items() if re.search(f"{name}|{prefix}-", function.section)]
    is_general = re.match(r"Readings? (ALL|SHR)-", function.section)
    return cited[0] if len(cited) == 1 and not is_general else ""


def _position(function: Function) -> tuple[int, int, str, str]:
    if function.name in EVERYDAY:
        return 0, EVERYDAY.index(function.name), "", ""
    return 1, [*_GUIDELINES, ""].index(_only_guideline(function)), group_of(function), function.name
