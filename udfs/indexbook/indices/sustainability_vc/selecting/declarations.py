"""The selection's parameters, tables and readings."""

from typing import Self

import pydantic

from indexbook.indices.job import Reading
from indexbook.indices.proposals import NAME, SelectionParameters
from indexbook.inputs.parameters import PERCENT, ParameterError, parameter
from indexbook.inputs.schema import Field, Table
from indexbook.steps.selecting.signatories import MARKETS

DEVELOPED = "AUD CAD CHF DKK EUR GBP HKD ILS JPY NOK NZD SEK SGD USD"
YEARS = (1, 2, 3)


class SustainabilitySelection(SelectionParameters):
    """The constants of sections 5.3.1 and 5.3.9."""

    controversy_limit: int = parameter(4, "The controversy category from which a name is out", "", "5.3.9", ge=1)
    excluded_sector: str = parameter("Energy", "The sector that is left out", "", "5.3.9")
    finance_sector: str = parameter("Finance", "The sector that is judged on EBT instead of EBIT", "", "5.3.9")
    min_adv: float = parameter(10e6, "The least average daily value traded", "USD", "5.3.9", gt=0)
    min_free_float: float = parameter(500e6, "The least free float market cap", "USD", "5.3.9", gt=0)
    sector_percentile: float = parameter(0.75, "The ESG percentile to beat in a sector", PERCENT, "5.3.9", ge=0, le=1)
    region_percentile: float = parameter(0.5, "The ESG percentile to beat in a region", PERCENT, "5.3.9", ge=0, le=1)
    benchmark_min_adv: float = parameter(1.5e6, "The least daily value traded in the benchmark", "USD", "5.3.9", ge=0)
    member_share: float = parameter(0.8, "The share of eligible names to select", PERCENT, "5.3.1 (3)", gt=0, le=1)
    member_multiple: int = parameter(5, "That number is rounded to a multiple of this", "names", "5.3.1 (3)", ge=1)
    min_members: int = parameter(70, "The fewest members", "names", "5.3.1 (3)", ge=1)
    max_members: int = parameter(100, "The most members", "names", "5.3.1 (3)", ge=1)
    multiplier_step: float = parameter(0.0001, "The multiplier's step", "", "5.3.1 (4)", ge=0.000001, le=0.5)
    constrained_cap: float = parameter(0.08, "The greatest weight in steps 4 and 5", PERCENT, "5.3.1 (4)", gt=0, le=1)
    adv_share: float = parameter(0.08, "The share of a day's trading for a fund", PERCENT, "5.3.1 (4)", gt=0, le=1)
    adv_days: float = parameter(5.0, "The days over which the fund trades", "days", "5.3.1 (4)", gt=0)
    fund_size: float = parameter(2e9, "The size of that fund", "USD", "5.3.1 (4)", gt=0)
    adv_headroom: float = parameter(1.25, "The liquidity cap's multiple from step 6 on", "×", "5.3.1 (6)", ge=1)
    weight_cap: float = parameter(0.1, "The greatest weight from step 6 on", PERCENT, "5.3.1 (9)", gt=0, le=1)
    developed_currencies: str = parameter(DEVELOPED, "Any other currency marks an emerging market", "", "5.3.9")

    @pydantic.model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_members > self.max_members:
            raise ParameterError("max_members", "min_members is above max_members", "Change one of the two")
        return self


UNIVERSE = Table(
    "universe",
    "A row for each company in the ESG research universe on the selection day",
    (
        Field("id", "text"),
        Field("region", "text", "Spelt as in the benchmark", blanks=True),
        Field("sector", "text", "Spelt as in the benchmark", blanks=True),
        Field("currency", "currency", "Of the listing"),
        Field("public", "flag", "Publicly listed", blanks=True),
        Field("signatory", "flag", "Has signed the UN Global Compact", blanks=True),
        Field("tobacco", "flag", "Involved in tobacco", blanks=True),
        Field("ungc_breach", "flag", "In significant breach of the Compact", blanks=True),
        Field("controversy", "number", "Category, up to 5", blanks=True, at_least=0, at_most=5),
        Field("esg_score", "number", "Higher is better", blanks=True),
        Field("free_float_cap", "number", "In USD", blanks=True, at_least=0),
        Field("adv", "number", "Average daily value traded over three months, in USD", blanks=True, at_least=0),
        *(Field(f"ebit_{year}", "number", f"EBIT, {year} of the last three years", blanks=True) for year in YEARS),
        *(Field(f"ebt_{year}", "number", f"EBT, {year} of the last three years", blanks=True) for year in YEARS),
        Field("adr_id", "text", "The depositary receipt, if there is one", optional=True),
        Field("adr_adv", "number", "Its average daily value traded, in USD", optional=True, at_least=0),
        NAME,
    ),
    key=("id",),
    repeats_are_errors=True,
)

BENCHMARK = Table(
    "benchmark",
    "The benchmark's weight in each sector of each region",
    (Field("region", "text"), Field("sector", "text"), Field("weight", "fraction", at_least=0, at_most=1)),
    key=("region", "sector"),
    repeats_are_errors=True,
)

BENCHMARK_UNIVERSE = Table(
    "benchmark_universe",
    "The stocks from which the benchmark is built, if there is no benchmark table",
    (
        Field("id", "text"),
        Field("region", "text"),
        Field("sector", "text"),
        Field("market", "text", "The class of the country of domicile", choices=MARKETS),
        Field("market_cap", "number", "In USD", at_least=0),
        Field("adv", "number", "Average daily value traded over three months, in USD", blanks=True, at_least=0),
    ),
    key=("id",),
    repeats_are_errors=True,
)

READINGS = (
    Reading(
        "GSS-3",
        "The multiplier moves from 1 in steps of 0.0001, and the whole ranking is run through for each value. Equal "
        "scores rank by larger free float, then by id. If 1 admits too few names, the first multiplier that admits "
        "enough is used. If too many, it falls until the count is on target, or would next drop under it. Any excess "
        "is cut from the end of the ranking. Round5 takes halves upwards. Fewer than 70 eligible names are all "
        "targeted, with a warning, and a target that no multiplier reaches is an error.",
    ),
    Reading(
        "GSS-4",
        "In step 7 a region's capped names keep their weights and only the others are scaled. Step 8 scales every "
        "name.",
    ),
    Reading(
        "GSS-5",
        "Selection starts from signatories that are free of tobacco and of breaches, with a controversy category "
        "under 4. The sector and region percentiles cover those of them that are public and outside Energy, whatever "
        "the later screens say.",
    ),
    Reading("GSS-7", "Where a screen needs a value that a name lacks, the name is out, and the reason says which."),
)
