"""Tell the user how a recalculation went."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from indexbook.errors import Notice
from indexbook_addin.console import CHECK_FAILED, print_notices, print_table, say

if TYPE_CHECKING:
    from indexbook_workbooks.recalc.recalculation import Recalculation

strict_option = click.option("--strict", is_flag=True, help="Exit with 1 if there is any warning.")


def strict_code(notices: Iterable[Notice], strict: bool) -> int:
    return CHECK_FAILED if strict and any(notice.serious for notice in notices) else 0


def report_recalculation(done: Recalculation, *, strict: bool = False) -> int:
    """Lists the error cells and the checks that are not OK. Returns the exit code."""
    import pandas as pd

    from indexbook_workbooks.standard.checks import findings

    if done.errors:
        rows = [(cells.area.address(), cells.code, cells.cause) for cells in done.errors]
        print_table(pd.DataFrame(rows, columns=["cells", "error", "cause"]))
        count = sum(cells.area.height for cells in done.errors)
        say(f"{count:,} cells hold errors. Start with {rows[0][0]}: {rows[0][2]}")
    found = findings(done.package)
    for finding in found:
        if finding.stops:
            say(f"Failed check {finding.message}")
    print_notices(Notice(f"check {finding.message}") for finding in found if not finding.stops)
    return CHECK_FAILED if done.errors or any(finding.stops or strict for finding in found) else 0
