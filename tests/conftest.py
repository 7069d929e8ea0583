import gc
import os

import pytest

pytest.register_assert_rewrite("support")

# As in the command line: a workbook is millions of small objects, and searching them for garbage is slow.
gc.set_threshold(200_000)


def pytest_collection_finish():
    """The modules and tests live as long as the process, so the collector need not search them."""
    gc.freeze()


def pytest_sessionfinish():
    """Nor need it search the shared workbooks, which takes seconds when pytest exits."""
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI installs everything, so a skipped test there is a failed one."""
    report = yield
    if report.skipped and os.environ.get("INDEXBOOK_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skips are not allowed here: {report.longrepr}"
    return report


@pytest.fixture(scope="module")
def little_room():
    """For a whole module, through `pytestmark`, so that its shared workbooks are small too."""
    from support import books

    with books.little_room():
        yield
