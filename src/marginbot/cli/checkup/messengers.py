"""Checks each messenger's token and officers. It sends nothing."""

import asyncio
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from marginbot.channels.failures import ChannelFailure
from marginbot.channels.messenger import Messenger
from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.cli.messengers import messengers_of
from marginbot.cli.settings import MESSENGER_FIELDS, Settings, variable
from marginbot.core.messages import Message


class MessengerReport(NamedTuple):
    """`drift` is how far this machine's clock is ahead of the messenger's, if it told."""

    brand: str
    finding: Finding
    drift: timedelta | None = None


async def check_messengers(settings: Settings) -> list[MessengerReport]:
    return await asyncio.gather(*map(_check, messengers_of(settings, per_second=0)))


def check_officers(settings: Settings) -> Iterator[Finding]:
    """Warn of a messenger with a token and no officers, or with officers and no token."""
    for platform, fields in MESSENGER_FIELDS.items():
        admins, token, brand = variable(fields.admins), variable(fields.token), platform.brand
        if settings.admins_on(platform) and not settings.token_of(platform):
            detail = Message("messenger-stranded-officers", admins=admins, token=token, brand=brand)
        elif settings.token_of(platform) and not settings.admins_on(platform):
            detail = Message("messenger-no-officers", name=admins, brand=brand)
        else:
            continue
        yield Finding("settings", Grade.WARNING, detail)


async def _check(messenger: Messenger) -> MessengerReport:
    brand = messenger.platform.brand
    async with messenger:
        try:
            me, webhook = await messenger.bot.get_me(), await messenger.bot.get_webhook_info()
        except ChannelFailure as failure:
            detail = Message("cli-doctor-telegram", cause=failure.reason)
            return MessengerReport(brand, Finding("token", Grade.FAULT, _of(brand, detail)))
    drift = datetime.now(UTC) - messenger.server_time if messenger.server_time else None
    if webhook.url:
        finding = Finding("token", Grade.FAULT, _of(brand, Message("cli-doctor-webhook")))
    else:
        detail = Message("messenger-bot", brand=brand, username=me.username)
        finding = Finding("token", Grade.OK, detail)
    return MessengerReport(brand, finding, drift)


def _of(brand: str, fault: Message) -> Message:
    return Message("messenger-fault", brand=brand, fault=fault)
