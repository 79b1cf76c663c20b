"""The day's closing prices from the exchange's site, for a broker who has switched that on."""

from datetime import date, timedelta

from marginbot.channels.pause import Pause
from marginbot.db.lease import outside_act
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
        self._day: date | None = None
        self._pause: Pause | None = None

    async def fetch_if_due(self) -> None:
        day, now = await self._desk.read(day_to_fetch), self._desk.clock.now()
        if day is None:
            return
        if self._pause is None or day != self._day:
            self._day, self._pause = day, Pause(now, _FIRST_PAUSE)
        elif self._pause.is_over(now):
            self._pause = Pause(now, min(2 * self._pause.length, _LONGEST_PAUSE))
        else:
            return
        async with outside_act(None):
            files = await fetch_closing_prices(self._site, pauses_seconds=())
        await self._desk.in_worker.write(import_unattended, [Upload(*file, day) for file in files])
