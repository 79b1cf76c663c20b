"""Sends the outbox to a messenger: the most urgent first, and one notice at a time to a client."""

import asyncio
import logging
from contextlib import suppress
from datetime import timedelta

from marginbot.channels.delivery import outbox, wording
from marginbot.channels.delivery.outbox import (
    Attempt,
    Outgoing,
    Recipient,
    Report,
)
from marginbot.channels.delivery.presenter import Presenter
from marginbot.channels.delivery.progress import ChatState
from marginbot.channels.failures import ChannelFailure, Rejected, TryLater
from marginbot.channels.messenger import Messenger
from marginbot.channels.pause import Pause
from marginbot.core.messages import Message
from marginbot.db.lease import is_role_lost
from marginbot.db.tables.people import NoticeOutcome
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.notices import Kind
from marginbot.desk.runner import Desk
from marginbot.texts import say

log = logging.getLogger(__name__)

# Under two seconds' worth: enough to keep the pacer fed, and little for a new call to wait behind.
IN_FLIGHT = 48
_ROUND_SECONDS = 0.4
_FINISH_SECONDS = 3.0
# After so many failures in a row, the messenger is asked whether it is back and no notice is
# tried. Trying them all, over and over, would fill the audit trail and the disk.
_FAILURES_IN_AN_OUTAGE = 10
_BETWEEN_CHECKS = timedelta(seconds=5)


class Sender:
    """Each messenger has a sender of its own, so that its failures hold up no other.

    With no `messenger`, notices that have a chat on `platform` wait for it, and those with no chat
    at all turn to SMS.
    """

    def __init__(
        self,
        desk: Desk,
        messenger: Messenger | None,
        presenter: Presenter,
        platform: Platform = Platform.TELEGRAM,
    ) -> None:
        self._desk = desk
        self._messenger = messenger
        self._platform = messenger.platform if messenger else platform
        self._presenter = presenter
        # A client stays here until the outcome is stored, so a full disk causes no repeats.
        self._in_flight: dict[str | None, asyncio.Task[Report]] = {}
        self._failures = 0
        self._check: asyncio.Task[None] | None = None
        self._pause: Pause | None = None

    async def round(self) -> bool:
        """Start as many notices as there is room for, wait a moment, and record finished ones."""
        room = IN_FLIGHT - len(self._in_flight) if self._may_send() else 0
        outgoing, skipped = await self._desk.read(
            outbox.next_batch, self._platform, list(self._in_flight), room
        )
        if messenger := self._messenger:
            for notice in outgoing:
                client = notice.client.code if notice.client else None
                self._in_flight[client] = asyncio.create_task(self._deliver(messenger, notice))
        if skipped:
            await self._record_skipped(skipped)
        waiting = [*self._in_flight.values(), *filter(None, [self._check])]
        if waiting and not skipped:
            await asyncio.wait(waiting, timeout=_ROUND_SECONDS)
        await self._record_finished()
        return bool(waiting or skipped)

    async def finish(self) -> None:
        """Give what is on its way a moment to arrive, so that a clean stop repeats nothing.

        Once the role is lost nothing is waited for, and only deliveries are recorded. A failure
        might undo what the next leader has delivered since.
        """
        tasks = [*self._in_flight.values(), *filter(None, [self._check])]
        try:
            if tasks and not is_role_lost():
                await asyncio.wait(tasks, timeout=_FINISH_SECONDS)
        finally:
            for task in tasks:
                task.cancel()
            self._check = None
        if tasks:
            await asyncio.wait(tasks)
        await self._record_finished()

    async def sound_alarm(self, message: Message) -> bool:
        """Alert the desk without the outbox, which may be unwritable. True if anyone got it."""
        policy, is_heard = self._desk.policy, False
        for admin in policy.admins_on(self._platform):
            with suppress(ChannelFailure):
                if self._messenger:
                    await self._messenger.send(admin.id, say(message, policy.language))
                    is_heard = True
        return is_heard

    def _may_send(self) -> bool:
        if self._check and self._check.done():
            self._check = None
        is_paused = self._pause and not self._pause.is_over(self._desk.clock.now())
        if not self._messenger or self._check or is_paused:
            return False
        if self._failures >= _FAILURES_IN_AN_OUTAGE:
            self._check = asyncio.create_task(self._check_on(self._messenger))
        return not self._check

    async def _check_on(self, messenger: Messenger) -> None:
        try:
            await messenger.check()
        except ChannelFailure:
            self._pause = Pause(self._desk.clock.now(), _BETWEEN_CHECKS)
        else:
            log.info("%s is back, and sending resumes", self._platform.brand)
            self._failures = 0

    async def _record_skipped(self, skipped: list[Report]) -> None:
        if faulty := [report for report in skipped if report.outcome is NoticeOutcome.FAULTY]:
            await self._desk.write(outbox.record, self._platform, faulty)
        await self._desk.write(outbox.record_skipped, self._platform, list(self._in_flight))

    async def _record_finished(self) -> None:
        self._in_flight = {c: task for c, task in self._in_flight.items() if not _is_void(task)}
        if ended := {c: task.result() for c, task in self._in_flight.items() if task.done()}:
            await self._desk.write(outbox.record, self._platform, list(ended.values()))
            self._in_flight = {c: task for c, task in self._in_flight.items() if c not in ended}

    async def _deliver(self, messenger: Messenger, notice: Outgoing) -> Report:
        send = self._send_summary if notice.kind is Kind.DESK_SUMMARY else self._send
        results = await asyncio.gather(
            *(send(messenger, notice, to) for to in notice.recipients), return_exceptions=True
        )
        fault = next((result for result in results if isinstance(result, BaseException)), None)
        if any(isinstance(result, asyncio.CancelledError) for result in results):
            raise asyncio.CancelledError
        if fault:
            log.error("Notice %d cannot be composed", notice.number, exc_info=fault)
        attempts = [result for result in results if isinstance(result, Attempt)]
        return Report(notice.number, attempts, NoticeOutcome.FAULTY if fault else None)

    async def _send(self, messenger: Messenger, notice: Outgoing, to: Recipient) -> Attempt:
        text = to.progress.text or wording.whole_text(notice, self._desk.policy, to.language)
        parts = wording.parts_of(text, notice.number, to.language)
        last_rows = self._presenter.buttons_for(notice, to.language)
        for sent in range(to.progress.parts_sent, len(parts)):
            try:
                try:
                    rows = last_rows if sent == len(parts) - 1 else ()
                    await messenger.send(to.chat.id, parts[sent], rows)
                except Rejected:
                    # The words matter more than the buttons.
                    await messenger.send(to.chat.id, parts[sent])
            except ChannelFailure as failure:
                return self._failed(
                    notice, Attempt(to.chat, text, ChatState.PENDING, sent), failure
                )
            self._failures = 0
        return Attempt(to.chat, text, ChatState.DONE)

    async def _send_summary(self, messenger: Messenger, notice: Outgoing, to: Recipient) -> Attempt:
        try:
            text = await self._presenter.send_summary(
                self._desk,
                messenger,
                to.chat.id,
                to.language,
                is_briefing=notice.message.values.get("is_briefing", False),
                footer=wording.footer(notice, self._desk.policy, to.language),
            )
        except ChannelFailure as failure:
            return self._failed(notice, Attempt(to.chat, "", ChatState.PENDING), failure)
        return Attempt(to.chat, text, ChatState.DONE)

    def _failed(self, notice: Outgoing, so_far: Attempt, failure: ChannelFailure) -> Attempt:
        log.warning("Notice %d was not delivered: %s", notice.number, failure.reason)
        if not isinstance(failure, TryLater):
            return so_far._replace(state=ChatState.UNREACHABLE, problem=failure.reason)
        if failure.seconds:
            self._pause = Pause(self._desk.clock.now(), timedelta(seconds=failure.seconds))
        else:
            self._failures += 1
        return so_far._replace(problem=failure.reason, retry_seconds=failure.seconds)


def _is_void(delivery: asyncio.Task[Report]) -> bool:
    """A delivery is not recorded if it was cancelled, or if it failed and the role is lost."""
    if not delivery.done() or delivery.cancelled():
        return delivery.cancelled()
    report = delivery.result()
    has_failed = report.outcome or any(each.problem for each in report.attempts)
    return bool(has_failed) and is_role_lost()
