from support.methodology import LevelsContract
from support.overlay import small_overlay


class TestOverlay(LevelsContract):
    def tables(self):
        return small_overlay()
