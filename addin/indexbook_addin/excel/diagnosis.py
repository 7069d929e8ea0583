"""One line of what `indexbook addin doctor` prints."""

from typing import NamedTuple


class Diagnosis(NamedTuple):
    """What was looked at, what was found, and what to do. There is no fix if all is well."""

    subject: str
    finding: str
    fix: str = ""
