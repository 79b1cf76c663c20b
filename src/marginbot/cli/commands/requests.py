"""Clients' requests, and deciding them."""

from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson, positive, rials
from marginbot.cli.output import show, show_json
from marginbot.core.messages import Conflict, Message, NotFound, refuse
from marginbot.db.tables import RequestKind
from marginbot.desk.book import Book
from marginbot.desk.requests import deciding
from marginbot.files.saving import save
from marginbot.views import requests as views
from marginbot.views.json_models.requests import request_model
from marginbot.views.wording import requests as wording

requests = typer.Typer()
Number = Annotated[int, typer.Argument(parser=positive, metavar="ID", help="The request's number.")]


@requests.callback(invoke_without_command=True)
def list_requests(
    context: typer.Context,
    everything: Annotated[bool, typer.Option("--all", help="Those that have ended too.")] = False,
    as_json: AsJson = False,
) -> None:
    """List what clients have asked of the desk, claims of payment first, or decide one.

    Example: marginbot requests --json
    """
    if context.invoked_subcommand is not None:
        return

    def cards(book: Book) -> list[views.RequestCard]:
        rows = views.all_requests(book) if everything else views.open_requests(book)
        return [views.with_payments(book, row) for row in rows]

    found = office.read(cards)
    if as_json:
        show_json([request_model(card.row) for card in found])
    else:
        lines = [Message("term-paragraph", lines=[wording.card(card)]) for card in found]
        show(Message("request-queue", count=len(found), lines=lines or None))


@requests.command()
def accept(
    number: Number,
    amount: Annotated[
        int | None,
        typer.Option(parser=rials, metavar="RIALS", help="What the bank shows, if not as claimed."),
    ] = None,
    recorded: Annotated[
        bool, typer.Option("--recorded", help="The book has this payment already.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Even if the same amount has come since the call.")
    ] = False,
) -> None:
    """Confirm a payment as a provisional deposit, declare a cover, or order a closing.

    Example: marginbot requests accept 12 --amount 24,000,000
    """
    if recorded and (force or amount is not None):
        raise refuse("request-recorded-alone")

    def work(book: Book) -> views.RequestRow:
        if recorded:
            deciding.confirm_recorded(book, number)
        elif amount is not None or deciding.find(book, number).kind is RequestKind.PAID:
            deciding.confirm_payment(book, number, amount, may_repeat=force)
        else:
            deciding.accept(book, number)
        return views.card(book, number).row

    try:
        show(wording.decided(office.write(work)))
    except deciding.MayBeRecorded as doubt:
        raise Conflict(*doubt.reasons, Message("request-which-flag")) from None


@requests.command()
def decline(
    number: Number,
    note: Annotated[str, typer.Option(metavar="TEXT", help="Why. The client reads it.")] = "",
) -> None:
    """Decline a request. An order that a claim of payment alone held may go at once.

    Example: marginbot requests decline 12 --note "The bank shows no such payment"
    """
    office.write(deciding.decline, number, note)
    show(wording.decided(office.read(views.card, number).row))


@requests.command()
def receipts(number: Number) -> None:
    """Save a claim's receipts in reports/.

    Example: marginbot requests receipts 12
    """
    found, home = office.read(lambda book: (deciding.receipts_of(book, number), book.policy.home))
    if not found:
        raise NotFound.because("request-no-receipts", number=number)
    for receipt in found:
        path = save(home / "reports" / deciding.file_name(receipt), receipt.content)
        show(Message("request-saved", path=str(path)))
