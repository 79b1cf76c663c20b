"""Wires the web rehearsal: the page, the board and an order system, on the bad day."""

import secrets
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial
from urllib.parse import urlsplit

from marginbot.cli.demo_service import open_rehearsal, run_demo
from marginbot.cli.output import show
from marginbot.core.messages import Message
from marginbot.desk.runner import Desk
from marginbot.sandbox import bad_day
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.web import officers
from marginbot.sandbox.web.officers import BoardAddress
from marginbot.sandbox.web.server import HOSTS, serve
from marginbot.web.access import session_cookie
from marginbot.web.app import create_app
from marginbot.web.server import WebServer


def serve_page(language: str, port: int, crowd_size: int) -> None:
    def announce(url: str) -> None:
        show(Message("story-serving", url=url))
        sys.stdout.flush()

    with suppress(KeyboardInterrupt):
        run_demo(serve(partial(_open_bad_day, language, crowd_size), language, port, announce))


@asynccontextmanager
async def _open_bad_day(
    language: str, crowd_size: int, page_port: int
) -> AsyncIterator[tuple[Rehearsal, BoardAddress]]:
    async with (
        OrderSystemStandIn(secrets.token_hex()) as order_system,
        open_rehearsal(language, order_system) as rehearsal,
    ):
        await officers.hire(rehearsal.desk)
        await bad_day.prepare(rehearsal, crowd_size)
        async with _serving_board(rehearsal.desk, page_port) as board:
            yield rehearsal, board


@asynccontextmanager
async def _serving_board(desk: Desk, page_port: int) -> AsyncIterator[BoardAddress]:
    """Serve the board on the port after the page's, which a tunnel can name, or else on any."""
    app = create_app(desk, framed_by=[f"http://{host}:{page_port}" for host in HOSTS])
    for wanted in ((page_port + 1) % 2**16, 0):
        server = WebServer(app, "127.0.0.1", wanted)
        await server.listen()
        if server.url:
            break
    try:
        port = urlsplit(server.url or "").port
        assert port
        yield BoardAddress(port, session_cookie(port))
    finally:
        await server.close(grace_seconds=0.2)
