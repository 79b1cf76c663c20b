"""The service, and one turn of it by hand."""

from marginbot.cli import office
from marginbot.cli.output import show
from marginbot.cli.settings import Settings
from marginbot.core.messages import Message
from marginbot.desk import tick as due
from marginbot.desk.intake.inbox import Inbox
from marginbot.desk.runner import Desk


def run() -> None:
    """Run the scheduler, the bot and delivery until stopped.

    Example: marginbot run
    """
    settings = Settings.load()
    from marginbot.cli import service  # It imports aiogram, which takes seconds.

    service.run(settings)


def tick() -> None:
    """Take what is in inbox/, and do once everything that is due.

    Notices are queued; `run` sends them.

    Example: marginbot tick
    """

    async def work(desk: Desk) -> list[str]:
        show(*await Inbox(desk).look(at_once=True))
        return await due.tick(desk)

    jobs = office.at_desk(work)
    show(Message("cli-ticked", count=len(jobs), jobs=", ".join(dict.fromkeys(jobs))))
