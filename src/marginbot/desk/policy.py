"""The broker's own choices, and the clock."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from enum import StrEnum
from fractions import Fraction
from pathlib import Path

from marginbot.core.jalali import TEHRAN
from marginbot.core.rules import RuleBook
from marginbot.desk.chat_key import ChatKey, Platform

# By the next morning a deposit may have come in a file, and a confirmation would count it twice.
PREVIEW_LIFE = timedelta(hours=1)


class BookSource(StrEnum):
    """What moves the book: trades and cash, or the back office's balances and positions."""

    MOVEMENTS = "movements"
    SNAPSHOTS = "snapshots"


@dataclass(frozen=True, slots=True)
class Policy:
    home: Path
    rule_book: RuleBook = field(default_factory=RuleBook)
    language: str = "fa"
    admins: tuple[ChatKey, ...] = ()
    platforms: tuple[Platform, ...] = ()  # those that have a token
    broker_name: str | None = None
    broker_phone: str | None = None
    deposit_instructions: str | None = None
    close_time: time = time(13, 30)
    warning_cushion: Fraction = Fraction(1, 10)
    sms_after: timedelta = timedelta(minutes=15)
    invite_life: timedelta = timedelta(hours=72)
    quiet_from: time = time(22)
    quiet_until: time = time(7, 30)
    sends_sms: bool = True
    sms_template_prefix: str | None = None
    invite_secret: str = field(default="", repr=False, compare=False)
    posts_orders: bool = False
    releases_automatically: bool = False
    book_source: BookSource = BookSource.MOVEMENTS
    fresh_within: timedelta | None = None
    latest_close_time: time = time(18)
    most_unapproved_calls: int | None = None
    takes_their_margin: bool = False
    is_parallel_run: bool = False
    price_tolerance: Fraction = Fraction(3, 100)
    replace_after: timedelta = timedelta(minutes=15)
    compresses_backups: bool = False

    @property
    def runs_from_snapshots(self) -> bool:
        return self.book_source is BookSource.SNAPSHOTS

    def admins_on(self, platform: Platform) -> list[ChatKey]:
        return [admin for admin in self.admins if admin.platform == platform]


class Clock:
    """The real time, until a rehearsal sets it. A clock that does not run stays where it is set."""

    def __init__(self, start: datetime | None = None, *, runs: bool = True) -> None:
        self.is_rehearsal = start is not None
        self._runs = runs
        self.set(start or datetime.now(UTC))

    def set(self, instant: datetime) -> None:
        self._set_to = instant
        self._offset = instant - datetime.now(UTC) if self.is_rehearsal else timedelta()

    def now(self) -> datetime:
        instant = datetime.now(UTC) + self._offset if self._runs else self._set_to
        return instant.astimezone(TEHRAN)
