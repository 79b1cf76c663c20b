"""Sends the SMS that are due, and asks the gateway what became of earlier ones."""

import asyncio
import logging

from marginbot.channels.delivery import sms_queue
from marginbot.channels.delivery.sms_queue import Sms, SmsReport, StatusCheck
from marginbot.channels.failures import ChannelFailure, OutOfService, TryLater
from marginbot.channels.sms import Kavenegar, SmsStatus
from marginbot.channels.sms_refusals import NoAnswer, Remedy, remedy_for
from marginbot.db.tables.people import SmsOutcome
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

_IN_A_ROUND = 100
_AT_ONCE = 20
_BY_STATUS = {
    SmsStatus.ON_THE_WAY: (SmsOutcome.SENT, None),
    SmsStatus.DELIVERED: (SmsOutcome.DELIVERED, None),
    SmsStatus.FAILED: (SmsOutcome.FAILED, "the gateway reports that it was not delivered"),
    SmsStatus.BLOCKED: (SmsOutcome.FAILED, "a client blocks advertising lines"),
}


class SmsCourier:
    """With no `gateway`, whoever would have had an SMS goes on the desk's list to phone."""

    def __init__(self, desk: Desk, gateway: Kavenegar | None) -> None:
        self._desk = desk
        self._gateway = gateway
        self._turns = asyncio.Semaphore(_AT_ONCE)

    async def round(self) -> bool:
        if not await self._desk.read(sms_queue.is_due):
            return False
        gateway = self._gateway
        due = await self._desk.write(sms_queue.take_due, _IN_A_ROUND, has_gateway=bool(gateway))
        if gateway and (due.to_send or due.to_check):
            sent = await asyncio.gather(*(self._send(gateway, sms) for sms in due.to_send))
            checked = await _check(gateway, due.to_check)
            await self._desk.write(sms_queue.record, [*sent, *checked])
        return True

    async def _send(self, gateway: Kavenegar, sms: Sms) -> SmsReport:
        has_left = False
        try:
            async with self._turns:
                if sms.may_have_gone:
                    await gateway.account()  # An outage must not use up a template's last try.
                has_left = True
                if sms.template:
                    message_id = await gateway.send_template(sms.phone, sms.template, sms.tokens)
                else:
                    message_id = await gateway.send(sms.phone, sms.text, sms.local_id)
        except ChannelFailure as failure:
            log.warning("The SMS for notice %d was not sent: %s", sms.number, failure.reason)
            return SmsReport(
                sms.number,
                _outcome_of(failure),
                sms.audit_text,
                problem=failure.reason,
                remedy=remedy_for(failure),
                is_refused=not (has_left and isinstance(failure, NoAnswer)),
            )
        return SmsReport(sms.number, SmsOutcome.SENT, sms.audit_text, message_id)


def _outcome_of(failure: ChannelFailure) -> SmsOutcome:
    if isinstance(failure, OutOfService):
        return SmsOutcome.OUT_OF_SERVICE
    return SmsOutcome.RETRY if isinstance(failure, TryLater) else SmsOutcome.FAILED


async def _check(gateway: Kavenegar, checks: list[StatusCheck]) -> list[SmsReport]:
    try:
        statuses = await gateway.statuses(check.message_id for check in checks)
    except ChannelFailure as failure:
        log.warning("The delivery of SMS cannot be checked: %s", failure.reason)
        problem, remedy = failure.reason, remedy_for(failure)
        return [
            SmsReport(check.number, SmsOutcome.SENT, problem=problem, remedy=remedy)
            for check in checks
        ]
    return [_report(check.number, statuses[check.message_id]) for check in checks]


def _report(number: int, status: SmsStatus) -> SmsReport:
    outcome, problem = _BY_STATUS[status]
    remedy = Remedy.SERVICE_LINE if status is SmsStatus.BLOCKED else None
    return SmsReport(number, outcome, problem=problem, remedy=remedy)
