import numpy as np
import pytest

from indexbook.errors import StepError
from indexbook.indices.invented import exchange_days
from indexbook.steps import roll_schedule
from indexbook.steps.arrays import as_days
from indexbook.steps.contract_codes import delivery_month
from indexbook.steps.days import shift_open_days

WEEKDAYS = exchange_days("weekdays", "2024-01-01", "2024-12-31")


def test_the_guidelines_worked_roll_table():
    """Appendix 1.3: two weeks ending on the anchor, with an offset of -6 and five roll days."""
    days = exchange_days("weekdays", "2024-03-04", "2024-03-15")
    start = roll_schedule.roll_start(as_days(["2024-03-15"] * 10), WEEKDAYS, -6)
    end = shift_open_days(start, WEEKDAYS, 5)
    assert (str(start[0]), str(end[0])) == ("2024-03-06", "2024-03-13")
    assert roll_schedule.active_weight(days, end, WEEKDAYS, 5).tolist() == [1, 1, 1, 0.8, 0.6, 0.4, 0.2, 0, 0, 0]


def test_a_positive_offset_starts_one_day_short_of_it():
    assert str(roll_schedule.roll_start(as_days(["2024-03-15"]), WEEKDAYS, 3)[0]) == "2024-03-19"


@pytest.mark.parametrize(
    ("rule", "exchange", "contract", "anchor"),
    [
        ("third_friday", "XNYS", "2024-03", "2024-03-15"),
        ("third_friday", "XNYS", "2008-03", "2008-03-20"),  # the 21st was Good Friday
        ("end_of_month_before", "XNYS", "2024-09", "2024-08-30"),  # the 31st was a Saturday
        ("end_of_month_before", "XNYS", "2021-06", "2021-05-28"),  # the 31st was Memorial Day
        ("two_before_third_wednesday", "XNYS", "2024-03", "2024-03-18"),
        ("two_before_third_wednesday", "XNYS", "2023-06", "2023-06-16"),  # Monday the 19th was Juneteenth
        ("before_second_friday", "XNYS", "2024-03", "2024-03-07"),
        ("two_before_tenth", "XEUR", "2024-09", "2024-09-06"),  # delivery on Tuesday the 10th
        ("two_before_tenth", "XEUR", "2024-03", "2024-03-07"),  # the 10th was a Sunday, so delivery on the 11th
    ],
)
def test_anchors_by_rule(rule, exchange, contract, anchor):
    open_days = exchange_days(exchange, "2008-01-01", "2024-12-31")
    assert str(roll_schedule.rule_anchor(as_days([contract]), open_days, rule)[0]) == anchor


def test_an_anchor_beyond_the_calendar_is_refused():
    with pytest.raises(StepError, match="outside the calendar"):
        roll_schedule.rule_anchor(as_days(["2025-03"]), WEEKDAYS, "third_friday")


def test_a_plus_means_next_year():
    schedule = "Mar Jun Jun Jun Sep Sep Sep Dec Dec Dec Mar+ Mar+"
    contracts = roll_schedule.scheduled_contract(as_days(["2023-01-31", "2023-11-01", "2023-12-29"]), schedule)
    assert np.datetime_as_string(contracts, "M").tolist() == ["2023-03", "2024-03", "2024-03"]


@pytest.mark.parametrize("code", ["2024-03", "202403", "H24", "ESH4", "ESH24", "6EH4", "Mar24", "MAR-24", "March 2024"])
def test_contract_spellings(code):
    assert delivery_month(code, 2023) == "2024-03"


def test_one_digit_means_the_coming_decade_at_its_turn():
    assert (delivery_month("ESH0", 2019), delivery_month("ESZ9", 2019)) == ("2020-03", "2019-12")
