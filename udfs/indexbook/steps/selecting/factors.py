"""Raw factors from fundamentals, and their scores (Multifactor 7 and 2.3 I)."""

import numpy as np

from indexbook.steps.arrays import Flags, Floats, Strings
from indexbook.steps.selecting.groups import above, group_percentile, members, numbered, only, present


def ratio(numerator: Floats, denominator: Floats, included: Floats, signed: bool) -> Floats:
    """Missing where the denominator is not positive or, if `signed`, where it is zero (GKM-5)."""
    usable = denominator != 0 if signed else denominator > 0
    return numerator / only(denominator, usable & (included > 0))


def mean_of(*ratios: Floats) -> Floats:
    """Row by row, the mean of the ratios that are there."""
    counts = present(np.array(ratios)).sum(axis=0)
    return np.nansum(ratios, axis=0) / only(counts, counts > 0)


def value_factor(
    price: Floats,
    book_per_share: Floats,
    earnings_per_share: Floats,
    enterprise_value: Floats,
    ebitda: Floats,
    included: Floats,
    signed: bool,
) -> tuple[Floats, ...]:
    """Price to book, price to earnings, enterprise value to EBITDA, and their mean."""
    pairs = ((price, book_per_share), (price, earnings_per_share), (enterprise_value, ebitda))
    ratios = [ratio(top, bottom, included, signed) for top, bottom in pairs]
    return *ratios, mean_of(*ratios)


def quality_factor(
    economies: Strings,
    sales: Floats,
    assets: Floats,
    sales_prior: Floats,
    assets_prior: Floats,
    earnings: Floats,
    book_equity: Floats,
    free_cash_flow: Floats,
    debt: Floats,
    included: Floats,
    signed: bool,
    finance: str,
) -> tuple[Floats, ...]:
    """The change in asset turnover, profitability, coverage, and their mean; in finance, the return on assets."""
    is_finance = is_named(economies, finance)
    others = only(included, ~is_finance)
    turnover = ratio(sales, assets, others, signed) - ratio(sales_prior, assets_prior, others, signed)
    ratios = turnover, ratio(earnings, book_equity, others, signed), ratio(free_cash_flow, debt, others, signed)
    return *ratios, np.where(is_finance, ratio(earnings, assets, included, signed), mean_of(*ratios))


def is_named(labels: Strings, name: str) -> Flags:
    """In any letter case, as a spreadsheet compares."""
    return np.array([label.casefold() == name.casefold() for label in labels], dtype=bool)


def momentum_factor(price_1m: Floats, price_6m: Floats, price_12m: Floats, included: Floats) -> Floats:
    """The mean of the price changes from twelve and from six months ago to one month ago."""
    return mean_of(*(ratio(price_1m, earlier, included, False) - 1 for earlier in (price_12m, price_6m)))


def investment_factor(assets: Floats, assets_prior: Floats, included: Floats, signed: bool) -> Floats:
    """The growth in total assets over a year."""
    return ratio(assets, assets_prior, included, signed) - 1


def winsorize(values: Floats, groups: Strings, tail: float) -> Floats:
    """Hold each value between its group's percentiles at `tail` and at 1 - `tail`."""
    return np.clip(values, group_percentile(values, groups, tail), group_percentile(values, groups, 1 - tail))


def zscore(values: Floats, groups: Strings, limit: float) -> Floats:
    """Sample deviations from the group's mean, at most `limit` either way. Without spread it is 0 (GKM-6)."""
    scores = np.full(len(values), np.nan)
    for group in members(groups):
        rows = group[present(values[group])]
        known = values[rows]
        has_spread = len(known) > 1 and above(known.max(), known.min())
        scores[rows] = (known - known.mean()) / known.std(ddof=1) if has_spread else 0
    return scores.clip(-limit, limit)


def factor_score(z: Floats, countries: Strings, economies: Strings, included: Floats, lower_is_better: bool) -> Floats:
    """1 + Z above zero, otherwise 1 / (1 - Z). A missing Z is its country and economy's median, or 0."""
    filled = np.where(present(z), z, np.nan_to_num(group_percentile(z, numbered(countries, economies), 0.5)))
    signed = -filled if lower_is_better else filled
    return only(np.where(signed > 0, 1 + signed, 1 / (1 + np.abs(signed))), included > 0)
