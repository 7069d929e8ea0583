import pytest

from indexbook.indices.job import Job
from support.daily import recorded_book


@pytest.fixture
def book(tmp_path):
    """The workbook of `three_etfs`, as `new` wrote it."""
    (tmp_path / "index.xlsx").write_bytes(recorded_book())
    return tmp_path / "index.xlsx"


@pytest.fixture
def job_runs(monkeypatch):
    """Grows by one whenever a job runs."""
    runs, run = [], Job.run
    monkeypatch.setattr(Job, "run", lambda job, inputs: runs.append(job) or run(job, inputs))
    return runs
