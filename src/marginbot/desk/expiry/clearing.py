"""The list of requests for the clearing house, and freezing it once it is sent."""

import hashlib
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from marginbot.core.expiry import Method, Stage
from marginbot.core.jalali import format_day
from marginbot.core.messages import Conflict, NotFound, Outdated
from marginbot.db import tables
from marginbot.desk.accounts.directory import names
from marginbot.desk.book import Book
from marginbot.desk.expiry import choices, clearing_forms
from marginbot.desk.expiry.clearing_forms import ClearingRow, Form
from marginbot.desk.expiry.positions import ExpiringPosition, expiring_positions, is_list_sent
from marginbot.files.saving import save
from marginbot.files.spreadsheet import workbook


class Pending(NamedTuple):
    """What may still change a list that has not been sent."""

    cutoff: datetime
    silent_count: int  # positions with money at stake and no request
    is_day_closed: bool


class WrittenList(NamedTuple):
    """A clearing list saved as a file. `digest` identifies its content, for `mark_sent`."""

    day: date
    path: Path
    digest: str
    row_count: int
    pending: Pending | None  # none once it has been sent

    @property
    def is_sent(self) -> bool:
        return self.pending is None


class SentList(NamedTuple):
    day: date
    digest: str


def write_list(book: Book, day: date | None = None) -> WrittenList:
    """Save the day's list as a Persian workbook. A list that was sent is written as it was sent."""
    day, positions = _day_and_positions(book, day)
    stored = _stored(book, day)
    content = stored.sheets or _content(book, positions, day)
    sheets, digest = clearing_forms.sheets_of(content), _digest(content)
    book.db.update(tables.clearing_lists, stored.id, digest=digest)
    book.audit("expiry-list", day=day, digest=digest)
    name = f"expiry-{format_day(day).replace('/', '-')}.xlsx"
    path = save(book.policy.home / "reports" / name, workbook(sheets, "fa"))
    pending = None if stored.sheets else _pending(book, positions, day)
    row_count = sum(1 for sheet in sheets for _ in sheet.rows)
    return WrittenList(day, path, digest, row_count, pending)


def mark_sent(book: Book, day: date | None = None, digest: str | None = None) -> SentList:
    """Freeze that day's choices, unless they have changed since the list was written.

    `digest` is the start of the sent list's digest. By default it is the last list written.
    """
    day, positions = _day_and_positions(book, day)
    if is_list_sent(book, day):
        raise Conflict.because("error-done-already")
    if book.today < day:
        raise Conflict.because("clearing-too-early", day=day)
    content = _content(book, positions, day)
    stored = _stored(book, day)
    written = digest or stored.digest
    if not written or not _digest(content).startswith(written):
        raise Outdated.because("error-list-outdated", day=day)
    book.db.update(tables.clearing_lists, stored.id, sent_at=book.now, sheets=content)
    book.audit("expiry-sent", day=day, digest=_digest(content))
    return SentList(day, _digest(content))


def _stored(book: Book, day: date) -> tables.ClearingList:
    if not book.db.exists(tables.clearing_lists, tables.clearing_lists.c.day == day):
        book.db.insert(tables.clearing_lists, day=day)
    return book.db.find(tables.ClearingList, tables.clearing_lists.c.day == day)[0]


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()


def _day_and_positions(book: Book, day: date | None) -> tuple[date, list[ExpiringPosition]]:
    """Return the list's day and positions. By default it is the next day with a cut-off."""
    choices.reconcile(book)
    everyone = expiring_positions(book)
    days = {window.day for position in everyone for window in position.windows.values()}
    if is_list_sent(book, day or book.today):
        days.add(day or book.today)
    day = day or min((d for d in days if d >= book.today), default=None)
    if day is None or day not in days:
        raise NotFound.because("error-no-expiry")
    return day, [
        position for position in everyone if any(w.day == day for w in position.windows.values())
    ]


def _pending(book: Book, positions: list[ExpiringPosition], day: date) -> Pending:
    return Pending(
        cutoff=min(w.cutoff for p in positions for w in p.windows.values() if w.day == day),
        silent_count=sum(bool(position.at_stake_rials) for position in positions),
        is_day_closed=book.close_of(day) is not None,
    )


def _content(book: Book, positions: list[ExpiringPosition], day: date) -> str:
    """Return the day's list as it stands now, in its stored form."""
    forms: dict[Form, list[ClearingRow]] = {}
    name_of = names(book)
    for position in sorted(positions, key=lambda position: (position.symbol, position.client)):
        for window in position.windows.values():
            if window.day == day:
                form = clearing_forms.form_for(
                    position.quote.contract.rules.procedure, window.stage
                )
                rows = _rows(position, name_of[position.client], window.stage)
                forms.setdefault(form, []).extend(rows)
    return clearing_forms.dump(forms)


def _rows(position: ExpiringPosition, name: str, stage: Stage) -> Iterator[ClearingRow]:
    """Yield one row for a future, and for an option one for each request in that stage."""
    held = abs(position.quantity)
    whole = ClearingRow(position.symbol, name, position.client, position.is_long, held)
    if position.quote.contract.is_future:
        parts = [outcome.part for outcome in position.outcomes]
        physical = sum(part.quantity for part in parts if part.method is Method.PHYSICAL)
        yield whole._replace(cash=held - physical, physical=physical)
        return
    asked = [
        (outcome.part, outcome.choice)
        for outcome in position.outcomes
        if outcome.choice and position.stage_of(outcome.choice.method) is stage
    ]
    for part, choice in asked:
        # The notice's form has no column for a cash quantity, so its position has to carry that.
        is_partial = stage is Stage.FINAL and (part.method is Method.CASH or len(asked) > 1)
        yield whole._replace(
            contracts=part.quantity if is_partial else held,
            method=part.method,
            cash=part.quantity,
            physical=0 if part.method is Method.CASH else part.quantity,
            is_maximum=choice.quantity is None,
            fraction=choice.fraction,
            out_of_the_money=choice.out_of_the_money,
        )
