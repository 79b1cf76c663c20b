import asyncio
from fractions import Fraction

import pytest

from marginbot.core.messages import Conflict
from marginbot.desk.intake import deposits
from marginbot.views.book_version import accounts_version
from marginbot.views.exposure import MOVES, exposure
from marginbot.views.what_if import Scenario, stress
from marginbot.web.board.kept import Kept
from tests.broker import FUTURE
from tests.web.browsing import sheets, visit


async def test_the_grid_follows_the_book(site, broker):
    await broker.call_ali()
    officer = await site.officer()
    [row] = (await visit(officer, "/exposure")).rows
    cells = dict(zip(MOVES, row[3:], strict=True))
    # A fall to 7,200 costs ALI 24,000 × 800, which leaves 7,296,000 against 20% of 24,000 × 7,200.
    assert (cells[0], cells[-10], cells[20]) == ("1 11,904,000", "1 27,264,000", "0 0")
    assert (await visit(officer, "/exposure/stress?move=-10&underlying=سبد")).column(0) == ["ALI"]
    assert (await visit(officer, "/exposure/positions?sort=accounts")).rows[0][3:5] == ["3", "3"]
    assert (await visit(officer, "/exposure?type=put&sort=-calls_5")).rows == []

    await broker.desk.write(deposits.enter, "ALI", 904_000)
    [[headings, figures]] = await sheets(await officer.get("/exposure?export=xlsx"))
    assert figures[headings.index("No move: shortfall (rials)")] == 11_000_000
    assert (await visit(officer, "/exposure/stress?move=5&underlying=none")).status == 404


async def test_each_cell_is_what_the_stress_test_gives(broker):
    await broker.call_ali()
    broker.set_clock("1402/10/09 10:00")
    await broker.take(
        clients=["REZA,Reza,"],
        contracts=["جفلا,future,فولاد,1000,,1402/12/28,future-1397"],
        cash=["1402/10/09,09:00,REZA,19500000"],
    )
    trades = [
        f"1402/10/09,10:00,REZA,{FUTURE},buy,1,8000",
        "1402/10/09,10:00,REZA,جفلا,sell,10,3000",
    ]
    await broker.close_with("1402/10/09", {FUTURE: 8000, "جفلا": 3000}, trades)
    found = await broker.desk.read(exposure)
    assert {calls.accounts for calls in found.alone["فولاد"].values()} == {1, 2}
    for underlying, cells in {None: found.together, **found.alone}.items():
        for percent in MOVES:
            rows = await broker.desk.read(stress, Scenario(Fraction(percent), underlying))
            assert cells[percent] == (len(rows), sum(row.shortfall_rials for row in rows))


async def test_old_figures_are_shown_while_one_worker_makes_the_new(broker):
    await broker.call_ali()
    desk, finish, jobs = broker.desk, asyncio.Event(), []

    async def slow_worker(_, how, job, arguments, named):
        jobs.append(job)
        await finish.wait()
        return await desk.read(job, *arguments)

    desk.workers, kept = slow_worker, Kept(exposure, accounts_version)
    assert [(await kept.latest(desk, 0)).figures for _ in range(3)] == [None] * 3
    finish.set()
    first = await kept.latest(desk, 30)
    assert (await kept.latest(desk, 0), first.is_renewing, len(jobs)) == (first, False, 1)

    finish.clear()
    await desk.write(deposits.enter, "ALI", 11_904_000)
    stale = await kept.latest(desk, 0)
    assert (stale.figures, stale.is_renewing) == (first.figures, True)
    finish.set()
    assert (await kept.latest(desk, 30)).figures.value.together[0] == (0, 0)


async def test_a_job_that_failed_is_reported_and_tried_again(broker):
    outcomes = iter([Conflict.because("error-no-close"), None])

    def job(_):
        if failure := next(outcomes):
            raise failure
        return 7

    kept = Kept(job, accounts_version)
    with pytest.raises(Conflict):
        await kept.latest(broker.desk, 30)
    assert (await kept.latest(broker.desk, 30)).figures.value == 7
