"""Checking the audit trail, and that the books follow from the facts."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date
from enum import StrEnum
from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import func, select

from marginbot.core.account import EMPTY, Account, Status
from marginbot.core.calls import ACTIVE
from marginbot.core.market import Market
from marginbot.core.messages import Refusal
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.db.survey import TRAIL_HEAD
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import closing_market, market_of
from marginbot.desk.book import Book, ClosedDay, trail_hash
from marginbot.desk.calls.status import current_calls
from marginbot.desk.intake.run import FIGURES, control_name

_PAGE, _MOST_FINDINGS = 20_000, 50


class Fault(StrEnum):
    UNREADABLE = "unreadable"
    TRAIL_BROKEN = "trail-broken"
    TRAIL_CUT = "trail-cut"
    TRAIL_REWRITTEN = "trail-rewritten"
    IMPORT_CHANGED = "import-changed"
    CLOSE_CHANGED = "close-changed"
    TOTAL_WRONG = "total-wrong"
    PRICE_WRONG = "price-wrong"
    STATEMENT_WRONG = "statement-wrong"
    CALL_MISSING = "call-missing"
    CALL_UNENDED = "call-unended"
    CALL_UNTOLD = "call-untold"


class Finding(NamedTuple):
    """A fault and where it is. `number` is that of a trail entry or of an import."""

    fault: Fault
    number: int | None = None
    client: str | None = None
    day: date | None = None
    symbol: str | None = None
    head: str | None = None
    cause: str | None = None


class Integrity(NamedTuple):
    """What was checked and what was found. A refusal is a replay that the desk would not do."""

    days: int
    entries: int
    head: str | None
    findings: list[Finding | Refusal]


class _Figures(NamedTuple):
    """A statement's figures. The defaults are those of an account that has no statement."""

    account: Account = EMPTY
    required: int = 0
    minimum: int = 0
    status: str = Status.NORMAL
    gain: int = 0
    premium: int = 0
    fees: int = 0
    cash: int = 0
    pending: int | None = None


def check_integrity(book: Book, days: int | None = None, head: str | None = None) -> Integrity:
    """Check the trail, and replay the last `days` closes or all of them.

    `head` is a hash from a past summary, which the trail must still contain.
    """
    closes = book.closes(limit=days)
    checks = [_trail(book, head), _imports(book), _closes(book), _calls(book)]
    checks += [_replay(book, close) for close in reversed(closes)]
    return Integrity(
        days=len(closes),
        entries=book.db.next_id(tables.trail) - 1,
        head=book.db.checkpoint(TRAIL_HEAD),
        findings=[finding for check in checks for finding in _findings(check)],
    )


def _findings(check: Iterator[Finding]) -> Iterator[Finding | Refusal]:
    """Run one check. A row too damaged to read is a finding, and the other checks go on."""
    try:
        yield from islice(check, _MOST_FINDINGS)
    except Refusal as refusal:
        yield refusal
    except (LookupError, TypeError, ValueError) as error:
        yield Finding(Fault.UNREADABLE, cause=repr(error))


def _trail(book: Book, known_head: str | None) -> Iterator[Finding]:
    t, head, last = tables.trail, "", 0
    while page := book.db.find(tables.TrailEntry, t.c.id > last, limit=_PAGE):
        for entry in page:
            stamp = entry.at.astimezone(UTC).isoformat()
            if entry.hash != trail_hash(
                head, stamp, entry.actor, entry.action, entry.client, entry.detail
            ):
                yield Finding(Fault.TRAIL_BROKEN, number=entry.id)
            head, last = entry.hash, entry.id
            if known_head and head.startswith(known_head.lower()):
                known_head = None
    if head != (book.db.checkpoint(TRAIL_HEAD) or ""):
        yield Finding(Fault.TRAIL_CUT, number=last)
    if known_head:
        yield Finding(Fault.TRAIL_REWRITTEN, head=known_head)


def _recorded(book: Book, action: str) -> list[dict[str, Any]]:
    t = tables.trail.c
    details = select(t.detail).where(t.client.is_(None), t.action == action).order_by(t.id)
    return [codec.load(detail) for detail in book.db.values(details)]


def _imports(book: Book) -> Iterator[Finding]:
    """Compare each import with the control totals that went into the trail with it."""
    controls = {entry["batch"]: entry["controls"] for entry in _recorded(book, "import")}
    reversals = {entry["batch"] for entry in _recorded(book, "reverse")}
    imports = {each.id: each for each in book.db.find(tables.Import)}
    found: dict[int, dict[str, int]] = {number: {} for number in imports}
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
            found.setdefault(number, {})[control_name(facts)] = int(sum(filter(None, figures)))
    for number in sorted(controls.keys() | found.keys()):
        is_reversed = number in imports and imports[number].reversed_at is not None
        if controls.get(number, {}) != found.get(number) or is_reversed != (number in reversals):
            yield Finding(Fault.IMPORT_CHANGED, number=number)


def _closes(book: Book) -> Iterator[Finding]:
    recorded = {e["day"]: (e["close"], e["totals"]) for e in _recorded(book, "close")}
    stored = {close.day: (close.id, close.totals) for close in book.closes()}
    for day in sorted(recorded.keys() | stored.keys()):
        if recorded.get(day) != stored.get(day):
            yield Finding(Fault.CLOSE_CHANGED, day=day)


def _replay(book: Book, close: ClosedDay) -> Iterator[Finding]:
    base, market = book.close_before(close.day), market_of(book, close)
    total, held = 0, set[str]()
    entries = ledger.replay(book, close)
    while some := list(islice(entries, ledger.ACCOUNTS_AT_ONCE)):
        yield from _statements(book, close, market, some)
        for entry in some:
            total += entry.account.balance_rials
            held.update(entry.account.positions)
    if total != close.totals["balance"]:
        yield Finding(Fault.TOTAL_WRONG, day=close.day)
    again = closing_market(
        book,
        close.day,
        base,
        close.cutoff,
        restating=market,
        as_first_release=close.is_of_first_release,
    )
    for symbol in sorted(held):
        was, now = market[symbol], again.get(symbol)
        if now is None or (now.price, now.short_margin_rials) != (
            was.price,
            was.short_margin_rials,
        ):
            yield Finding(Fault.PRICE_WRONG, symbol=symbol, day=close.day)


def _statements(
    book: Book, close: ClosedDay, market: Market, entries: Sequence[ledger.SettledAccount]
) -> Iterator[Finding]:
    s = tables.statements.c
    columns = [s[name] for name in _Figures._fields if name != "account"]
    query = select(s.client, s.balance, s.positions, s.covers, *columns)
    clients = [entry.client for entry in entries]
    whose = s.close_id == close.id, s.client.between(clients[0], clients[-1])
    stored = {
        client: _Figures(codec.load_account(balance, positions, covers), *figures)
        for client, balance, positions, covers, *figures in book.db.rows(query.where(*whose))
    }
    for entry in entries:
        settled, margin = entry.settlement, entry.judge(market)
        replayed = _Figures(
            account=settled.account,
            required=margin.required_rials,
            minimum=margin.minimum_rials,
            status=margin.status,
            gain=settled.gain_rials,
            premium=settled.premium_rials,
            fees=settled.fee_rials,
            cash=settled.cash_rials,
            pending=entry.pending_rials or None,
        )
        was = stored.get(entry.client, _Figures())
        if margin.unpriced and close.is_of_first_release and was.status == Status.UNPRICED:
            replayed = replayed._replace(status=was.status)
        if replayed != was:
            yield Finding(Fault.STATEMENT_WRONG, client=entry.client, day=close.day)


def _calls(book: Book) -> Iterator[Finding]:
    c, s, n, last = tables.calls.c, tables.statements.c, tables.notices.c, book.last_close
    if last is None:
        return
    current = current_calls(book)
    short = book.db.values(
        select(s.client).where(s.close_id == last.id, s.status == Status.MARGIN_CALL)
    )
    for client in sorted(set(short) - {call.client for call in current}):
        yield Finding(Fault.CALL_MISSING, client=client, day=last.day)
    for call in book.db.find(tables.MarginCall, c.day < last.day, c.state.in_(ACTIVE)):
        yield Finding(Fault.CALL_UNENDED, client=call.client, day=call.day)
    for some in chunks(current):
        whose = n.client.in_([call.client for call in some]), n.call_id >= some[0].id
        told = set(book.db.values(select(n.call_id).where(*whose)))
        yield from (
            Finding(Fault.CALL_UNTOLD, client=c.client, day=c.day) for c in some if c.id not in told
        )
