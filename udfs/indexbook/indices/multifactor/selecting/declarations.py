"""The selection's parameters, tables and readings."""

from typing import Self

import pydantic

from indexbook.indices.job import Reading
from indexbook.indices.proposals import NAME, SelectionParameters
from indexbook.inputs.parameters import PERCENT, ParameterError, parameter
from indexbook.inputs.schema import Field, Table
from indexbook.steps.selecting.ladder import Limits


def _share(default: float, meaning: str, section: str, most: float = 1) -> float:
    value: float = parameter(default, meaning, PERCENT, section, ge=0, le=most)
    return value


class MultifactorSelection(SelectionParameters):
    """The constants of sections 2, 6 and 7."""

    short_interest_tail: float = _share(0.005, "The most shorted share of names, which leaves", "2.1", 0.5)
    gdp_share: float = _share(0.5, "GDP's part in a country's weight", "2.2 I.1")
    country_floor: float = parameter(0.5, "A country's least weight", "× market", "2.2 I.1", gt=0, le=1)
    country_cap: float = parameter(2.0, "A country's greatest weight", "× market", "2.2 I.1", ge=1)
    target_count: int = parameter(5000, "The number of names that the cutoff aims for", "names", "2.2 I.3", ge=1)
    cutoff_start: float = _share(0.00001, "The first cutoff for refined weights", "2.2 I.3")
    cutoff_step: float = parameter(0.000001, "The step by which the cutoff moves", PERCENT, "2.2 I.3", gt=0, le=1)
    history_months: int = parameter(12, "The price history that a name needs", "months", "2.2 I.4", ge=0, le=600)
    carbon_tail: float = _share(0.03, "The most carbon-intensive share of an economy, which leaves", "2.2 II", 0.5)
    controversy_limit: int = parameter(5, "The controversy category from which a name is out", "", "2.2 II", ge=1)
    coal_limit: float = _share(0.1, "The share of revenue from a coal activity above which a name is out", "2.2 II")
    finance_economy: str = parameter("Finance", "The economy whose quality is its return on assets", "", "7.2")
    winsor_tail: float = _share(0.03, "The share winsorized at each end of a factor", "2.3 I.2", 0.5)
    z_limit: float = parameter(3.0, "The largest Z-score either way", "deviations", "2.3 I.4", gt=0)
    review_tail: float = _share(0.1, "The top and bottom share for momentum and investment", "2.3 II", 0.5)
    company_cap: float = parameter(0.01, "A company's greatest weight", PERCENT, "2.3 II", gt=0, le=1)
    weight_floor: float = parameter(0.00001, "A name's least optimised weight", PERCENT, "2.3 II", gt=0, le=1)
    target_uplift: float = _share(0.3333, "The targeted uplift, which is also its first cap", "6")
    uplift_band: float = parameter(0.0001, "How far the tie-break may move an uplift", PERCENT, "GKM-9", ge=1e-6, le=1)
    economy_limit: float = _share(0.03, "An economy's greatest deviation within a country", "2.3 II")
    economy_max: float = _share(0.25, "The same, fully relaxed", "2.3 II")
    economy_step: float = parameter(0.01, "The step by which it is relaxed", PERCENT, "GKM-10", ge=0.001, le=1)
    uplift_floor: float = _share(0.2, "The least uplift in value, quality and size", "2.3 II")
    uplift_min: float = _share(0.0, "The uplift's floor, fully relaxed", "2.3 II")
    uplift_max: float = _share(0.45, "The uplift's cap, fully relaxed", "2.3 II")
    uplift_steps: int = parameter(20, "The steps in which both are relaxed", "steps", "GKM-10", ge=1, le=1000)
    turnover_limit: float = _share(0.2, "The greatest two-way turnover within a country", "2.3 II", 2)
    turnover_max: float = _share(0.6, "The same, fully relaxed", "2.3 II", 2)
    turnover_step: float = parameter(0.05, "The step by which it is relaxed", PERCENT, "GKM-10", ge=0.001, le=1)

    @pydantic.model_validator(mode="after")
    def _in_order(self) -> Self:
        for lower, higher in ORDERED:
            if getattr(self, lower) > getattr(self, higher):
                name = higher if higher in self.model_fields_set else lower
                raise ParameterError(name, f"{lower} is above {higher}", "Change one of the two")
        return self

    @property
    def limits(self) -> Limits:
        """Those that the optimiser is given."""
        return Limits(*(getattr(self, name) for name in Limits._fields))


ORDERED = (
    ("weight_floor", "company_cap"),
    ("economy_limit", "economy_max"),
    ("uplift_min", "uplift_floor"),
    ("uplift_floor", "target_uplift"),
    ("target_uplift", "uplift_max"),
    ("turnover_limit", "turnover_max"),
)


def _number(name: str, meaning: str, above: float | None = None) -> Field:
    return Field(name, "number", meaning, blanks=True, above=above)


def _revenue(name: str, source: str) -> Field:
    return Field(name, "fraction", f"Share of revenue from {source}", blanks=True, at_least=0, at_most=1)


UNIVERSE = Table(
    "universe",
    "A row for each listing in the parent index on the selection day",
    (
        Field("id", "text"),
        Field("company", "text", "The same for every listing of one company"),
        Field("country", "text", "Spelt as in gdp"),
        Field("economy", "text", "The FactSet economy"),
        Field("free_float_cap", "number", "This listing's, in USD", above=0),
        _number("total_cap", "The whole company's market cap, in USD", above=0),
        Field("short_interest", "fraction", "Of the shares outstanding", blanks=True, at_least=0),
        Field("first_price_date", "date", "The start of the price history"),
        _number("price", "On the selection day", above=0),
        _number("book_per_share", "Last fiscal year, in the price's currency"),
        _number("earnings_per_share", "Last fiscal year, in the price's currency"),
        _number("enterprise_value", "Last fiscal year"),
        _number("ebitda", "Last fiscal year"),
        _number("sales", "Last fiscal year"),
        _number("sales_prior", "The year before"),
        _number("assets", "Last fiscal year"),
        _number("assets_prior", "The year before"),
        _number("earnings", "Last fiscal year"),
        _number("book_equity", "Last fiscal year"),
        _number("free_cash_flow", "Last fiscal year"),
        _number("debt", "Last fiscal year"),
        _number("price_1m", "Adjusted price a month earlier", above=0),
        _number("price_6m", "Six months earlier", above=0),
        _number("price_12m", "Twelve months earlier", above=0),
        _number("scope1", "Direct greenhouse gas emissions"),
        _number("scope2", "Emissions from purchased energy"),
        _number("evic", "Enterprise value including cash, in USD"),
        Field("controversy", "number", "Category, up to 5", blanks=True, at_least=0, at_most=5),
        Field("ungc_breach", "flag", "In breach of the UN Global Compact", blanks=True),
        Field("controversial_weapons", "flag", "Directly involved", blanks=True),
        _revenue("coal_extraction", "mining thermal coal"),
        _revenue("coal_power", "coal power"),
        _revenue("coal_support", "products and services for coal"),
        NAME,
    ),
    key=("id",),
    repeats_are_errors=True,
)

GDP = Table(
    "gdp",
    "Each country's latest nominal GDP",
    (Field("country", "text"), Field("gdp", "number", "In USD", blanks=True, above=0)),
    key=("country",),
)

READINGS = (
    Reading(
        "GKM-1",
        "The first thing to happen is that names with short interest over the 99.5th percentile drop out of the "
        "universe. A name without a figure remains.",
    ),
    Reading(
        "GKM-2",
        "Sharing out excess weight equally, again and again, ends with every country at its blend plus the same "
        "amount, or at one of its bounds. That amount is worked out directly, so that the total is 100%.",
    ),
    Reading(
        "GKM-3",
        "The cutoff steps towards the target count, never below zero, and halts just before the count would pass the "
        "target. With the switch it takes that last step too. IPOs are removed afterwards.",
        switch=True,
    ),
    Reading(
        "GKM-4",
        "Within an economy, each company of the universe has one place in the carbon ranking, at the mean of its "
        "listings, and leaves if over the 97th percentile. An intensity needs both scopes. Coal revenue must exceed "
        "10% to exclude. No name is excluded for lack of data.",
    ),
    Reading(
        "GKM-5",
        "A ratio counts only if its denominator is positive, and a factor averages the ratios that count. With the "
        "switch negative denominators count too, so a company that makes a loss looks cheapest.",
        switch=True,
    ),
    Reading(
        "GKM-6",
        "A Z-score divides by the sample standard deviation, and is 0 where a country has a single value or all are "
        "alike. A name without one gets the median for its economy in its country, or failing that 0.",
    ),
    Reading(
        "GKM-7",
        "The top and bottom 10% go by final score within a country. A selection with a current table is a review. "
        "There, a name in either bottom 10% is dropped before optimising unless it is held at 0.001% or more.",
    ),
    Reading(
        "GKM-8",
        "Countries are optimised one by one, each to its capped weight. The company cap and the floor are shares of "
        "the index; economy deviation, uplift and turnover are measured with the country as 100%. Economies are "
        "compared with all intermediate names, and uplifts with all investable ones. Turnover adds up every change, "
        "exits too, among the country's names in the universe, and is unlimited if none of them is held.",
    ),
    Reading(
        "GKM-9",
        "Countless sets of weights reach the best uplifts, which are themselves unique. Of those within 0.0001 of "
        "each best uplift, the set chosen has the least sum of (w-b)²/b, where b is the eligible names' refined "
        "weights scaled to 1. Any solver then gives the same answer.",
    ),
    Reading(
        "GKM-10",
        "Limits are eased rung by rung until a solution exists, and stay eased: economies a point at a time from 3% "
        "to 25%, next the uplift's floor and cap in 20 joint steps to 0% and 45%, last turnover 5 points at a time to "
        "60%. Beyond that the country falls back on its eligible names' current weights, or their refined weights if "
        "none is held, scaled to its own weight.",
    ),
    Reading(
        "GKM-11",
        "After a review's optimisation, a held name in a top 10% for momentum or investment, and no bottom 10%, keeps "
        "at least its current weight; one in a bottom and no top keeps at most that. Every selection then cuts "
        "companies to 1% and scales to 100% without passing that cap, which also hands on the weight of a country "
        "with no names. Any limit that these steps take the weights past is reported.",
    ),
)
