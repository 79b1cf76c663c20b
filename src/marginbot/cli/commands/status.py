"""Where accounts stand now, and the margin of each series."""

from typing import Annotated, Any

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson
from marginbot.cli.output import show, show_json, show_listing, show_table
from marginbot.core.account import Account, judge
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book
from marginbot.desk.calls.status_notices import figures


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
        show_json(office.read(_accounts, client))
    elif client is None:
        from marginbot.views import lists

        show_listing(office.read(lists.accounts))
    else:
        office.read(_show_account, client)


def margins(as_json: AsJson = False) -> None:
    """Show the margin of one short contract of each priced series at the last close.

    Example: marginbot margins
    """
    series = office.read(_series)
    if as_json:
        show_json(series)
    elif series:
        show(Message("cli-margins"))
        headings = [Message("cli-series", column=name) for name in series[0]]
        show_table(headings, [list(one.values()) for one in series])
    else:
        show(Message("cli-no-margins"))


def _show_account(book: Book, client: str) -> None:
    row, market = book.client(client), market_now(book)
    account = ledger.account_now(book, row.code)
    judgement, day = judge(account, market), book.last_close and book.last_close.day
    state = Message(f"term-status-{judgement.status}")
    show(Message("cli-account", client=row.code, name=row.name, status=state, day=day))
    print()
    amounts = figures(judgement)
    show_table([Message(f"column-{name}") for name in amounts], [list(amounts.values())])
    if judgement.unpriced:
        show(Message("cli-unpriced", symbols=", ".join(judgement.unpriced)))
    print()
    headings = [Message(key) for key in ("column-symbol", "column-position", "cli-price")]
    held = [(symbol, n, market[symbol].price) for symbol, n in sorted(account.positions.items())]
    if held:
        show_table(headings, held)
    else:
        show(Message("cli-no-positions"))


def _accounts(book: Book, client: str | None) -> dict[str, Any]:
    market = market_now(book)
    entries = ledger.accounts_now(book, None if client is None else [book.client(client).code])
    return {
        "day": book.last_close and book.last_close.day,
        "accounts": [_account(e.client, e.account, market) for e in entries],
    }


def _account(client: str, account: Account, market: Market) -> dict[str, Any]:
    judgement = judge(account, market)
    return {
        "client": client,
        "balance": judgement.balance_rials,
        "required": judgement.required_rials,
        "minimum": judgement.minimum_rials,
        "shortfall": judgement.shortfall_rials,
        "status": judgement.status,
        "positions": [
            {"symbol": symbol, "quantity": quantity}
            for symbol, quantity in sorted(account.positions.items())
        ],
    }


def _series(book: Book) -> list[dict[str, Any]]:
    last = book.last_close
    if last is None:
        return []
    market = market_of(book, last)
    return [
        {
            "symbol": symbol,
            "type": quote.contract.type,
            "underlying": quote.contract.underlying,
            "size": quote.contract.size,
            "strike": None if quote.contract.is_future else quote.contract.strike,
            "price": quote.price,
            "initial": quote.initial_rials,
            "required": quote.short_margin_rials,
            "minimum": judge(Account(0, {symbol: -1}, {}), market).minimum_rials,
        }
        for symbol, quote in sorted(market.items())
        if quote.price is not None
        and quote.short_margin_rials is not None
        and book.calendar.on_or_after(quote.contract.expiry) >= last.day
    ]
