"""The service, and one turn of it by hand."""

import gc

from marginbot.cli import office
from marginbot.cli.output import in_words, show
from marginbot.cli.settings import Settings
from marginbot.core.messages import Message
from marginbot.desk.runner import Desk
from marginbot.scheduler import tick as due
from marginbot.scheduler.backups import back_up_if_due
from marginbot.scheduler.inbox import Inbox


def run() -> None:
    """Run the scheduler, the bot, the board, the API and delivery until stopped.

    Example: marginbot run
    """
    settings = Settings.load()
    # The service imports aiogram, which takes seconds, and longer while cycles are looked for.
    gc.disable()
    from marginbot.cli import service

    gc.freeze()
    gc.enable()
    service.run(settings)


def tick() -> None:
    """Take what is in inbox/, and do once everything that is due.

    Notices are queued; `run` sends them.

    Example: marginbot tick
    """
    settings = Settings.load()

    async def work(desk: Desk) -> list[str]:
        # The inbox is first, so that a waiting deposit is seen before a deadline.
        show(*await Inbox(desk).look(at_once=True))
        jobs = await due.tick(desk)
        await back_up_if_due(desk, settings.backup_time, settings.backups_kept)
        if settings.fetch:
            from marginbot.scheduler.fetching import Fetcher

            await Fetcher(desk, settings.exchange_api).fetch_if_due()
            jobs += await due.tick(desk)
        return jobs

    jobs = office.at_desk(work, settings)
    names = (in_words(Message("cli-job", job=job)) for job in dict.fromkeys(jobs))
    show(Message("cli-ticked", count=len(jobs), jobs=in_words(Message("cli-comma")).join(names)))
