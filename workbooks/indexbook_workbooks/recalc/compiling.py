"""Turn a formula's tree into a function of its row, once for all the rows that it fills.

Every function, name and reference in the text is resolved here, in branches that are never taken too. So whatever
is not known to agree with Excel raises UnsureError before anything is calculated, and IFERROR cannot hide it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from indexbook_workbooks.recalc import steps
from indexbook_workbooks.recalc.arrays import Array, Operand, Value
from indexbook_workbooks.recalc.book import Book
from indexbook_workbooks.recalc.branches import BRANCHING, branching
from indexbook_workbooks.recalc.cells import Calculate
from indexbook_workbooks.recalc.functions import FUNCTIONS
from indexbook_workbooks.recalc.functions.declaring import ARRAY, CELLS, OPTIONAL, PLACE, TERM, Takes
from indexbook_workbooks.recalc.operators import FINAL_OPERATORS, OPERATORS
from indexbook_workbooks.recalc.references import References, Span
from indexbook_workbooks.recalc.steps import Step
from indexbook_workbooks.recalc.syntax import BRACKETS, DEEPEST, NEGATION, Call, Constant, Node, parse
from indexbook_workbooks.recalc.values import UnsureError, doubt
from indexbook_workbooks.xlsx.addresses import Area
from indexbook_workbooks.xlsx.shapes import FormulaRun

_MOST_NODES = 20_000  # names that use names can multiply a formula's size
_LEFT_OUT = Constant(None)
_GIVE_PLACES = ("INDEX", "OFFSET", "XLOOKUP", ":")


@dataclass
class Compiler:
    """For one run of formulas. `call_ours` runs an IX_ function, given its name, the row and the arguments."""

    book: Book
    references: References
    formula: FormulaRun
    call_ours: Callable[[str, int, list[Value]], Value]
    deepest: int = 0
    _depth: int = 0
    _nodes: int = 0
    _names: int = 0  # how many names are being written out
    _found: list[list[Operand]] = field(default_factory=list)  # the values of the calls that do not move

    def compiled(self) -> Calculate:
        """The formula."""
        node, arrays = parse(self.formula.shape.text), self.formula.is_array
        if isinstance(node, Call) and node.name in FINAL_OPERATORS:
            left, right = (self._step(side, arrays) for side in node.arguments)
            self.deepest += 1
            return steps.operation(FINAL_OPERATORS[node.name], left, right).value
        return self._step(node, arrays).value

    def _step(self, node: Node, arrays: bool, *, keeps_place: bool = False) -> Step:
        """With `arrays`, a range counts as an array where one value is due. With `keeps_place` it stays a range."""
        self._depth, self._nodes = self._depth + 1, self._nodes + 1
        self.deepest = max(self.deepest, self._depth)
        if self._depth > DEEPEST or self._nodes > _MOST_NODES:
            raise UnsureError("is too long, or uses a name that is defined by itself")
        if isinstance(node, Constant):
            step = steps.constant(node.value)
        elif isinstance(node, Call):
            first_part = len(self._found)
            step = self._call(node, arrays, keeps_place)
            if not step.moves and self.formula.area.height > 1 and not self.formula.is_block:
                parts, self._found[first_part:] = self._found[first_part:], [[]]
                step = steps.once(step, self._found[-1], parts)
        else:
            found = self.references.resolve(node, self.formula.area, self.formula.shape.row, in_name=self._names > 0)
            if isinstance(found, Span):
                step = steps.one_cell(self.book, found) if found.is_one_cell and not keeps_place else steps.place(found)
            else:  # Excel calculates a name's formula as an array formula
                self._names += 1
                step = self._step(
                    found, arrays or isinstance(found, Call), keeps_place=keeps_place or isinstance(found, Call)
                )
                self._names -= 1
        self._depth -= 1
        return step if keeps_place else steps.followed(self.book, step, self.formula.area, arrays=arrays)

    def _call(self, node: Call, arrays: bool, keeps_place: bool) -> Step:
        name, arguments = node
        if name == BRACKETS:
            return self._step(arguments[0], arrays, keeps_place=keeps_place)
        if name in (NEGATION, "%"):
            name, arguments = (
                ("*", (*arguments, Constant(-1.0))) if name == NEGATION else ("/", (*arguments, Constant(100.0)))
            )
        if name in OPERATORS:
            return steps.operation(OPERATORS[name], self._step(arguments[0], arrays), self._step(arguments[1], arrays))
        if name in BRANCHING and arguments:
            rest = [Constant(0.0) if branch == _LEFT_OUT else branch for branch in arguments[1:]]
            rest += [Constant(False)] if name == "IF" and len(rest) == 1 else []
            branches = [self._step(branch, arrays, keeps_place=keeps_place) for branch in rest]
            as_value = partial(steps.followed, self.book, home=self.formula.area, arrays=True)
            first = self._step(arguments[0], arrays)
            return branching(name, first, branches, as_value, is_array_formula=self.formula.is_array)
        if name in ("ROW", "COLUMN") and not arguments:
            return self._own_position(name)
        if name.startswith("IX_"):
            given = [self._step(argument, True).value for argument in arguments]
            return Step(lambda row: self.call_ours(name, row, [argument(row) for argument in given]), moves=True)
        if name not in FUNCTIONS:
            raise UnsureError(f"uses {name}")
        takes = FUNCTIONS[name].taken(len(arguments))
        parts = [self._argument(argument, kind, arrays) for argument, kind in zip(arguments, takes, strict=True)]
        apply = FUNCTIONS[name].bound(len(takes))
        if name == "INDEX" and not keeps_place and isinstance(parts[0].fixed, Area):
            return steps.indexed_cell(self.book, parts[0].fixed, parts[1:], apply)
        step = steps.application(apply, parts, may_be_place=name in _GIVE_PLACES)
        needs_array_entry = (
            not self.formula.is_array if name == "TRANSPOSE" else name in ("ROW", "COLUMN") and not arrays
        )
        return _without_arrays(name, step) if needs_array_entry else step

    def _argument(self, node: Node, kind: Takes, arrays: bool) -> Step:
        if kind is PLACE:
            return self._step(node, True, keeps_place=True)
        if kind is ARRAY:
            return steps.as_cells(self._step(node, True, keeps_place=True), self.book.array)
        if kind is TERM:
            return steps.as_term(self.book, self._step(node, arrays, keeps_place=True))
        if kind is CELLS:
            return steps.as_cells(self._step(node, arrays, keeps_place=True), self.book.cut_array)
        step = self._step(node, arrays)
        if kind is OPTIONAL and node != _LEFT_OUT:
            return step._replace(run=lambda row: 0.0 if (value := step.run(row)) is None else value)
        return step

    def _own_position(self, name: str) -> Step:
        if self.formula.is_dynamic and self.formula.is_block:
            raise UnsureError(f"uses {name}() in a formula that spills")
        if self.formula.is_block:
            return steps.constant(FUNCTIONS[name].bound(1)([self.formula.area]))
        return Step(float, moves=True) if name == "ROW" else steps.constant(float(self.formula.area.left))


def _without_arrays(name: str, step: Step) -> Step:
    run = step.run

    def checked(row: int) -> Operand:
        if type(value := run(row)) is Array:
            doubt(f"gives {name} a range, and is not an array formula")
        return value

    return step._replace(run=checked)
