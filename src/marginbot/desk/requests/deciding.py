"""The desk's side of a request. Nothing trades or changes margin until it is accepted here."""

from collections.abc import Sequence
from datetime import date, timedelta

from sqlalchemy import select

from marginbot.core.calls import CallState
from marginbot.core.messages import Conflict, Message, NotFound, Outdated, refuse
from marginbot.db import tables
from marginbot.db.store import is_current
from marginbot.db.tables import ClientRequest, MarginCall, Receipt, RequestKind, RequestState
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.period import TRANSFER, TYPED
from marginbot.desk.book import Book
from marginbot.desk.calls.status import status_of
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.daily import upkeep
from marginbot.desk.intake import deposits
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.repeats import subsets
from marginbot.desk.requests.asking import end, kind_word, state_word
from marginbot.desk.requests.offers import covers_of, possible_covers
from marginbot.files import records


class MayBeRecorded(Conflict):
    """The book has had that amount since the call, and nobody has said that this is another."""


def find(book: Book, number: int) -> ClientRequest:
    if (request := book.db.get(ClientRequest, number)) is None:
        raise NotFound.because("request-unknown", number=number)
    return request


def receipts_of(book: Book, number: int) -> list[Receipt]:
    return book.db.find(Receipt, tables.receipts.c.request_id == find(book, number).id)


def file_name(receipt: Receipt) -> str:
    return f"receipt-{receipt.request_id}-{receipt.id}.{receipt.media_type.partition('/')[2]}"


def deposits_since_call(book: Book, request: ClientRequest) -> list[int]:
    """Return the payments that rows, the desk or snapshots have shown from the call's day on."""
    c, call = tables.cash.c, book.db.get(MarginCall, request.call_id or 0)
    since = c.day >= (call.day if call else book.today), c.amount > 0, is_current(tables.cash)
    own = c.client == request.client, c.kind.in_((TRANSFER, TYPED)), c.echo_of.is_(None)
    unexplained = next(accounts_now(book, [request.client])).unexplained
    shown = [rest.rials for rest in unexplained.rests if rest.rials > 0] if unexplained else []
    return [*book.db.values(select(c.amount).where(*own, *since).order_by(c.id)), *shown]


def confirm_payment(
    book: Book, number: int, amount: int | None = None, *, may_repeat: bool = False
) -> int:
    """Enter the claimed amount, or another, as a provisional deposit, and return it."""
    request = _open(book, number, RequestKind.PAID)
    if (amount := request.amount if amount is None else amount) is None:
        raise refuse("request-needs-amount", number=number)
    if amount <= 0:
        raise refuse("error-bad-amount", value=str(amount))
    known = deposits_since_call(book, request)
    if not may_repeat and any(sum(some) == amount for some in subsets(known, 1)):
        raise MayBeRecorded.because("request-may-be-recorded", amount=amount)
    end(book, request, RequestState.ACCEPTED)
    _tell(book, request, Message("request-confirmed", number=number, amount=amount))
    entered = deposits.enter(book, request.client, amount, may_repeat=True)
    book.db.update(tables.requests, number, deposit=entered.number)
    return amount


def confirm_recorded(book: Book, number: int) -> None:
    """Accept a claim whose money the book has already, and enter nothing."""
    request = _open(book, number, RequestKind.PAID)
    r, c = tables.requests.c, tables.cash.c
    of_claims = c.import_id.in_(select(r.deposit).where(r.call_id == request.call_id))
    confirmed = book.db.rows(
        select(c.amount).where(of_claims, is_current(tables.cash)), include_reversed=True
    )
    if sum(deposits_since_call(book, request)) <= sum(amount for (amount,) in confirmed):
        raise Conflict.because("request-nothing-recorded")
    end(book, request, RequestState.ACCEPTED)
    shortfall = status_of(book, request.client).margin.shortfall_rials
    _tell(book, request, Message("request-counted", number=number, shortfall=shortfall))
    upkeep.recompute_after_change(book, [request.client])


def accept(book: Book, number: int) -> ClientRequest:
    """Declare the covers, order the closing, or record that the client has been phoned."""
    request = _open(book, number, RequestKind.COVER, RequestKind.CLOSE, RequestKind.CALL_BACK)
    end(book, request, RequestState.ACCEPTED)
    if request.kind is RequestKind.COVER:
        _declare(book, request)
    elif request.kind is RequestKind.CLOSE:
        call = status_of(book, request.client).open_call
        if call is None or call.id != request.call_id or call.state is not CallState.OPEN:
            raise Outdated.because("request-too-late")
        _tell(book, request, Message("request-closing", number=number))
        upkeep.recompute_after_change(book, [request.client])
    return find(book, number)


def decline(book: Book, number: int, note: str = "") -> ClientRequest:
    """The client reads the note. An order that his claim alone held may go at once."""
    request, reason = find(book, number), note.strip() or None
    end(book, request, RequestState.DECLINED, reason)
    what, is_claim = kind_word(request.kind), request.kind is RequestKind.PAID
    declined = Message("request-declined", number=number, what=what, is_claim=is_claim, note=reason)
    _tell(book, request, declined)
    upkeep.recompute_after_change(book, [request.client])
    return find(book, number)


def _declare(book: Book, request: ClientRequest) -> None:
    """A cover counts from the start of a day, which must not be one that is closed already."""
    status, wanted = status_of(book, request.client), covers_of(request)
    possible = {(c.short, c.other): c.quantity for c in possible_covers(book, status)}
    if any(possible.get((cover.short, cover.other), 0) < cover.quantity for cover in wanted):
        raise Outdated.because("request-cover-gone")
    closed = book.last_close.day if book.last_close else date.min
    day, held = max(book.today, closed + timedelta(days=1)), status.account.covers
    rows: Sequence[records.CoverRow] = [
        records.CoverRow(n, day, request.client, short, held.get((short, other), 0) + more, other)
        for n, (short, other, more, _) in enumerate(wanted, 1)
    ]
    _tell(book, request, Message("request-declared", number=request.id, day=day))
    name = f"request-{request.id}"
    import_files(book, [records.Table(name, name, records.Kind.COVERS, rows, day)])


def _open(book: Book, number: int, *kinds: RequestKind) -> ClientRequest:
    request = find(book, number)
    if request.state is not RequestState.OPEN:
        raise Conflict.because("request-ended", number=number, state=state_word(request.state))
    if request.kind not in kinds:
        raise refuse("request-other-kind", number=number, what=kind_word(request.kind))
    return request


def _tell(book: Book, request: ClientRequest, message: Message) -> None:
    notify(book, Kind.REQUEST, request.client, message)
