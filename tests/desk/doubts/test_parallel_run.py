"""In a parallel run clients hear nothing, nothing is ordered, and the desk gets a daily report."""

import pytest

from marginbot.core.messages import Refusal
from marginbot.db import tables
from marginbot.desk.calls import phoning, posting, release
from tests.usual_book import MONDAY, SUNDAY, M, order_file_rows, snapshot, usual_book


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path, is_told=False, is_parallel_run=True) as opened:
        await opened.refresh()
        yield opened


async def test_the_call_is_worked_out_but_no_client_is_sent_or_phoned_anything(book):
    assert await book.owed() == 30_100_000
    assert await book.desk.read(phoning.to_phone) == []
    await book.reach("11:30")
    await book.end_day(SUNDAY)
    notices = await book.rows(tables.notices, tables.notices.c.client.is_not(None))
    assert notices
    assert {(n.due_at, n.sms_due_at, n.phone_due_at) for n in notices} == {(None, None, None)}


async def test_no_order_goes_by_itself_or_with_all_the_others(book):
    await book.reach("11:30")
    await book.desk.write(release.release)
    assert not await book.desk.read(posting.due_posts, 10)


async def test_no_order_goes_by_its_number_either(book):
    await book.reach("11:30")
    with pytest.raises(Refusal):
        await book.desk.write(release.release, [1])
    assert not await book.desk.read(posting.due_posts, 10)


async def test_no_order_file_is_written_for_an_order_system_to_pick_up(book):
    await book.reach("11:30")
    assert order_file_rows(book.home) == []


async def test_each_day_has_a_report_of_where_the_back_office_disagrees(book):
    await book.end_day(SUNDAY)
    assert "nothing is compared yet" in (await book.desk_heard("doubt-parallel-report"))[-1]
    await book.send("15:00", **snapshot(SUNDAY, 51 * M))
    reports = await book.desk_heard("doubt-parallel-report")
    assert "calls that would have been sent: 1" in reports[-1]
    assert "differ from the back office: 1; in status too: 1" in reports[-1]
    await book.reach("16:00")
    assert await book.desk_heard("doubt-parallel-report") == reports

    await book.end_day(MONDAY, **snapshot(MONDAY))
    report = (await book.desk_heard("doubt-parallel-report"))[-1]
    assert "differ from the back office: 0" in report
    assert (book.home / report.rpartition("File: ")[-1]).is_file()
