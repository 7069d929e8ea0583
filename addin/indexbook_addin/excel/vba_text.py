"""Write names and text so that VBA accepts them."""

import re
from collections.abc import Iterable, Sequence

# The reserved identifiers of [MS-VBAL] 3.3.5.2, and words that are keywords in some statements.
_RESERVED = re.compile(
    r"""abs|access|addressof|alias|and|any|append|array|as|attribute|base|binary|boolean|byref|byte|byval|call|case
    |cbool|cbyte|ccur|cdate|cdbl|cdec|cdecl|cint|circle|clng|clnglng|clngptr|close|compare|const|csng|cstr|currency
    |cvar|cverr|database|date|debug|decimal|declare|def(bool|byte|cur|date|dbl|dec|int|lng|lnglng|lngptr|obj|sng|str|var)
    |dim|do|doevents|double|each|else|elseif|empty|end|endif|enum|eqv|erase|error|event|exit|explicit|false|fix|for
    |friend|function|get|global|gosub|goto|if|imp|implements|in|input|inputb|int|integer|is|lbound|len|lenb|let|lib
    |like|line|lineinput|local|lock|long|longlong|longptr|loop|lset|me|mid|midb|mod|new|next|not|nothing|null|object|on
    |open|option|optional|or|output|paramarray|preserve|print|private|property|pset|ptrsafe|public|put|raiseevent
    |random|read|redim|rem|resume|return|rset|scale|seek|select|set|sgn|shared|single|spc|static|step|stop|string|sub
    |tab|then|to|true|type|typeof|ubound|unlock|until|variant|vb_\w+|wend|while|with|withevents|write|xor""",
    re.IGNORECASE | re.VERBOSE,
)
_WIZARD_NAMES = 250  # the function wizard breaks when the names and their commas pass 254 characters
_LINE = 180  # a line may have 1,023 characters, but a statement only 25 lines


def parameter_names(names: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """The names as they are, where VBA and the wizard allow. They must differ from `taken`, in any letter case."""
    used = {name.casefold() for name in taken}
    safe = []
    for name in names:
        name = re.sub(r"^(?![A-Za-z])", "x", re.sub(r"\W", "_", name, flags=re.ASCII))
        if _RESERVED.fullmatch(name):
            name += "_"
        while name.casefold() in used:
            name += "_"
        used.add(name.casefold())
        safe.append(name)
    if len(",".join(safe)) <= _WIZARD_NAMES:
        return safe
    room = _WIZARD_NAMES // len(safe) - 3
    return [f"{name[:room]}{position:02}" for position, name in enumerate(safe, 1)]


def literal(text: str) -> str:
    """An expression in ASCII alone, since a module is stored in one code page and read in another."""
    pieces = []
    for plain, other in re.findall(r"([ -~]{1,100})|(.)", text, re.DOTALL):
        if plain:
            pieces.append('"' + plain.replace('"', '""') + '"')
        else:
            units = memoryview(other.encode("utf-16")).cast("H")[1:]
            pieces += [f"ChrW({unit})" for unit in units]
    return continued(pieces or ['""'], " &")


def continued(items: Sequence[str], separator: str = ",") -> str:
    """Items joined, over as many continued lines as they need."""
    lines = [""]
    for position, item in enumerate(items, 1):
        if lines[-1] and len(lines[-1]) + len(item) > _LINE:
            lines.append("")
        lines[-1] += item + (f"{separator} " if position < len(items) else "")
    return "_\n        ".join(lines)
