import asyncio
from datetime import datetime, timedelta

import pytest

from marginbot.core.messages import Message
from marginbot.desk.contact.notices import Kind, notify
from marginbot.sandbox.standins.telegram import Fault
from marginbot.scheduler.jobs import Job, Scheduler
from tests.rig import texts


@pytest.mark.parametrize("step", [timedelta(hours=-1), timedelta(days=3_650)])
async def test_jobs_go_on_when_the_wall_clock_steps(broker, monkeypatch, step):
    class Stepped(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + step

    runs = asyncio.Queue()
    job = Job("probe", lambda: runs.put(None), 0.01)
    async with Scheduler(broker.desk).running(job), asyncio.timeout(30):
        for _ in range(2):
            await runs.get()
        for reader in ("apscheduler.schedulers.base", "marginbot.scheduler.jobs"):
            monkeypatch.setattr(f"{reader}.datetime", Stepped)
        for _ in range(10):
            await runs.get()
    assert job.problem is None


async def test_a_clock_set_back_does_not_prolong_a_flood_wait(rig, ali):
    rig.broker.set_clock("1402/10/06 16:00")
    rig.telegram.fail_next(Fault.FLOOD_WAIT, retry_after=30)
    await rig.start(admins="")
    sara = await rig.link("SARA", address=5_000_000_002)
    news = notify, Kind.LINK, "SARA", Message("notice-linked", name="Sara")
    await rig.broker.desk.write(*news)
    await rig.reach("1402/10/06 16:00:29")
    assert texts(sara) == []

    rig.broker.set_clock("1402/10/06 14:00")
    await rig.broker.desk.write(*news)
    await rig.settle()
    assert texts(sara, "Sara")
