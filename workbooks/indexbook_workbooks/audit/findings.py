"""What verify reports."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from indexbook_workbooks.xlsx.addresses import Area


class Finding(NamedTuple):
    """Something that is not as Indexbook left it. `place` is cells, or the name of a sheet, range or setting."""

    place: Area | str
    problem: str
    detail: str  # of the first cell, where there are several


@dataclass
class Verification:
    """A workbook passes if there are no `findings`. `unproved` says what could not be checked, in sentences."""

    findings: list[Finding] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    unproved: list[str] = field(default_factory=list)
    release: str = ""  # that built it, if it is not this one


def in_runs(findings: Iterable[Finding]) -> list[Finding]:
    """Join cells that lie under one another and have the same problem."""
    cells: list[tuple[Area, Finding]] = []
    others = []
    for finding in findings:
        if isinstance(finding.place, Area):
            cells.append((finding.place, finding))
        else:
            others.append(finding)
    sheets = {sheet: number for number, sheet in enumerate(dict.fromkeys(area.sheet for area, _ in cells))}
    runs: list[Finding] = []
    for area, finding in sorted(cells, key=lambda pair: (sheets[pair[0].sheet], pair[0].left, pair[0].top)):
        above = runs[-1].place if runs and runs[-1].problem == finding.problem else None
        if isinstance(above, Area) and above._replace(top=above.bottom + 1, bottom=area.bottom) == area:
            runs[-1] = runs[-1]._replace(place=above._replace(bottom=area.bottom))
        else:
            runs.append(finding)
    return [*others, *runs]
