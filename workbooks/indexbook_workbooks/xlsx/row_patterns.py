"""Most rows of a large sheet repeat the row above but for values and row numbers, and so need no taking apart."""

import re
from typing import NamedTuple

_NUMBERS = re.compile("([1-9][0-9]*)")
_VALUE = "\0"
_STAND_INS = "\1\2\3\4\5\6\7\10"  # for row numbers. XML cannot hold these characters.


def split_values(xml: str) -> tuple[str, list[str]]:
    """A row's XML without its stored values, and the text of each of those."""
    pieces = xml.replace("</v>", "<v>").split("<v>")
    return _VALUE.join(pieces[::2]), pieces[1::2]


class RowPattern(NamedTuple):
    """A row's XML without its values, and with a stand-in for each number that goes up with the row."""

    text: str
    offsets: tuple[int, ...]

    def at(self, row: int) -> str:
        """What `split_values` gives for a row that follows the pattern."""
        text = self.text
        for stand_in, offset in zip(_STAND_INS, self.offsets, strict=False):
            text = text.replace(stand_in, str(row + offset))
        return text


def pattern_of(above: str, below: str, row: int) -> RowPattern | None:
    """What two rows without their values have in common, if only row numbers differ. `row` is the lower one."""
    if "<is>" in below or re.search("<v(?! ?/>)", below):  # a value that `split_values` does not take out
        return None
    upper, lower = _NUMBERS.split(above), _NUMBERS.split(below)
    if upper[::2] != lower[::2]:
        return None
    stand_ins: dict[int, str] = {}
    for position in range(1, len(lower), 2):
        if upper[position] == lower[position]:
            continue
        number = int(lower[position])
        if number != int(upper[position]) + 1 or not lower[position - 1][-1:].isalpha():
            return None
        if number - row not in stand_ins:
            if len(stand_ins) == len(_STAND_INS):
                return None
            stand_ins[number - row] = _STAND_INS[len(stand_ins)]
        lower[position] = stand_ins[number - row]
    return RowPattern("".join(lower), tuple(stand_ins))
