"""A deposit or withdrawal that the desk types in before any file brings it."""

from typing import NamedTuple

from marginbot.core.jalali import local_day
from marginbot.core.messages import Conflict, Outdated, refuse
from marginbot.db import tables
from marginbot.db.store import is_current
from marginbot.db.tables import Client
from marginbot.desk.accounts.assertions import latest_instant
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.period import TYPED
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.calls.status import AccountStatus, status_of
from marginbot.desk.daily import closing, upkeep
from marginbot.desk.intake import as_shown
from marginbot.desk.intake.confirmations import new_ticket
from marginbot.desk.intake.run import ImportedFile, ImportRun
from marginbot.files import limits


class RepeatedDeposit(Conflict):
    """The client has the same amount today already, and nobody has said that this is another."""


class Deposit(NamedTuple):
    """`number` is that of its import, and `status` the account's afterwards."""

    number: int
    client: Client
    amount: int
    is_repeat: bool
    status: AccountStatus


def enter(
    book: Book, client: str, amount: int, *, may_repeat: bool = False, ticket: str = ""
) -> Deposit:
    """Count a deposit from now. One `ticket` is entered only once."""
    payer = book.client(client)
    if not 0 < abs(amount) < limits.AMOUNT:
        raise refuse("error-bad-amount", value=str(amount))
    if ticket and book.db.exists(tables.imports, tables.imports.c.digest == ticket):
        raise Conflict.because("error-done-already")
    is_repeat = _is_known_today(book, payer.code, amount)
    if is_repeat and not may_repeat:
        raise RepeatedDeposit.because("cli-deposit-known", client=payer.code, amount=amount)
    # It must not fall within what the opening figures, a close or a snapshot already hold.
    closed_at = book.last_close.cutoff if book.last_close else None
    own = tables.assertions.c.day >= book.today, tables.assertions.c.client == payer.code
    shown_at = latest_instant(book, *own, tables.assertions.c.at <= book.now)
    instant = max(
        filter(None, (book.minute, book.opened_at, closed_at, shown_at and shown_at + INSTANT))
    )
    file = ImportedFile(ImportRun(book), payer.code, ticket, "deposit")
    fact = {"day": local_day(instant), "at": instant, "client": payer.code, "amount": amount}
    file.add_rows(tables.cash, [{**fact, "kind": TYPED}])
    file.finish()
    despite = ["repeat"] if is_repeat else None
    book.audit("deposit", payer.code, amount=amount, batch=file.number, despite=despite)
    closing.count_calls_afresh(book)
    upkeep.recompute_after_change(book, [payer.code])
    return Deposit(file.store(), payer, amount, is_repeat, status_of(book, payer.code))


def preview(book: Book, client: str, amount: int) -> tuple[Deposit, str]:
    """Enter the deposit in a dry run, and return it with the ticket that confirms it."""
    deposit = enter(book, client, amount, may_repeat=True)
    return deposit, new_ticket(book) + _seal(deposit)


def confirm(book: Book, client: str, amount: int, ticket: str, was_repeat: bool) -> Deposit:
    """Enter a previewed deposit, unless the same amount has been recorded since the preview.

    A withdrawal must also leave the account as its preview showed it.
    """
    try:
        deposit = enter(book, client, amount, may_repeat=was_repeat, ticket=ticket)
    except RepeatedDeposit:
        raise Outdated.because("officer-deposit-overtaken") from None
    if not ticket.endswith(_seal(deposit)):
        margin = deposit.status.margin
        figures = {"balance": margin.balance_rials, "required": margin.required_rials}
        raise Outdated.because("officer-withdrawal-overtaken", **figures)
    return deposit


def _seal(deposit: Deposit) -> str:
    """Name the figures that a withdrawal leaves, briefly enough for a chat's button."""
    margin = deposit.status.margin
    figures = margin.balance_rials, margin.required_rials, deposit.status.shown_status.value
    return f".{as_shown.digest(*figures)[:6]}" if deposit.amount < 0 else ""


def _is_known_today(book: Book, client: str, amount: int) -> bool:
    """A row of today may have the amount, or a snapshot may have shown it."""
    c = tables.cash.c
    same = c.day == book.today, c.client == client, c.amount == amount, is_current(tables.cash)
    unexplained = next(accounts_now(book, [client])).unexplained
    shown = (
        [rest.rials for rest in unexplained.rests if rest.snapshot.day == book.today]
        if unexplained
        else []
    )
    return amount in shown or bool(book.db.count(tables.cash, *same, include_reversed=True))
