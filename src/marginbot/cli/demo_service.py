"""Wires the real service to the Telegram stand-in, in a folder that is thrown away."""

from collections.abc import AsyncIterator, Coroutine, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from marginbot.cli.language import current as terminal_language
from marginbot.cli.service import running
from marginbot.cli.settings import Settings
from marginbot.cli.stopping import run_until_stopped
from marginbot.core.messages import Message
from marginbot.desk.policy import Clock
from marginbot.sandbox import story
from marginbot.sandbox.rehearsal import DESK_USER, Rehearsal
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn
from marginbot.sandbox.transcript import Transcript
from marginbot.texts import word
from marginbot.views.verification import verify


def tell_story(language: str) -> None:
    async def tell() -> None:
        transcript = Transcript(terminal_language())
        transcript.narrate(Message("story-introduction"))
        async with open_rehearsal(language) as rehearsal:
            async for scene in story.whole(rehearsal):
                transcript.show(scene)
            transcript.narrate(await rehearsal.desk.read(verify))
        transcript.narrate(Message("story-next"))

    run_demo(tell())


@asynccontextmanager
async def open_rehearsal(
    language: str,
    order_system: OrderSystemStandIn | None = None,
    board_port: int | None = None,
    framed_by: Sequence[str] = (),
) -> AsyncIterator[Rehearsal]:
    """Telegram's pace of a message a second is lifted, since a day here passes in less."""
    clock = Clock(story.BEGINS_AT)
    with TemporaryDirectory(prefix="marginbot-demo-") as folder:
        async with TelegramStandIn(enforce_limits=False, now=clock.now) as telegram:
            # Built from these values alone: nothing comes from the environment.
            settings = Settings.model_validate(
                {
                    "home": Path(folder),
                    "language": language,
                    "telegram_token": telegram.token,
                    "telegram_api": telegram.url,
                    "admins": (DESK_USER,),
                    "broker_name": word("demo-broker", language),
                    "deposit_instructions": word("demo-deposit-instructions", language),
                    "order_webhook": order_system and order_system.url,
                    "order_secret": order_system and order_system.secret,
                    "health_address": None,
                    "web_address": None if board_port is None else f"127.0.0.1:{board_port}",
                }
            )
            telegram.user(DESK_USER, has_written=True)
            async with running(
                settings, clock, is_paced=False, has_workers=False, framed_by=framed_by
            ) as service:
                port = urlsplit(service.web.url or "").port if service.web else None
                yield Rehearsal(service.desk, service.settle, telegram, order_system, port)


def run_demo(work: Coroutine[None, None, None]) -> None:
    """Being terminated, or losing the terminal, is taken like Ctrl-C: the folder is removed."""
    if run_until_stopped(work, hangup=True):
        raise KeyboardInterrupt
