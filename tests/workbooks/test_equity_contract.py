from support.equity import eventful
from support.methodology import LevelsContract


class TestFactorSelector(LevelsContract):
    def tables(self):
        return eventful("factor-selector")


class TestMultifactor(LevelsContract):
    def tables(self):
        return eventful("multifactor")


class TestSustainability(LevelsContract):
    def tables(self):
        return eventful("sustainability-vc")
