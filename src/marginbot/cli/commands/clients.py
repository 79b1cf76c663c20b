"""One client: who they are, how their figures came about, and what they were told."""

from datetime import date
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import Client, day_option
from marginbot.cli.output import show, show_listing, show_table
from marginbot.core.messages import Message
from marginbot.desk.accounts import directory
from marginbot.files import cells
from marginbot.views import account_view, arithmetic, lists
from marginbot.views.rows.contact import ContactRow, contact_row
from marginbot.views.wording import arithmetic as wording
from marginbot.views.wording.account import client_card

_MOST_MATCHES = 50


def client(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A code, phone or part of a name.")],
) -> None:
    """Find a client, and show their account and how they can be reached.

    Example: marginbot client 09121234567
    """
    found = office.read(directory.search, text, cells.phone_number(text), _MOST_MATCHES)
    if len(found) == 1:
        show(client_card(office.read(account_view.client_card, found[0].code)))
    else:
        show(Message("cli-matches", count=len(found), is_cut=len(found) == _MOST_MATCHES))
        headings = [Message(f"column-{name}") for name in ContactRow._fields]
        show_table(headings, [contact_row(each) for each in found])


def why(client: Client) -> None:
    """Show the arithmetic from the balance before the last close to the shortfall now.

    Example: marginbot why A17
    """
    show(wording.why(office.read(arithmetic.why, client)))


def statement(
    client: Client,
    days: Annotated[int, typer.Option(min=1, max=5_000, help="How many closed days.")] = 10,
) -> None:
    """Show a client's figures on each of the last closed days.

    Example: marginbot statement A17 --days 20
    """
    show_listing(office.read(lists.statement, client, days))


def _percent(text: str) -> int:
    return cells.count(cells.clean(text).rstrip("%٪"))


def extra_margin(
    client: Annotated[
        str | None, typer.Argument(metavar="CLIENT", help="By default, list everybody's.")
    ] = None,
    percent: Annotated[
        int | None, typer.Argument(parser=_percent, metavar="PERCENT", help="0 ends it.")
    ] = None,
) -> None:
    """Ask more margin of a client than the exchange does, and tell them.

    A rise counts from the next close, and a cut at once. Without a percentage it lists.

    Example: marginbot extra-margin A17 20
    """
    if client is None or percent is None:
        show_listing(office.read(lists.extra_margin, client))
        return
    from marginbot.desk.daily.extra_margin import set_extra_margin

    terms = office.write(set_extra_margin, client, percent)
    show(Message("cli-extra-margin", client=terms.client, percent=percent, day=terms.rises_on))


def record(
    client: Client,
    first: Annotated[date | None, day_option("--from", "The first day. By default, all.")] = None,
    last: Annotated[date | None, day_option("--to", "The last day. By default, today.")] = None,
) -> None:
    """Write every notice to a client and action for them to reports/, and print the path.

    Example: marginbot record A17 --from 1402/10/01 --to 1402/10/30
    """
    from marginbot.views.report import client_record

    print(office.read(lambda book: client_record(book, client, first, last, book.policy.language)))
