"""Workbooks: layouts, writing, recalculation, audit and daily work. Internal; use the command line."""
