"""Build workbooks, edit them as a user would, recalculate them and read them back."""

import io
from contextlib import contextmanager

import numpy as np
import openpyxl
import pandas as pd
import pytest

import indexbook
from indexbook.indices.registry import load
from indexbook_workbooks import building
from indexbook_workbooks.model.sheets import LOOKUPS_TAB
from indexbook_workbooks.recalc.evaluation import Evaluation
from indexbook_workbooks.recalc.recalculation import recalculate
from indexbook_workbooks.standard import chart_data, room
from indexbook_workbooks.standard.checks import findings
from indexbook_workbooks.xlsx.package import Package

EDITIONS = ("addin", "plain")


@contextmanager
def little_room(days=25):
    """Less than the usual year of spare rows, which keeps a small workbook quick."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(room, "DAYS", days)
        patch.setattr(chart_data, "POINTS", 10)
        yield


def build(source, edition):
    """A built workbook: `.package`, `.errors` and `.calls`."""
    return building.build(*load(source), edition)[1]


class Editing:
    """A workbook opened with openpyxl, which drops every stored value when it saves."""

    def __init__(self, built):
        self.book = openpyxl.load_workbook(io.BytesIO(built.package.content()))

    def set_parameter(self, name, value):
        next(row for row in self.book["parameters"].iter_rows() if row[0].value == name)[1].value = value

    def cell(self, sheet, column, **where):
        """The cell under a header, in the first row whose other columns have these values."""
        header, *rows = self.book[sheet].iter_rows()
        names = [cell.value for cell in header]
        wanted = {names.index(name): _comparable(value) for name, value in where.items()}
        found = next(row for row in rows if all(_comparable(row[n].value) == value for n, value in wanted.items()))
        return found[names.index(column)]

    def append(self, sheet, frame):
        """Paste rows under the last one in use."""
        page = self.book[sheet]
        names = [cell.value for cell in page[1]]
        top = 1 + sum(cell.value is not None for cell in page["A"])
        for row, cells in enumerate(frame.to_dict("records"), top):
            for name, value in cells.items():
                is_date = name.endswith("date")
                page.cell(
                    row, names.index(name) + 1, None if pd.isna(value) else pd.Timestamp(value) if is_date else value
                )

    def content(self):
        buffer = io.BytesIO()
        self.book.save(buffer)
        return buffer.getvalue()

    def recalculated(self):
        return recalculate(Package(self.content()))


def _comparable(value):
    return value.strftime("%Y-%m-%d") if hasattr(value, "strftime") else value


def approximately(grid):
    return [[pytest.approx(cell, rel=1e-9) if type(cell) is float else cell for cell in row] for row in grid]


def results(package):
    """The rows in use of the defined name `results`."""
    header, *cells = package.values(package.area("results"))
    frame = pd.DataFrame([row for row in cells if row[0] not in ("", None)], columns=header)
    if "date" in frame:
        frame["date"] = pd.Timestamp("1899-12-30") + pd.to_timedelta(frame["date"], unit="D")
    return frame


def failed_checks(package):
    return [finding.message for finding in findings(package) if finding.stops]


def warned_checks(package):
    return [finding.message for finding in findings(package) if not finding.stops]


def assert_same_results(actual, expected, tolerance=1e-10):
    """A solver's weights, which differ a little between machines, get an absolute allowance too."""
    allowance = 1e-8 if "refined_weight" in expected else 1e-12
    assert list(actual.columns) == list(expected.columns)
    assert len(actual) == len(expected)
    for name in expected.columns:
        if expected[name].dtype.kind == "f":
            numbers = [np.nan if cell in ("", None) else cell for cell in actual[name]]
            np.testing.assert_allclose(
                numbers, expected[name], rtol=tolerance, atol=allowance if name == "weight" else 1e-12, err_msg=name
            )
        else:
            assert list(actual[name]) == list(expected[name]), name


def assert_matches_engine(done, source):
    """No error cell, no failed check, and the results that `calc` gives for `source`."""
    assert done.errors[:3] == []
    assert done.kept[:3] == []
    assert failed_checks(done.package) == []
    assert_same_results(results(done.package), indexbook.calculate(source))


def assert_trace_agrees(package, choices):
    """Choose each date (as a serial number) or id on a calculated workbook's Trace in turn; no step may differ."""
    package, steps = package.copy(), package.area("trace_agrees")._replace(left=1)
    for choice in choices:
        package.sheet("Trace").put(4, 1, choice)
        evaluation = Evaluation(package, only=[LOOKUPS_TAB, *(tab for tab in package.tabs if "Trace" in tab)])
        assert evaluation.read(package.area("Trace!B4")) == [[choice]]
        rows = evaluation.read(steps)
        evaluation.book.close()
        assert [row for row in rows if row[-1] == "FAIL"] == [], choice
        assert sum(row[-1] == "OK" and isinstance(row[2], float) for row in rows) >= 3, choice
