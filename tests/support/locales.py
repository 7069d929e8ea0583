"""Find what a spreadsheet program would read differently in another country."""

import html
import re

from indexbook_workbooks.xlsx.tokens import tokenize

# In cells, conditional formats, validations and defined names.
_FORMULA = re.compile(rb"<(?:f|formula[12]?|definedName)(?: [^>]*)?>([^<]+)<")
_WITHOUT_DIGITS = bytes.maketrans(b"123456789", b"000000000")
_COMPARISON = r"\s*(?:<>|[<>]?=?)\s*"
_TEXTS = {
    "a number in quotes is read with the local decimal mark": rf"{_COMPARISON}[-+]?\d*[.,]\d+(?:E[-+]?\d+)?%?",
    "a date in quotes is read in the local order": rf"{_COMPARISON}\d+([-/.])\d+\1\d+",
    "TRUE, FALSE and errors have local names": rf"{_COMPARISON}(?:TRUE|FALSE|#N/A|#VALUE!|#NUM!|#REF!|#NAME\?)",
}
_LOCAL_FUNCTIONS = {"DATEVALUE", "TIMEVALUE", "DOLLAR", "CELL", "INFO", "INDIRECT"}
# Letters for days and years, and both separators, differ between countries.
_UNIVERSAL_FORMAT = re.compile(r'"[0#%+;\- ]+"')


def split_arguments(formula, start):
    """The arguments of the call whose opening bracket ends at `start`, and where that call ends."""
    arguments, depth, begin, position = [], 0, start, start
    for token in tokenize(formula[start:]):
        position += len(token.text)
        if depth == 0 and token.text in (",", ")"):
            arguments.append(formula[begin : position - 1].strip())
            begin = position
            if token.text == ")":
                return ([] if arguments == [""] else arguments), position
        depth += (token.kind == "call" or token.text in ("(", "{")) - (token.text in (")", "}"))
    return [*arguments, formula[begin:]], len(formula)


def local_readings(formula):
    """Why the formula's result depends on the locale. Empty if it does not."""
    reasons, position = [], 0
    for token in tokenize(formula):
        position += len(token.text)
        if token.kind == "text":
            reasons += [why for why, text in _TEXTS.items() if re.fullmatch(text, token.text[1:-1], re.IGNORECASE)]
        elif token.kind == "call" and token.function in _LOCAL_FUNCTIONS:
            reasons.append(f"{token.function} reads or gives local text")
        elif token.kind == "call" and token.function == "TEXT":
            code = split_arguments(formula, position)[0][-1]
            if not _UNIVERSAL_FORMAT.fullmatch(code):
                reasons.append("TEXT's format is read in the local language")
    return reasons


def assert_no_formula_depends_on_the_locale(package):
    shapes = {}  # one formula of each shape, since most differ only in their rows
    for name, part in package.parts.items():
        if name.endswith(".xml"):
            shapes |= {text.translate(_WITHOUT_DIGITS): text for text in _FORMULA.findall(part)}
    assert shapes, "the workbook has no formulas"
    formulas = (html.unescape(text.decode()) for text in shapes.values())
    found = [f"{why}: {formula}" for formula in formulas for why in local_readings(formula)]
    assert not found, "\n".join(found[:10])
