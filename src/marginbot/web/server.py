"""Serves the application with uvicorn, in the caller's event loop."""

import asyncio
import logging
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from ipaddress import ip_address

import uvicorn
from fastapi import FastAPI
from starlette import types as asgi
from uvicorn.protocols.http.h11_impl import H11Protocol

log = logging.getLogger(__name__)

_LOOPBACK = ("127.0.0.1", "::1")
_GRACE_SECONDS = 2
# A process may often open only 1,024 files, and the book and the order files need some of them.
_MOST_CONNECTIONS, _BACKLOG = 500, 128


class _Uvicorn(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Leave the signals to the service, which has more than this server to stop."""
        yield


def _protocol_keeping(most_connections: int) -> type[H11Protocol]:
    """The oldest connection makes way for a new one, so idle ones cannot shut an officer out."""
    oldest_first: list[asyncio.Transport] = []

    class Protocol(H11Protocol):
        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            oldest_first[:] = [each for each in oldest_first if not each.is_closing()]
            oldest_first.append(transport)
            if len(oldest_first) > most_connections:
                oldest_first.pop(0).abort()

    return Protocol


class WebServer:
    """Only loopback and `proxies` are believed about a request's sender and its use of TLS."""

    def __init__(
        self,
        app: FastAPI,
        host: str,
        port: int,
        proxies: Sequence[str] = (),
        most_connections: int = _MOST_CONNECTIONS,
    ) -> None:
        self.url: str | None = None
        self._app, self._host, self._port = app, host, port
        self._has_warned = False
        self._serving: asyncio.Task[None] | None = None
        self._server = _Uvicorn(
            uvicorn.Config(
                self._answer,
                interface="asgi3",
                lifespan="off",
                http=_protocol_keeping(most_connections),
                backlog=_BACKLOG,
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                forwarded_allow_ips=[*_LOOPBACK, *proxies],
            )
        )

    async def listen(self) -> None:
        """Start serving if the port is free. Call it repeatedly: a taken port stops nothing."""
        if self._serving:
            return
        try:
            listener = await self._bind()
        except (OSError, UnicodeError) as error:
            if not self._has_warned:
                log.warning("The board and the API wait for port %d: %s", self._port, error)
            self._has_warned = True
            return
        bound, port, *_ = listener.getsockname()
        self.url = f"http://{f'[{self._host}]' if ':' in self._host else self._host}:{port}"
        self._serving = asyncio.create_task(self._server.serve([listener]), name="web")
        log.info("The board is at %s and the API is at %s/api/v1", self.url, self.url)
        if not ip_address(bound).is_loopback:
            log.warning("Passwords and tokens cross the network in clear, unless a proxy adds TLS")

    async def close(self, grace_seconds: float = _GRACE_SECONDS) -> None:
        """Give the requests under way a moment to finish, and then cut their connections."""
        if self._serving is None:
            return
        self._server.should_exit = True
        await asyncio.wait([self._serving], timeout=grace_seconds)
        state = self._server.server_state
        for connection in list(state.connections):
            connection.transport.abort()
        for request in list(state.tasks):
            request.cancel()
        await self._serving

    async def _answer(self, scope: asgi.Scope, receive: asgi.Receive, send: asgi.Send) -> None:
        """A request that `close` cancels is no fault, though uvicorn would log it as one."""
        with suppress(asyncio.CancelledError):
            await self._app(scope, receive, send)

    async def _bind(self) -> socket.socket:
        """Bind the socket here, since uvicorn exits the process if it cannot."""
        family = socket.AF_INET6 if ":" in self._host else socket.AF_INET
        found = await asyncio.get_running_loop().getaddrinfo(self._host, self._port, family=family)
        *_, address = next(iter(found))
        listener = socket.create_server(address, family=family)
        # Connections inherit it. Without it each answer on a kept connection waits 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
