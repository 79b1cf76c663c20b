"""The command that settles a day."""

from datetime import date
from typing import Annotated

from marginbot.cli import office
from marginbot.cli.arguments import day_option
from marginbot.cli.output import show
from marginbot.core.account import Status
from marginbot.core.messages import Message
from marginbot.desk.daily import closing


def close(
    day: Annotated[date | None, day_option("--date", "By default, the next to close.")] = None,
) -> None:
    """Settle a day now, open its calls and queue their notices.

    Days close in order, and closing one again changes nothing.

    Example: marginbot close --date 1402/10/06
    """
    closed, is_new = office.write(closing.close, day)
    accounts = sum(closed.totals[status] for status in Status)
    show(Message("cli-closed", day=closed.day, is_new=is_new, accounts=accounts, **closed.totals))
