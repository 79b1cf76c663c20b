"""The HTTP server that every stand-in runs on."""

from abc import ABC, abstractmethod
from typing import Self

from aiohttp import web

LARGEST_REQUEST_BYTES = 64 * 2**20


class LoopbackServer(ABC):
    """Listens on a free port of 127.0.0.1, at `url`, for the length of an `async with`."""

    url: str

    def __init__(self) -> None:
        self._down = False
        app = web.Application(client_max_size=LARGEST_REQUEST_BYTES)
        app.router.add_route("*", "/{path:.*}", self._receive)
        # No access log, because these services put the secret in the path.
        self._runner = web.AppRunner(
            app, access_log=None, handler_cancellation=True, shutdown_timeout=0.1
        )

    @property
    def down(self) -> bool:
        """While true, every connection is dropped before its request is read."""
        return self._down

    @down.setter
    def down(self, down: bool) -> None:
        self._down = down
        if down:
            self._drop_connections()

    async def __aenter__(self) -> Self:
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        return self

    async def __aexit__(self, *_: object) -> None:
        self.down = True
        await self._runner.cleanup()

    @abstractmethod
    async def _answer(self, request: web.Request) -> web.Response: ...

    async def _receive(self, request: web.Request) -> web.Response:
        return hang_up(request) if self._down else await self._answer(request)

    def _drop_connections(self) -> None:
        for connection in self._runner.server.connections if self._runner.server else ():
            if connection.transport:
                connection.transport.abort()


def hang_up(request: web.Request) -> web.Response:
    """Drop the connection. The response only satisfies aiohttp; the client never sees it."""
    if request.transport:
        request.transport.abort()
    return web.Response(status=503)


def proxy_page() -> web.Response:
    return web.Response(
        status=502, content_type="text/html", text="<html><h1>502 Bad Gateway</h1></html>"
    )
