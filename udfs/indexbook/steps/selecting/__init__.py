"""The formulas that choose and weight names. A row is a name; NaN means that the name does not take part."""
