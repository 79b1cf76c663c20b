"""A running service on a clock of its own, with the people who write to it."""

from collections.abc import Awaitable, Callable
from datetime import datetime

from marginbot.desk.intake import deposits
from marginbot.desk.runner import Desk
from marginbot.sandbox import exchange, timeline
from marginbot.sandbox.standins.orders import OrderSystemStandIn
from marginbot.sandbox.standins.telegram import TelegramStandIn, User

DESK_USER = 900
_FIRST_CLIENT_USER = 1_001


class Rehearsal:
    """`settle` wakes the service's jobs, and returns once nothing is due or waiting to be sent."""

    def __init__(
        self,
        desk: Desk,
        settle: Callable[[], Awaitable[None]],
        telegram: TelegramStandIn,
        order_system: OrderSystemStandIn | None = None,
        board_port: int | None = None,
    ) -> None:
        self.desk = desk.acting_as("rehearsal")
        self.settle = settle
        self.telegram = telegram
        self.order_system = order_system
        self.board_port = board_port
        self.officer = telegram.user(DESK_USER)
        self.moves: exchange.Moves = {}
        self._phones: dict[str, User] = {}

    def phone_of(self, client: str, name: str = "", *, has_written: bool = False) -> User:
        if client not in self._phones:
            number = _FIRST_CLIENT_USER + len(self._phones)
            self._phones[client] = self.telegram.user(number, name, has_written=has_written)
        return self._phones[client]

    async def keep_up(self) -> None:
        """Has the make-believe exchange send what is due, and the service act on it."""
        working = self.order_system.working if self.order_system else {}
        self.moves = await self.desk.write(exchange.act, self.moves, working)
        await self.settle()

    async def jump(self, jump: timeline.Jump) -> None:
        if stop := (await self.desk.read(timeline.stops)).get(jump):
            await self._live_until(stop.at)

    async def deposit(self, client: str, amount_rials: int) -> None:
        await self.desk.write(deposits.enter, client, amount_rials, may_repeat=True)
        await self.settle()

    async def trade(self, client: str, symbol: str, quantity: int) -> None:
        await self.desk.write(exchange.trade, client, symbol, quantity)
        await self.settle()

    async def _live_until(self, instant: datetime) -> None:
        await self.keep_up()
        while self.desk.clock.now() < instant:
            self.desk.clock.set(min(instant, await self.desk.read(timeline.next_event)))
            await self.keep_up()
