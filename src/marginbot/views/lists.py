"""The desk's lists."""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import select

from marginbot.core.account import Account, judge
from marginbot.core.calls import ACTIVE
from marginbot.core.jalali import TEHRAN, at, format_day, local_day
from marginbot.core.messages import Message, refuse
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.directory import names
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.calls.status import current_calls
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.contact.links import IS_LINKED
from marginbot.desk.liquidation.instructions import Holds, reach_of
from marginbot.desk.liquidation.orders import orders_of
from marginbot.views.account import statement_days, status_word
from marginbot.views.listing import Listing

Row = dict[str, Any]
PAST_RELEASE = ("posting", "posted", "by-hand")


def accounts(book: Book, only: str | None = None) -> Listing:
    """Largest shortfall first. `only` is a status."""
    market, name = market_now(book), names(book)
    rows: list[Row] = []
    for entry in ledger.accounts_now(book):
        judgement = judge(entry.account, market)
        if only in (None, judgement.status):
            who = {"client": entry.client, "name": name[entry.client]}
            rows.append({**who, "status": status_word(judgement.status), **figures(judgement)})
    return Listing(
        "at-risk" if only else "accounts", sorted(rows, key=lambda row: -row["shortfall"])
    )


def at_risk(book: Book) -> Listing:
    return accounts(book, "at_risk")


def margin_calls(book: Book) -> Listing:
    """Those still short first, the largest at the top."""
    name = names(book)
    current = sorted(current_calls(book), key=lambda call: (-call.shortfall, -call.called_for))
    rows = [
        {
            "client": call.client,
            "name": name[call.client],
            "state": Message(f"term-call-{call.state}"),
            "called-for": call.called_for,
            "shortfall": call.shortfall,
            "deadline": call.deadline,
            "notice": reach_of(call),
            "repeat": call.is_repeat,
        }
        for call in current
    ]
    deadline = next((call.deadline for call in current if call.state in ACTIVE), None)
    return Listing(
        "calls", rows, Message("list-calls-note", deadline=deadline) if deadline else None
    )


def orders(book: Book) -> Listing:
    current, holds = {call.id: call for call in current_calls(book)}, Holds(book)
    i = tables.instructions.c
    unaccepted = select(i.order_id, i.due_at).where(
        i.expires_at.is_not(None), i.posted_at.is_(None)
    )
    next_try = dict(book.db.rows(unaccepted))
    rows: list[Row] = []
    for call_id, own in orders_of(book, list(current)).items():
        for order in own:
            if not order.remaining:
                progress = "withdrawn" if order.filled < order.quantity else "filled"
            elif not book.policy.posts_orders:
                progress = "by-hand"
            elif order.released_at and order.id in next_try:
                # With no next try, it began to fill first and was handed back to the desk.
                progress = "posting" if next_try[order.id] else "by-hand"
            elif order.released_at:
                progress = "posted"
            else:
                progress = holds.reason(current[call_id]) or "waiting"
            rows.append(
                {
                    "order": str(order.id),
                    "client": order.client,
                    "side": Message(f"term-{order.side}"),
                    "symbol": order.symbol,
                    "quantity": order.quantity,
                    "remaining": order.remaining,
                    "state": Message("term-order", progress=progress),
                    "notice": reach_of(current[call_id]),
                }
            )
    rows.sort(key=lambda row: not row["remaining"])
    return Listing("orders", rows, Message("list-orders-note", updated_at=holds.updated_at))


def unreached(book: Book) -> Listing:
    """Those to phone now, then the called clients whose notice is still on its way."""
    to_phone = {row.client for row in phoning.to_phone(book)}
    active = {call.client: call for call in current_calls(book, tables.calls.c.state.in_(ACTIVE))}
    undelivered = [client for client, call in active.items() if not call.delivered_at]
    shortfall = {client: call.shortfall for client, call in active.items()}
    clients = sorted(
        {*to_phone, *undelivered},
        key=lambda client: (client not in to_phone, -shortfall.get(client, 0), client),
    )
    people = {
        row.code: row
        for some in chunks(clients)
        for row in book.db.find(tables.Client, tables.clients.c.code.in_(some))
    }
    rows = [
        {
            "client": client,
            "name": people[client].name,
            "phone": phoning.dialled(people[client].phone),
            "about": Message("term-about", about="call" if client in active else "expiry"),
            "shortfall": shortfall.get(client),
            "action": Message("term-phone-now" if client in to_phone else "term-being-tried"),
        }
        for client in clients
    ]
    return Listing("unreached", rows, Message("list-unreached-note") if rows else None)


def unlinked(book: Book) -> Listing:
    is_unlinked = tables.clients.c.code.not_in(select(tables.links.c.client).where(IS_LINKED))
    found = book.db.find(tables.Client, is_unlinked)
    return Listing(
        "unlinked",
        [{"client": r.code, "name": r.name, "phone": phoning.dialled(r.phone)} for r in found],
    )


def differences(book: Book) -> Listing:
    rows = [
        {
            "client": d.client,
            "day": d.day,
            "item": d.symbol or Message("list-balance"),
            "ours": d.ours,
            "theirs": d.theirs,
            "unit": Message("list-unit-contracts" if d.symbol else "list-unit-rials"),
        }
        for d in sorted(book.db.find(tables.Difference), key=lambda d: d.client)
    ]
    return Listing("differences", rows, Message("list-differences-note") if rows else None)


def imports(book: Book, limit: int | None = 50, number: int | None = None) -> Listing:
    which = [tables.imports.c.id == number] if number else []
    latest = book.db.find(tables.Import, *which, order_by=[tables.imports.c.id.desc()], limit=limit)
    c = tables.cash.c
    typed = {
        number: Message("list-typed", client=client, amount=amount)
        for number, client, amount in book.db.rows(
            select(c.import_id, c.client, c.amount).where(c.kind == ledger.TYPED),
            include_reversed=True,
        )
    }
    rows = [
        {
            "number": str(batch.id),
            "at": batch.at,
            "file": typed.get(batch.id, batch.name),
            "kind": Message(f"import-kind-{batch.kind}"),
            "rows": batch.added,
            "actor": batch.actor,
            "reversed": batch.reversed_at is not None,
        }
        for batch in latest
    ]
    return Listing("imports", rows)


def links(book: Book, client: str | None = None) -> Listing:
    whose = [tables.links.c.client == book.client(client).code] if client else []
    k = tables.links.c
    query = (
        select(k.id, k.client, tables.chats.c.address, k.at)
        .join(tables.chats)
        .where(IS_LINKED, *whose)
    )
    found = book.db.rows(query.order_by(tables.links.c.id.desc()))
    return Listing(
        "links",
        [
            {"number": str(number), "client": client, "chat": str(address), "at": linked_at}
            for number, client, address, linked_at in found
        ],
    )


def calendar(book: Book, days: int = 14, first: date | None = None) -> Listing:
    rows = []
    for day in ((first or book.today) + timedelta(days=n) for n in range(days)):
        session = book.calendar.session(day) if book.calendar.trades_on(day) else None
        times = (session.opens_at, session.deadline, session.ends_at) if session else (None,) * 3
        hours = {
            name: instant and instant.astimezone(TEHRAN).time()
            for name, instant in zip(("opens", "deadline", "ends"), times, strict=True)
        }
        weekday = Message("term-weekday", weekday=day.weekday())
        rows.append(
            {"weekday": weekday, "day": day, **hours, "overridden": day in book.calendar.overrides}
        )
    return Listing("calendar", rows)


def statement(book: Book, client: str, days: int = 10) -> Listing:
    rows = [
        {
            "day": day,
            "status": status_word(row.status),
            **{name: getattr(row, name) for name in ("gain", "premium", "fees", "cash")},
            **{name: getattr(row, name) for name in ("balance", "required", "minimum")},
        }
        for day, row in statement_days(book, book.client(client).code, days)
    ]
    return Listing("statement", rows[::-1])


def exposure(book: Book) -> Listing:
    """By underlying. Each one's margin is judged alone, which is exact since covers never cross."""
    market = market_now(book)
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for entry in ledger.accounts_now(book):
        account = entry.account
        parts: dict[str, dict[str, int]] = defaultdict(dict)
        for symbol, quantity in account.positions.items():
            contract = market[symbol].contract
            parts[contract.underlying][symbol] = quantity
            totals[contract.underlying][
                f"{'long' if quantity > 0 else 'short'}-{contract.type}s"
            ] += abs(quantity)
        for underlying, positions in parts.items():
            required = judge(Account(0, positions, account.covers), market).required_rials
            totals[underlying].update(accounts=1, required=required)
    sides = [
        f"{side}-{kind}" for kind in ("futures", "calls", "puts") for side in ("long", "short")
    ]
    rows = [
        {
            "underlying": underlying,
            **{name: total[name] for name in ("accounts", *sides, "required")},
        }
        for underlying, total in sorted(totals.items(), key=lambda item: -item[1]["required"])
    ]
    return Listing("exposure", rows)


def notices(book: Book) -> Listing:
    """Those to clients since the last close."""
    n, last = tables.notices.c, book.last_close
    since = [n.at >= min(last.closed_at, last.cutoff)] if last else []
    rows = [
        {
            "number": str(notice.id),
            "client": notice.client,
            "kind": Message("term-notice", kind=notice.kind),
            "at": notice.at,
            "telegram": Message("term-outcome", outcome=notice.outcome),
            "sms": notice.sms_outcome and Message("term-outcome", outcome=notice.sms_outcome),
            "delivered": notice.delivered_at,
            "acknowledged": notice.acknowledged_at,
        }
        for notice in book.db.find(tables.Notice, n.client.is_not(None), *since)
    ]
    return Listing("notices", rows)


def record(book: Book, client: str, first: date | None, last: date | None) -> Listing:
    """Everything that was sent to a client or done for them, from the audit trail."""
    if first and last and first > last:
        raise refuse("list-record-backwards", first=first, last=last)
    t = tables.trail.c
    period = [t.at >= at(first)] if first else []
    period += [t.at < at(last + timedelta(days=1))] if last else []
    rows = []
    for entry in book.db.find(tables.TrailEntry, t.client == book.client(client).code, *period):
        detail = codec.load(entry.detail)
        known = {name: detail.pop(name, None) for name in ("notice", "channel", "text")}
        rows.append(
            {
                "number": str(entry.id),
                "at": entry.at,
                "actor": entry.actor,
                "event": Message("list-event", event=entry.action),
                "message": known["notice"] and str(known["notice"]),
                "channel": known["channel"],
                "text": known["text"],
                "detail": "\n".join(f"{k}={_plain(v)}" for k, v in detail.items() if v is not None),
                "hash": entry.hash,
            }
        )
    return Listing("record", rows)


def _plain(value: Any) -> str:
    match value:
        case datetime():
            return f"{format_day(local_day(value))} {value.astimezone(TEHRAN):%H:%M}"
        case date():
            return format_day(value)
        case str():
            return value
        case _:
            return codec.dump(value)
