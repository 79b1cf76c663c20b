"""The day on which the web rehearsal opens: hundreds of calls, near their deadline."""

from collections.abc import Iterator, Mapping, Sequence

from marginbot.core.expiry import Method, Request
from marginbot.db import tables
from marginbot.db.tables import Notice, RequestKind
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.contact.chats import set_chat
from marginbot.desk.expiry import choices
from marginbot.desk.liquidation.order import BUY
from marginbot.desk.requests import asking
from marginbot.sandbox import exchange, story
from marginbot.sandbox.crowd import (
    BAD_DAY,
    EXPIRING_PUT,
    FUTURES,
    Member,
    Part,
    Row,
    gather,
    rows_for_examples,
)
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.stage import Stage, moment

OPENS_AT = moment(f"{BAD_DAY} 11:10")
_ANSWERING = (Part.ACKNOWLEDGES, Part.PAYS_HALF, Part.BALANCE_DIFFERS)
_UNEXPLAINED_RIALS = 5_000_000


async def prepare(rehearsal: Rehearsal, size: int) -> None:
    """Play the story's first three days with a crowd of that size, and then its morning.

    The morning's reminders are left to go out while the visitor looks on.
    """
    crowd, desk = gather(size), rehearsal.desk
    scenes = story.up_to_the_calls(rehearsal, Stage(rehearsal, rows_for_examples(crowd)))
    await anext(scenes)
    users = {
        member.code: rehearsal.phone_of(member.code, member.name, has_written=True).id
        for member in crowd
        if member.part is not Part.UNREACHED
    }
    await desk.write(_link, users)
    async for _ in scenes:
        pass
    await desk.write(_answer, crowd)
    desk.clock.set(OPENS_AT)
    await desk.write(_live_the_morning, crowd)


def _link(book: Book, users: Mapping[str, int]) -> None:
    """The crowd linked its chats long ago, so nobody is told of it."""
    rows = [
        {
            "chat_id": set_chat(book, ChatKey(Platform.TELEGRAM, user)),
            "client": code,
            "at": book.now,
        }
        for code, user in users.items()
    ]
    book.db.insert_all(tables.links, rows)


def _answer(book: Book, crowd: Sequence[Member]) -> None:
    """Some read their calls, and every other holder of the expiring put asks to exercise it."""
    answering = {member.code for member in _playing(crowd, *_ANSWERING)}
    for notice in book.db.find(Notice, tables.notices.c.call_id.is_not(None)):
        if notice.client in answering:
            phoning.acknowledge(book, notice.id, answering)
    for member in list(_playing(crowd, Part.HOLDS_PUTS))[::2]:
        choices.choose(book, member.code, EXPIRING_PUT, Request(Method.PHYSICAL, None))


def _live_the_morning(book: Book, crowd: Sequence[Member]) -> None:
    """It is one transaction, so that no job of the service sees half of it."""
    _send_files(book, crowd)
    _make_requests(book, crowd)


def _send_files(book: Book, crowd: Sequence[Member]) -> None:
    prices = {future.symbol: future.after for future in FUTURES}
    cash: list[Row] = [
        (f"D{m.code}", BAD_DAY, "09:40", m.code, m.shortfall // (1 if m.part is Part.PAYS else 2))
        for m in _playing(crowd, Part.PAYS, Part.PAYS_HALF)
    ]
    trades: list[Row] = [
        (f"T{m.code}", BAD_DAY, "10:05", m.code, m.symbol, BUY, 1, prices[m.symbol])
        for m in _playing(crowd, Part.BUYS_MORE)
    ]
    balances: list[Row] = [
        (BAD_DAY, m.code, m.balance - m.loss + _UNEXPLAINED_RIALS, "11:00")
        for m in _playing(crowd, Part.BALANCE_DIFFERS)
    ]
    files = [
        exchange.file("cash", "id,date,time,client,amount", cash, book.today),
        exchange.file("trades", exchange.TRADES, trades, book.today),
    ]
    if balances:
        files.append(exchange.file("balances", "date,client,balance,as_of", balances))
    exchange.send(book, *files)


def _make_requests(book: Book, crowd: Sequence[Member]) -> None:
    for number, member in enumerate(_playing(crowd, Part.CLAIMS_PAYMENT)):
        asking.claim_payment(book, member.code, member.shortfall)
        asking.give_reference(book, member.code, str(581_204 + 7_919 * number))
    for member in _playing(crowd, Part.ASKS_FOR_A_CALL):
        asking.ask(book, member.code, RequestKind.CALL_BACK)


def _playing(crowd: Sequence[Member], *parts: Part) -> Iterator[Member]:
    return (member for member in crowd if member.part in parts)
