"""The board and the API inside the service."""

import asyncio
import logging
import re
import signal
import socket

import aiohttp

from marginbot.cli.logs import RedactingFormatter
from marginbot.desk.contact import tokens
from marginbot.web.server import WebServer
from tests.rig import open_rig


async def status_of(url, **headers):
    async with aiohttp.request("GET", url, headers=headers) as answer:
        return answer.status


async def test_the_service_carries_on_while_the_port_is_taken_and_takes_it_later(tmp_path, caplog):
    async with open_rig(tmp_path / "home") as rig:
        handler = signal.getsignal(signal.SIGTERM)
        with socket.create_server(("127.0.0.1", 0)) as taken:
            address = f"127.0.0.1:{taken.getsockname()[1]}"
            await rig.start(web_address=address, web_hosts="desk.example")
            assert rig.service.web.url is None
            assert "No day has been closed" in (await rig.officer.say("/summary")).text
        assert caplog.text.count("The board and the API wait for port") == 1
        await rig.settle()
        assert await status_of(f"http://{address}/login", Host="desk.example") == 200
        assert signal.getsignal(signal.SIGTERM) is handler
        await rig.stop()
        await rig.start(web_address="off")
        assert rig.service.web is None


async def test_a_stop_signal_ends_the_process_cleanly_with_connections_open(tmp_path):
    async with open_rig(tmp_path / "home") as rig:
        token = await rig.broker.desk.write(tokens.create, "back-office")
        service = await rig.spawn("1402/10/05 14:00", web_address="127.0.0.1:0")
        await service.logs("Running on")
        port = int(re.search(r"The board is at http://127.0.0.1:(\d+)", service.log)[1])
        unfinished = (
            b"POST /login HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n"
            b"Content-Type: application/x-www-form-urlencoded\r\n\r\nname="
        )
        connections = []
        for sent in (b"", b"GET /login HTTP/1.1\r\n", unfinished):
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
            writer.write(sent)
            connections.append((reader, writer))
        url = f"http://127.0.0.1:{port}/api/v1/nothing?token={token}"
        assert await status_of(url, Authorization=f"Bearer {token}") == 404

        assert await service.end() == 0
        for _, writer in connections:
            writer.close()
        assert service.log.rstrip().endswith("Stopped") and token not in service.log
        assert not re.search("Traceback|ERROR", service.log)


async def test_closing_cuts_a_request_that_never_ends(site, caplog):
    has_begun = asyncio.Event()

    @site.app.get("/api/v1/forever")
    async def forever():
        has_begun.set()
        await asyncio.Future()

    program = await site.program()
    async with asyncio.timeout(30):
        request = asyncio.create_task(program.get("/api/v1/forever"))
        await has_begun.wait()
        await site.server.close(grace_seconds=0.2)
        [outcome] = await asyncio.gather(request, return_exceptions=True)
    assert isinstance(outcome, aiohttp.ClientError) and "ERROR" not in caplog.text


async def test_idle_connections_are_bounded_and_shut_nobody_out(site):
    server = WebServer(site.app, "127.0.0.1", 0, most_connections=2)
    await server.listen()
    address = ("127.0.0.1", int(server.url.rpartition(":")[2]))
    oldest, first_writer = await asyncio.open_connection(*address)
    newer, writer = await asyncio.open_connection(*address)
    try:
        async with asyncio.timeout(30):
            assert await status_of(f"{server.url}/login") == 200
            assert await oldest.read() == b""
            writer.write(b"GET /login HTTP/1.1\r\nHost: localhost\r\n\r\n")
            assert await newer.readline() == b"HTTP/1.1 200 OK\r\n"
    finally:
        first_writer.close()
        writer.close()
        await server.close()


async def test_the_log_hides_any_token_or_session(site):
    line = f"got {await site.token()} and {await site.session('maryam')}."
    record = logging.makeLogRecord({"msg": line})
    assert RedactingFormatter([]).format(record).endswith("got *** and ***.")
