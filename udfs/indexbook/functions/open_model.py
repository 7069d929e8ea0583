"""IX_ functions for the Factor Selector's open model."""

from indexbook.functions.declaration import Example, single
from indexbook.functions.names import for_names, if_known, per_name
from indexbook.steps.selecting import leaders

_function = for_names("Factor Selector selection")

FUNCTIONS = (
    _function(
        "IX_LOOKBACK_RETURN",
        "The total return of one share, to 12 places. Empty where there is no value at the start or the end.",
        "Reading EFS-3",
        leaders.total_return,
        (
            if_known("start_value", "The price at the start, in the index currency", at_least=0),
            if_known("end_value", "The same at the end", at_least=0),
            per_name("shares", "What one share has become through reinvestment and splits", above=0, default=1.0),
        ),
        Example([100, 55, 2], 0.1),
    ),
    _function(
        "IX_TOP_WEIGHTS",
        "Three columns: the rank by return, the place among each factor's best, and equal weights for the top places.",
        "Reading EFS-3",
        leaders.top_weights,
        (
            per_name("ids", "These settle ties", "text"),
            if_known("returns", "From IX_LOOKBACK_RETURN"),
            if_known("factors", "Empty for a factor of its own", "text"),
            single("top", "How many to select", "whole", default=3, at_least=1),
        ),
        Example(
            [["A", "B", "C"], [0.3, 0.2, 0.1], ["Value", "Value", "Size"], 2], [[1, 1, 0.5], [2, "", 0], [3, 2, 0.5]]
        ),
    ),
)
