"""The trading calendar: a closure at short notice, an extra day, other hours, or a holiday."""

import re
from datetime import date, time, timedelta

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button, packed_day
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.officer.progress import working
from marginbot.bot.routes import Routes
from marginbot.core.holidays import days_around
from marginbot.core.jalali import parse_day, parse_time
from marginbot.core.messages import Message, refuse
from marginbot.core.names import tidy
from marginbot.desk.daily import calendar
from marginbot.desk.doubts.estimated_holidays import to_confirm
from marginbot.desk.intake import confirmations, previews
from marginbot.files import days
from marginbot.views import lists
from marginbot.views.listing import page_of
from marginbot.views.rows.calendar import calendar_row
from marginbot.views.wording import cells, changes
from marginbot.views.wording.calendar import confirm_preview, confirmed

routes = Routes()

_DAYS_SHOWN, _DAYS_OFFERED = 14, 6
_HOURS = re.compile(r"\D*(\d\d?(?::\d\d)?)[^\d:]+(\d\d?(?::\d\d)?)", re.ASCII)
_DAY = r"\d{4}[/.-]\d\d?[/.-]\d\d?|\d{8}"
_RANGE = re.compile(rf"\D*(?P<first>{_DAY})\D+(?P<last>{_DAY})", re.ASCII)


class Day(CallbackData, prefix="o-day"):
    """A day to change. With none, the officer is asked to type one."""

    day: str | None = None


class Hours(CallbackData, prefix="o-hours"):
    day: str


class Override(CallbackData, prefix="o-override"):
    """With no hours the market is closed that day. Without a `ticket` it only asks."""

    day: str
    opens: str | None = None
    ends: str | None = None
    ticket: str | None = None


class Closure(CallbackData, prefix="o-closure"):
    """A range of days with no trading. Without a `ticket` it only asks."""

    day: str
    last_day: str
    ticket: str | None = None


class Holiday(CallbackData, prefix="o-holiday"):
    """The true day of an official holiday. Without a `ticket` it only asks."""

    day: str
    ticket: str | None = None


@routes.command("calendar")
async def show(chat: Conversation) -> None:
    if chat.text:
        await typed_day(chat, Day())
        return
    page = await chat.desk.read(page_of, _DAYS_SHOWN, 0, lists.calendar, _DAYS_SHOWN)
    coming = [row.day for row in page.listing.records[:_DAYS_OFFERED]]
    offered = [button("day", Day(day=packed_day(day)), day=day) for day in coming]
    offered += [
        Button(Message("calendar-button-estimate", day=day), Day(day=packed_day(day)))
        for day in await chat.desk.read(to_confirm)
    ]
    await chat.say(page.message, [*in_rows(offered, 3), [button("other-day", Day())]])


@routes.button(Day)
async def chosen_day(chat: Conversation, data: Day) -> None:
    if data.day:
        await _offer(chat, parse_day(data.day))
    else:
        await chat.ask(Message("officer-calendar-which"), data)


@routes.answer(Day)
async def typed_day(chat: Conversation, _: Day) -> None:
    text = tidy(chat.text)
    if found := _RANGE.fullmatch(text):
        day, last_day = (packed_day(days.day(found[name])) for name in ("first", "last"))
        await closure(chat, Closure(day=day, last_day=last_day))
    else:
        await _offer(chat, days.day(text))


async def _offer(chat: Conversation, day: date) -> None:
    row = await chat.desk.read(calendar_row, day)
    usual = chat.desk.policy.rule_book.hours
    possible = sorted(days_around(day, timedelta(days=1))) if row.is_estimated else []
    choices = [
        *(
            Button(Message("calendar-button-confirm", day=each), Holiday(day=packed_day(each)))
            for each in possible
        ),
        button("holiday", _override(day)) if row.opens else None,
        button("usual-hours", _override(day, usual.opens, usual.ends))
        if (row.opens, row.ends) != (usual.opens, usual.ends)
        else None,
        button("other-hours", Hours(day=packed_day(day))),
    ]
    message = Message(
        "officer-calendar-day", day=Message("list-calendar-row", **cells.calendar_day(row))
    )
    await chat.say(message, [[choice] for choice in choices if choice])


@routes.button(Hours)
async def ask_hours(chat: Conversation, data: Hours) -> None:
    await chat.ask(Message("officer-calendar-hours", day=parse_day(data.day)), data)


@routes.answer(Hours)
async def typed_hours(chat: Conversation, step: Hours) -> None:
    found = _HOURS.fullmatch(tidy(chat.text))
    if not found:
        raise refuse("officer-calendar-bad-hours")
    await override(chat, _override(parse_day(step.day), *map(parse_time, found.groups())))


@routes.button(Override)
async def override(chat: Conversation, data: Override) -> None:
    day, desk = parse_day(data.day), chat.desk.in_worker
    opens, ends = (days.clock(text) if text else None for text in (data.opens, data.ends))
    job = (calendar.open_day, day, opens, ends) if opens else (calendar.close_day, day)
    if data.ticket is None:
        question = Message("officer-calendar-preview", day=day, opens=opens, ends=ends)
        effects, ticket = await working(chat, desk.dry_run(previews.preview, *job))
        message = changes.preview(question, effects)
        await chat.show(message, yes_or_no("record", data.model_copy(update={"ticket": ticket})))
    else:
        hours = await working(chat, desk.write(confirmations.redeem, data.ticket, *job))
        await chat.show(changes.calendar_day(day, hours), [[command_button("calendar")]])


@routes.button(Closure)
async def closure(chat: Conversation, data: Closure) -> None:
    day, last_day, desk = parse_day(data.day), parse_day(data.last_day), chat.desk.in_worker
    job = calendar.close_day
    if data.ticket is None:
        question = Message("officer-calendar-closure", day=day, last_day=last_day)
        effects, ticket = await working(chat, desk.dry_run(previews.preview, job, day, last_day))
        message = changes.preview(question, effects)
        await chat.show(message, yes_or_no("record", data.model_copy(update={"ticket": ticket})))
    else:
        await working(chat, desk.write(confirmations.redeem, data.ticket, job, day, last_day))
        closed = Message("desk-days-closed", day=day, last_day=last_day)
        await chat.show(closed, [[command_button("calendar")]])


@routes.button(Holiday)
async def holiday(chat: Conversation, data: Holiday) -> None:
    day, desk, job = parse_day(data.day), chat.desk.in_worker, calendar.confirm_holiday
    if data.ticket is None:
        effects, ticket = await working(chat, desk.dry_run(previews.preview, job, day))
        message = changes.preview(confirm_preview(await desk.dry_run(job, day)), effects)
        await chat.show(message, yes_or_no("record", data.model_copy(update={"ticket": ticket})))
    else:
        done = await working(chat, desk.write(confirmations.redeem, data.ticket, job, day))
        await chat.show(confirmed(done), [[command_button("calendar")]])


def _override(day: date, opens: time | None = None, ends: time | None = None) -> Override:
    first, last = (f"{each:%H%M}" if each else None for each in (opens, ends))
    return Override(day=packed_day(day), opens=first, ends=last)
