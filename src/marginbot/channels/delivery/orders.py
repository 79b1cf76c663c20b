"""Posts released orders and their withdrawals to the broker's order system."""

import asyncio
import logging

from marginbot.channels.failures import ChannelFailure
from marginbot.channels.webhook import OrderWebhook
from marginbot.db.tables import Instruction
from marginbot.desk.calls import posting
from marginbot.desk.runner import Desk

log = logging.getLogger(__name__)

_AT_ONCE = 50


class OrderCourier:
    def __init__(self, desk: Desk, webhook: OrderWebhook) -> None:
        self._desk = desk
        self._webhook = webhook

    async def round(self) -> bool:
        due = await self._desk.read(posting.due_posts, _AT_ONCE)
        if due:
            problems = await asyncio.gather(*map(self._post, due))
            await self._desk.write(posting.record_posts, list(zip(due, problems, strict=True)))
        return bool(due)

    async def _post(self, instruction: Instruction) -> str | None:
        try:
            await self._webhook.post(instruction.body)
        except ChannelFailure as failure:
            log.warning("Order %d was not posted: %s", instruction.order_id, failure.reason)
            return failure.reason
        return None
