"""Print every benchmark, or those named: python -m benchmarks [NAME...]. Exits 1 if a target is missed."""

import sys
from importlib import import_module

BENCHMARKS = ("workbooks", "equity_engine", "data_checks", "selection", "commands", "scaling")

print("| What | Measured | Target | Met |\n| --- | --- | --- | --- |")
missed = False
for name in sys.argv[1:] or BENCHMARKS:
    for measure in import_module(f"benchmarks.{name}").measure():
        print(measure, flush=True)
        missed |= not measure.is_met
sys.exit(missed)
