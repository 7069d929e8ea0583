from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest

from indexbook.steps.rounding import round_half_away


@pytest.mark.parametrize(("value", "rounded"), [(1000.125, 1000.13), (1.005, 1.01), (-1.005, -1.01), (1.0049, 1.0)])
def test_halves_go_away_from_zero(value, rounded):
    assert round_half_away(value, 2) == rounded


@pytest.mark.parametrize("places", [0, 2, 4, 6])
def test_it_agrees_with_decimal_arithmetic(places):
    digits = np.random.default_rng(places).integers(-(10**11), 10**11, 5000)
    exact = [Decimal(int(number)).scaleb(-places - 1) for number in digits]  # one in ten ends in a half
    expected = [float(number.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)) for number in exact]
    assert round_half_away([float(number) for number in exact], places).tolist() == expected
