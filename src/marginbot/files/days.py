"""Days and times as files spell them."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from marginbot.core.jalali import JALALI_YEARS, TEHRAN, at, day_of
from marginbot.core.names import HALF_SPACE, tidy
from marginbot.files.cells import unreadable

_JALALI_MONTHS = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند"
_GREGORIAN_MONTHS = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: (number, names is _JALALI_MONTHS)
    for names in (_JALALI_MONTHS, _GREGORIAN_MONTHS)
    for number, month in enumerate(names.split(), 1)
    for spelling in (month, month[:3])
}
_WEEKDAY = re.compile(
    r"^(?:(?:یک|دو|سه|چهار|پنج)? ?شنبه|جمعه|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)"
)
_CLOCK = r"(\d\d?):(\d\d?)(?::(\d\d?)(?:\.\d{1,9})?)? ?(am|pm|ق\.? ?ظ\.?|ب\.? ?ظ\.?)?"
_TIME = re.compile(_CLOCK, re.ASCII)
_PACKED_TIME = re.compile(r"(\d\d?)(\d\d)(\d\d)|(\d\d?)(\d\d)", re.ASCII)
_TIME_IN_DAY = re.compile(
    rf"(?:^|t|(?<= ))(?P<clock>{_CLOCK})(?P<zone>z|[-+]\d\d:?\d\d)?", re.ASCII
)
_DAY_IN_NAME = re.compile(
    r"(?<!\d)(\d{4})(?:[-_/. ](\d\d?)[-_/. ](\d\d?)|(\d\d)(\d\d))(?!\d)", re.A
)
_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_SERIALS = range(36_526, 73_051)  # 2000 to 2099


def day(text: str) -> date:
    return moment(text).date()


def moment(text: str) -> datetime:
    """A day, with a time or else at its start, in Tehran."""
    written = text.casefold().replace(HALF_SPACE, " ")
    try:
        if len(written) > 60:
            raise ValueError(text)
        found = _TIME_IN_DAY.search(written)
        if not found:
            return at(_day(written, text))
        when = _day(written.replace(found[0], " ").replace("ساعت", " "), text)
        if not found["zone"]:
            return at(when, clock(found["clock"]))
        stamp = f"{when}T{clock(found['clock'])}{found['zone'].upper()}"
        return datetime.fromisoformat(stamp).astimezone(TEHRAN)
    except ValueError:
        raise unreadable("error-bad-day", text) from None


def clock(text: str) -> time:
    with suppress(ValueError):
        if found := _TIME.fullmatch(text.casefold()):
            hours, minutes, seconds, half_of_day = found.groups()
            hour = int(hours)
            if half_of_day and hour <= 12:
                hour = hour % 12 + 12 * half_of_day.startswith(("p", "ب"))
            return time(hour, int(minutes), int(seconds or 0))
        if found := _PACKED_TIME.fullmatch(text):
            hour, minute, *second = (int(part) for part in found.groups() if part)
            return time(hour, minute, sum(second))
    raise unreadable("error-bad-time", text)


def day_in_name(text: str) -> date | None:
    """The day that a file's name or caption gives, year first; `None` unless there is just one."""
    days = set()
    for found in _DAY_IN_NAME.finditer(tidy(text)):
        with suppress(ValueError):
            days.add(day_of(*(int(part) for part in found.groups() if part)))
    return days.pop() if len(days) == 1 else None


def _day(written: str, text: str) -> date:
    parts = re.split(r"[-/.,،\\ ]+", _WEEKDAY.sub("", written).strip(" ,،-"))
    parts = [part for part in parts if part != "ماه"]
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(months) + len(numbers) != len(parts):
        raise ValueError(text)
    values = [int(number) for number in numbers]
    match months, [len(number) for number in numbers]:
        case [], [4, 1 | 2, 1 | 2]:
            return day_of(*values)
        case [], [8]:
            return day_of(values[0] // 10_000, values[0] // 100 % 100, values[0] % 100)
        case [], [5] if values[0] in _EXCEL_SERIALS:
            return _EXCEL_EPOCH + timedelta(values[0])
        case [], [1 | 2, 1 | 2, 4]:
            first, second, year = values
            if first != second and max(first, second) <= 12:
                raise unreadable("file-unclear-day", text)
            return day_of(year, min(first, second), max(first, second))
        case [], [1 | 2, 1 | 2, 1 | 2] | [6]:
            raise unreadable("file-unclear-day", text)
        case [(month, is_jalali)], [1 | 2, 4] | [4, 1 | 2] if is_jalali == (
            max(values) in JALALI_YEARS
        ):
            return day_of(max(values), month, min(values))
    raise ValueError(text)
