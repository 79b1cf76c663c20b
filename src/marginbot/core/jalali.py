"""Jalali days and Tehran time. Inside the program a day is a plain `date`."""

import re
from datetime import date, datetime, time
from importlib.resources import files
from zoneinfo import ZoneInfo

import jdatetime

from marginbot.core.messages import refuse
from marginbot.core.names import tidy


class _PackagedZone(ZoneInfo):
    """A zone from the `tzdata` package. A host's files from before 2022 give Iran summer time."""

    def __reduce__(self) -> str:
        """A zone that is read from a file cannot be pickled, so another process looks it up."""
        return "TEHRAN"


with files("tzdata.zoneinfo.Asia").joinpath("Tehran").open("rb") as _zone_file:
    TEHRAN: ZoneInfo = _PackagedZone.from_file(_zone_file, key="Asia/Tehran")

JALALI_YEARS = range(1370, 1480)
GREGORIAN_YEARS = range(1991, 2101)

_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.] ?(\d\d?) ?[-/.] ?(\d\d?)|(\d{4})(\d\d)(\d\d)", re.ASCII)


def jalali(year: int, month: int, day: int) -> date:
    gregorian: date = jdatetime.date(year, month, day).togregorian()
    return gregorian


def day_of(year: int, month: int, day: int) -> date:
    """The year tells the calendar. Raises `ValueError` for a day that does not exist."""
    if year in JALALI_YEARS:
        return jalali(year, month, day)
    if year in GREGORIAN_YEARS:
        return date(year, month, day)
    raise ValueError(year)


def parse_day(text: str) -> date:
    """A day written year first, Jalali or Gregorian."""
    found = _YEAR_FIRST.fullmatch(tidy(text))
    try:
        if found:
            return day_of(*(int(part) for part in found.groups() if part))
    except ValueError:
        pass
    raise refuse("error-bad-day", value=text)


def parse_time(text: str) -> time:
    try:
        return time(*(int(part) for part in tidy(text).split(":", 2)))  # type: ignore[arg-type]
    except (ValueError, OverflowError):
        raise refuse("error-bad-time", value=text) from None


def format_day(day: date) -> str:
    local = jdatetime.date.fromgregorian(date=day)
    return f"{local.year}/{local.month:02}/{local.day:02}"


def days_in_year(day: date) -> int:
    return 366 if jdatetime.date.fromgregorian(date=day).isleap() else 365


def at(day: date, clock: time = time.min) -> datetime:
    """That time of that day in Tehran; by default the day's start."""
    return datetime.combine(day, clock, TEHRAN)


def local_day(instant: datetime) -> date:
    return instant.astimezone(TEHRAN).date()
