"""The halted symbols, and the desk's word on them."""

from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.output import show
from marginbot.core.messages import Message
from marginbot.desk.intake import halts as entries
from marginbot.views.halts import halt_list

halts = typer.Typer()

Symbol = Annotated[str, typer.Argument(metavar="SYMBOL", help="A contract or an underlying.")]


@halts.callback(invoke_without_command=True)
def list_halts(context: typer.Context) -> None:
    """List the halted symbols, or add or end a halt.

    Example: marginbot halts
    """
    if context.invoked_subcommand is None:
        lines = [Message("desk-halt-line", **halt._asdict()) for halt in office.read(halt_list)]
        show(Message("desk-halts", lines=lines) if lines else Message("desk-no-halts"))


@halts.command()
def add(symbol: Symbol) -> None:
    """Halt a contract, or an underlying with all its contracts. Orders leave them out.

    Example: marginbot halts add فولاد
    """
    show(Message("desk-halt-added", symbol=office.write(entries.add, symbol)))


@halts.command()
def end(symbol: Symbol) -> None:
    """End a halt that no trade or changed close has ended yet.

    Example: marginbot halts end فولاد
    """
    show(Message("desk-halt-ended", symbol=office.write(entries.end, symbol)))
