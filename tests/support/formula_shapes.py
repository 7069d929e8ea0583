"""How hard a workbook's formulas are to follow, read from its XML and not through Indexbook's own tokenizer."""

import re
import zipfile
from html import unescape

from openpyxl.formula import Tokenizer

_ADDRESS = re.compile(r"\$?[A-Z]{1,3}\$?\d+")


def distinct_formulas(path):
    """One for each sheet and shape: formulas that differ only in their addresses count once."""
    found = {}
    with zipfile.ZipFile(path) as book:
        for part in (name for name in book.namelist() if name.startswith("xl/worksheets/sheet")):
            for text in dict.fromkeys(re.findall(r"<f[^>]*>([^<]+)</f>", book.read(part).decode())):
                found.setdefault((part, _ADDRESS.sub("#", text)), text)
    return [f"={unescape(text)}" for text in found.values()]


def nesting(formula):
    deepest = level = 0
    for token in Tokenizer(formula).items:
        if token.type == "FUNC":
            level += 1 if token.subtype == "OPEN" else -1
            deepest = max(deepest, level)
    return deepest
