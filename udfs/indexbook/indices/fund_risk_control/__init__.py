"""Solactive Fund Risk Control Index Series."""
