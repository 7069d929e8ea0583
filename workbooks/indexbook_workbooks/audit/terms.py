"""From an answer back to its inputs: the steps that it really depends on, that day or for that name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from indexbook_workbooks.audit.steps import Step, Workings
from indexbook_workbooks.audit.substitution import LONGEST_LIST
from indexbook_workbooks.standard.trace.order import in_order, relevance_of

_DEEPEST_INDENT = 14


@dataclass
class _Group:
    """The cells of one column and row that the answer needs: one, or several of a block."""

    first: Step
    depth: int
    lines: dict[str | None, str] = field(default_factory=dict)
    left_out: set[str] = field(default_factory=set)
    terms: list["_Group"] = field(default_factory=list)  # those that it was the first to read


class Terms:
    """`rows` gives the traced row of each table that has one. `focus` narrows a block to that key."""

    def __init__(self, workings: Workings, rows: Mapping[str, int], focus: str | None = None) -> None:
        self._workings, self._rows, self._focus = workings, rows, focus
        self._groups: dict[tuple[str, str, int], _Group] = {}

    def opened(self, answer: str) -> Iterator[str]:
        """The answer's own formula, then each term's, indented under the step that reads it."""
        step = self._traced_step(answer)
        above = _Group(step, depth=-1)
        self._open(step, above)
        waiting = above.terms
        while waiting:
            group = waiting.pop()
            yield from self._lines(group)
            waiting += reversed(group.terms)

    def the_rest(self, answer: str) -> Iterator[str]:
        """The steps of the same row that `opened` did not need, housekeeping last."""
        for term in (term for section in in_order(self._workings.placement, answer) for term in section):
            sheet, name = term.placed.sheet.name, term.column.name
            if sheet in self._rows and (sheet, name, self._rows[sheet]) not in self._groups:
                group = _Group(Step(term.placed, name, None, self._rows[sheet]), 0)
                for step in (group.first._replace(key=key) for key in term.keys):
                    if self._is_wanted(step, group):
                        group.lines[step.key] = self._workings.working(step).text
                yield from self._lines(group)

    def _open(self, step: Step, reader: _Group) -> None:
        place = (step.placed.sheet.name, step.name, step.number)
        if place not in self._groups:
            self._groups[place] = _Group(step, reader.depth + 1)
            reader.terms.append(self._groups[place])
        group = self._groups[place]
        if step.key in group.lines or not self._is_wanted(step, group):
            return
        # Another day has its own explanation, but what a rebalance left behind is part of this one.
        if self._is_elsewhere(step) and relevance_of(step.placed, step.column) != "occasional":
            group.lines[step.key] = self._workings.shown(step)
            return
        group.lines[step.key], reads = self._workings.working(step)
        for read in [*reads, *map(self._traced_step, step.column.reads)]:
            is_own_past = read.placed is step.placed and read.name == step.name and read.key == step.key
            if not is_own_past and not _is_housekeeping(read):
                self._open(read, group)

    def _traced_step(self, column: str) -> Step:
        sheet, name = column.split(".")
        return Step(self._workings.placement.sheets[sheet], name, None, self._rows[sheet])

    def _is_elsewhere(self, step: Step) -> bool:
        return self._rows.get(step.placed.sheet.name, step.number) != step.number

    def _is_wanted(self, step: Step, group: _Group) -> bool:
        if step.key is None or step.key == self._focus:
            return True
        if self._focus in step.column.keys:
            return False
        if len(group.lines) >= LONGEST_LIST:
            group.left_out.add(step.key)
        return step.key not in group.left_out

    def _lines(self, group: _Group) -> Iterator[str]:
        step, indent = group.first, "  " * (1 + min(group.depth, _DEEPEST_INDENT))
        column, sheet = step.column, step.placed.sheet
        if not group.lines:
            return
        is_elsewhere = self._is_elsewhere(step) or sheet.name not in self._rows
        place = f"{step.placed.tab}, {self._workings.row_label(step)}" if is_elsewhere else step.placed.tab
        section = f"; section {column.section}" if column.section else ""
        yield f"{indent}{column.heading} ({place}{section}). {column.words}".rstrip()
        yield from (f"{indent}    {f'{key}: ' if key else ''}{text}" for key, text in group.lines.items())
        if group.left_out:
            yield f"{indent}    and {len(group.left_out):,} more; choose one with --id"


def _is_housekeeping(step: Step) -> bool:
    return relevance_of(step.placed, step.column) == "housekeeping"
