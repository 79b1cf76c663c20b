"""`marginbot run` as a process, against a Telegram stand-in that enforces the rate limits."""

import asyncio
import sqlite3
import subprocess
from contextlib import asynccontextmanager, closing
from statistics import median, quantiles
from time import perf_counter

from benchmarks import book
from benchmarks.measure import MARGINBOT, environment, report, require
from benchmarks.stages import EVENING, Stages
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.contact.notices import Kind, notify
from marginbot.sandbox.standins.telegram import TelegramStandIn
from tests.broker import open_broker

LIMIT, LATENCY_SECONDS, FIRST_ADDRESS = 30, 0.2, 1_000_000


def status_during_a_close(stages, runs):
    idle, busy = [], []
    for _ in range(runs):
        asyncio.run(_ask_through_a_close(stages, idle, busy))
    during, before = (1_000 * quantiles(seconds, n=20)[-1] for seconds in (busy, idle))
    work = f"`/status` during a close, 95th percentile of {len(busy)}"
    report(work, during, before, "ms", at_most=3)


async def _ask_through_a_close(stages, idle, busy):
    home, people = stages.copy(stages.ready), range(1, min(2_000, stages.accounts), 2)
    await _prepare(home, people)
    now, database = f"{book.DAY} 14:00:35", sqlite3.connect(home / "marginbot.db", timeout=0)
    with closing(database):
        async with _service(home, now, people, close_time="14:01") as (_, users):
            for asked, user in enumerate(users.values()):
                was_locked, seconds = is_locked(database), await _ask(user)
                if database.execute("SELECT count(*) FROM close").fetchall() == [(2,)]:
                    return
                if was_locked:
                    busy.append(seconds)
                elif 10 <= asked < 160:  # Warmed up, and well before the close.
                    idle.append(seconds)
                await asyncio.sleep(0.05)
    require(False, "the day did not close")


def is_locked(database):
    """Only the close writes, so it is running while the write lock is taken."""
    try:
        database.executescript("BEGIN IMMEDIATE; ROLLBACK")
    except sqlite3.OperationalError:
        return True
    return False


def delivery(stages, runs):
    """One run: at the limit it takes three minutes."""
    asyncio.run(_deliver(Stages(stages.folder / "half", stages.accounts // 2)))


async def _deliver(half):
    everybody, home = range(half.accounts), half.ready
    called = [n for n in everybody if book.is_called(n)]
    others = [n for n in everybody if not book.is_called(n)]
    routine, askers = others[: 4 * len(called)], others[4 * len(called) :]
    await _prepare(home, everybody, routine)
    half.run(home, EVENING, "close")

    async with _service(home, EVENING, everybody, LATENCY_SECONDS) as (telegram, users):
        waiting, replies, start = [users[n] for n in called], [], None
        for tenths in range(10 * len(called)):
            if start is None and telegram.calls["sendMessage"]:
                start = perf_counter()
            if start and tenths % 50 == 0:
                replies.append(asyncio.create_task(_ask(users[askers.pop()])))
            while waiting and waiting[-1].received:
                waiting.pop()
            if not waiting:
                break
            await asyncio.sleep(0.1)
        seconds, waits = perf_counter() - start, await asyncio.gather(*replies)
    require(not waiting, "some calls were not delivered")
    last_call = max(users[n].received[0].id for n in called)
    ahead = sum(shown.id < last_call for n in routine for shown in users[n].received)
    # Those in flight together may land in any order.
    require(ahead < LIMIT, f"{ahead} routine notices went before a call")
    work = f"{len(called):,} calls behind {len(routine):,} routine notices"
    work += f"; {len(telegram.rejections)} sends refused"
    report(work, len(called) / seconds, LIMIT, "a second", at_least=0.9)
    report(f"`/status` meanwhile, median of {len(waits)}", 1_000 * median(waits), unit="ms")


async def _ask(user):
    start = perf_counter()
    await user.say("/status")
    await user.wait_for("ریال", 60)
    return perf_counter() - start


async def _prepare(home, linked, told=()):
    """Gives those clients a chat each, and queues a routine notice for the `told`."""

    def prepare(desk_book):
        chat = {"platform": "telegram", "muted": False, "daily_statement": False}
        chats = [{"id": n + 1, "address": FIRST_ADDRESS + n, **chat} for n in linked]
        links = [
            {"chat_id": n + 1, "client": book.client_code(n), "at": desk_book.now} for n in linked
        ]
        desk_book.db.insert_all(tables.chats, chats)
        desk_book.db.insert_all(tables.links, links)
        figures = {"balance": 2, "required": 1, "minimum": 1, "shortfall": 0, "status": "normal"}
        news = Message("notice-statement", day=desk_book.today, **figures)
        for n in told:
            notify(desk_book, Kind.NEWS, book.client_code(n), news)

    async with open_broker(home, now=EVENING) as broker:
        await broker.desk.write(prepare)


@asynccontextmanager
async def _service(home, now, people, latency=0.0, **settings):
    async with TelegramStandIn(per_second=LIMIT, latency=latency) as telegram:
        users = {n: telegram.user(FIRST_ADDRESS + n, has_written=True) for n in people}
        for user in users.values():
            user.patience = 0
        where = {"telegram_token": telegram.token, "telegram_api": telegram.url}
        where |= {"health_address": "off", "web_address": "off"}
        env = environment(home, now, backup_time="23:59", **where, **settings)
        process = await asyncio.create_subprocess_exec(
            MARGINBOT, "run", env=env, cwd=home, stderr=subprocess.DEVNULL
        )
        try:
            yield telegram, users
        finally:
            process.terminate()
            await process.wait()
