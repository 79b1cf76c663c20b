"""The trading calendar, and the desk's changes to it."""

from datetime import date, time
from typing import Annotated, Any

import typer

from marginbot.cli import office
from marginbot.cli.arguments import Day
from marginbot.cli.output import show, show_listing
from marginbot.core.jalali import parse_day, parse_time
from marginbot.core.messages import Message
from marginbot.desk.daily.calendar import close_day, confirm_holiday, open_day
from marginbot.views import lists
from marginbot.views.wording import changes
from marginbot.views.wording.calendar import confirmed

calendar = typer.Typer()


def _time_option(meaning: str) -> Any:
    return typer.Option(parser=parse_time, metavar="TIME", help=meaning)


@calendar.callback(invoke_without_command=True)
def list_days(
    context: typer.Context,
    days: Annotated[int, typer.Option(min=1, max=731, help="How many days to list.")] = 14,
) -> None:
    """List the coming sessions, close or open a day, or confirm a holiday.

    Example: marginbot calendar --days 30
    """
    if context.invoked_subcommand is None:
        show_listing(office.read(lists.calendar, days))


@calendar.command()
def close(
    day: Day,
    last_day: Annotated[
        date | None,
        typer.Argument(parser=parse_day, metavar="[LAST_DAY]", help="The last day of a range."),
    ] = None,
) -> None:
    """Mark a day, or a range of days, as having no session. Deadlines move, and clients are told.

    Example: marginbot calendar close 1402/10/09 1402/10/13
    """
    office.write(close_day, day, last_day)
    closed = Message("desk-days-closed", day=day, last_day=last_day)
    show(closed if last_day else changes.calendar_day(day, None))


@calendar.command("open")
def open_(
    day: Day,
    opens: Annotated[time | None, _time_option("When the session opens, if not as usual.")] = None,
    ends: Annotated[time | None, _time_option("When the session ends, if not as usual.")] = None,
) -> None:
    """Mark a day as a trading day, or change its hours.

    Example: marginbot calendar open 1402/10/09 --ends 13:00
    """
    show(changes.calendar_day(day, office.write(open_day, day, opens, ends)))


@calendar.command()
def confirm(day: Day) -> None:
    """Give the day of an official holiday. It takes the place of an estimate within two days.

    Example: marginbot calendar confirm 1406/02/27
    """
    show(confirmed(office.write(confirm_holiday, day)))
