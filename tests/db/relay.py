"""A loopback port in front of the test server's socket. It can speak TLS, and can fall silent."""

import asyncio
from contextlib import asynccontextmanager, suppress

from sqlalchemy import make_url

SSL_REQUEST = bytes.fromhex("0000000804d2162f")


class Relay:
    def __init__(self, url, tls):
        parsed = make_url(url)
        self.name, self.port = parsed.database, None
        self._socket = f"{parsed.query['host']}/.s.PGSQL.5432"
        self._tls, self._writers, self._silenced = tls, [], []

    def url(self, query="", hosts="127.0.0.1:{}"):
        return f"postgresql://postgres@{hosts.format(self.port)}/{self.name}?{query}"

    def silence(self):
        """The open connections stay open, and carry nothing more. New ones work."""
        self._silenced += self._writers

    async def serve(self, reader, writer):
        self._writers.append(writer)
        with suppress(OSError, asyncio.IncompleteReadError):
            first = await reader.readexactly(8)
            if first == SSL_REQUEST:
                first = b""
                writer.write(b"S" if self._tls else b"N")
                if self._tls:
                    await writer.start_tls(self._tls)
            from_server, to_server = await asyncio.open_unix_connection(self._socket)
            self._writers.append(to_server)
            to_server.write(first)
            await asyncio.gather(self._carry(reader, to_server), self._carry(from_server, writer))

    async def _carry(self, reader, writer):
        while data := await reader.read(2**16):
            if writer not in self._silenced:
                writer.write(data)
        if writer not in self._silenced:
            writer.close()


@asynccontextmanager
async def relay_to(url, tls=None):
    relay = Relay(url, tls)
    async with await asyncio.start_server(relay.serve, "127.0.0.1", 0) as server:
        relay.port = server.sockets[0].getsockname()[1]
        try:
            yield relay
        finally:
            for writer in relay._writers:
                writer.transport.abort()
