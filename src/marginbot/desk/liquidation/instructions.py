"""Getting orders and withdrawals out: to `orders/`, to the desk, and to the order system."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import count, islice
from typing import Any

from sqlalchemy import func, select

from marginbot.core.calls import COVERED
from marginbot.core.jalali import TEHRAN, at, format_day
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import MOST_LINES, Kind, first_lines, notify
from marginbot.files.order_file import write_order_file

BUY, SELL = "buy", "sell"
_NOTICE_NEEDED = timedelta(hours=1)
_instructions = tables.instructions.c


@dataclass(slots=True)
class Order:
    id: int
    uid: str
    call_id: int
    client: str
    symbol: str
    side: str
    quantity: int
    seen_import: int
    after: str
    issued_at: datetime
    filled: int = 0
    withdrawn: int = 0
    unposted: int = 0
    released_at: datetime | None = None

    @property
    def remaining(self) -> int:
        return max(0, self.quantity - self.filled - self.withdrawn)


def last_update(book: Book) -> datetime | None:
    """When trades or cash last came in: how fresh the book is."""
    c = tables.imports.c
    updates = c.kind.in_(("trades", "cash", "deposit")), c.reversed_at.is_(None)
    found: datetime | None = book.db.value(select(func.max(c.at)).where(*updates))
    return found


class Holds:
    """Why an order must wait for a person even in automatic mode."""

    def __init__(self, book: Book) -> None:
        self.updated_at = last_update(book)
        self._is_stale = self.updated_at is None or self.updated_at < at(book.today)
        self._unreconciled = set(book.db.values(select(tables.differences.c.client).distinct()))

    def reason(self, call: MarginCall) -> str | None:
        is_told = call.delivered_at and call.state not in COVERED  # Or it is only now reopened.
        if (
            not is_told
            or not call.delivered_at
            or call.delivered_at > call.deadline - _NOTICE_NEEDED
        ):
            return "undelivered"
        if call.client in self._unreconciled:
            return "unreconciled"
        return "stale" if self._is_stale else None


class InstructionQueue:
    """Collects one transaction's orders and withdrawals, and stores them together."""

    def __init__(self, book: Book, calls: Sequence[MarginCall]) -> None:
        self._book = book
        self._calls = {call.id: call for call in calls}
        self._placed: list[Order] = []
        self._changed: dict[int, Order] = {}
        # One withdrawal an order: its id and limit come from the order as it is saved.
        self._withdrawn: Counter[int] = Counter()
        self._debts: list[Message] = []
        self._issued_at = book.now.astimezone(TEHRAN).isoformat(timespec="seconds")

    @cached_property
    def _ids(self) -> "count[int]":
        return count(self._book.db.next_id(tables.orders))

    @cached_property
    def _holds(self) -> Holds:
        return Holds(self._book)

    def next_order_id(self) -> int:
        return next(self._ids)

    def place(self, order: Order) -> None:
        policy = self._book.policy
        is_automatic = policy.posts_orders and policy.releases_automatically
        if is_automatic and not self._holds.reason(self._calls[order.call_id]):
            order.released_at = self._book.now
        self._placed.append(order)

    def withdraw(self, order: Order, quantity: int) -> None:
        if quantity:
            order.withdrawn += quantity
            self._withdrawn[order.id] += quantity
            self.changed(order)

    def changed(self, order: Order) -> None:
        self._changed[order.id] = order

    def report_debt(self, call: MarginCall, owing: int) -> None:
        if call.state != "liquidating" or any(o.call_id == call.id for o in self._placed[-1:]):
            self._debts.append(Message("desk-debt-line", client=call.client, owing=owing))

    def save(self) -> None:
        db, book = self._book.db, self._book
        db.update_all(
            tables.orders,
            [
                {"id": o.id, "filled": o.filled, "withdrawn": o.withdrawn}
                for o in self._changed.values()
            ],
        )
        fields = Order.__dataclass_fields__
        db.insert_columns(tables.orders, {f: [getattr(o, f) for o in self._placed] for f in fields})
        # An order that is filled or withdrawn in full must not be posted any more.
        for done in chunks([order.id for order in self._changed.values() if not order.remaining]):
            is_placing = _instructions.order_id.in_(done) & _instructions.expires_at.is_not(None)
            db.update(tables.instructions, is_placing, due_at=None)
        if not (self._placed or self._withdrawn or self._debts):
            return

        first = db.next_id(tables.instructions)
        name = f"{format_day(book.today).replace('/', '-')}-{first:06}.csv"
        ends_at = book.calendar.session_after(next(iter(self._calls.values())).day).ends_at
        rows = [self._withdrawal(self._changed[number], n) for number, n in self._withdrawn.items()]
        rows += [self._placing(order, ends_at) for order in self._placed]
        db.insert_all(tables.instructions, [{**row, "unfiled": name, "tries": 0} for row in rows])
        # A file must never hold an order that the database does not.
        book.after_commit.add(write_files)
        notify(book, Kind.DESK_ORDERS, None, self._message(name if rows else None))

    def _placing(self, order: Order, ends_at: datetime) -> dict[str, Any]:
        terms = {"after": order.after.split(), "valid_until": ends_at.isoformat()}
        return self._instruction(order, order.uid, "place", order.quantity, ends_at, terms)

    def _withdrawal(self, order: Order, quantity: int) -> dict[str, Any]:
        uid = str(uuid.uuid5(uuid.UUID(order.uid), str(order.withdrawn)))
        terms = {"limit": order.quantity - order.withdrawn - order.unposted}
        return self._instruction(order, uid, "withdraw", quantity, None, terms)

    def _instruction(
        self,
        order: Order,
        uid: str,
        action: str,
        quantity: int,
        expires_at: datetime | None,
        terms: Any,
    ) -> dict[str, Any]:
        what = {"symbol": order.symbol, "side": order.side, "quantity": quantity}
        self._book.audit(f"order-{action}", order.client, order=order.id, **what)
        head = {"id": uid, "action": action, "order": order.uid, "client": order.client}
        return {
            "order_id": order.id,
            "client": order.client,
            "body": codec.dump({**head, **what, **terms, "issued_at": self._issued_at}),
            "due_at": self._book.now if order.released_at else None,
            "expires_at": expires_at,
        }

    def _message(self, file_name: str | None) -> Message:
        def line(order: Order, quantity: int, key: str) -> Message:
            call = self._calls[order.call_id]
            what = {"symbol": order.symbol, "side": order.side, "quantity": quantity}
            what["remaining"] = order.remaining
            return Message(
                key, order=str(order.id), client=order.client, notice=reach_of(call), **what
            )

        lines = [
            line(order, order.quantity, "desk-order-line") for order in self._placed[:MOST_LINES]
        ]
        lines += [
            line(self._changed[number], quantity, "desk-withdrawal-line")
            for number, quantity in islice(self._withdrawn.items(), MOST_LINES)
        ]
        if more := len(self._placed) + len(self._withdrawn) - len(lines):
            lines.append(Message("term-more", count=more))
        waiting = sum(not order.released_at for order in self._placed)
        return Message(
            "desk-orders",
            placed=len(self._placed),
            withdrawn=len(self._withdrawn),
            lines=lines + first_lines(self._debts),
            waiting=waiting * self._book.policy.posts_orders,
            updated_at=self._holds.updated_at,
            file=file_name,
        )


def reach_of(call: MarginCall) -> Message:
    if call.acknowledged_at:
        return Message("term-acknowledged")
    return Message("term-delivered" if call.delivered_at else "term-undelivered")


def has_unfiled(book: Book) -> bool:
    return book.db.exists(tables.instructions, _instructions.unfiled.is_not(None))


def write_files(book: Book) -> None:
    """Safe to repeat: a file's name and rows were fixed with its orders."""
    unfiled = _instructions.unfiled.is_not(None)
    query = select(_instructions.unfiled, _instructions.order_id, _instructions.body).where(unfiled)
    files = defaultdict(list)
    for name, number, body in book.db.rows(query.order_by(_instructions.id)):
        files[name].append(codec.load_plain(body) | {"number": number})
    for name, rows in files.items():
        write_order_file(book.policy.home / "orders" / name, rows)
    book.db.update(tables.instructions, unfiled, unfiled=None)
