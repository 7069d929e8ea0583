"""The Elston World Equity Factor Selector Index."""
