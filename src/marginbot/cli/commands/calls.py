"""Margin calls, and the orders that follow their deadline."""

from datetime import time
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson, Client, positive, some_or_all
from marginbot.cli.output import complain, show, show_json, show_listing
from marginbot.core.jalali import parse_time
from marginbot.core.messages import Message, refuse
from marginbot.desk.calls import release as desk_release
from marginbot.desk.calls import steering
from marginbot.desk.liquidation import planner
from marginbot.views import lists
from marginbot.views.json_models.calls import calls as call_models
from marginbot.views.json_models.orders import orders as order_models
from marginbot.views.wording import changes
from marginbot.views.wording.steering import resumed

orders = typer.Typer()


def calls(as_json: AsJson = False) -> None:
    """List the margin calls of the last closed day.

    Example: marginbot calls --json
    """
    if as_json:
        show_json(office.read(call_models))
    else:
        show_listing(office.read(lists.margin_calls))


@orders.callback(invoke_without_command=True)
def list_orders(context: typer.Context, as_json: AsJson = False) -> None:
    """List liquidation orders, or steer them.

    Example: marginbot orders
    """
    if context.invoked_subcommand is not None:
        return
    if as_json:
        show_json(office.read(order_models))
    else:
        show_listing(office.read(lists.orders))


@orders.command()
def release(
    numbers: Annotated[
        list[int] | None,
        typer.Argument(parser=positive, metavar="ID", help="As `orders` lists them."),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="All but those that need a decision of their own.")
    ] = False,
) -> None:
    """Release orders to the order system, with any that they must follow.

    Example: marginbot orders release 12 13
    """
    done = office.write(desk_release.release, some_or_all(numbers, everything, "orders"))
    show(Message("cli-released", count=done.released))
    complain(changes.left_held(done.left, len(done.left)))


@orders.command()
def hold(
    client: Client,
    minutes: Annotated[
        int | None,
        typer.Option(parser=positive, metavar="N", help="Without it, until `orders resume`."),
    ] = None,
) -> None:
    """Pause one client's liquidation, and withdraw the orders that are working.

    Example: marginbot orders hold A17 --minutes 10
    """
    until = office.write(steering.pause, client, minutes)
    show(Message("desk-paused", client=client, until=until))


@orders.command()
def resume(client: Client) -> None:
    """End a client's pause.

    Example: marginbot orders resume A17
    """
    show(resumed(client, office.write(steering.resume, client)))


@orders.command()
def entered(
    numbers: Annotated[
        list[int], typer.Argument(parser=positive, metavar="ID", help="As `orders` lists them.")
    ],
) -> None:
    """Mark orders as entered by hand, so that they are never posted as well.

    Example: marginbot orders entered 12 13
    """
    show(Message("desk-entered", count=office.write(steering.mark_entered, numbers)))


@orders.command()
def compensatory(
    until: Annotated[
        time | None,
        typer.Option(parser=parse_time, metavar="TIME", help="When it ends, if not at 13:30."),
    ] = None,
) -> None:
    """Order what remains of today's calls, once the exchange has opened a compensatory market.

    Example: marginbot orders compensatory
    """
    count = office.write(steering.order_in_compensatory_market, until or steering.COMPENSATORY_ENDS)
    show(Message("desk-compensatory", count=count))


@orders.command()
def worksheet() -> None:
    """Write the dealer's worksheet to reports/, and print its path.

    Example: marginbot orders worksheet
    """
    from marginbot.views import report  # The workbook's library is slow to import.

    print(office.read(lambda book: report.worksheet(book, book.policy.language)))


def close_last(
    client: Client,
    symbols: Annotated[
        list[str] | None,
        typer.Argument(metavar="SYMBOL", help="They replace the earlier ones."),
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Keep none for last.")] = False,
) -> None:
    """Set the positions that a liquidation touches only if the others are not enough.

    Example: marginbot close-last A17 ضنمو100
    """
    if bool(symbols) == clear:
        raise refuse("cli-either", what="symbols", flag="--clear")
    chosen = office.write(planner.close_last, client, symbols or [])
    show(Message("cli-close-last", count=len(chosen), symbols=", ".join(chosen)))
