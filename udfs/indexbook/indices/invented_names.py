"""Names for the companies of a sample universe."""

from collections.abc import Mapping
from itertools import cycle, islice, product

import pandas as pd

Tables = dict[str, pd.DataFrame | Mapping[str, object]]  # by name; the parameters are a mapping

_TREES = "Alder Birch Cedar Elm Hazel Juniper Larch Linden Maple Poplar Rowan Spruce Walnut Willow Yew Aspen Beech"
_PLACES = "Bay Creek Field Gate Hill Park Point Ridge Vale Wharf Bridge Grove Lake"


def invented_names(count: int) -> list[str]:
    """Each begins with Demo, so that none is taken for a real company's. They repeat in a large universe.

    >>> invented_names(2)
    ['Demo Alder Bay', 'Demo Birch Bay']
    """
    pairs = cycle(product(_PLACES.split(), _TREES.split()))
    return [f"Demo {tree} {place}" for place, tree in islice(pairs, count)]
