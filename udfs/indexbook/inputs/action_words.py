"""Corporate actions in vendors' words: the names of their types, and ratios such as 2-for-1."""

import datetime as dt
import re

import numpy as np
import pandas as pd

from indexbook.errors import InputError
from indexbook.inputs.reading.headers import letters
from indexbook.inputs.reading.numbers import read_number
from indexbook.inputs.reading.raw import BadValueError, RawTable, cell_text, quoted

# Words that have one meaning, and ISO 15022's event codes. A scrip or a tender offer can be several things.
_REVERSE_SPLITS = "reverse split, reverse stock split, consolidation, share consolidation, splr"
_WORDS = {
    "dividend": "cash dividend, dividend cash, regular cash, regular dividend, regular cash dividend, div, dvca, "
    "ordinary dividend, interim dividend, final dividend, quarterly dividend, income distribution, dividende",
    "special_dividend": "special cash, special cash dividend, extra dividend, extraordinary dividend, sonderdividende",
    "split": f"stock split, share split, forward split, subdivision, splf, aktiensplit, {_REVERSE_SPLITS}",
    "stock_dividend": "bonus issue, bonus shares, share dividend, dvse, bonu",
    "rights": "rights issue, rights offering, rights offer, rhts",
    "buyback": "share buyback, repurchase offer",
    "spin_off": "demerger, soff",
    "takeover": "acquisition, acquired",
    "merger": "mrgr",
    "delisting": "delisted, delist, dlst",
    "nationalisation": "nationalization",
    "insolvency": "bankruptcy, brup",
}
_TYPES = {letters(word): name for name, words in _WORDS.items() for word in (name, *words.split(","))}
_REVERSE = set(map(letters, _REVERSE_SPLITS.split(",")))
_NUMBER = r"(\d+(?:\.\d+)?)"
_IN_WORDS = re.compile(rf"{_NUMBER}[- ]?(?:for|für|pour)[- ]?{_NUMBER}", re.IGNORECASE)
_EITHER_WAY = re.compile(rf"{_NUMBER}(?: ?(?:[:/]|-?to-?) ?{_NUMBER})+")
_PER_SHARE_HELD = ("rights", "other_stock", "spin_off", "merger", "takeover")
_HOW_TO_WRITE = {
    "split": "new shares per old: 2 or 2-for-1 if the shares double, 0.1 or 1-for-10 if ten become one",
    "capital_reduction": "old shares per new: 10 or 1-for-10 if ten become one",
    "stock_dividend": "the shares received per share held: 0.1 or 1-for-10 for one more on every ten",
    "par_value": "the former par value over the new, as one number",
    "buyback": "the part of the shares that is bought, as one number",
}


def with_plain_actions(raw: RawTable, frame: pd.DataFrame) -> pd.DataFrame:
    """The table with Indexbook's names for the types, and numbers for the ratios that were in words."""
    codes, distinct = pd.factorize(np.asarray(frame["type"], object), use_na_sentinel=False)
    words = [letters(cell_text(cell)) for cell in distinct]
    types = pd.array([_TYPES.get(word, cell) for word, cell in zip(words, distinct, strict=True)], object)[codes]
    frame = frame.assign(type=pd.Series(types, frame.index, object))
    if "ratio" not in frame or (frame["ratio"].dtype.kind != "O" and _REVERSE.isdisjoint(words)):
        return frame
    ratios = frame["ratio"].to_numpy(object).copy()
    for position, cell in enumerate(ratios):
        try:
            kind = "_".join(re.findall("[a-z]+", cell_text(types[position]).lower()))
            ratios[position] = plain_ratio(cell, kind)
            if words[codes[position]] in _REVERSE:
                _refuse_growth(ratios[position])
        except BadValueError as error:
            raise InputError(raw.place(position, "ratio"), error.why, error.remedy) from None
    return frame.assign(ratio=pd.Series(ratios, frame.index, object))


def plain_ratio(cell: object, kind: str) -> object:
    """The number that `3-for-2` means for this type of action. A cell that is not in words is left as it is.

    >>> plain_ratio("3-for-2", "split"), plain_ratio("1 for 10", "capital_reduction")
    (1.5, 10.0)
    """
    text = cell_text(cell)
    remedy = f"Write {_HOW_TO_WRITE.get(kind, 'the new shares per share held: 0.25 or 1-for-4')}"
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise BadValueError("the ratio is a time or a date, as happens when Excel converts 2:1 or 3/2", remedy)
    if _EITHER_WAY.fullmatch(text):
        raise BadValueError(f"{quoted(cell)} can be read either way round", remedy)
    if not (match := _IN_WORDS.fullmatch(text)):
        return cell
    new, old = map(float, match.groups())
    # As a stock dividend, 11-for-10 may be one more share or eleven more.
    is_clear = kind in ("split", *_PER_SHARE_HELD) or (kind in ("stock_dividend", "capital_reduction") and new < old)
    if not (is_clear and new and old):
        raise BadValueError(f"{quoted(cell)} has no single meaning for this type of action", remedy)
    return old / new if kind == "capital_reduction" else new / old


def _refuse_growth(ratio: object) -> None:
    number = read_number(cell_text(ratio), "point") or read_number(cell_text(ratio), "comma")
    if number is not None and number >= 1:
        why = f"a reverse split leaves fewer shares, but its ratio is {number:g}"
        raise BadValueError(why, "Write new shares per old: 0.1 or 1-for-10 if ten become one")
