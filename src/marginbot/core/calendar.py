"""Which days trade, and at what hours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from marginbot.core.holidays import Holidays
from marginbot.core.jalali import at

_THURSDAY_AND_FRIDAY = (3, 4)


@dataclass(frozen=True, slots=True)
class Hours:
    opens: time = time(8, 45)
    ends: time = time(12, 30)
    liquidation_minutes: int = 60


@dataclass(frozen=True, slots=True)
class Session:
    opens_at: datetime
    deadline: datetime
    ends_at: datetime


@dataclass(frozen=True, slots=True)
class Calendar:
    """Saturday to Wednesday less official holidays. An override of `None` closes its day."""

    hours: Hours = Hours()
    overrides: Mapping[date, Hours | None] = field(default_factory=dict)
    holidays: Holidays = field(default_factory=Holidays)

    @property
    def as_planned(self) -> "Calendar":
        """Return this calendar without the closures that were called at short notice."""
        opened = {day: hours for day, hours in self.overrides.items() if hours}
        return Calendar(self.hours, opened, self.holidays)

    def trades_on(self, day: date) -> bool:
        if day in self.overrides:
            return self.overrides[day] is not None
        return day.weekday() not in _THURSDAY_AND_FRIDAY and day not in self.holidays

    def is_estimated(self, day: date) -> bool:
        """Return whether a holiday is expected on that day, and might fall on another.

        Closing the day confirms it. Opening the day leaves it unknown where the holiday falls.
        """
        is_closed = day in self.overrides and self.overrides[day] is None
        return self.holidays.is_estimated(day) and not is_closed

    def estimates(self, first_day: date, days: int) -> list[date]:
        coming = (first_day + timedelta(days=n) for n in range(days))
        return [day for day in coming if self.is_estimated(day)]

    def shift(self, day: date, trading_days: int) -> date:
        """Return the day so many trading days later, or earlier if the count is negative."""
        step = timedelta(days=1 if trading_days > 0 else -1)
        for _ in range(abs(trading_days)):
            day += step
            while not self.trades_on(day):
                day += step
        return day

    def on_or_after(self, day: date) -> date:
        return day if self.trades_on(day) else self.shift(day, 1)

    def on_or_before(self, day: date) -> date:
        return day if self.trades_on(day) else self.shift(day, -1)

    def session(self, day: date, ends: time | None = None) -> Session:
        """`ends` is a contract's own hour, which gives way to a change in that day's hours."""
        hours = self.overrides.get(day) or self.hours
        ends_at = at(day, ends if ends and hours.ends == self.hours.ends else hours.ends)
        last_hour = timedelta(minutes=hours.liquidation_minutes)
        return Session(at(day, hours.opens), ends_at - last_hour, ends_at)

    def session_after(self, day: date, ends: time | None = None) -> Session:
        """Return the session in which that day's call is due (notice 181/51529 of 1397/09/26)."""
        return self.session(self.shift(day, 1), ends)
