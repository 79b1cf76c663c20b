import asyncio
from datetime import date

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from marginbot.core.messages import Refusal
from marginbot.files.exchange_site import fetch_closing_prices
from marginbot.files.reader import read_file
from marginbot.texts import say

MARKET, NO_FUTURES = b'{"marketwatch":[]}', b'{"instrumentFtMarketWatch":[]}'
BLOCK_PAGE = b"<html><body>Request rejected</body></html>"


class Site:
    """Gives its answers in turn: a body, a status, or `None` for silence."""

    def __init__(self, *answers):
        self.answers, self.requests, self.pauses = list(answers), [], []

    async def answer(self, request):
        self.requests.append(request)
        answer = self.answers.pop(0)
        if answer is None:
            await asyncio.sleep(30)
        return web.Response(status=answer) if isinstance(answer, int) else web.Response(body=answer)

    async def pause(self, seconds):
        self.pauses.append(seconds)

    async def fetch(self, **options):
        app = web.Application()
        app.router.add_get("/api/ClosingPrice/GetMarketWatch", self.answer)
        app.router.add_get("/api/Instrument/GetInstrumentFutureMarketWatch/0", self.answer)
        async with TestServer(app) as server:
            return await fetch_closing_prices(
                str(server.make_url("/")), sleep=self.pause, **options
            )

    async def refusal(self, **options):
        with pytest.raises(Refusal) as refusal:
            await self.fetch(**options)
        assert say(refusal.value.reasons[0], "fa")
        return say(refusal.value.reasons[0])


async def test_two_requests_as_a_browser_bring_the_closes(market):
    names = ("watch/GetMarketWatch_1404-01-10.json", "api/future_watch_1405-08-13.json")
    site = Site(*((market / name).read_bytes() for name in names))
    files = await site.fetch()
    assert [len(read_file(*file, day=date(2025, 3, 30))[0].prices) for file in files] == [2682, 23]
    assert all(request.headers["User-Agent"].startswith("Mozilla/") for request in site.requests)
    assert site.requests[0].query["paperTypes[8]"] == "9"


async def test_a_failure_is_tried_again_after_longer_and_longer_pauses():
    site = Site(503, BLOCK_PAGE, 429, MARKET, NO_FUTURES)
    assert await site.fetch() == [("GetMarketWatch.json", MARKET)]
    assert site.pauses == [5, 20, 60, 1]


async def test_a_block_page_with_status_200_is_never_taken_for_prices():
    assert "block page" in await Site(*[BLOCK_PAGE] * 4).refusal()


async def test_a_missing_address_is_not_asked_for_again():
    site = Site(404)
    assert "status 404" in await site.refusal()
    assert site.pauses == []


async def test_a_silent_site_is_given_up_on():
    assert "in time" in await Site(None).refusal(timeout_seconds=0.1, pauses_seconds=())


async def test_an_answer_is_read_only_up_to_the_limit():
    assert "larger than 16 MB" in await Site(MARKET + b" " * 16 * 2**20).refusal()


async def test_the_proxy_is_not_used(monkeypatch):
    async with TestServer(web.Application()) as proxy:
        monkeypatch.setenv("http_proxy", str(proxy.make_url("/")))
        monkeypatch.setenv("no_proxy", "")
        assert await Site(MARKET, NO_FUTURES).fetch()
