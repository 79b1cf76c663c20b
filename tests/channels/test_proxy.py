import asyncio
import base64
from contextlib import suppress

import pytest

from marginbot.channels.failures import TryLater
from marginbot.channels.sms import Kavenegar
from marginbot.channels.telegram import Telegram
from marginbot.sandbox.standins.sms import SmsStandIn

LOGIN = b"desk:hunter2"


class Proxy:
    """Speaks HTTP CONNECT and SOCKS5, and leads only to the stand-in."""

    def __init__(self, api):
        self.port = int(api.url.rpartition(":")[2])
        self.tunnels = 0

    async def serve(self, reader, writer):
        with suppress(OSError, asyncio.IncompleteReadError):
            greet = self.socks if await reader.readexactly(1) == b"\x05" else self.http
            if await greet(reader, writer):
                self.tunnels += 1
                far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self.port)
                await asyncio.gather(self.pipe(reader, far_writer), self.pipe(far_reader, writer))
        writer.close()

    async def http(self, reader, writer):
        known = base64.b64encode(LOGIN) in await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 200 OK\r\n\r\n" if known else b"HTTP/1.1 407 Who\r\n\r\n")
        return known

    async def socks(self, reader, writer):
        async def counted():
            return await reader.readexactly((await reader.readexactly(1))[0])

        await counted()
        writer.write(b"\x05\x02")
        await reader.readexactly(1)
        known = await counted() + b":" + await counted() == LOGIN
        writer.write(b"\x01\x00" if known else b"\x01\x01")
        await reader.readexactly(10)
        writer.write(b"\x05\x00\x00\x01" + bytes(6))
        return known

    async def pipe(self, reader, writer):
        try:
            while chunk := await reader.read(65536):
                writer.write(chunk)
        finally:
            writer.close()


@pytest.fixture
async def proxy(api):
    proxy = Proxy(api)
    async with await asyncio.start_server(proxy.serve, "127.0.0.1", 0) as server:
        proxy.address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        yield proxy


@pytest.mark.parametrize("scheme", ["http", "socks5", "socks5h"])
async def test_the_proxy_carries_telegram_and_nothing_else(api, ali, proxy, scheme):
    async with (
        Telegram(api.token, api.url, f"{scheme}://desk:hunter2@{proxy.address}") as telegram,
        SmsStandIn() as gateway,
        Kavenegar(gateway.key, gateway.url, None) as sms,
    ):
        await telegram.send(ali.id, "call")
        await sms.send("+989121234567", "call", 1)
    assert (proxy.tunnels, len(ali.messages), len(gateway.sent)) == (1, 1, 1)


@pytest.mark.parametrize(
    "url", ["http://desk:s3cret@{}", "socks5://desk:s3cret@{}", "ftp://desk:s3cret@{}", "s3cret"]
)
async def test_a_proxy_that_cannot_be_used_is_not_gone_around(api, ali, proxy, told, url):
    async with Telegram(api.token, api.url, url.format(proxy.address)) as telegram:
        with pytest.raises(TryLater, match="proxy") as caught:
            await telegram.send(ali.id, "call")
    assert "s3cret" not in told(caught.value)
    assert not api.calls
