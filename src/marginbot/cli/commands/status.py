"""Where accounts stand now, and the margin of each series."""

from dataclasses import astuple, fields
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson
from marginbot.cli.output import show, show_json, show_listing, show_table
from marginbot.core.messages import Message
from marginbot.desk.calls.status_notices import amounts
from marginbot.views.json_models.accounts import accounts
from marginbot.views.json_models.margins import SeriesModel
from marginbot.views.json_models.margins import margins as series_margins
from marginbot.views.portfolio import Portfolio, portfolio
from marginbot.views.wording.terms import status_word


def status(
    client: Annotated[
        str | None, typer.Argument(metavar="CLIENT", help="By default, every client.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show balance, margins and positions as of now.

    Example: marginbot status A17 --json
    """
    if as_json:
        show_json(office.read(accounts, client))
    elif client is None:
        from marginbot.views import lists

        show_listing(office.read(lists.accounts))
    else:
        _show_account(office.read(portfolio, client))


def margins(as_json: AsJson = False) -> None:
    """Show the margin of one short contract of each priced series at the last close.

    Example: marginbot margins
    """
    series = office.read(series_margins)
    if as_json:
        show_json(series)
    elif series:
        show(Message("cli-margins"))
        columns = [field.name for field in fields(SeriesModel)]
        headings = [Message("cli-series", column=name) for name in columns]
        show_table(headings, [astuple(one) for one in series])
    else:
        show(Message("cli-no-margins"))


def _show_account(view: Portfolio) -> None:
    margin, state = view.status.margin, status_word(view.status.shown_status)
    show(
        Message(
            "cli-account", client=view.client, name=view.name, status=state, day=view.closed_day
        )
    )
    print()
    named = amounts(margin, view.status.pending_rials)
    show_table([Message(f"column-{name}") for name in named], [list(named.values())])
    if margin.unpriced:
        show(Message("cli-unpriced", symbols=", ".join(margin.unpriced)))
    print()
    headings = [Message(key) for key in ("column-symbol", "column-position", "cli-price")]
    held = [(each.symbol, each.quantity, each.quote.price) for each in view.positions]
    if held:
        show_table(headings, held)
    else:
        show(Message("cli-no-positions"))
