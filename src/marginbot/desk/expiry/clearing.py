"""The list of requests for the clearing house, and freezing it once it is sent."""

import hashlib
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from marginbot.core.expiry import Method, Stage
from marginbot.core.jalali import format_day
from marginbot.core.messages import Conflict, Message, NotFound, Outdated
from marginbot.core.rules import Procedure
from marginbot.db import codec, tables
from marginbot.desk.accounts.directory import names
from marginbot.desk.book import Book
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.positions import ExpiringPosition, holders, is_list_sent
from marginbot.files.saving import save
from marginbot.files.spreadsheet import Sheet, workbook

# The first are those of the exercise notice for Bahman 1395.
_COLUMNS = {
    "three-methods": "symbol name exchange-code client short long method physical",
    "cash-stage": "symbol name exchange-code short long cash maximum fraction",
    "physical-stage": "symbol name exchange-code long physical maximum out-of-the-money",
    "futures": "symbol name exchange-code short long cash physical",
}
Sheets = dict[str, list[list[Any]]]


class ClearingList(NamedTuple):
    """`digest` names this very content, for `mark_sent`."""

    day: date
    path: Path
    digest: str
    is_sent: bool
    note: Message


def write_list(book: Book, day: date | None = None) -> ClearingList:
    """Always in Persian: it is for the clearing house. Once sent, it is given as it was sent."""
    day, own = _day_and_holders(book, day)
    stored = _stored(book, day)
    sent = stored.sheets
    lines = codec.load(sent) if sent else _lines(book, own, day)
    sheets = [
        Sheet(
            Message(f"clearing-{name}"),
            [Message(f"clearing-{column}") for column in _COLUMNS[name].split()],
            rows,
        )
        for name, rows in lines.items()
    ]
    digest = _digest(lines)
    book.db.update(tables.clearing_lists, stored.id, digest=digest)
    book.audit("expiry-list", day=day, digest=digest)
    name = f"expiry-{format_day(day).replace('/', '-')}.xlsx"
    path = save(book.policy.home / "reports" / name, workbook(sheets, "fa"))
    rows = sum(map(len, lines.values()))
    if sent:
        return ClearingList(day, path, digest, True, Message("clearing-sent", day=day, rows=rows))
    note = Message(
        "clearing-unsent",
        day=day,
        rows=rows,
        cutoff=min(w.cutoff for holder in own for w in holder.windows.values() if w.day == day),
        silent=sum(bool(holder.at_stake_rials) for holder in own),
        is_closed=book.close_of(day) is not None,
    )
    return ClearingList(day, path, digest, False, note)


def mark_sent(book: Book, day: date | None = None, digest: str | None = None) -> Message:
    """Freezes that day's choices, provided that the list that was sent is the one that stands.

    The list that was sent is the one whose digest starts so, or else the last one written.
    """
    day, own = _day_and_holders(book, day)
    if is_list_sent(book, day):
        raise Conflict.because("error-done-already")
    if book.today < day:
        raise Conflict.because("clearing-too-early", day=day)
    lines = _lines(book, own, day)
    stored = _stored(book, day)
    written = digest or stored.digest
    if not written or not _digest(lines).startswith(written):
        raise Outdated.because("error-list-outdated", day=day)
    book.db.update(tables.clearing_lists, stored.id, sent_at=book.now, sheets=codec.dump(lines))
    book.audit("expiry-sent", day=day, digest=_digest(lines))
    return Message("desk-list-sent", day=day)


def _stored(book: Book, day: date) -> tables.ClearingList:
    if not book.db.exists(tables.clearing_lists, tables.clearing_lists.c.day == day):
        book.db.insert(tables.clearing_lists, day=day)
    return book.db.find(tables.ClearingList, tables.clearing_lists.c.day == day)[0]


def _digest(lines: Sheets) -> str:
    return hashlib.sha256(codec.dump(lines).encode()).hexdigest()


def _day_and_holders(book: Book, day: date | None) -> tuple[date, list[ExpiringPosition]]:
    """By default the day is today or the next that has a cut-off."""
    choices.follow(book)
    everyone = holders(book)
    days = {window.day for holder in everyone for window in holder.windows.values()}
    if is_list_sent(book, day or book.today):
        days.add(day or book.today)
    day = day or min((d for d in days if d >= book.today), default=None)
    if day is None or day not in days:
        raise NotFound.because("error-no-expiry")
    return day, [h for h in everyone if any(w.day == day for w in h.windows.values())]


def _lines(book: Book, own: list[ExpiringPosition], day: date) -> Sheets:
    sheets: Sheets = {}
    name = names(book)
    own = sorted(own, key=lambda holder: (holder.symbol, holder.client))
    for holder, stage in ((h, w.stage) for h in own for w in h.windows.values() if w.day == day):
        sheet = holder.quote.contract.rules.procedure.value
        if sheet == Procedure.TWO_STAGES:
            sheet = "cash-stage" if stage is Stage.CASH else "physical-stage"
        who = {"symbol": holder.symbol, "name": name[holder.client], "client": holder.client}
        rows = [{**who, "exchange-code": holder.client, **row} for row in _requests(holder, stage)]
        columns = _COLUMNS[sheet].split()
        sheets.setdefault(sheet, []).extend([row[column] for column in columns] for row in rows)
    return sheets


def _requests(holder: ExpiringPosition, stage: Stage) -> Iterator[dict[str, Any]]:
    held = abs(holder.position)

    def sides(quantity: int) -> dict[str, int]:
        return {"long": quantity * holder.is_long, "short": quantity * (not holder.is_long)}

    if holder.quote.contract.is_future:
        physical = sum(o.part.quantity for o in holder.outcomes if o.part.method is Method.PHYSICAL)
        yield {**sides(held), "cash": held - physical, "physical": physical}
        return
    asked = [(p, c) for p, _, c in holder.outcomes if c and holder.stage_of(c.method) is stage]
    for (method, quantity), choice in asked:
        # The notice's form has no column for a cash quantity, so its position has to carry that.
        is_part = stage is Stage.FINAL and (method is Method.CASH or len(asked) > 1)
        yield {
            **sides(quantity if is_part else held),
            "method": Message("clearing-method-name", method=method),
            "cash": quantity,
            "physical": 0 if method is Method.CASH else quantity,
            "maximum": choice.quantity is None,
            "fraction": choice.fraction,
            "out-of-the-money": choice.out_of_the_money,
        }
