"""The templates: each job's workbook on its invented sample, in both editions."""

from dataclasses import dataclass

from indexbook.indices.job import Job
from indexbook.indices.registry import all_jobs, load
from indexbook_workbooks.building import build
from indexbook_workbooks.model.sheets import Edition
from indexbook_workbooks.recalc.recalculation import Recalculation


@dataclass(frozen=True)
class Template:
    job: Job
    edition: Edition

    @property
    def name(self) -> str:
        return (
            self.job.methodology
            + "-proposal" * (self.job.purpose == "selection")
            + "-plain" * (self.edition == "plain")
        )

    @property
    def file_name(self) -> str:
        return f"{self.name}.xlsx"

    def build(self) -> Recalculation:
        return build(*load(self.job.sample(), self.job.purpose), self.edition)[1]


def templates() -> list[Template]:
    editions: tuple[Edition, ...] = ("addin", "plain")
    return [Template(job, edition) for job in all_jobs() for edition in editions]
