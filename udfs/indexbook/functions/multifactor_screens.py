"""IX_ functions for the Multifactor index's country weights and screens."""

import numpy as np

from indexbook.functions.declaration import Example, column, single
from indexbook.functions.names import for_names, if_known, per_name, share
from indexbook.steps.arrays import Floats, Strings
from indexbook.steps.selecting import capping, investable

CATEGORY = "Multifactor selection"
COUNTRIES = per_name("countries", "Each name's country", "text")
ECONOMIES = per_name("economies", "Each name's economy", "text")
COMPANIES = per_name("companies", "Each name's company", "text")
REFINED = if_known("refined", "From IX_REFINED_WEIGHTS", above=0)
INTERMEDIATE = if_known("intermediate", "The weights from IX_INTERMEDIATE_UNIVERSE", above=0)
_CAPS = if_known("caps", "From IX_SHORT_INTEREST_SCREEN", above=0)
_function = for_names(CATEGORY)


def _carbon_intensity(
    scope1: Floats, scope2: Floats, evic: Floats, companies: Strings, caps: Floats
) -> tuple[Floats, ...]:
    own = investable.carbon_intensity(scope1, scope2, evic, caps)
    average = investable.company_average(own, companies)
    return own, average, investable.once_per_group(average, companies)


def _carbon_screen(intensity: Floats, companies: Strings, economies: Strings, tail: float) -> Floats:
    return investable.carbon_heavy(intensity, companies, economies, tail).astype(np.float64)


FUNCTIONS = (
    _function(
        "IX_SHORT_INTEREST_SCREEN",
        "The free float caps of the index universe. The most shorted names get an empty cell.",
        "Multifactor 2.1",
        investable.universe_caps,
        (
            per_name("caps", "Free float market caps", above=0),
            if_known("short_interest", "A name without one stays", at_least=0),
            share("tail", "The share of names that leaves", 0.005, 0.5),
        ),
        Example([[10, 20, 30], [0.01, 0.4, None]], [10, "", 30]),
    ),
    _function(
        "IX_COUNTRY_WEIGHTS",
        "Blends market and GDP weights, holds each within multiples of its market weight, and shares the excess "
        "equally. A country without market cap gets 0.",
        "Multifactor 2.2 I.1",
        capping.country_weights,
        (
            per_name("market_cap", "Each country's free float market cap", at_least=0),
            if_known("gdp", "Each country's GDP", at_least=0),
            share("gdp_share", "GDP's part in the blend", 0.5),
            share("floor", "The least multiple of the market weight", 0.5),
            single("cap", "The greatest multiple of the market weight", default=2.0, at_least=1),
        ),
        # The blends are 45%, 25% and 30%. The last is cut to 20%, and each of the others gains 5 points.
        Example([[60, 30, 10], [30, 20, 50]], [0.5, 0.3, 0.2]),
    ),
    _function(
        "IX_REFINED_WEIGHTS",
        "Shares each country's weight among its names by free float market cap.",
        "Multifactor 2.2 I.2",
        investable.refined_weights,
        (
            _CAPS,
            COUNTRIES,
            column("country_list", "Each country once", "text", rows="countries"),
            column("country_weights", "From IX_COUNTRY_WEIGHTS", rows="countries", at_least=0),
        ),
        Example([[30, 10, 5], ["US", "US", "JP"], ["JP", "US"], [0.2, 0.8]], [0.6, 0.2, 0.2]),
    ),
    _function(
        "IX_WEIGHT_CUTOFF",
        "The cutoff for refined weights, moved in steps towards the target number of names.",
        "Multifactor 2.2 I.3",
        investable.weight_cutoff,
        (
            REFINED,
            single("target_count", "The number of names to aim for", "whole", default=5000, at_least=1),
            share("first_cutoff", "Where the cutoff starts", 0.00001),
            single("cutoff_step", "How far it moves each time", default=0.000001, above=0),
            single("cross", "TRUE takes the step that passes the target too", "flag", default=False),
        ),
        Example([[0.6, 0.25, 0.15], 2, 0.1, 0.1], 0.2),
        result_rows=None,
    ),
    _function(
        "IX_INTERMEDIATE_UNIVERSE",
        "Two columns: why a name is not in the intermediate universe, and the refined weight of one that is.",
        "Multifactor 2.2 I.3 and I.4",
        investable.intermediate_universe,
        (
            REFINED,
            per_name("first_price_dates", "The start of each price history", "date"),
            single("cutoff", "From IX_WEIGHT_CUTOFF", at_least=0),
            single("selection_date", "The selection day", "date"),
            single("months", "The price history needed", "whole", default=12, at_least=0, at_most=600),
        ),
        Example(
            [[0.6, 0.3, 0.1], ["2024-04-02", "2024-04-03", "2010-01-04"], 0.2, "2025-04-02"],
            [["", 0.6], ["IPO", ""], ["Below the cutoff", ""]],
        ),
    ),
    _function(
        "IX_CARBON_INTENSITY",
        "Three columns: emissions over EVIC, their mean over the company's listings, and that mean once per company.",
        "Multifactor 2.2 II and 6",
        _carbon_intensity,
        (
            if_known("scope_one", "Direct emissions"),
            if_known("scope_two", "Emissions from purchased energy"),
            if_known("evic", "Enterprise value including cash"),
            COMPANIES,
            _CAPS,
        ),
        Example([[30, None], 10, 200, ["A", "A"], 1], [[0.2, 0.2, 0.2], ["", 0.2, ""]]),
    ),
    _function(
        "IX_CARBON_SCREEN",
        "1 for the listings of the most carbon-intensive companies in each economy, otherwise 0.",
        "Multifactor 2.2 II",
        _carbon_screen,
        (
            if_known("intensity", "The company's, from IX_CARBON_INTENSITY"),
            COMPANIES,
            ECONOMIES,
            share("tail", "The share of companies that leaves", 0.03, 0.5),
        ),
        Example([[9, 9, 1], ["A", "A", "B"], "Energy"], [1, 1, 0]),
    ),
    _function(
        "IX_INVESTABLE_UNIVERSE",
        "Two columns: why an intermediate name is excluded, and the weight of one that is not. Missing data never "
        "excludes.",
        "Multifactor 2.2 II",
        investable.investable_universe,
        (
            INTERMEDIATE,
            if_known("carbon", "From IX_CARBON_SCREEN", "flag"),
            if_known("controversy", "The category", at_least=0),
            if_known("ungc_breach", "TRUE if in breach", "flag"),
            if_known("weapons", "TRUE if involved in controversial weapons", "flag"),
            *(if_known(f"coal_{use}", "Share of revenue", at_least=0) for use in ("extraction", "power", "support")),
            single("controversy_limit", "The category from which a name is out", "whole", default=5),
            share("coal_limit", "The share above which a name is out", 0.1),
        ),
        Example([[0.6, 0.4], 0, 4, False, False, [0.1, 0.11], 0, 0], [["", 0.6], ["Coal", ""]]),
    ),
)
