"""The Trend Replicator as a job."""

from functools import partial

from indexbook.indices.presets import level_job
from indexbook.indices.trend_replicator.calculation import calculate
from indexbook.indices.trend_replicator.declarations import READINGS, TABLES, TrendParameters
from indexbook.indices.trend_replicator.sample import sample

JOB = level_job(
    "trend-replicator",
    "Trend Replicator",
    "Solactive Systematic Trend Alpha Replicator Excess Return Index, Index Guideline, version 1",
    TrendParameters,
    TABLES,
    READINGS,
    calculate,
    partial(sample, "2025-11-21", ex_row=27),
    first_sample=sample,
)
