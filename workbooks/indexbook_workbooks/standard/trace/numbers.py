"""A step's formula as live text, with the traced day's numbers in place of its references."""

import re

from indexbook_workbooks.model.placement import Context
from indexbook_workbooks.model.range_names import MOST_NAMED_KEYS
from indexbook_workbooks.model.references import PARAMETER, ROW_NUMBER, Reference, at, parse
from indexbook_workbooks.model.units import Unit
from indexbook_workbooks.standard.trace.order import Term, subject_of, traced_sheets
from indexbook_workbooks.standard.trace.rebuilding import Rebuilder

_ARITHMETIC = {"ABS", "EXP", "IF", "LN", "MAX", "MEDIAN", "MIN", "ROUND", "SQRT"}
_SUM = re.compile(r"SUM(?:PRODUCT)?\((\{[\w.]+\[\*\]\})(?:[,*](\{[\w.]+\[\*\]\}))?\)")
_GUARDED = re.compile(r'IFERROR\((.*),(?:""|0|IF\([^()]*,NA\(\),0\))\)')  # shown without its fallback
_IF_PRESENT = re.compile(r'IF\(\{[\w.]+\}="","",(.*)\)')
_LOOKED_UP = re.compile(r"INDEX\(\{((\w+)\.\w+)\[:\]\},\{[\w.]+\}\)")
_SIGNS = {"*": " × ", "/": " ÷ ", "+": " + ", "-": " − ", "=": " = ", ",": ", "}
# Each number takes some 25 characters of a formula that must itself stay short.
_MOST_NUMBERS, _MOST_IN_ANSWER, _LONGEST_SUM = 4, 7, 90


def with_numbers(rebuilder: Rebuilder, term: Term, key: str | None) -> str | None:
    """A template for the text; None for a lookup or a long formula, which its words describe better."""
    template, is_of_name = term.template(key), subject_of(rebuilder.placement) == "id"
    if is_of_name:
        template = _for_one_name(rebuilder, template)
    if guarded := _GUARDED.fullmatch(template):
        template = guarded[1]
    sums = list(_SUM.finditer(template))
    rest = _SUM.sub("\0", template)
    references = [piece for piece in parse(rest) if isinstance(piece, Reference)]
    text = "".join(piece for piece in parse(rest) if isinstance(piece, str))
    most = _MOST_NUMBERS if term.depth and not is_of_name else _MOST_IN_ANSWER
    if any(reference.sheet == "lookup" for reference in references):  # a test that allows for rounding
        return None
    if not text or '"' in text or not set(re.findall(r"([A-Z]+)\(", text)) <= _ARITHMETIC:
        return None
    if not 0 < len(references) + len(sums) <= most or len(sums) > 1 or (sums and key is not None):
        return None
    parts = []
    for piece in parse(rest):
        if isinstance(piece, Reference):
            parts.append(_number(rebuilder, piece, term, key))
            continue
        for number, stretch in enumerate(piece.split("\0")):
            if number:
                terms = _terms(rebuilder, term, [group for group in sums[0].groups() if group])
                parts.append(terms if rest == "\0" else f'"("&{terms}&")"')
            if stretch:
                parts.append('"' + re.sub(r"(?<![<>])=|[-*/+,]", lambda sign: _SIGNS[sign[0]], stretch) + '"')
    if None in parts:
        return None
    joined = "&".join(filter(None, ['"= "', *parts])).replace('"&"', "")
    if is_of_name and _IF_PRESENT.fullmatch(term.template(key)):
        return f'IFERROR(IF({{rebuilt}}="","",{joined}),"")'
    # The first row is given, not calculated, and a step that does not apply has no numbers.
    return (
        f'IFERROR(IF({rebuilder.row(term.placed)}=1,"",{joined}),"")' if term.column.first else f'IFERROR({joined},"")'
    )


def is_written_out(text: str | None) -> bool:
    """Whether what `with_numbers` gave lists the terms of a sum, and so may need a second line."""
    return "{trace_rows." in (text or "")


def _for_one_name(rebuilder: Rebuilder, template: str) -> str:
    """Without the test for a name that is out, and with what is looked up for its group as a step of Trace."""
    if present := _IF_PRESENT.fullmatch(template):
        template = present[1]
    traced = traced_sheets(rebuilder.placement)
    return _LOOKED_UP.sub(lambda found: f"{{{found[1]}}}" if found[2] in traced else found[0], template)


def _number(rebuilder: Rebuilder, reference: Reference, term: Term, key: str | None) -> str | None:
    if reference.sheet in (PARAMETER, ROW_NUMBER):
        return rebuilder.reference(reference, term, key)
    placed, _ = rebuilder.placement.target(reference, Context(term.placed, key))
    declared = {item.name: item.unit for item in placed.sheet.cells} | {c.name: c.unit for c in placed.sheet.columns}
    unit = declared[reference.name]
    cell = rebuilder.reference(reference, term, key)
    if reference.all_keys or ":" in reference.rows or "yy" in unit.format or "(" in cell:
        return None
    return f"ROUND({cell},{_places(unit)})"


def _places(unit: Unit) -> int:
    """Two more than the workings show, so that the arithmetic can be checked on a calculator."""
    shown = len(unit.format.split(";")[0].partition(".")[2].rstrip("%"))
    return 8 if unit.format == "General" else shown + (4 if "%" in unit.format else 2)


def _terms(rebuilder: Rebuilder, term: Term, rows: list[str]) -> str | None:
    """A sum over a block, written out until it gets long. Terms that are zero but for the last bits are left out."""
    references = [
        piece._replace(all_keys=False) for row in rows for piece in parse(row) if isinstance(piece, Reference)
    ]
    placed, _ = rebuilder.placement.target(references[0]._replace(all_keys=True), Context(term.placed))
    keys = list(placed.columns[references[0].name].keys)
    if len(keys) > MOST_NAMED_KEYS:
        return f'"the sum of {len(keys):,} terms"'
    name = f"{term.name.replace('.', '_')}_terms"
    formulas, so_far = [], '""'
    for key in keys:
        numbers = [_number(rebuilder, reference, term, key) for reference in references]
        if None in numbers:
            return None
        product = "*".join(f"N({rebuilder.reference(reference, term, key)})" for reference in references)
        added = f'IF(LEN({so_far})>{_LONGEST_SUM},"…",' + '&" × "&'.join(filter(None, numbers)) + ")"
        formulas.append(f'{so_far}&IF(OR(ROUND({product},12)=0,RIGHT({so_far})="…"),""," + "&{added})')
        so_far = f"{{trace_rows.{name}{at(key)}[first]}}"
    rebuilder.side_by_side(name, f"{term.column.heading}, written out", keys, formulas)
    return f"MID({so_far},4,{2 * _LONGEST_SUM})"
