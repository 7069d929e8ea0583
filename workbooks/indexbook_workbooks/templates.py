"""The templates: Getting started, and each job's workbook on its invented sample, in both editions."""

from dataclasses import dataclass, replace

from indexbook.indices.job import Job
from indexbook.indices.registry import all_jobs, load
from indexbook.inputs.reading.workbook import GETTING_STARTED
from indexbook_workbooks.building import build
from indexbook_workbooks.getting_started import book as getting_started
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.recalc.recalculation import Recalculation

# Nobody keeps invented data up to date for a year, and a year of spare rows would be most of each file.
ROOM_DAYS = 31


@dataclass(frozen=True)
class Template:
    """One edition of an index's workbook, or of its proposal."""

    job: Job
    edition: Edition

    @property
    def name(self) -> str:
        """As in `multifactor-proposal-plain`."""
        purpose = "-proposal" if self.job.purpose == "selection" else ""
        edition = "-plain" if self.edition == "plain" else ""
        return f"{self.job.methodology}{purpose}{edition}"

    @property
    def file_name(self) -> str:
        """The name under which `demo` writes it."""
        return f"{self.name}.xlsx"

    def build(self) -> Recalculation:
        """The workbook, with its values."""
        job, inputs = load(self.job.sample(), self.job.purpose)
        return build(job, replace(inputs, room_days=ROOM_DAYS), self.edition)[1]


class GettingStarted:
    """The one template that holds no index, and so has no job."""

    name = GETTING_STARTED
    file_name = f"{name}.xlsx"
    edition: Edition = "addin"

    def build(self) -> Recalculation:
        """The workbook, with its values."""
        return getting_started.build()


def templates() -> list[Template]:
    """Those that hold an index or a proposal."""
    editions: tuple[Edition, ...] = ("addin", "plain")
    return [Template(job, edition) for job in all_jobs() for edition in editions]


def all_templates() -> list[GettingStarted | Template]:
    """In the order of `demo` and the ribbon."""
    return [GettingStarted(), *templates()]
