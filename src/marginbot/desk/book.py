"""The book at one instant, within one transaction. Every desk function takes it first."""

import hashlib
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Any, TypeVar

from sqlalchemy import func, select

from marginbot.core.calendar import Calendar, Hours
from marginbot.core.jalali import local_day
from marginbot.core.messages import NotFound
from marginbot.core.names import key_of
from marginbot.db import codec, tables
from marginbot.db.store import Store
from marginbot.db.survey import TRAIL_HEAD
from marginbot.db.tables import Client
from marginbot.desk.policy import Policy

T = TypeVar("T")

INSTANT = timedelta(microseconds=1)
SYSTEM = "system"


@dataclass(frozen=True, slots=True)
class ClosedDay:
    id: int
    day: date
    cutoff: datetime
    closed_at: datetime
    totals: dict[str, int]

    @property
    def is_of_first_release(self) -> bool:
        """Release 1.0 judged missing prices, halts and expired contracts by simpler rules."""
        return "pending" not in self.totals


def trail_hash(
    before: str, at: str, actor: str, action: str, client: str | None, detail: str
) -> str:
    entry = "\0".join((before, at, actor, action, client or "", detail))
    return hashlib.sha256(entry.encode()).hexdigest()


class Book:
    """The database, the time, the broker's policy and who is acting."""

    def __init__(
        self,
        db: Store,
        now: datetime,
        policy: Policy,
        actor: str = SYSTEM,
        memory: dict[str, tuple[Hashable, Any]] | None = None,
    ) -> None:
        self.db = db
        self.now = now
        self.policy = policy
        self.actor = actor
        self.is_dry_run = False
        # Jobs that touch the outside, and so must wait until this transaction is committed.
        self.after_commit: set[Callable[[Book], object]] = set()
        self.new_notices: list[dict[str, Any]] = []
        self._new_entries: list[tuple[str, str | None, str]] = []
        self._memory = {} if memory is None else memory

    @property
    def today(self) -> date:
        return local_day(self.now)

    @property
    def minute(self) -> datetime:
        """The current minute, which is as precisely as a back office times things."""
        return self.now.replace(second=0, microsecond=0)

    @cached_property
    def calendar(self) -> Calendar:
        rule_book, overrides, confirmed = self.policy.rule_book, dict[date, Hours | None](), set()
        for row in self.db.find(tables.CalendarDay):
            if row.is_holiday:
                confirmed.add(row.day)
                overrides.pop(row.day, None)
            elif row.opens and row.ends:
                opens, ends = time.fromisoformat(row.opens), time.fromisoformat(row.ends)
                overrides[row.day] = Hours(opens, ends, rule_book.hours.liquidation_minutes)
                confirmed.discard(row.day)
            else:
                overrides[row.day] = None
        return Calendar(rule_book.hours, overrides, rule_book.holidays.with_confirmed(confirmed))

    @cached_property
    def last_close(self) -> ClosedDay | None:
        return next(iter(self.closes(limit=1)), None)

    def closes(self, *where: Any, limit: int | None = None) -> list[ClosedDay]:
        """Return the closes that are not superseded, latest first."""
        c = tables.closes.c
        query = select(c.id, c.day, c.cutoff, c.closed_at, c.totals).where(~c.superseded, *where)
        return [
            ClosedDay(number, day, cutoff, closed_at, codec.load(totals))
            for number, day, cutoff, closed_at, totals in self.db.rows(
                query.order_by(c.day.desc()).limit(limit)
            )
        ]

    def close_before(self, day: date) -> ClosedDay | None:
        return next(iter(self.closes(tables.closes.c.day < day, limit=1)), None)

    def close_of(self, day: date) -> ClosedDay | None:
        return next(iter(self.closes(tables.closes.c.day == day)), None)

    @cached_property
    def opened_at(self) -> datetime | None:
        """The instant that the opening balances and positions describe, if there are any."""
        c = tables.imports.c
        found: datetime | None = self.db.value(
            select(func.min(c.opens_at)).where(c.reversed_at.is_(None))
        )
        return found

    @property
    def opening_day(self) -> date | None:
        return local_day(self.opened_at - INSTANT) if self.opened_at else None

    def invalidate(self) -> None:
        """Drop what is cached. Call it after writing anything that the properties above rest on."""
        for name in ("calendar", "last_close", "opened_at"):
            self.__dict__.pop(name, None)
        self._memory.clear()

    def cached(self, name: str, version: Hashable, work: Callable[[], T]) -> T:
        """Return the result of `work`, which is kept while `version` stays the same."""
        kept = self._memory.get(name)
        if kept is None or kept[0] != version:
            kept = self._memory[name] = version, work()
        result: T = kept[1]
        return result

    def client(self, code: str) -> Client:
        found = self.db.find_one(Client, tables.clients.c.code == key_of(code))
        if found is None:
            raise NotFound.because("error-unknown-client", client=code)
        return found

    def is_first_time(self, name: str) -> bool:
        """Return true only the first time that it is asked with this name."""
        if self.db.checkpoint(name):
            return False
        self.db.set_checkpoint(name, self.now.isoformat())
        return True

    def audit(self, action: str, client: str | None = None, /, **detail: Any) -> None:
        """Add an entry to the audit trail."""
        self._new_entries.append((action, client, codec.dump(detail)))

    @contextmanager
    def attempt(self, *, keep: bool = True) -> Iterator[None]:
        """Undo all that the block did if it raises, or in any case unless `keep` is set."""
        notices, entries = len(self.new_notices), len(self._new_entries)
        savepoint, is_kept = self.db.connection.begin_nested(), False
        try:
            yield
            is_kept = keep
        finally:
            if is_kept:
                savepoint.commit()
            else:
                savepoint.rollback()
                del self.new_notices[notices:], self._new_entries[entries:]
                self.invalidate()

    def flush(self) -> None:
        """Write the queued notices and trail entries. The desk calls it before every commit."""
        self.db.insert_all(tables.notices, self.new_notices)
        self.new_notices = []
        if not self._new_entries:
            return
        head, stamp = self.db.checkpoint(TRAIL_HEAD) or "", self.now.astimezone(UTC).isoformat()
        rows = []
        for action, client, detail in self._new_entries:
            head = trail_hash(head, stamp, self.actor, action, client, detail)
            entry = {"action": action, "client": client, "detail": detail, "hash": head}
            rows.append({"at": self.now, "actor": self.actor, **entry})
        self.db.insert_all(tables.trail, rows)
        self.db.set_checkpoint(TRAIL_HEAD, head)
        self._new_entries = []
