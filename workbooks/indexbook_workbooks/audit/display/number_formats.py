"""Whether a number format can show something other than the cell's value."""

import re
from functools import cache
from typing import NamedTuple

_PIECE = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general|e[-+]|am/pm|.', re.DOTALL)
_READABLE_COLOURS = ("[red]", "[blue]", "[black]", "[green]", "[magenta]")
# LibreOffice gives a logical value such a format, in the language of the user's region.
_TRUE_AND_FALSE = (
    ("true", "false"), ("wahr", "falsch"), ("vrai", "faux"), ("vero", "falso"), ("verdadero", "falso"),
    ("verdadeiro", "falso"), ("waar", "onwaar"), ("sant", "falskt"), ("prawda", "fałsz"),
)  # fmt: skip
_LOGICAL_FORMATS = {f'"{true}";"{true}";"{false}"' for true, false in _TRUE_AND_FALSE}


class _Section(NamedTuple):
    """One of a format's parts for positive numbers, negative numbers, zero and text."""

    codes: str  # what stands for the value, with ~ wherever other text interrupts it
    text: str  # what is shown as it is written
    brackets: tuple[str, ...]

    @property
    def is_date(self) -> bool:
        return bool(re.search("[ymdhs]", self.codes))

    @property
    def decimals(self) -> int:
        shown = re.search(r"\.([0#?]*)", self.codes)
        return (len(shown[1]) if shown else 0) + 2 * self.codes.count("%")


@cache
def misleading(code: str, generated: str = "General") -> str:
    """How a format misleads, as the end of a sentence, or "" if it does not.

    More decimals, a currency sign or another order of day and month are matters of taste.
    """
    if code.lower() in _LOGICAL_FORMATS:
        return ""
    ours = dict(enumerate(_sections(generated)))
    changed = {number: section for number, section in enumerate(_sections(code)) if section != ours.get(number)}
    faults = (_fault(section, number) for number, section in changed.items())
    return next(filter(None, faults), "") or _loss([changed[number] for number in (0, 1) if number in changed], ours[0])


def _sections(code: str) -> list[_Section]:
    sections = [_Section("", "", ())]
    for piece in _PIECE.findall(code.lower()):
        codes, text, brackets = sections[-1]
        if piece == ";":
            sections.append(_Section("", "", ()))
        elif piece.startswith("[$"):  # a currency sign, then a locale
            sections[-1] = _Section(codes, text + piece[2:-1].split("-")[0], brackets)
        elif piece.startswith("["):
            sections[-1] = _Section(codes, text, (*brackets, piece))
        elif piece in ("general", "e+", "e-", "am/pm") or piece in "0#?.,%@ymdhs/":
            sections[-1] = _Section(codes + {"general": "G", "am/pm": "h"}.get(piece, piece), text, brackets)
        elif not piece.startswith("_"):
            sections[-1] = _Section(f"{codes}~", text + piece.strip('"\\*'), brackets)
    # After an empty section for zero, LibreOffice adds an empty one for text.
    return sections[:3] if sections[2:] == [_Section("", "", ())] * 2 else sections


def _fault(section: _Section, number: int) -> str:
    codes, text = section.codes.strip("~"), section.text
    shows_value = section.is_date or re.search("[0#?G@]", codes)
    is_plain_zero = number == 2 and not text.strip(" -–—$€£¥")
    if re.search(r"\d|%", text) or (not shows_value and text.strip() and not is_plain_zero):
        return f"shows {text.strip()!r}, whatever the cell holds"
    if not shows_value and not is_plain_zero:
        return "shows nothing"
    if any(bracket not in _READABLE_COLOURS for bracket in section.brackets):
        return "has a condition or a colour that can hide the value"
    if section.is_date or "@" in codes:
        return "adds words to the cell's text" if re.search(r"\w", text) and "@" in codes else ""
    if re.search(r"[0#?],+(?![0#?,])|%.*%|[0#?.]~+[0#?.]|%~*[0#?]", codes):
        return "shows the number on another scale"
    looks_negative = re.search("[-−(]", text)
    if (number == 0 and looks_negative) or (number == 1 and not looks_negative and not section.brackets):
        return "shows the wrong sign"
    return ""


def _loss(sections: list[_Section], generated: _Section) -> str:
    if not generated.is_date and not re.search("[0#]", generated.codes):
        return ""  # some programs give a General cell the format of whatever its formula reads
    for section in (section for section in sections if "@" not in section.codes):
        if generated.is_date:
            if any(part in generated.codes and part not in section.codes for part in "ymd"):
                return "does not show the whole date"
        elif section.is_date:
            return "shows a number as a date"
        elif "G" not in section.codes and "e" not in generated.codes and section.decimals < generated.decimals:
            return "rounds the number further than Indexbook does"
    return ""
