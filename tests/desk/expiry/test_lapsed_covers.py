"""A debit spread at its expiry: A is long 10 calls at 16,000, and short 10 at 18,000."""

import pytest

from marginbot.core.expiry import Method, Request
from marginbot.desk.calls.status import status_of
from marginbot.desk.expiry import choices
from marginbot.desk.policy import BookSource
from marginbot.texts import say
from tests.usual_book import SATURDAY, SHARE, SUNDAY, M, balances, usual_book, with_column

LONG, SHORT = "ضفلا16", "ضفلا18"
BARE_MARGIN = 4_010_000 + 2_000_000  # of one short, with the share at 20,000


def closes(day):
    return [f"{day},{SHARE},20000", f"{day},{LONG},4000", f"{day},{SHORT},2000"]


FILES = {
    "contracts": [f"{s},call,{SHARE},1000,{s[-2:]}000,{SUNDAY}," for s in (LONG, SHORT)],
    "prices": closes(SATURDAY),
    "balances": balances(SATURDAY, 10 * M),
    "positions": [f"{SATURDAY},A,{LONG},10", f"{SATURDAY},A,{SHORT},-10"],
    "covers": [f"{SATURDAY},A,{SHORT},10,{LONG}"],
}


@pytest.mark.parametrize("exercised", [0, 4, 10])
async def test_only_the_longs_that_are_exercised_cover_after_the_cut_off(tmp_path, exercised):
    async with usual_book(tmp_path, files=FILES) as book:
        await book.end_day(SUNDAY, prices=closes(SUNDAY))
        if exercised:
            await book.desk.write(choices.choose, "A", LONG, Request(Method.PHYSICAL, exercised))
        for when, bare in (("14:59", 0), ("15:00", 10 - exercised)):
            book.set_clock(when)
            status = await book.desk.read(status_of, "A")
            assert status.margin.required_rials == bare * BARE_MARGIN


async def test_a_debt_from_the_results_is_told_at_once_to_the_client_and_the_desk(tmp_path):
    async with usual_book(tmp_path, files=FILES) as book:
        await book.end_day(SUNDAY, prices=closes(SUNDAY))
        await book.send("16:00", results=[f"{SUNDAY},A,{SHORT},0,0,10"])
        # The difference of 20m, a penalty of 1.8m and a fee of 90,000, against his 10m.
        [told] = [say(each) for each in await book.notices("A") if each.key == "notice-owing"]
        assert "11,890,000" in told
        assert "11,890,000" in (await book.desk_heard("desk-owing"))[0]


async def test_an_evenings_snapshot_does_not_bring_back_what_the_results_ended(tmp_path):
    held = [f"{SUNDAY},A,{LONG},10", f"{SUNDAY},A,{SHORT},-10"]
    async with usual_book(tmp_path, files=FILES, book_source=BookSource.SNAPSHOTS) as book:
        figures = {"balances": balances(SUNDAY, 10 * M), "positions": held}
        await book.send("13:30", prices=closes(SUNDAY), **figures)
        await book.send("16:00", results=[f"{SUNDAY},A,{SHORT},0,0,10"])
        await book.send("17:00", positions=with_column("positions", held, "as_of", "16:30"))
        assert SHORT not in (await book.account("A")).positions
