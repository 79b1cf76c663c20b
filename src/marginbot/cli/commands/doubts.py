"""The reasons to distrust a figure, and dismissing one."""

from collections.abc import Callable
from typing import Annotated, TypeVar

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson, positive
from marginbot.cli.output import show, show_json
from marginbot.core.messages import Message
from marginbot.desk.book import Book
from marginbot.desk.daily import upkeep
from marginbot.desk.daily.doubting import are_doubts_outdated, refresh_doubts
from marginbot.desk.runner import Desk
from marginbot.views import lists
from marginbot.views.json_models.doubts import doubts as doubt_models
from marginbot.views.listing import Page

T = TypeVar("T")

doubts = typer.Typer()


@doubts.callback(invoke_without_command=True)
def list_doubts(context: typer.Context, as_json: AsJson = False) -> None:
    """List the open doubts, each with its cause and remedy, or dismiss one.

    Example: marginbot doubts --json
    """
    if context.invoked_subcommand is not None:
        return
    if as_json:
        show_json(_read(doubt_models))
    else:
        listing = _read(lists.doubts)
        show(Page(listing, 0, 1, len(listing.records)).message)


@doubts.command()
def dismiss(
    number: Annotated[
        int, typer.Argument(parser=positive, metavar="ID", help="As `doubts` lists it.")
    ],
    note: Annotated[str, typer.Option(metavar="TEXT", help="Why. It goes into the audit trail.")],
) -> None:
    """Settle a doubt on your own word. An order that it alone held may go at once.

    Example: marginbot doubts dismiss 12 --note "The bank confirms one payment"
    """
    office.write(upkeep.dismiss_doubt, number, note)
    show(Message("doubt-dismissed", number=str(number)))


def _read(view: Callable[[Book], T]) -> T:
    """Some doubts come with the clock, and no service may be running to store them."""

    async def work(desk: Desk) -> T:
        if await desk.read(are_doubts_outdated):
            await desk.write(refresh_doubts)
        return await desk.read(view)

    return office.at_desk(work)
