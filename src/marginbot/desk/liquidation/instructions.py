"""Getting orders and withdrawals out: to `orders/`, to the desk, and to the order system."""

import uuid
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cached_property
from itertools import chain, count, islice
from typing import Any

from sqlalchemy import select

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from marginbot.db.store import chunks
from marginbot.db.tables import MarginCall
from marginbot.desk.accounts.hours import CallSessions
from marginbot.desk.book import Book
from marginbot.desk.contact.notices import MOST_LINES, Kind, first_lines, notify
from marginbot.desk.doubts.feeds import last_update
from marginbot.desk.doubts.register import title_of
from marginbot.desk.liquidation.holds import Holds, reasons
from marginbot.desk.liquidation.order import Order
from marginbot.files.order_file import write_order_file

_instructions = tables.instructions.c
_CHANGING = (
    "id",
    "filled",
    "withdrawn",
    "withdrawn_at",
    "stalled_at",
    "planned_price",
    "price_limit",
)


class InstructionQueue:
    """Collects one transaction's orders and withdrawals, and stores them together."""

    def __init__(
        self, book: Book, calls: Sequence[MarginCall], orders: Mapping[int, Sequence[Order]]
    ) -> None:
        self._book, self._orders = book, orders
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
        return Holds(self._book, list(self._calls.values()), self._orders)

    def _holds_on(self, order: Order) -> list[str]:
        return reasons(self._holds.on(self._calls[order.call_id], order))

    def next_order_id(self) -> int:
        return next(self._ids)

    def place(self, order: Order) -> None:
        policy = self._book.policy
        is_automatic = policy.posts_orders and policy.releases_automatically
        if is_automatic and not self._holds_on(order):
            order.released_at = self._book.now
        self._placed.append(order)

    def withdraw(self, order: Order, quantity: int) -> None:
        if quantity:
            order.withdrawn, order.withdrawn_at = order.withdrawn + quantity, self._book.now
            self._withdrawn[order.id] += quantity
            self.changed(order)

    def changed(self, order: Order) -> None:
        self._changed[order.id] = order

    def report_debt(self, call: MarginCall, owing: int) -> None:
        self._debts.append(Message("desk-debt-line", client=call.client, owing=owing))

    def save(self) -> None:
        db, book = self._book.db, self._book
        db.update_all(
            tables.orders,
            [{name: getattr(o, name) for name in _CHANGING} for o in self._changed.values()],
        )
        fields = Order.__dataclass_fields__
        db.insert_columns(tables.orders, {f: [getattr(o, f) for o in self._placed] for f in fields})
        # An order that is filled or withdrawn in full must not be posted any more.
        for done in chunks([order.id for order in self._changed.values() if not order.remaining]):
            is_placing = _instructions.order_id.in_(done) & _instructions.expires_at.is_not(None)
            db.update(tables.instructions, is_placing, due_at=None)
        if not (self._placed or self._withdrawn or self._debts):
            return

        name = _file_name(book)
        sessions = CallSessions(book)
        rows = [self._withdrawal(self._changed[number], n) for number, n in self._withdrawn.items()]
        rows += [
            self._placing(o, sessions.of(self._calls[o.call_id]).ends_at) for o in self._placed
        ]
        db.insert_all(tables.instructions, [{**row, "unfiled": name, "tries": 0} for row in rows])
        # A file must never hold an order that the database does not.
        book.after_commit.add(write_files)
        notify(book, Kind.DESK_ORDERS, None, self._message(name if rows else None))

    def _placing(self, order: Order, ends_at: datetime) -> dict[str, Any]:
        terms: dict[str, Any] = {"after": order.after.split(), "valid_until": ends_at.isoformat()}
        terms |= {"price_limit": order.price_limit, "reduce_only": True}
        placing = self._instruction(order, order.uid, "place", order.quantity, ends_at, terms)
        if holds := self._holds_on(order):
            self._book.audit("order-held", order.client, order=order.id, holds=holds)
        return placing | {"holds": " ".join(holds) or None}

    def _withdrawal(self, order: Order, quantity: int) -> dict[str, Any]:
        uid = str(uuid.uuid5(uuid.UUID(order.uid), str(order.withdrawn)))
        terms = {"limit": max(0, order.quantity - order.withdrawn - order.unposted)}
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
        limit = {"price_limit": order.price_limit} if action == "place" else {}
        self._book.audit(f"order-{action}", order.client, order=order.id, **what, **limit)
        head = {"id": uid, "action": action, "order": order.uid, "client": order.client}
        return {
            "order_id": order.id,
            "client": order.client,
            "body": codec.dump({**head, **what, **terms, "issued_at": self._issued_at}),
            "due_at": self._book.now if order.released_at else None,
            "expires_at": expires_at,
            "holds": None,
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
            Message(
                "doubt-held-order",
                order=Message(
                    "desk-order-limit",
                    order=line(order, order.quantity, "desk-order-line"),
                    limit=order.price_limit,
                ),
                holds=hold_lines(self._holds_on(order)) or None,
            )
            for order in self._placed[:MOST_LINES]
        ]
        lines += [
            line(self._changed[number], quantity, "desk-withdrawal-line")
            if self._changed[number].filled < self._changed[number].quantity
            else line(self._changed[number], quantity, "desk-precaution-line")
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
            updated_at=last_update(self._book),
            file=file_name,
        )


def hold_lines(holds: Sequence[str]) -> list[Message]:
    return [Message("doubt-hold", title=title_of(reason)) for reason in holds]


def reach_of(call: MarginCall) -> Message:
    if call.acknowledged_at:
        return Message("term-acknowledged")
    return Message("term-delivered" if call.delivered_at else "term-undelivered")


def _file_name(book: Book) -> str:
    """A file is never written over, though a restored book would give its number again."""
    stem = f"{_file_prefix(book)}{book.db.next_id(tables.instructions):06}"
    names = chain([f"{stem}.csv"], (f"{stem}_{again}.csv" for again in count(2)))
    return next(name for name in names if not (book.policy.home / "orders" / name).exists())


def _file_prefix(book: Book) -> str:
    return f"{format_day(book.today).replace('/', '-')}-"


def has_unknown_files(book: Book) -> bool:
    """Return whether `orders/` has a file of today with instructions that the book lacks."""
    first_unknown = f"{_file_prefix(book)}{book.db.next_id(tables.instructions):06}"
    files = (book.policy.home / "orders").glob(f"{_file_prefix(book)}*.csv")
    return any(path.stem >= first_unknown for path in files)


def has_unfiled(book: Book) -> bool:
    return book.db.exists(tables.instructions, _instructions.unfiled.is_not(None))


def write_files(book: Book) -> None:
    """Safe to repeat: a file's name and rows were fixed with its orders."""
    unfiled = _instructions.unfiled.is_not(None)
    query = select(*(_instructions[c] for c in ("unfiled", "order_id", "body", "holds"))).where(
        unfiled
    )
    files = defaultdict(list)
    for name, number, body, holds in book.db.rows(query.order_by(_instructions.id)):
        files[name].append(codec.load_plain(body) | {"number": number, "holds": holds})
    for name, rows in files.items():
        write_order_file(book.policy.home / "orders" / name, rows)
    book.db.update(tables.instructions, unfiled, unfiled=None)
