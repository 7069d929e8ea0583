"""The Solactive Gerd Kommer Multifactor Equity Index."""
