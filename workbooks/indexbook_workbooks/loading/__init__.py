"""Merge vendors' exports into an input folder."""
