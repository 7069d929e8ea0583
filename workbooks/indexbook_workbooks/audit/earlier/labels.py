"""Headings and row labels without the user's own words, so that `GBP hedged level` is `{} hedged level`."""

import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

BLANK = "{}"


class Label(NamedTuple):
    """`words` are what stood in the blanks of `pattern`."""

    pattern: str
    words: tuple[str, ...] = ()


class Labels:
    """Reads labels by the patterns that a record knows. A `scope` is a kind of place, such as one table's headings."""

    def __init__(self, known: dict[str, list[str]]) -> None:
        self.known = known

    def read(self, scope: str, text: str) -> Label:
        """The closest pattern, or the text itself if none fits."""
        patterns = self.known.get(scope, ())
        if text not in patterns:
            for pattern in sorted((pattern for pattern in patterns if BLANK in pattern), key=len, reverse=True):
                if match := _expression(pattern).fullmatch(text):
                    return Label(pattern, match.groups())
        return Label(text)

    def knows(self, scope: str, label: Label) -> bool:
        """Whether the release wrote such a label."""
        return label.pattern in self.known.get(scope, ())

    def may_be_fixed(self, text: str) -> bool:
        """Whether a text could be the layout's own, and so the same in every workbook."""
        return True


class NewLabels(Labels):
    """Adds each label to `known`, while recording a workbook in which the user's `words` are known."""

    def __init__(self, known: dict[str, list[str]], words: Collection[str]) -> None:
        super().__init__(known)
        spelt = [re.escape(word) for word in sorted(words, key=len, reverse=True)]
        in_names = [word.lower() for word in spelt]  # as in the sheet funding_usd
        self._words = re.compile(
            rf"(?<!\w)(?:{'|'.join(spelt)})(?!\w)|(?<=_)(?:{'|'.join(in_names)})$|(?<=row )\d+|(?<=^component_)\d+"
        )

    def read(self, scope: str, text: str) -> Label:
        """The text with the user's words blanked out."""
        label = Label(self._words.sub(BLANK, text), tuple(self._words.findall(text)))
        if not self.knows(scope, label):
            self.known.setdefault(scope, []).append(label.pattern)
        return label

    def may_be_fixed(self, text: str) -> bool:
        """A user may choose the calendar `weekdays`, but a layout may also count in it unasked."""
        return text == "weekdays" or not self._words.search(text)


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    return re.compile("(.+)".join(map(re.escape, pattern.split(BLANK))), re.DOTALL)
