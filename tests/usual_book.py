"""The usual book, on which the stories of incomplete and repeated files are told.

At the close of Saturday 1403/08/05, A and B are each long 10 of a future of size 1,000 at 20,000.
One contract needs 5,010,000, so ten need 50.1m, with a minimum of 25.05m. B has 60m. A has 20m, is
called for 30.1m, and hears of it at once. At 11:30 on Sunday the order is to sell 7, for a fee of
151,200. Orders are released automatically, and a session runs from 09:00 to 12:30.
"""

import csv
import sqlite3
from contextlib import asynccontextmanager, closing

from marginbot.db import tables
from marginbot.desk.calls import phoning, release
from marginbot.desk.daily import upkeep
from marginbot.desk.doubts import register
from marginbot.desk.intake import corrections, deposits
from marginbot.desk.liquidation.holds import reasons
from marginbot.desk.runner import BOOK_FILE
from marginbot.scheduler.inbox import Inbox
from marginbot.texts import say
from marginbot.views import verification
from tests.broker import Broker, moment, open_broker, table

M = 1_000_000
WEDNESDAY, SATURDAY, SUNDAY = "1403/08/02", "1403/08/05", "1403/08/06"
MONDAY, TUESDAY, NEXT_WEDNESDAY = "1403/08/07", "1403/08/08", "1403/08/09"
NEXT_SATURDAY = "1403/08/12"
SHARE, FUTURE, CALL = "فولاد", "جفلا1", "ضفلا1"
CLIENTS = ["A,Arash,09121110001", "B,Bita,09121110002"]
CONTRACT = f"{FUTURE},future,{SHARE},1000,,1403/10/30,future-1402"
FILL = f"{SUNDAY},11:35,A,{FUTURE},sell,7,20000"
AFTER_FILL = 20 * M - 151_200
AUTOMATIC = {"posts_orders": True, "releases_automatically": True, "language": "en"}
# Each kind of book is opened once, and copied for the tests that follow.
_OPENED = {}


def prices(day, close=20_000):
    return [f"{day},{FUTURE},{close}"]


def balances(day, a=20 * M, b=60 * M):
    """`None` leaves a client out."""
    return [f"{day},{client},{n}" for client, n in {"A": a, "B": b}.items() if n is not None]


def positions(day, a=10, b=10):
    return [f"{day},{client},{FUTURE},{n}" for client, n in {"A": a, "B": b}.items() if n]


def snapshot(day, balance=20 * M, contracts=10):
    """Both files, with A's figures as given and B's unchanged."""
    return {"balances": balances(day, balance), "positions": positions(day, contracts)}


def with_column(kind, rows, column, *cells):
    """The file with one more column. A single cell serves every row."""
    headings, *lines = table(kind, rows).splitlines()
    cells = cells * len(lines) if len(cells) == 1 else cells
    filled = [f"{line},{cell}" for line, cell in zip(lines, cells, strict=True)]
    return "\n".join([f"{headings},{column}", *filled]) + "\n"


def opening(**tables_by_kind):
    """The files that open the book on Saturday, with any of them replaced."""
    known = {"clients": CLIENTS, "contracts": [CONTRACT], "prices": prices(SATURDAY)}
    return known | snapshot(SATURDAY) | tables_by_kind


def order_file_rows(home):
    files = sorted((home / "orders").glob("*.csv"))
    return [row for f in files for row in csv.DictReader(f.read_text("utf-8-sig").splitlines())]


@asynccontextmanager
async def usual_book(home, url=None, *, files=None, history=False, is_told=True, **policy):
    """Open the book, and verify it at the end of the story. `files` replace the opening ones.

    With `history` it opens a trading day earlier at 21,000, so that rows can restate Saturday.
    """
    recipe, file = repr((files, history, is_told, policy)), home / BOOK_FILE
    saved = None if url else _OPENED.get(recipe)
    if saved:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        file.write_bytes(saved)
    async with open_broker(home, url, now=f"{SATURDAY} 13:30", **AUTOMATIC | policy) as broker:
        book = UsualBook(broker.desk)
        if not saved:
            await (_open_on_wednesday if history else _open_on_saturday)(book, files or {})
            await book.close(SATURDAY)
            if is_told and await book.call("A"):
                await book.phone("A")
            if not url:
                with closing(sqlite3.connect(file)) as connection:
                    _OPENED[recipe] = connection.serialize()
        yield book
        await book.desk.read(verification.verify)


async def _open_on_saturday(book, files):
    await book.take(**opening(**files))


async def _open_on_wednesday(book, files):
    book.set_clock(f"{WEDNESDAY} 13:30")
    earlier = {
        "prices": prices(WEDNESDAY, 21_000),
        "balances": balances(WEDNESDAY, 30 * M, 70 * M),
        "positions": positions(WEDNESDAY),
    }
    await book.take(**opening(**earlier))
    await book.close(WEDNESDAY)
    book.set_clock(f"{SATURDAY} 13:30")
    moved = snapshot(SATURDAY) if book.desk.policy.runs_from_snapshots else {"trades": []}
    await book.take(day=SATURDAY, **{"prices": prices(SATURDAY), **moved, **files})


class UsualBook(Broker):
    """A time without a day is on the clock's own day, and on Sunday at the earliest."""

    def __init__(self, desk):
        super().__init__(desk)
        self.home, self.today = desk.policy.home, SUNDAY

    def set_clock(self, text):
        if " " not in text:
            text = f"{self.today} {text}"
        self.today = max(SUNDAY, text.split()[0])
        self.desk.clock.set(moment(text))

    async def send(self, when, **tables_by_kind):
        """Import files by command at that time, and do what is then due."""
        self.set_clock(when)
        report = await self.take(day=self.today, **tables_by_kind)
        await self.reach(when)
        return "\n".join(map(say, report))

    async def drop(self, when, **tables_by_kind):
        """Leave files in `inbox/` at that time, and do what is then due."""
        self.set_clock(when)
        for kind, rows in tables_by_kind.items():
            (self.home / "inbox" / f"{kind}.csv").write_text(table(kind, rows), encoding="utf-8")
        await Inbox(self.desk).look(at_once=True)
        await self.reach(when)

    async def refresh(self, when="11:00"):
        """Send the morning's files, with nothing new in them."""
        if self.desk.policy.runs_from_snapshots:
            await self.send(when, **snapshot(SUNDAY))
        else:
            await self.send(when, trades=[], cash=[])

    async def end_day(self, day, close=20_000, **tables_by_kind):
        files = {"prices": prices(day, close), "trades": []} | tables_by_kind
        await self.send(f"{day} 13:30", **files)
        assert await self.is_closed(day)

    async def type_in(self, when, client, amount):
        self.set_clock(when)
        return await self.desk.write(deposits.enter, client, amount)

    async def phone(self, client):
        await self.desk.write(phoning.phoned, client)

    async def adopt(self):
        await self.desk.write(corrections.adopt)

    async def reverse_last(self, kind=None):
        of_kind = [tables.imports.c.kind == kind] if kind else []
        *_, last = await self.rows(tables.imports, tables.imports.c.reversed_at.is_(None), *of_kind)
        await self.desk.write(corrections.reverse, last.id)

    async def dismiss(self, kind, note="Checked in the back office"):
        [doubt] = await self.desk.read(register.open_doubts, register.of_kind(kind))
        await self.desk.write(upkeep.dismiss_doubt, doubt.id, note)

    async def doubts(self):
        """The kind and the clients of each open doubt. `None` is a symbol or the whole book."""
        found = await self.desk.read(register.open_doubts)
        return [(doubt.kind, register.clients_of(doubt)) for doubt in found]

    async def orders(self):
        """Each live order, as `A sell 7 released` or `A sell 7 held: old-feed`."""

        def described(order, holds):
            state = "released" if order.released_at else f"held: {' '.join(reasons(holds))}"
            return f"{order.client} {order.side} {order.remaining} {state}"

        return [described(*live) for live in await self.desk.read(release.live_orders)]

    async def balance(self, client="A"):
        return (await self.account(client)).balance_rials

    async def contracts(self, client="A"):
        return (await self.account(client)).positions.get(FUTURE, 0)

    async def owed(self, client="A"):
        """The shortfall of the client's call, or `None` if none is active."""
        call = await self.call(client)
        return call.shortfall if call and call.state in ("open", "liquidating") else None

    async def is_closed(self, day):
        return bool(await self.desk.read(lambda book: book.close_of(moment(f"{day} 12:00").date())))

    async def desk_heard(self, key):
        return [say(message) for message in await self.notices(None) if message.key == key]
