"""The former home of the equity declarations, for modules that still import them from here."""

from indexbook.blocks.bases.equity.declarations import EQUITY_TABLES, SHARE_READINGS, decimals, weight_tolerance

__all__ = ["EQUITY_TABLES", "SHARE_READINGS", "decimals", "weight_tolerance"]
