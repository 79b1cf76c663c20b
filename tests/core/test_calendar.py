import csv
from datetime import UTC, date, datetime, time

import pytest

from marginbot.core.calendar import Calendar, Hours
from marginbot.core.jalali import at, days_in_year, format_day, jalali, local_day, parse_day
from marginbot.core.messages import Refusal

WEDNESDAY, SATURDAY, SUNDAY = jalali(1402, 10, 6), jalali(1402, 10, 9), jalali(1402, 10, 10)


def test_a_call_is_due_an_hour_before_the_next_session_ends():
    assert Calendar().session_after(SATURDAY).deadline == datetime(2023, 12, 31, 8, tzinfo=UTC)


def test_a_wednesdays_call_is_due_on_saturday():
    assert Calendar().session_after(WEDNESDAY).deadline == datetime(2023, 12, 30, 8, tzinfo=UTC)


def test_the_years_last_call_is_due_after_nowruz():
    deadline = Calendar().session_after(jalali(1402, 12, 28)).deadline
    assert deadline == at(jalali(1403, 1, 5), time(11, 30))


def test_a_closure_at_short_notice_moves_the_deadline():
    calendar = Calendar(overrides={SATURDAY: None})
    assert calendar.session_after(WEDNESDAY).deadline == at(SUNDAY, time(11, 30))


def test_a_longer_session_moves_the_deadline():
    calendar = Calendar(overrides={SATURDAY: Hours(ends=time(13))})
    assert calendar.session_after(WEDNESDAY).deadline == at(SATURDAY, time(12))


def test_a_weekend_day_can_be_opened():
    thursday = jalali(1402, 10, 7)
    assert Calendar(overrides={thursday: Hours()}).shift(WEDNESDAY, 1) == thursday


def test_deadlines_followed_summer_time_while_tehran_kept_it():
    deadline = Calendar().session_after(jalali(1401, 4, 4)).deadline
    assert deadline == datetime(2022, 6, 26, 7, tzinfo=UTC)


def test_counting_days_skips_the_weekend_in_both_directions():
    calendar, friday = Calendar(), jalali(1402, 10, 8)
    assert (calendar.shift(WEDNESDAY, 2), calendar.shift(SUNDAY, -2)) == (SUNDAY, WEDNESDAY)
    assert (calendar.on_or_before(friday), calendar.on_or_after(friday)) == (WEDNESDAY, SATURDAY)


def test_real_trading_differed_only_by_closures_at_short_notice_and_one_traded_holiday(market):
    with (market / "figures/trading-days-1400-1403.csv").open(encoding="utf-8-sig") as file:
        traded = {row["date"]: row["traded"] == "1" for row in csv.DictReader(file)}
    differing = [day for day in traded if Calendar().trades_on(parse_day(day)) != traded[day]]
    assert (len(traded), len(differing)) == (1_044, 14)
    assert [day for day in differing if traded[day]] == ["1402/05/10"]


def test_the_day_turns_at_midnight_in_tehran():
    assert local_day(datetime(2023, 12, 30, 20, 29, tzinfo=UTC)) == SATURDAY
    assert local_day(datetime(2023, 12, 30, 20, 30, tzinfo=UTC)) == SUNDAY


@pytest.mark.parametrize("text", ["1402/10/06", "۱۴۰۲/۱۰/۶", "14021006", "2023-12-27"])
def test_a_day_is_read_in_either_calendar(text):
    assert parse_day(text) == date(2023, 12, 27)
    assert format_day(parse_day(text)) == "1402/10/06"


@pytest.mark.parametrize("text", ["1402/12/30", "1402/13/01", "06/10/1402", "1700/01/01", ""])
def test_a_day_that_does_not_exist_is_refused(text):
    with pytest.raises(Refusal):
        parse_day(text)


def test_1403_is_a_leap_year():
    assert (days_in_year(jalali(1402, 6, 1)), days_in_year(jalali(1403, 6, 1))) == (365, 366)
