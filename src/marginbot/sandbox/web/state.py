"""What the page shows, as JSON whose figures and sentences are already in the page's language."""

from datetime import datetime
from typing import Any

from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.book import Book
from marginbot.desk.calls.status import AccountStatus, statuses
from marginbot.sandbox import crowd, exchange, timeline
from marginbot.sandbox.standins.telegram import Shown, User
from marginbot.texts import spell, word

Json = dict[str, Any]

# An upload can put thousands of each on the book.
MOST_CLIENTS, MOST_CONTRACTS = 12, 10
MOST_MESSAGES = 80


def controls(book: Book, chosen: str, moves: exchange.Moves) -> Json:
    """The clock, the clients, and the market with the chosen client's positions."""
    language = book.policy.language
    c = tables.clients.c
    is_named = ~c.code.startswith(crowd.PREFIX) | (c.code == chosen)
    clients = book.db.find(tables.Client, is_named, order_by=[c.id], limit=MOST_CLIENTS)
    codes = sorted({chosen, *(row.code for row in clients)})
    accounts = {status.client: status for status in statuses(book, codes)}
    positions = accounts[chosen].account.positions
    quotes = sorted(exchange.listed(book), key=lambda q: q.contract.underlying)[:MOST_CONTRACTS]
    spots = {quote.contract.underlying: quote.spot for quote in quotes}

    return {
        "day": _day(book.now, language),
        "time": spell(book.now.time(), language),
        "is_open": exchange.is_open(book),
        "jumps": [
            {
                "jump": jump,
                "label": word("demo-jump", language, what=stop.what),
                "when": word("demo-when", language, day=stop.at.date(), time=stop.at.time()),
            }
            for jump, stop in timeline.stops(book).items()
        ],
        "clients": [
            {
                "code": row.code,
                "name": row.name,
                "status": (shown := accounts[row.code].shown_status),
                "standing": word(f"term-status-{shown}", language),
            }
            for row in clients
        ],
        "account": _account(accounts[chosen], language),
        "underlyings": [
            {
                "symbol": symbol,
                "percent": (percent := moves.get(symbol, 0)),
                "most": exchange.MOST_MOVE_PERCENT,
                "move": word("demo-move", language, percent=percent),
                "price": spell(exchange.moved(spot, percent), language),
            }
            for symbol, spot in spots.items()
        ],
        "contracts": [
            {
                "symbol": (symbol := quote.contract.symbol),
                "price": spell(quote.price, language),
                "held": spell(positions.get(symbol, 0), language),
            }
            for quote in quotes
        ],
    }


def chat(user: User, language: str) -> Json:
    return {
        "messages": [_message(shown, language) for shown in user.messages[-MOST_MESSAGES:]],
        "keyboard": user.keyboard,
        "contact_key": user.contact_key,
        "commands": list(user.commands.items()),
    }


def _account(status: AccountStatus, language: str) -> Json:
    judgement = status.margin
    amounts = {
        "balance": status.balance_rials,
        "required": judgement.required_rials,
        "minimum": judgement.minimum_rials,
        "shortfall": judgement.shortfall_rials,
    }
    return {
        name: {"rials": rials, "text": spell(rials, language)} for name, rials in amounts.items()
    }


def _message(shown: Shown, language: str) -> Json:
    assert shown.at
    return {
        "id": shown.id,
        "from_bot": shown.from_bot,
        "text": shown.text,
        "day": _day(shown.at, language),
        "time": spell(shown.at.astimezone(TEHRAN).time(), language),
        "buttons": [[[button.text, button.data] for button in row] for row in shown.buttons],
        "has_photo": shown.photo is not None,
        "file": shown.document and shown.document[0],
    }


def _day(instant: datetime, language: str) -> str:
    day = instant.astimezone(TEHRAN).date()
    return word(
        "demo-day", language, weekday=Message("term-weekday", weekday=day.weekday()), day=day
    )
