"""Wires the web rehearsal: the page, the board and an order system, on the bad day."""

import secrets
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

from marginbot.cli.demo_service import open_rehearsal, run_demo
from marginbot.cli.output import show
from marginbot.core.messages import Message
from marginbot.sandbox import bad_day
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.web import officers
from marginbot.sandbox.web.officers import BoardAddress
from marginbot.sandbox.web.server import HOSTS, serve
from marginbot.web.access import session_cookie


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
    frames = [f"http://{host}:{page_port}" for host in HOSTS]
    async with (
        OrderSystemStandIn(secrets.token_hex()) as order_system,
        open_rehearsal(language, order_system, _board_port(page_port), frames) as rehearsal,
    ):
        await officers.hire(rehearsal.desk)
        await bad_day.prepare(rehearsal, crowd_size)
        assert rehearsal.board_port
        yield rehearsal, BoardAddress(rehearsal.board_port, session_cookie(rehearsal.board_port))


def _board_port(page_port: int) -> int:
    """Choose the port after the page's, which a tunnel can name. If it is taken, 0 means any."""
    with suppress(OSError, OverflowError), socket.create_server(("127.0.0.1", page_port + 1)):
        return page_port + 1
    return 0
