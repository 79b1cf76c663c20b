"""The board's pages and the API, asked of `marginbot run` as a process."""

import asyncio
import os
import shutil
import socket
import sqlite3
from collections import defaultdict
from contextlib import AsyncExitStack, asynccontextmanager, closing
from itertools import cycle, islice
from statistics import quantiles
from time import perf_counter

import aiohttp

from benchmarks import book
from benchmarks.chat import is_locked
from benchmarks.measure import MARGINBOT, environment, report, require
from benchmarks.web_books import AFTERNOON, LAST_HOUR, web_books
from marginbot.desk.contact import logins, tokens
from marginbot.desk.contact.credentials import hash_password, new_secret
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.texts import word
from marginbot.web.access import session_cookie
from tests.broker import open_broker

SMALL_BOOK = 1_000
LISTS = "/calls", "/orders", "/orders?by=symbol", "/requests", "/doubts", "/clients"
KEPT = "/phone", "/expiry", "/exposure", "/exposure/positions", "/exposure/stress?move=-10"
OF_ONE = "/clients?q={client}", "/clients/{client}", "/requests/1", "/doubts/1"
API = "accounts/{client}", "calls", "orders", "doubts", "events"
ROUTES = "/", *LISTS, *KEPT, "/files", *OF_ONE, *(f"/api/v1/{route}" for route in API)
# Enough for a 95th percentile that is not simply the slowest answer.
SAMPLES_A_RUN, WARMING_ROUNDS = 20, 2
MOST_CLOSES_A_RUN, QUIET_SECONDS, PATIENCE_SECONDS = 10, 3, 900


def web(stages, runs, keep=None):
    asyncio.run(_measure(stages, runs, (keep or stages.folder).absolute()))


async def _measure(stages, runs, folder):
    async with OrderSystemStandIn(new_secret()) as order_system:
        settings = {"order_webhook": order_system.url, "order_secret": order_system.secret}
        large, small = [
            await web_books(folder, n, **settings) for n in (stages.accounts, SMALL_BOOK)
        ]

        def serving(name, books, home, now):
            return _serving(stages.folder / name, books.accounts, home, now, settings)

        async with (
            serving("large", large, large.last_hour, LAST_HOUR) as on_large,
            serving("small", small, small.last_hour, LAST_HOUR) as on_small,
        ):
            figures, baselines = await _in_turn(runs * SAMPLES_A_RUN, on_large, on_small)
        _report(f"{large.accounts:,} accounts against {SMALL_BOOK:,}", figures, baselines)
        for route in KEPT:
            waits = on_large.first_waits[route], on_small.first_waits[route]
            report(f"`{route}`, until its figures first appear", *waits)

        idle, busy = defaultdict(list), defaultdict(list)
        routes = cycle(ROUTES)
        for _ in range(runs * MOST_CLOSES_A_RUN):
            async with serving("large", large, large.afternoon, AFTERNOON) as service:
                if not idle:
                    [idle] = await _in_turn(runs * SAMPLES_A_RUN, service)
                await _through_a_close(service, routes, busy)
            if all(len(busy[route]) >= runs * SAMPLES_A_RUN for route in ROUTES):
                break
        _report("during a close against idle", busy, idle)


def _report(what, figures, baselines):
    for route in ROUTES:
        work = f"`{route}`, {what}, 95th percentile of {len(figures[route])}"
        if len(figures[route]) < SAMPLES_A_RUN:
            slowest = 1_000 * max(figures[route], default=0)
            report(
                f"`{route}`, {what}: NOT MEASURED, too few answers. The slowest", slowest, unit="ms"
            )
            continue
        ours, baseline = (quantiles(each[route], n=20)[-1] for each in (figures, baselines))
        report(work, 1_000 * ours, 1_000 * baseline, "ms", at_most=3)


async def _in_turn(samples, *services):
    """Time every route on each service. They take turns, so that a slow spell falls on all."""
    seconds = [defaultdict(list) for _ in services]
    for route in islice(cycle(ROUTES), samples * len(ROUTES)):
        for service, own in zip(services, seconds, strict=True):
            own[route].append(await service.ask(route))
    return seconds


async def _through_a_close(service, routes, busy):
    """Send the file that the close waits for, and time what is asked while the close writes."""
    closes, trades = service.closes(), service.home / "inbox" / "trades.csv"
    trades.write_text(book.HEADINGS["trades"] + "\n", "utf-8")
    async with asyncio.timeout(PATIENCE_SECONDS):
        while service.closes() == closes:
            if not trades.exists() and is_locked(service.database):
                route = next(routes)
                busy[route].append(await service.ask(route))
            else:
                await asyncio.sleep(0.01)


class _Service:
    def __init__(self, home, accounts, database, session):
        self.home, self.database, self._session = home, database, session
        self.first_waits = {}
        # A stride that is prime visits the called clients of the whole book, each once.
        calls = accounts // 10
        self._clients = cycle([book.client_code(n * 7_919 % calls * 10) for n in range(calls)])

    async def ask(self, route):
        client, start = next(self._clients), perf_counter()
        path = route.format(client=client)
        async with self._session.get(path, allow_redirects=False) as response:
            text = await response.text()
        seconds = perf_counter() - start
        require(response.status == 200, f"{path} answered {response.status}")
        require(path == route or client in text, f"{path} does not name its client")
        return seconds

    def closes(self):
        [(count,)] = self.database.execute("SELECT count(*) FROM close")
        return count

    async def until_quiet(self):
        """Wait until it answers, and has caught up with what was due."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not await self._is_quiet():
                pass

    async def until_worked_out(self, route):
        """Wait for a page's figures, so that the page which says they are coming is never timed."""
        start, coming = perf_counter(), word("page-working", "fa")
        async with asyncio.timeout(PATIENCE_SECONDS):
            while route not in self.first_waits:
                async with self._session.get(route) as response:
                    if coming not in await response.text():
                        self.first_waits[route] = perf_counter() - start

    async def _is_quiet(self):
        before = self.database.execute("PRAGMA data_version").fetchall()
        await asyncio.sleep(QUIET_SECONDS)
        try:
            async with self._session.get("/login"):
                pass
        except aiohttp.ClientConnectionError:
            return False
        is_same = before == self.database.execute("PRAGMA data_version").fetchall()
        return is_same and not is_locked(self.database)


@asynccontextmanager
async def _serving(home, accounts, source, now, settings):
    """Run the service on a copy of that book, signed in to both the board and the API."""
    shutil.rmtree(home, ignore_errors=True)
    shutil.copytree(source, home)
    os.sync()
    async with open_broker(home, now=now) as broker:
        login = await broker.desk.write(logins.add, "bench", hash_password(new_secret()))
        secret = await broker.desk.write(logins.open_session, login)
        token = await broker.desk.write(tokens.create, "bench")
    with socket.create_server(("127.0.0.1", 0)) as free:
        _, port = free.getsockname()
    headers = {"Cookie": f"{session_cookie(port)}={secret}", "Authorization": f"Bearer {token}"}
    where = {"web_address": f"127.0.0.1:{port}", "health_address": "off", "backup_time": "23:59"}
    async with AsyncExitStack() as stack:
        log = stack.enter_context((home / "service.log").open("w"))
        process = await asyncio.create_subprocess_exec(
            MARGINBOT, "run", env=environment(home, now, **where, **settings), cwd=home, stderr=log
        )
        stack.push_async_callback(process.wait)
        stack.callback(process.terminate)
        database = stack.enter_context(closing(sqlite3.connect(home / "marginbot.db", timeout=0)))
        session = aiohttp.ClientSession(f"http://127.0.0.1:{port}", headers=headers)
        service = _Service(home, accounts, database, await stack.enter_async_context(session))
        await service.until_quiet()
        for route in KEPT:
            await service.until_worked_out(route)
        await _in_turn(WARMING_ROUNDS, service)
        yield service
