"""Rewrite formulas that apply a one-value function to an array, as in SUMPRODUCT(ABS(A1:A9)).

Excel applies the function to each element. The engine takes the first element, or none, without a word. Its
LOOKUP also stumbles over the errors and empty cells that Excel's passes by, so that is replaced too.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from indexbook_workbooks.xlsx.addresses import parse_area
from indexbook_workbooks.xlsx.formula_text import QUOTED_NAME, STRING, split_arguments

EACH, LOOKUP, MMULT = "IXEACH", "IXLOOKUP", "IXMMULT"
_ONE_VALUE = """
    ABS CEILING CHAR CODE CONCATENATE COS DATE DATEVALUE DAY DAYS EXACT EXP FIND FLOOR INT ISBLANK ISERR ISERROR
    ISLOGICAL ISNA ISNONTEXT ISNUMBER ISTEXT LEFT LEN LN LOG LOG10 LOWER MID MOD MONTH NOT POWER PROPER REPLACE REPT
    RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SIGN SIN SQRT SUBSTITUTE TEXT TRIM TRUNC UPPER VALUE WEEKDAY YEAR
"""
# For each function, whether the argument at a position (from 0) is a single value.
_TAKES_ONE_VALUE: dict[str, Callable[[int], bool]] = {
    **dict.fromkeys(_ONE_VALUE.split(), lambda position: True),
    **dict.fromkeys(["MATCH", "LOOKUP"], lambda position: position == 0),
    **dict.fromkeys(["COUNTIF", "SUMIF", "AVERAGEIF", "LARGE", "SMALL"], lambda position: position == 1),
    **dict.fromkeys(["SUMIFS", "AVERAGEIFS"], lambda position: position > 0 and position % 2 == 0),
    "COUNTIFS": lambda position: position % 2 == 1,
}
_PASS_ARRAYS_ON = ("", "IF", "IFERROR", "IFNA", "CHOOSE", "TRANSPOSE", "MMULT")
_ARRAY_CONTEXTS = ("SUMPRODUCT(", "LOOKUP(", "MMULT(", "MATCH(2,1/", ",0),0)", ",),0)")
_REFERENCE = rf"(?:{QUOTED_NAME}!)?[\w$.!]+"
_TOKEN = re.compile(
    rf"{STRING}|\{{[^}}]*\}}|(?P<call>[\w.]*)\(|(?P<operand>{_REFERENCE}(?::\$?[A-Z]*\$?\d*(?![\w(]))?)|.", re.DOTALL
)
_ROW_NUMBER = re.compile(r"(\d(?<=[A-Z]\d)\d*+)\b(?![(!'])")  # begins at a digit, which is much the quicker search
_FIRST_STAND_IN = 8_000_000  # above any row number
_STAND_IN = re.compile(r"8(?<=[A-Z]8)\d{6}\b")


def lifted(formula: str, is_array_formula: bool, range_names: frozenset[str]) -> str:
    """`range_names` are the folded defined names that stand for more than one cell."""
    if not (is_array_formula or any(map(formula.upper().__contains__, _ARRAY_CONTEXTS))):
        return formula
    # A formula filled down a column differs only in its row numbers, so its shape is rewritten once.
    pieces = _ROW_NUMBER.split(formula)
    rows, pieces[1::2] = pieces[1::2], map(str, range(_FIRST_STAND_IN, _FIRST_STAND_IN + len(pieces) // 2))
    shape = "".join(pieces)
    rewritten = _expression(shape, range_names, as_value=is_array_formula)[0]
    return formula if rewritten == shape else _STAND_IN.sub(lambda m: rows[int(m[0]) - _FIRST_STAND_IN], rewritten)


@lru_cache(maxsize=1 << 17)
def _expression(text: str, range_names: frozenset[str], *, as_value: bool) -> tuple[str, bool]:
    """The rewritten text, and whether it gives an array."""
    pieces: list[str] = []
    spans: list[int] = []  # pieces such as INDEX(..):INDEX(..)
    is_array, position = False, 0
    while match := _TOKEN.match(text, position):
        piece, position = match[0], match.end()
        if match["call"] is not None:
            arguments, position = split_arguments(text, position)
            piece, gives_array = _call(match["call"], arguments, range_names)
            is_array |= gives_array
        elif match["operand"]:
            is_array |= ":" in piece.rpartition("!")[2] or piece.casefold() in range_names
        is_array |= piece == ":" or piece.startswith("{")
        if pieces[-1:] == [":"]:
            pieces[-2:] = [f"{pieces[-2]}:{piece}"]
            spans.append(len(pieces) - 1)
        else:
            pieces.append(piece)
    for number in spans if as_value or len(pieces) > 1 else ():
        pieces[number] = f"INDEX({pieces[number]},0,0)"  # the engine cannot otherwise calculate with a span
    return "".join(pieces), is_array


def _call(spelt: str, texts: list[str], range_names: frozenset[str]) -> tuple[str, bool]:
    name = spelt.upper()
    takes_one = _TAKES_ONE_VALUE.get(name, lambda position: False)
    done = [_expression(text, range_names, as_value=takes_one(n)) for n, text in enumerate(texts)]
    arguments = ",".join(text for text, _ in done)
    if any(is_array and takes_one(n) for n, (_, is_array) in enumerate(done)):
        roles = "".join("e" if takes_one(n) else "w" for n in range(len(done)))  # each element, or the whole
        values = ",".join(_expression(text, range_names, as_value=True)[0] for text in texts)
        return f'{EACH}("{name}","{roles}",{values})', True
    searches_calculated = name == "MATCH" and len(texts) == 2 and texts[1].startswith("1/")
    if name == "LOOKUP" or searches_calculated:
        values = ",".join(_expression(text, range_names, as_value=True)[0] for text in texts)
        return f'{LOOKUP}("{name}",{values})', False
    if name == "MMULT":  # the engine has none
        return f"{MMULT}({','.join(_expression(text, range_names, as_value=True)[0] for text in texts)})", True
    has_array = any(is_array for _, is_array in done)
    if name == "ROW" and has_array:
        return f"SEQUENCE(ROWS({arguments}),1,ROW({arguments}))", True
    if name == "COLUMN" and has_array:
        if area := parse_area(arguments):  # spares the engine a link to each of its cells
            return f"SEQUENCE(1,{area.width},{area.left})", True
        return f"SEQUENCE(1,COLUMNS({arguments}),COLUMN({arguments}))", True
    whole_row = name == "INDEX" and any(text in ("", "0") for text in texts[1:])
    return f"{spelt}({arguments})", whole_row or name.startswith("IX_") or (has_array and name in _PASS_ARRAYS_ON)
