"""Warn before a roll starts that the contract to roll into has no prices."""

from indexbook.errors import Notice
from indexbook.indices.trend_replicator.basket import TrendBasket
from indexbook.indices.trend_replicator.chains import Chain
from indexbook.inputs.bundle import LevelInputs

ROLL_NOTICE_DAYS = 4  # reaches over a long weekend


def roll_notices(inputs: LevelInputs, basket: TrendBasket) -> list[Notice]:
    """One for each chain that is held on the last day and lacks that price."""
    notices, futures = [], inputs.table("futures")
    for (name, own), weight in zip(basket.own.items(), basket.weights[-1], strict=True):
        if not isinstance(own, Chain) or not len(own.date) or not weight:
            continue
        day, start, contract = own.date[-1], own.roll_start[-1], own.next_contract[-1]
        if 0 <= (start - day).astype(int) <= ROLL_NOTICE_DAYS and contract != own.active_contract[-1]:
            priced = futures[(futures["date"] == day) & futures["price"].notna()]
            if not ((priced["id"] == name) & (priced["contract"] == contract)).any():
                why = f"{name} rolls into {contract} from the close of {start}, but that has no price on {day}"
                notices.append(Notice(f"{inputs.place('futures')}: {why}. Add the contract to the daily data."))
    return notices
