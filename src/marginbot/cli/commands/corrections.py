"""Putting the book right by hand: a deposit, a wrong import, the back office's figures."""

from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import Client, Clients, positive, rials, some_or_all
from marginbot.cli.output import show, show_listing
from marginbot.desk.intake import corrections, deposits
from marginbot.views import lists, parallel
from marginbot.views.wording import changes

imports = typer.Typer()
differences = typer.Typer()


def deposit(
    client: Client,
    amount: Annotated[
        int, typer.Argument(parser=rials, metavar="RIALS", help="A withdrawal is negative.")
    ],
    force: Annotated[
        bool, typer.Option("--force", help="Even if today has the same amount already.")
    ] = False,
) -> None:
    """Enter one deposit now. When it comes later in a cash file, it is not counted twice.

    Example: marginbot deposit A17 12,000,000
    """
    show(changes.deposited(office.write(deposits.enter, client, amount, may_repeat=force)))


@imports.callback(invoke_without_command=True)
def list_imports(context: typer.Context) -> None:
    """List the latest imports and deposits, or reverse one.

    Example: marginbot imports
    """
    if context.invoked_subcommand is None:
        show_listing(office.read(lists.imports))


@imports.command()
def reverse(
    number: Annotated[
        int, typer.Argument(parser=positive, metavar="ID", help="As `imports` lists it.")
    ],
) -> None:
    """Stop counting an import. Its rows stay on record, and closed days are restated.

    Example: marginbot imports reverse 41
    """
    show(changes.reversal(office.write(corrections.reverse, number)))


@differences.callback(invoke_without_command=True)
def list_differences(context: typer.Context) -> None:
    """List where the back office's figures differ from the book, or adopt them.

    Example: marginbot differences
    """
    if context.invoked_subcommand is None:
        show_listing(office.read(lists.differences))


@differences.command()
def report() -> None:
    """Write where the last close and the back office disagree to reports/, and print the path.

    Example: marginbot differences report
    """
    from marginbot.views.report import comparison

    print(office.read(lambda book: comparison(book, parallel.compare(book), book.policy.language)))


@differences.command()
def adopt(
    clients: Clients = None,
    everything: Annotated[bool, typer.Option("--all", help="Every client who differs.")] = False,
) -> None:
    """Take the back office's figures. Rows that explain them later are not counted again.

    Example: marginbot differences adopt A17 B4
    """
    show(
        changes.adoption(
            office.write(corrections.adopt, some_or_all(clients, everything, "clients"))
        )
    )
