"""Telegram, the SMS gateway and the order system in memory, failing as the real ones do."""

import json
from collections import Counter
from datetime import datetime
from functools import partial

from marginbot.channels.failures import OutOfService, TryLater, Unreachable
from marginbot.channels.sms import SmsStatus
from marginbot.desk.chat_key import Platform
from marginbot.texts import emphasis
from tests.simulation.facts import side_of


class Channel:
    """While in trouble it fails often or always, before or after a message is `taken`."""

    name = ""

    def __init__(self, world):
        self.world = world
        self.taken = []
        self.failure_rate = 0
        self.failed_at = None
        self.after_next_message = None

    def carry(self, accept):
        world, random = self.world, self.world.luck
        fails = random.random() < self.failure_rate
        if fails:
            self.failed_at = world.now
            if random.random() < 0.75:
                world.counts[f"{self.name} failures"] += 1
                raise self.refusal()
        answer = accept()
        if self.after_next_message:
            self.after_next_message()
        if fails:
            world.counts[f"{self.name} replies lost"] += 1
            raise TryLater("timed out")
        return answer

    def refusal(self):
        return TryLater("cannot be reached")

    def has_worked_since(self, instant):
        return not self.failure_rate and (self.failed_at is None or self.failed_at < instant)


class Telegram(Channel):
    name = "Telegram"
    platform = Platform.TELEGRAM

    async def check(self):
        if self.failure_rate == 1:
            self.failed_at = self.world.now
            raise TryLater("cannot be reached")

    async def send(self, chat_id, text, buttons=()):
        client = next(c for c in self.world.clients if c.chat == chat_id)
        if client.has_blocked:
            self.world.counts["Telegram sends to a blocked chat"] += 1
            raise Unreachable("bot was blocked by the user")
        self.carry(lambda: self.taken.append((client, emphasis.plain(text), buttons)))

    def refusal(self):
        return self.world.luck.choice((TryLater("flood wait", 30), super().refusal()))


class Gateway(Channel):
    name = "SMS"

    def __init__(self, world):
        super().__init__(world)
        self._statuses = {}

    async def send(self, phone, text, local_id):
        def accept():
            if str(local_id) not in self._statuses:
                arrives = self.world.luck.random() < 0.8
                self._statuses[str(local_id)] = SmsStatus.DELIVERED if arrives else SmsStatus.FAILED
                client = next(c for c in self.world.clients if c.phone == phone)
                self.taken.append((client, text, arrives))
            return str(local_id)

        return self.carry(accept)

    async def statuses(self, message_ids):
        if self.world.luck.random() < self.failure_rate:
            raise self.refusal()
        return {message_id: self._statuses[message_id] for message_id in message_ids}

    def refusal(self):
        return self.world.luck.choice((OutOfService("no credit"), super().refusal()))


class OrderSystem(Channel):
    """A receiver that does what docs/order-webhook.md asks, except that it ignores `reduce_only`.

    `unanswered` are the clients whose latest instruction failed, and `capped_at` is when each
    order's limit was last lowered.
    """

    name = "order system"

    def __init__(self, world):
        super().__init__(world)
        self._orders, self._limits = {}, {}
        self.filled, self.capped_at, self.unanswered = Counter(), {}, set()
        self.on_fill = None

    async def post(self, body):
        instruction = json.loads(body)
        self.unanswered.add(instruction["client"])
        self.carry(lambda: self._take(instruction))
        self.unanswered.remove(instruction["client"])

    def _take(self, instruction):
        self.taken.append((instruction,))
        order, is_placing = instruction["order"], instruction["action"] == "place"
        if is_placing:
            self._orders.setdefault(order, instruction)
        limit = int(instruction["quantity" if is_placing else "limit"])
        if not is_placing and limit < self._limits.get(order, limit + 1):
            self.capped_at[order] = self.world.now
        self._limits[order] = min(limit, self._limits.get(order, limit))

    def fill(self, uid):
        """In parts, at the market's price or a worse one, and only within the order's limit."""
        world = self.world
        working = {order["id"]: (order, n) for order, n in self.working(world.now)}
        if uid not in working or not world.is_trading():
            return
        order, left = working[uid]
        side, slippage = side_of(order), world.random.choice((0, 0, 0.01, 0.025))
        quantity = left if world.chance(0.6) else world.random.randint(1, left)
        price = world.market.price_for(order["symbol"], side, slippage)
        limit = order["price_limit"] * world.split_on(world.now.date())
        if not price or side * (price - limit) > 0:
            world.counts["orders that found no market within their limit"] += 1
        elif all(self._is_filled(earlier) for earlier in order["after"]):
            fill = world.trade(order["client"], order["symbol"], side * quantity, price, uid)
            self.filled[uid] += quantity
            self.on_fill(order, fill)
            world.counts.update(
                {
                    "fills": 1,
                    "partial fills": quantity < left,
                    "fills at worse prices": slippage > 0,
                }
            )
        world.after(2, 25, partial(self.fill, uid))

    def _is_filled(self, uid):
        return uid in self._orders and self.filled[uid] >= self._limits[uid]

    def most_of(self, uid):
        """Return how many contracts an order has filled or may yet fill."""
        return max(self.filled[uid], self._limits[uid])

    def working(self, now):
        """Each order that could still trade, with how many contracts."""
        return [
            (order, self._limits[uid] - self.filled[uid])
            for uid, order in self._orders.items()
            if self._limits[uid] > self.filled[uid]
            and now < datetime.fromisoformat(order["valid_until"])
        ]
