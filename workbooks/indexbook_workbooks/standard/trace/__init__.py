"""The Trace sheet: one date's level or one name's weight, rebuilt step by step from the answer to the inputs."""

from indexbook_workbooks.standard.trace.order import universe_ids
from indexbook_workbooks.standard.trace.sheet import TRACE_TAB, trace_sheets

__all__ = ["TRACE_TAB", "trace_sheets", "universe_ids"]
