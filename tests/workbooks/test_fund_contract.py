from support.funds import small_funds
from support.methodology import LevelsContract


class TestFundRiskControl(LevelsContract):
    def tables(self):
        return small_funds(
            fx_format="hedged",
            fx_hedging_cost="0.02%",
            return_method="log-return look through",
            volatility_method="biased mean",
            exposure_lag=2,
            reset="weekly",
            rebalance_day="last",
            rebalance_lag=2,
        )
