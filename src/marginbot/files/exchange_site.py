"""Asks the exchange's site for the day's closing prices."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from http import HTTPStatus
from urllib.parse import urlencode

import aiohttp

from marginbot.core.messages import Message, Refusal, refuse
from marginbot.files import limits

DEFAULT_BASE_URL = "https://cdn.tsetmc.com"
PAUSES_SECONDS = (5.0, 20.0, 60.0)

_BETWEEN_REQUESTS_SECONDS = 1.0
_WHOLE_MARKET = {
    "market": 0,
    **{f"paperTypes[{place}]": place + 1 for place in range(9)},
    "showTraded": "false",
    "withBestLimits": "true",
    "hEven": 0,
    "RefID": 0,
}
# A file's name, its address, and the key that a true answer opens with.
_REQUESTS = (
    (
        "GetMarketWatch.json",
        f"/api/ClosingPrice/GetMarketWatch?{urlencode(_WHOLE_MARKET)}",
        b'"marketwatch"',
    ),
    (
        "GetInstrumentFutureMarketWatch.json",
        "/api/Instrument/GetInstrumentFutureMarketWatch/0",
        b'"instrumentFtMarketWatch"',
    ),
)
# The site turns away clients that do not look like a browser.
_HEADERS = {
    "User-Agent": "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 "
    "(KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36",
    "Accept": "application/json, text/plain, */*",
}
_BLOCKED = (HTTPStatus.FORBIDDEN, HTTPStatus.TOO_MANY_REQUESTS)


async def fetch_closing_prices(
    base_url: str = DEFAULT_BASE_URL,
    *,
    timeout_seconds: float = 60,
    pauses_seconds: Sequence[float] = PAUSES_SECONDS,
    sleep: Callable[[float], Awaitable[object]] = asyncio.sleep,
) -> list[tuple[str, bytes]]:
    """The whole market, then the futures watch unless it is empty, each as a name and content.

    A request is tried again after each pause. Raises `Refusal` if either still fails.
    """
    site = base_url.rstrip("/").removesuffix("/api")
    files: list[tuple[str, bytes]] = []
    # The site refuses foreign addresses, and a proxy that is set up for Telegram has one.
    async with aiohttp.ClientSession(
        headers=_HEADERS, timeout=aiohttp.ClientTimeout(), trust_env=False
    ) as session:
        for name, path, key in _REQUESTS:
            if files:
                await sleep(_BETWEEN_REQUESTS_SECONDS)
            answer = await _attempt(session, site, path, key, timeout_seconds)
            for pause in pauses_seconds:
                if isinstance(answer, bytes):
                    break
                await sleep(pause)
                answer = await _attempt(session, site, path, key, timeout_seconds)
            if isinstance(answer, Message):
                raise Refusal(answer)
            # At times no future is listed at all.
            if not files or b'"lVal18AFC"' in answer:
                files.append((name, answer))
    return files


async def _attempt(
    session: aiohttp.ClientSession, site: str, path: str, key: bytes, seconds: float
) -> bytes | Message:
    """Fetch once, and return the content or a reason to retry. Other failures are refused."""
    try:
        async with (
            # Not aiohttp's own timeout, which can swallow a cancellation.
            asyncio.timeout(seconds),
            # A redirect leads to a block page, and never to prices.
            session.get(site + path, allow_redirects=False) as response,
        ):
            status = response.status
            if status in _BLOCKED or 300 <= status < 400:
                return Message("file-site-blocked", site=site)
            if status != HTTPStatus.OK:
                failure = Message("file-site-status", site=site, status=str(status))
                if status < HTTPStatus.INTERNAL_SERVER_ERROR:
                    raise Refusal(failure)
                return failure
            content = bytearray()
            async for part in response.content.iter_chunked(limits.MEGABYTE):
                content += part
                limits.check_size(site, len(content), limits.FEED_BYTES)
    except TimeoutError:
        return Message("file-site-timeout", site=site)
    except (aiohttp.NonHttpUrlClientError, ValueError):
        raise refuse("file-site-address", site=site) from None
    except aiohttp.ClientError as error:
        return Message("file-site-unreachable", site=site, cause=str(error))
    return bytes(content) if _is_data(content, key) else Message("file-site-blocked", site=site)


def _is_data(content: bytearray, key: bytes) -> bool:
    """Tell market data from a block page, which can come with status 200 too.

    A copy of a market watch may lack its wrapper.
    """
    start = content[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    if start.startswith(b"["):
        return b'"insCode"' in content or start.rstrip() == b"[]"
    return start.startswith(b"{") and key in content
