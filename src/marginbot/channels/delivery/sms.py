"""Sends the SMS that are due, and asks the gateway what became of earlier ones."""

import asyncio
import logging

from marginbot.channels.delivery import texting
from marginbot.channels.delivery.texting import Result, Text
from marginbot.channels.failures import ChannelFailure, OutOfService, TryLater
from marginbot.channels.sms import Kavenegar, SmsStatus
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

_IN_A_ROUND = 100
_AT_ONCE = 20
_BY_STATUS = {
    SmsStatus.ON_THE_WAY: (texting.SENT, None),
    SmsStatus.DELIVERED: (texting.DELIVERED, None),
    SmsStatus.FAILED: (texting.FAILED, "the gateway reports that it was not delivered"),
}


class SmsCourier:
    """With no `gateway`, whoever would have had an SMS goes on the desk's list to phone."""

    def __init__(self, desk: Desk, gateway: Kavenegar | None) -> None:
        self._desk = desk
        self._gateway = gateway
        self._turns = asyncio.Semaphore(_AT_ONCE)

    async def round(self) -> bool:
        if not await self._desk.read(texting.is_due):
            return False
        gateway = self._gateway
        due = await self._desk.write(texting.take_due, _IN_A_ROUND, has_gateway=bool(gateway))
        if gateway and due:
            sent = await asyncio.gather(*(self._send(gateway, s) for s in due if not s.message_id))
            await self._desk.write(texting.note, [*sent, *await _statuses(gateway, due)])
        return True

    async def _send(self, gateway: Kavenegar, sms: Text) -> Result:
        try:
            async with self._turns:
                return Result(
                    sms, texting.SENT, await gateway.send(sms.phone, sms.text, sms.local_id)
                )
        except ChannelFailure as failure:
            log.warning("The SMS for notice %d was not sent: %s", sms.number, failure.reason)
            return Result(sms, _outcome_of(failure), problem=failure.reason)


def _outcome_of(failure: ChannelFailure) -> str:
    if isinstance(failure, OutOfService):
        return texting.OUT_OF_SERVICE
    return texting.RETRY if isinstance(failure, TryLater) else texting.FAILED


async def _statuses(gateway: Kavenegar, due: list[Text]) -> list[Result]:
    asked = [(sms, sms.message_id) for sms in due if sms.message_id]
    try:
        statuses = await gateway.statuses(message_id for _, message_id in asked)
    except ChannelFailure as failure:
        log.warning("The delivery of SMS cannot be checked: %s", failure.reason)
        statuses = {}
    results = []
    for sms, message_id in asked:
        outcome, problem = _BY_STATUS[statuses.get(message_id, SmsStatus.ON_THE_WAY)]
        results.append(Result(sms, outcome, problem=problem))
    return results
