from support.methodology import LevelsContract
from support.trend import small_trend


class TestTrendReplicator(LevelsContract):
    def tables(self):
        return small_trend()
