"""The day's closing prices from the exchange's site, for a broker who has switched that on."""

from datetime import date, datetime, timedelta

from marginbot.desk.intake.sources import Upload
from marginbot.desk.intake.unattended import day_to_fetch, import_unattended
from marginbot.desk.runner import Desk
from marginbot.files.exchange_site import DEFAULT_BASE_URL, fetch_closing_prices

# The site blocks an address that asks too often.
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(minutes=1), timedelta(minutes=30)


class Fetcher:
    def __init__(self, desk: Desk, site: str | None) -> None:
        self._desk = desk.acting_as("fetch")
        self._site = site or DEFAULT_BASE_URL
        self._last_try: tuple[date, datetime] | None = None
        self._pause = _FIRST_PAUSE

    async def fetch_if_due(self) -> None:
        day, now = await self._desk.read(day_to_fetch), self._desk.clock.now()
        if day is None:
            return
        if self._last_try is None or self._last_try[0] != day:
            self._pause = _FIRST_PAUSE
        elif now >= self._last_try[1] + self._pause:
            self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        else:
            return
        self._last_try = day, now
        files = await fetch_closing_prices(self._site, pauses_seconds=())
        await self._desk.in_worker.write(import_unattended, [Upload(*file, day) for file in files])
