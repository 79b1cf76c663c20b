"""Checking the audit trail, and that the books follow from the facts."""

from collections.abc import Iterator, Sequence
from datetime import UTC
from itertools import islice
from typing import Any

from sqlalchemy import func, select

from marginbot.core.account import EMPTY, Status, judge
from marginbot.core.calls import ACTIVE
from marginbot.core.market import Market
from marginbot.core.messages import Message, Refusal
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import closing_market, market_of
from marginbot.desk.book import TRAIL_HEAD, Book, ClosedDay, trail_hash
from marginbot.desk.calls.status import current_calls
from marginbot.desk.intake.run import FIGURES

_PAGE, _MOST_FINDINGS = 20_000, 50
_NO_STATEMENT = EMPTY, 0, 0, Status.NORMAL, 0, 0, 0, 0


def verify(book: Book, days: int | None = None, head: str | None = None) -> Message:
    """Replays the last so many closes, or all. `head` is one that a past summary gave."""
    closes = book.closes(limit=days)
    checks = [_trail(book, head), _imports(book), _closes(book), _calls(book)]
    checks += [_replay(book, close) for close in reversed(closes)]
    if findings := [finding for check in checks for finding in _findings(check)]:
        raise Refusal(*findings)
    entries = book.db.next_id(tables.trail) - 1
    return Message(
        "cli-verified", days=len(closes), entries=entries, head=book.db.checkpoint(TRAIL_HEAD)
    )


def _findings(check: Iterator[Message]) -> Iterator[Message]:
    """A row may be too damaged to read. That is a finding, and the other checks go on."""
    try:
        yield from islice(check, _MOST_FINDINGS)
    except Refusal as refusal:
        yield from refusal.reasons
    except (LookupError, TypeError, ValueError) as error:
        yield Message("cli-unreadable", cause=repr(error))


def _trail(book: Book, known_head: str | None) -> Iterator[Message]:
    t, head, last = tables.trail, "", 0
    while page := book.db.find(tables.TrailEntry, t.c.id > last, limit=_PAGE):
        for entry in page:
            stamp = entry.at.astimezone(UTC).isoformat()
            if entry.hash != trail_hash(
                head, stamp, entry.actor, entry.action, entry.client, entry.detail
            ):
                yield Message("cli-trail-broken", entry=str(entry.id))
            head, last = entry.hash, entry.id
            if known_head and head.startswith(known_head.lower()):
                known_head = None
    if head != (book.db.checkpoint(TRAIL_HEAD) or ""):
        yield Message("cli-trail-cut", entry=str(last))
    if known_head:
        yield Message("cli-trail-rewritten", head=known_head)


def _recorded(book: Book, action: str) -> list[dict[str, Any]]:
    t = tables.trail.c
    details = select(t.detail).where(t.client.is_(None), t.action == action).order_by(t.id)
    return [codec.load(detail) for detail in book.db.values(details)]


def _imports(book: Book) -> Iterator[Message]:
    """Each import against the control totals that went into the trail with it."""
    controls = {entry["batch"]: entry["controls"] for entry in _recorded(book, "import")}
    reversals = {entry["batch"] for entry in _recorded(book, "reverse")}
    batches = {batch.id: batch for batch in book.db.find(tables.Import)}
    found: dict[int, dict[str, int]] = {number: {} for number in batches}
    for facts in tables.imports.metadata.sorted_tables:
        if "import_id" not in facts.c or facts is tables.arrivals:
            continue
        sums = (func.sum(facts.c[name]) for name in FIGURES if name in facts.c)
        # What an expiry posts is worked out later, and is not a row of the file.
        imported = [facts.c.settles.is_(None)] if "settles" in facts.c else []
        query = select(facts.c.import_id, func.count(), *sums).where(*imported)
        for number, *figures in book.db.rows(
            query.group_by(facts.c.import_id), include_reversed=True
        ):
            found.setdefault(number, {})[facts.name] = int(sum(filter(None, figures)))
    for number in sorted(controls.keys() | found.keys()):
        is_reversed = number in batches and batches[number].reversed_at is not None
        if controls.get(number, {}) != found.get(number) or is_reversed != (number in reversals):
            yield Message("cli-import-changed", number=str(number))


def _closes(book: Book) -> Iterator[Message]:
    recorded = {e["day"]: (e["close"], e["totals"]) for e in _recorded(book, "close")}
    standing = {close.day: (close.id, close.totals) for close in book.closes()}
    for day in sorted(recorded.keys() | standing.keys()):
        if recorded.get(day) != standing.get(day):
            yield Message("cli-close-changed", day=day)


def _replay(book: Book, close: ClosedDay) -> Iterator[Message]:
    base, market = book.close_before(close.day), market_of(book, close)
    total, held = 0, set[str]()
    entries = ledger.settle_accounts(book, base, market, close.cutoff)
    while some := list(islice(entries, ledger.ACCOUNTS_AT_ONCE)):
        yield from _statements(book, close, market, some)
        for entry in some:
            total += entry.account.balance_rials
            held.update(entry.account.positions)
    if total != close.totals["balance"]:
        yield Message("cli-total-wrong", day=close.day)
    again = closing_market(book, close.day, base, close.cutoff, restating=market)
    for symbol in sorted(held):
        was, now = market[symbol], again.get(symbol)
        if now is None or (now.price, now.short_margin_rials) != (
            was.price,
            was.short_margin_rials,
        ):
            yield Message("cli-price-wrong", symbol=symbol, day=close.day)


def _statements(
    book: Book, close: ClosedDay, market: Market, entries: Sequence[ledger.SettledAccount]
) -> Iterator[Message]:
    s = tables.statements.c
    figures = s.required, s.minimum, s.status, s.gain, s.premium, s.fees, s.cash
    query = select(s.client, s.balance, s.positions, s.covers, *figures)
    whose = s.close_id == close.id, s.client.between(entries[0].client, entries[-1].client)
    rows = {row[0]: row for row in book.db.rows(query.where(*whose))}
    for client, _, (account, *movements), _ in entries:
        _, required, minimum, status, _ = judge(account, market)
        row = rows.get(client)
        stored = (codec.load_account(*row[1:4]), *row[4:]) if row else _NO_STATEMENT
        if stored != (account, required, minimum, status, *movements):
            yield Message("cli-statement-wrong", client=client, day=close.day)


def _calls(book: Book) -> Iterator[Message]:
    c, s, n, last = tables.calls.c, tables.statements.c, tables.notices.c, book.last_close
    if last is None:
        return
    current = current_calls(book)
    short = book.db.values(
        select(s.client).where(s.close_id == last.id, s.status == Status.MARGIN_CALL)
    )
    for client in sorted(set(short) - {call.client for call in current}):
        yield Message("cli-call-missing", client=client, day=last.day)
    for call in book.db.find(tables.MarginCall, c.day < last.day, c.state.in_(ACTIVE)):
        yield Message("cli-call-unended", client=call.client, day=call.day)
    for some in chunks(current):
        whose = n.client.in_([call.client for call in some]), n.call_id >= some[0].id
        told = set(book.db.values(select(n.call_id).where(*whose)))
        yield from (
            Message("cli-call-untold", client=c.client, day=c.day) for c in some if c.id not in told
        )
