"""Solactive Systematic Trend Alpha Replicator Excess Return Index."""
