"""The official holidays. A lunar one is an estimate until its year's calendar is published."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from marginbot.core.jalali import jalali, parse_day

# A calculated lunar date is never further than this from the one that is announced.
MOST_ERROR = timedelta(days=2)


class _Days(NamedTuple):
    official: frozenset[date]
    estimated: frozenset[date]


class _Shipped(NamedTuple):
    first_day: date
    end_day: date
    days: _Days


@dataclass(frozen=True, slots=True)
class Holidays:
    """The shipped holidays, with those that the broker has `confirmed` or added.

    Each confirmed day takes the place of one estimate: its own, or else the nearest.
    """

    confirmed: frozenset[date] = frozenset()

    def __contains__(self, day: date) -> bool:
        return self.is_official(day) or self.is_estimated(day)

    def is_official(self, day: date) -> bool:
        return day in self.confirmed or day in _known_for(day).official

    def is_estimated(self, day: date) -> bool:
        return day in _known_for(day).estimated and day not in _replaced(self.confirmed)

    def with_confirmed(self, days: Iterable[date]) -> "Holidays":
        return Holidays(self.confirmed.union(days))


def days_around(day: date, reach: timedelta) -> list[date]:
    """Return the day and its neighbours, the nearest first, and the earlier of two as near."""
    steps = sorted(range(-reach.days, reach.days + 1), key=abs)
    return [day + timedelta(days=step) for step in steps]


@lru_cache(maxsize=8)
def _replaced(confirmed: frozenset[date]) -> frozenset[date]:
    replaced = {day for day in confirmed if day in _known_for(day).estimated}
    for day in sorted(confirmed - replaced):
        near = [d for d in days_around(day, MOST_ERROR) if d in _known_for(d).estimated]
        replaced.update([estimate for estimate in near if estimate not in replaced][:1])
    return frozenset(replaced)


def _known_for(day: date) -> _Days:
    shipped = _shipped()
    return shipped.days if shipped.first_day <= day < shipped.end_day else _calculated(day.year)


@cache
def _shipped() -> _Shipped:
    years = tomllib.loads(files("marginbot.core").joinpath("holidays.toml").read_text("utf-8"))

    def listed(name: str) -> frozenset[date]:
        return frozenset(
            parse_day(f"{year}/{day}") for year in years for day in years[year].get(name, ())
        )

    first, last = int(min(years)), int(max(years))
    days = _Days(listed("official"), listed("estimated"))
    return _Shipped(jalali(first, 1, 1), jalali(last + 1, 1, 1), days)


@cache
def _calculated(year: int) -> _Days:
    """Return the holidays of a Gregorian year that the shipped file does not reach."""
    import holidays  # Slow to import, and seldom needed.

    found = holidays.country_holidays("IR", years=year, language="en_US")
    names = [(day, name) for day in found for name in found.get_list(day)]
    return _Days(
        frozenset(day for day, name in names if "estimated" not in name),
        frozenset(day for day, name in names if "estimated" in name),
    )
