"""Margin calls, and the orders that follow their deadline."""

from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson, Client, positive, some_or_all
from marginbot.cli.output import complain, show, show_json, show_listing
from marginbot.core.messages import Message, refuse
from marginbot.desk.calls import release as desk_release
from marginbot.desk.liquidation import orders as desk_orders
from marginbot.views import lists
from marginbot.views.json_models.calls import calls as call_models
from marginbot.views.json_models.orders import orders as order_models
from marginbot.views.wording import changes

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
    """List liquidation orders, or release them.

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
    chosen = office.write(desk_orders.close_last, client, symbols or [])
    show(Message("cli-close-last", count=len(chosen), symbols=", ".join(chosen)))
