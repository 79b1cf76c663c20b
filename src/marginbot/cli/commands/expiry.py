"""`marginbot expiry`: choices, and the desk's work for the clearing house."""

from datetime import date
from enum import StrEnum
from typing import Annotated

import typer

from marginbot.cli.arguments import AsJson, Client, day_option
from marginbot.cli.office import read, write
from marginbot.cli.output import show, show_json, show_listing
from marginbot.core.expiry import Method, Request
from marginbot.core.messages import Message
from marginbot.desk.expiry import choices, clearing
from marginbot.files import cells
from marginbot.views.expiry import matching, readiness, wording

app = typer.Typer(
    help="Exercise and settlement at expiry.\n\nExample: marginbot expiry overview",
    no_args_is_help=True,
)


class Asked(StrEnum):
    CASH = Method.CASH.value
    PHYSICAL = Method.PHYSICAL.value
    CASH_THEN_PHYSICAL = Method.CASH_THEN_PHYSICAL.value


Symbol = Annotated[str, typer.Argument(metavar="SYMBOL", help="The contract's symbol.")]
ListDay = Annotated[
    date | None, day_option("--date", "The day of the cut-off. By default today's, or the next.")
]
_TOTALS = "The market's {}, ours included: cash,cash-then-physical,physical and, if any, silent."


@app.command()
def request(
    client: Client,
    symbol: Symbol,
    method: Annotated[Asked, typer.Option(help="How to settle.")],
    quantity: Annotated[str, typer.Option(metavar="N", help="Contracts, or max.")],
    out_of_the_money: Annotated[
        bool, typer.Option("--out-of-the-money", help="Exercise even at or out of the money.")
    ] = False,
    fraction: Annotated[
        bool, typer.Option("--fraction", help="Accept cash for a fraction of a contract.")
    ] = False,
) -> None:
    """Record a choice for a client who phoned, and tell them.

    It replaces their earlier request for that method. For a split, request each part.

    Example: marginbot expiry request A17 ضخود1201 --method physical --quantity max
    """
    typed = cells.clean(quantity)
    count = None if typed.lower() == "max" else cells.quantity(typed)
    asked = Request(Method(method), count, out_of_the_money, fraction)
    receipt = write(choices.choose, client, symbol, asked)
    show(Message("expiry-entered", client=client, text=wording.receipt(receipt)))


@app.command()
def withdraw(client: Client, symbol: Symbol) -> None:
    """Withdraw a client's requests for a symbol, and tell them.

    Example: marginbot expiry withdraw A17 ضخود1201
    """
    withdrawn = write(choices.withdraw, client, symbol)
    show(Message("expiry-entered", client=client, text=wording.withdrawal(withdrawn)))


@app.command("list")
def list_outcomes(as_json: AsJson = False) -> None:
    """List each choice, and what silence will bring, for positions near expiry.

    Example: marginbot expiry list --json
    """
    entries = read(readiness.outcomes)
    if as_json:
        show_json([entry.as_json() for entry in entries])
    else:
        show_listing(readiness.outcomes_listing(entries))


@app.command()
def overview() -> None:
    """Show who has answered, who is silent with money at stake, and who is not ready.

    Example: marginbot expiry overview
    """
    show_listing(read(readiness.overview))


@app.command("clearing")
def write_list(day: ListDay = None) -> None:
    """Write the list for the clearing house to reports/, as an Excel file.

    Example: marginbot expiry clearing --date 1402/10/13
    """
    made = write(clearing.write_list, day)
    show(wording.list_written(made))
    print(made.path)


@app.command()
def sent(day: ListDay = None) -> None:
    """Mark the list last written as sent. This freezes its choices, and cannot be undone.

    Example: marginbot expiry sent
    """
    show(wording.list_sent(write(clearing.mark_sent, day)))


@app.command()
def preview(
    symbol: Symbol,
    longs: Annotated[
        str | None, typer.Option(metavar="TOTALS", help=_TOTALS.format("longs"))
    ] = None,
    shorts: Annotated[
        str | None, typer.Option(metavar="TOTALS", help=_TOTALS.format("shorts"))
    ] = None,
) -> None:
    """Preview the clearing house's matching, from the market's totals or else our own book.

    Example: marginbot expiry preview ضخود1201 --longs 50,30,20 --shorts 0,60,40
    """
    totals = (None if text is None else matching.read_totals(text) for text in (longs, shorts))
    show_listing(read(matching.preview, symbol, *totals))
