"""Puts the routers behind the gate, and feeds them a messenger's updates."""

import asyncio
import logging

from aiogram import Dispatcher
from aiogram.types import Update

from marginbot.bot import client, close_last, commands, expiry, officer, statement
from marginbot.bot.buttons import for_notice
from marginbot.bot.gate import REQUESTS_A_MINUTE, Gate, only_for
from marginbot.bot.officer.summary import send_summary
from marginbot.bot.routes import router_of
from marginbot.channels.delivery.presenter import Presenter
from marginbot.channels.failures import ChannelFailure
from marginbot.channels.messenger import Messenger
from marginbot.channels.polling import Report
from marginbot.db.failures import FAILURES
from marginbot.desk.contact import access, chats
from marginbot.desk.contact.access import Role
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

PRESENTER = Presenter(buttons_for=for_notice, send_summary=send_summary)
_LONGEST_RETRY_SECONDS = 60


def build(
    desk: Desk, messenger: Messenger, requests_a_minute: int = REQUESTS_A_MINUTE
) -> Dispatcher:
    # A flow's state is in its buttons and in the database, where a restart cannot lose it.
    dispatcher = Dispatcher(disable_fsm=True)
    dispatcher.update.outer_middleware(Gate(desk, messenger, requests_a_minute))
    dispatcher.include_routers(
        only_for(Role.ANYONE, client.open_router()),
        only_for(Role.DESK, officer.router()),
        only_for(Role.DESK, router_of("desk-accounts", statement.routes, close_last.routes)),
        only_for(Role.CLIENT, client.router()),
        only_for(Role.CLIENT, expiry.client_router()),
        only_for(Role.DESK, expiry.desk_router()),
        only_for(Role.ANYONE, client.fallback_router()),
    )
    return dispatcher


async def listen(
    desk: Desk,
    messenger: Messenger,
    report: Report = lambda problem: None,
    dispatcher: Dispatcher | None = None,
) -> None:
    """Answers chats until cancelled. `report` hears of polling's state, as in `Messenger.poll`."""
    routers = dispatcher or build(desk, messenger)

    async def handle(update: Update) -> None:
        await routers.feed_update(messenger.bot, update)

    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(_introduce(desk, messenger))
        await messenger.poll(handle, report)


async def _introduce(desk: Desk, messenger: Messenger) -> None:
    """Learns the bot's name and sets its command lists, however long that takes."""
    seconds, platform = 1, messenger.platform
    while True:
        try:
            username = (await messenger.bot.get_me()).username
            if username and username != await desk.read(chats.bot_username, platform):
                await desk.write(chats.set_bot_username, platform, username)
            await commands.publish_default(messenger, desk.policy.language)
            for admin in desk.policy.admins_on(platform):
                await commands.publish(messenger, await desk.read(access.person, admin))
        except (ChannelFailure, *FAILURES) as failure:
            log.info("The command lists are not set yet (%s)", type(failure).__name__)
            await asyncio.sleep(seconds)
            seconds = min(2 * seconds, _LONGEST_RETRY_SECONDS)
        else:
            return
