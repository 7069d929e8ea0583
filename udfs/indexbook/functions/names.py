"""IX_ functions that any list of names can use: groups, scores and caps."""

from collections.abc import Callable

import numpy as np

from indexbook.functions.declaration import Argument, ArgumentKind, Example, Function, column, single
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting import capping, factors, groups

NAMES = "names"
CATEGORY = "Selection"


def per_name(name: str, text: str, kind: ArgumentKind = "number", **options: object) -> Argument:
    """A column with a row for each name. Rows that are empty in every such argument are passed over."""
    return column(name, text, kind, rows=NAMES, **options)


def if_known(name: str, text: str, kind: ArgumentKind = "number", **options: object) -> Argument:
    """The same, where a name's cell may be empty."""
    return per_name(name, text, kind, blanks=True, **options)


def share(name: str, text: str, default: float, most: float = 1) -> Argument:
    """A single fraction, from 0 up to `most`."""
    return single(name, text, default=default, at_least=0, at_most=most)


def for_names(category: str) -> Callable[..., Function]:
    """Declares functions whose result has a row for each name."""

    def declare(
        name: str,
        text: str,
        section: str,
        step: Callable[..., object],
        arguments: tuple[Argument, ...],
        example: Example,
        result_rows: str | None = NAMES,
    ) -> Function:
        return Function(name, text, category, section, step, arguments, example, result_rows=result_rows)

    return declare


def _within_groups(step: Callable[[Floats, Strings, float], Floats]) -> Callable[..., Floats]:
    return lambda values, labels, setting: step(values, np.zeros(len(values)) if labels is None else labels, setting)


def _group_sum(values: Floats, labels: Strings, wanted: Strings) -> Floats:
    return groups.look_up(wanted, labels, groups.group_sum(values, labels), 0)


def _group_percentile(values: Floats, labels: Strings, wanted: Strings, percentile: float) -> Floats:
    return groups.look_up(wanted, labels, groups.group_percentile(values, labels, percentile))


_function = for_names(CATEGORY)
_VALUES = if_known("values", "One for each name. An empty cell stays empty")
_GROUPS = per_name("groups", "Each name's group, such as its country; omit for one group", "text", default=None)
_LABELS = if_known("groups", "Each name's group", "text")
_WANTED = column("wanted", "The groups to report", "text", rows="wanted")
_WEIGHTS = if_known("weights", "One for each name. An empty cell stays empty", at_least=0)
_CAP = single("cap", "The greatest weight", above=0, at_most=1)

FUNCTIONS = (
    _function(
        "IX_WINSORIZE",
        "Raises the lowest values of each group, and lowers the highest, to the percentile at the tail.",
        "Multifactor 2.3 I.2",
        _within_groups(factors.winsorize),
        (_VALUES, _GROUPS, share("tail", "The share at each end", 0.03, 0.5)),
        Example([[0, 10, 20, 30, 100], None, 0.25], [10, 10, 20, 30, 30]),
    ),
    _function(
        "IX_ZSCORE",
        "Sample standard deviations from the group's mean, within a limit. One value, or no spread, gives 0.",
        "Multifactor 2.3 I.3 and I.4",
        _within_groups(factors.zscore),
        (_VALUES, _GROUPS, single("limit", "The largest score either way", default=3.0, above=0)),
        Example([[10, 20, 30, 7], ["JP", "JP", "JP", "PE"]], [-1, 0, 1, 0]),
    ),
    _function(
        "IX_TAILS",
        "1 for a value above its group's upper percentile, -1 for one below the lower, and 0 between.",
        "Reading GKM-7",
        _within_groups(groups.tails),
        (_VALUES, _GROUPS, share("tail", "The share at each end", 0.1, 0.5)),
        Example([[1, 2, 3]], [-1, 0, 1]),
    ),
    _function(
        "IX_CAP_WEIGHTS",
        "Scales weights to 100% in proportion, with none over the cap. A cap that cannot be met is an error.",
        "Sustainability 5.3.1 (8 and 9); reading GKM-11",
        capping.cap_weights,
        (_WEIGHTS, _CAP, per_name("groups", "Caps each group's total, such as a company's", "text", default=None)),
        Example([[0.6, 0.3, 0.1], 0.4], [0.4, 0.4, 0.2]),
    ),
    _function(
        "IX_CUT_WEIGHTS",
        "Scales each group that is over the cap down to it, and leaves the other weights as they are.",
        "Reading GKM-11",
        capping.cut_weights,
        (_WEIGHTS, _CAP, per_name("groups", "Each name's group, such as its company", "text")),
        Example([[0.015, 0.005, 0.004], 0.01, ["A", "A", "B"]], [0.0075, 0.0025, 0.004]),
    ),
    _function(
        "IX_KEEP_WHERE",
        "The value where a weight or flag is above 0, and an empty cell elsewhere.",
        "Multifactor 2.3 I.1",
        lambda values, included: groups.only(values, included > 0),
        (_VALUES, if_known("included", "Above 0 for the names to keep")),
        Example([[5, 6], [0.2, 0]], [5, ""]),
    ),
    _function(
        "IX_GROUP_SUM",
        "The total for each wanted group. Unlike SUMIF it matches labels exactly, so 0700 is not 700.",
        "Multifactor 2.2 I.1",
        _group_sum,
        (if_known("values", "One for each name"), _LABELS, _WANTED),
        Example([[1, 2, 4], ["JP", "US", "JP"], ["JP", "DE"]], [5, 0]),
        result_rows="wanted",
    ),
    _function(
        "IX_GROUP_PERCENTILE",
        "PERCENTILE.INC of the values that each wanted group has. Empty for a group with none.",
        "Reading ALL-4",
        _group_percentile,
        (if_known("values", "One for each name"), _LABELS, _WANTED, share("percentile", "50% is the median", 0.5)),
        Example([[1, 2, 4], ["JP", "US", "JP"], ["JP", "DE"]], [2.5, ""]),
        result_rows="wanted",
    ),
    _function(
        "IX_FIND_ROW",
        "The first row of a list that has each label, matched exactly, or 0 if none has.",
        "Multifactor 2.2 I.2",
        lambda labels, among: groups.find_rows(labels, among) + 1,
        (per_name("labels", "What to find", "text"), column("among", "The list", "text", blanks=True)),
        Example([["US", "DE"], ["JP", "US"]], [2, 0]),
    ),
    _function(
        "IX_SELECTED_ROWS",
        "The numbers of the rows that have a weight above 0, listed without gaps.",
        "Multifactor 2.3 II",
        lambda weights: np.flatnonzero(weights > 0) + 1,
        (column("weights", "One for each name", blanks=True),),
        Example([[0, 0.6, 0.4]], [2, 3, ""]),
        result_rows="main",
    ),
)
