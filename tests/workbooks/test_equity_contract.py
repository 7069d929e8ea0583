import pytest

from indexbook_workbooks.layouts.equity import frame
from support.equity import eventful
from support.methodology import LevelsContract


@pytest.fixture(autouse=True)
def _few_spare_rows(monkeypatch):
    """Less than the usual year of spare rows, which keeps these workbooks quick."""
    monkeypatch.setattr(frame, "_FEWEST_SPARE_ROWS", 12)
    monkeypatch.setattr(frame, "_SPARE_CELLS", 8 * 35)


class TestFactorSelector(LevelsContract):
    def tables(self):
        return eventful("factor-selector")


class TestMultifactor(LevelsContract):
    def tables(self):
        return eventful("multifactor")


class TestSustainability(LevelsContract):
    def tables(self):
        return eventful("sustainability-vc")
