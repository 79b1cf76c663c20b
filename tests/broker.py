"""A broker's desk for tests: a real database, files as text, and a clock that is set by hand."""

from contextlib import asynccontextmanager
from functools import cache

from sqlalchemy import create_engine, select

from marginbot.cli.opening import open_desk
from marginbot.core.account import judge
from marginbot.core.jalali import at, parse_day, parse_time
from marginbot.db import codec, schema, tables
from marginbot.db.store import Store
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.calls import release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.daily import closing
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import BOOK_FILE
from marginbot.scheduler.tick import tick
from marginbot.views.wording import changes

DESK_USER = 900
FUTURE = "جسبد"
HEADINGS = {
    "clients": "client,name,phone",
    "contracts": "symbol,type,underlying,size,strike,expiry,rules",
    "prices": "date,symbol,close",
    "balances": "date,client,balance",
    "positions": "date,client,symbol,quantity",
    "trades": "date,time,client,symbol,side,quantity,price",
    "cash": "date,time,client,amount",
    "covers": "date,client,symbol,quantity,cover",
    "holdings": "date,client,symbol,shares,blocked",
    "adjustments": "date,symbol,dividend,ratio,strike,size,price",
    "results": "date,client,symbol,cash,physical,defaulted",
}


def moment(text):
    """`1402/10/06 14:00` in Tehran."""
    day, time = text.split()
    return at(parse_day(day), parse_time(time))


def table(kind, rows):
    """A list of rows gets the usual headings. Text is the whole file."""
    return rows if isinstance(rows, str) else "\n".join([HEADINGS[kind], *rows]) + "\n"


def refusal_keys(refused):
    """Of a caught `Refusal`. For a fault in a file, the key of its problem."""
    return [reason.values.get("problem", reason).key for reason in refused.value.reasons]


@cache
def _empty_book():
    """Migrated once, and not for each of hundreds of tests."""
    with create_engine("sqlite://").connect() as connection:
        schema.upgrade(Store(connection))
        connection.commit()
        return connection.connection.driver_connection.serialize()


def on_telegram(user_id):
    return ChatKey(Platform.TELEGRAM, user_id)


@asynccontextmanager
async def open_broker(home, url=None, *, now="1402/10/05 14:00", **policy):
    chosen = Policy(home, **{"admins": (on_telegram(DESK_USER),), **policy})
    if url is None and not (home / BOOK_FILE).exists():
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        (home / BOOK_FILE).write_bytes(_empty_book())
    async with open_desk(url, chosen, Clock(moment(now), runs=False)) as desk:
        yield Broker(desk)


class Broker:
    def __init__(self, desk):
        self.desk = desk

    def set_clock(self, text):
        self.desk.clock.set(moment(text))

    async def reach(self, text):
        """Moves the clock, and does what is due."""
        self.set_clock(text)
        return await tick(self.desk)

    async def take(self, *paths, day=None, force=False, **tables_by_kind):
        """One import of files on disk and of tables, such as `cash=["1402/10/09,09:00,ALI,5"]`."""
        day = day and parse_day(day)
        uploads = [
            Upload(f"{kind}.csv", table(kind, rows).encode(), day)
            for kind, rows in tables_by_kind.items()
        ]
        files = read_all(self.desk.policy.home, [*paths, *uploads], day=day)
        return changes.imported(await self.desk.write(import_files, files, force))

    async def close(self, day=None):
        return await self.desk.write(closing.close, day and parse_day(day))

    async def close_with(self, day, prices, trades=()):
        """That day's close at 13:30, with `prices` as `{symbol: close}`."""
        self.set_clock(f"{day} 13:30")
        rows = [f"{day},{symbol},{close}" for symbol, close in prices.items()]
        await self.take(prices=rows, trades=list(trades), day=day)
        return await self.close(day)

    async def call_ali(self):
        """The example of notice 181/51529 of 1397/09/26, carried into a call.

        On Wednesday 1402/10/06 at 13:30 ALI holds 3 futures at 8,000 with 26,496,000 rials, and is
        called for 11,904,000 by Saturday 1402/10/09 at 11:30. SARA is short 3 and far from a call.
        """
        self.set_clock("1402/10/05 13:30")
        await self.take(
            clients=["ALI,علی رضایی,09121110001", "SARA,سارا کریمی,09121110002"],
            contracts=[f"{FUTURE},future,سبد,8000,,1402/12/28,future-1397"],
            cash=["1402/10/05,09:00,ALI,41599430", "1402/10/05,09:00,SARA,90000000"],
        )
        trades = [
            f"1402/10/05,10:00,ALI,{FUTURE},buy,3,8620",
            f"1402/10/05,10:00,SARA,{FUTURE},sell,3,8620",
        ]
        await self.close_with("1402/10/05", {FUTURE: 8415}, trades)
        await self.close_with("1402/10/06", {FUTURE: 8000})

    async def account(self, client):
        return await self.desk.read(ledger.account_now, client)

    async def verdict(self, client):
        return judge(await self.account(client), await self.desk.read(market_now))

    async def call(self, client):
        """The client's call of the last closed day, if there is one."""
        found = await self.desk.read(current_calls, tables.calls.c.client == client)
        return found[-1] if found else None

    async def unfilled(self):
        orders = await self.desk.read(release.unfilled)
        return [(order.client, order.side, order.symbol, order.remaining) for order in orders]

    async def rows(self, stored, *where):
        """Reversed facts too."""
        query = select(stored).where(*where).order_by(*stored.primary_key)
        return await self.desk.read(lambda book: book.db.rows(query, include_reversed=True))

    async def notices(self, client):
        """Every message queued so far for a client, or with `None` for the desk."""
        rows = await self.rows(tables.notices, tables.notices.c.client == client)
        return [codec.load(row.message) for row in rows]

    async def told(self, client):
        return [message.key for message in await self.notices(client)]
