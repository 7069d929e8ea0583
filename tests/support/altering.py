"""Alter a workbook as a user, or another program, would."""

import io
import re

import openpyxl
from openpyxl.worksheet.formula import ArrayFormula


def edited(content, change):
    """The file after `change` has had it in openpyxl, which drops every stored value."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    change(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def without_results(package):
    """A copy in which no formula has a stored value. An array keeps those beyond its first cell."""
    bare = package.copy()
    for part in bare.sheet_parts.values():
        formula = rb'(<c r="\w+"(?: s="\d+")?)[^>]*>(<f[^>]*(?:/>|>[^<]*</f>))(?:<v>[^<]*</v>|<v ?/>)'
        bare.parts[part] = re.sub(formula, rb"\1>\2", bare.parts[part])
        assert not re.search(rb"(</f>|<f[^>]*/>)<v", bare.parts[part]), part
    return bare


def put(sheet, address, value):
    return lambda book: book[sheet].__setitem__(address, value)


def reword(cell, old, new):
    """Replace text in an openpyxl cell's formula."""
    array = cell.value if isinstance(cell.value, ArrayFormula) else None
    text = array.text if array else cell.value
    assert old in text, text
    cell.value = ArrayFormula(array.ref, text.replace(old, new)) if array else text.replace(old, new)


def listed(findings):
    """Each finding's place as text, and its problem."""
    return [(place if isinstance(place, str) else place.address(), problem) for place, problem, _ in findings]
