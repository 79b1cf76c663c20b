"""The close of a tenth of the book after 250 closed days, against its first."""

import asyncio

from benchmarks import book
from benchmarks.measure import medians, report
from benchmarks.stages import EVENING, Stages
from marginbot.core.calendar import Calendar
from marginbot.core.jalali import format_day, parse_day
from tests.broker import open_broker

DAYS = 250


def history(stages, runs):
    small = Stages(stages.folder / "tenth", stages.accounts // 10)
    old = small.copy(small.ready, "old")
    last = asyncio.run(_live_through(small, old))
    ours, first = medians(
        runs, lambda: small.run(small.copy(old), f"{last} 14:00", "close"), small.close
    )
    report(f"`close` of a tenth after {DAYS} days", ours.seconds, first.seconds, at_most=1.3)
    grown = (old / "marginbot.db").stat().st_size - (small.ready / "marginbot.db").stat().st_size
    report("Disk used a day by that tenth", grown / DAYS / 2**20, unit="MB")


async def _live_through(small, home):
    """Each day undoes the trades and price moves of the day before, so the book keeps its shape."""
    before, after, trades = (
        path.read_text("utf-8") for path in small.files("opening-prices", "prices", "trades")
    )
    undone = trades.replace(",buy,", ",_,").replace(",sell,", ",buy,").replace(",_,", ",sell,")
    forms = (before.replace(book.OPENING, book.DAY), undone), (after, trades)
    day = book.DAY
    async with open_broker(home, now=EVENING) as broker:
        for number in range(DAYS):
            await broker.reach(f"{day} 14:00")
            day = format_day(Calendar().shift(parse_day(day), 1))
            await broker.reach(f"{day} 13:00")
            prices, made = (text.replace(book.DAY, day) for text in forms[number % 2])
            await broker.take(prices=prices, trades=made.replace("\nT", f"\nT{number}-"))
    return day
