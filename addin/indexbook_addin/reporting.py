"""Tell the user how a recalculation went."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import click

from indexbook.errors import Notice
from indexbook_addin.console import CHECK_FAILED, print_notices, print_table, say

if TYPE_CHECKING:
    from indexbook_workbooks.recalc.causes import ErrorCells
    from indexbook_workbooks.recalc.recalculation import Recalculation
    from indexbook_workbooks.standard.checks import Finding

strict_option = click.option("--strict", is_flag=True, help="Exit with 1 if there is any warning.")


def strict_code(notices: Iterable[Notice], strict: bool) -> int:
    """The exit code that these notices call for."""
    return CHECK_FAILED if strict and any(notice.serious for notice in notices) else 0


def report_recalculation(done: Recalculation, *, strict: bool = False) -> int:
    """Lists the error cells and the checks that are not OK. Returns the exit code."""
    from indexbook_workbooks.standard.checks import findings

    return max(report_errors(done.errors), report_checks(findings(done.package), strict=strict))


def report_errors(errors: Sequence[ErrorCells], *, as_table: bool = True) -> int:
    """Names the first, and with `as_table` prints them all. Returns the exit code."""
    import pandas as pd

    if not errors:
        return 0
    rows = [(cells.area.address(), cells.code, cells.cause) for cells in errors]
    if as_table:
        print_table(pd.DataFrame(rows, columns=["cells", "error", "cause"]))
    say(f"{sum(cells.area.height for cells in errors):,} cells hold errors. Start with {rows[0][0]}: {rows[0][2]}")
    return CHECK_FAILED


def report_checks(found: Sequence[Finding], *, strict: bool = False) -> int:
    """The failed checks, and then those that warn. Returns the exit code."""
    for finding in found:
        if finding.stops:
            say(f"Failed check {finding.message}")
    print_notices(Notice(f"check {finding.message}") for finding in found if not finding.stops)
    return CHECK_FAILED if any(finding.stops or strict for finding in found) else 0
