"""One queue for all of a messenger's messages, released just inside the rate limits.

A plain rate limiter would not do: replies must overtake notices, a busy chat must not hold up
the others, and a flood wait must stop them all.
"""

import asyncio
import time
from dataclasses import dataclass

from marginbot.channels.failures import TryLater

# Telegram counts arrivals, and the network bunches up what left evenly.
SHARE_OF_THE_LIMIT = 0.94
CHAT_BURST = 3
CHAT_GAP_SECONDS = 1 / SHARE_OF_THE_LIMIT
GROUP_GAP_SECONDS = 60 / (20 - CHAT_BURST)
# A caller is told of a longer flood wait at once, and so is free to turn to SMS.
LONGEST_HOLD_SECONDS = 5.0


@dataclass(frozen=True, slots=True, eq=False)
class _Waiter:
    chat_id: int
    is_notice: bool
    turn: asyncio.Future[None]


class Pacer:
    def __init__(self, per_second: int, brand: str = "Telegram") -> None:
        self._brand = brand
        self._gap_seconds = 1 / (per_second * SHARE_OF_THE_LIMIT)
        self._next_at = 0.0
        self._held_until = 0.0
        self._rested_at: dict[int, float] = {}
        """When each recently used chat will have its whole burst again."""
        self._waiters: list[_Waiter] = []
        self._timer: asyncio.TimerHandle | None = None

    async def wait_turn(self, chat_id: int, *, is_notice: bool) -> None:
        waiter = _Waiter(chat_id, is_notice, asyncio.get_running_loop().create_future())
        self._waiters.append(waiter)
        self._release()
        await waiter.turn

    def hold(self, seconds: float) -> None:
        self._held_until = max(self._held_until, time.monotonic() + seconds)
        self._release()

    def _release(self) -> None:
        if self._timer:
            self._timer.cancel()
        now = time.monotonic()
        self._waiters = [waiter for waiter in self._waiters if not waiter.turn.done()]
        if (held := self._held_until - now) > LONGEST_HOLD_SECONDS:
            for waiter in self._waiters:
                waiter.turn.set_exception(TryLater(f"{self._brand} asked for a pause", held))
            self._waiters = []
        if ready := [waiter for waiter in self._waiters if self._ready_at(waiter) <= now]:
            self._admit(min(ready, key=lambda waiter: waiter.is_notice), now)
        if self._waiters:
            delay = min(map(self._ready_at, self._waiters)) - now
            self._timer = asyncio.get_running_loop().call_later(delay, self._release)

    def _ready_at(self, waiter: _Waiter) -> float:
        burst_seconds = (CHAT_BURST - 1) * _chat_gap_seconds(waiter.chat_id)
        chat_ready_at = self._rested_at.get(waiter.chat_id, 0.0) - burst_seconds
        return max(self._next_at, self._held_until, chat_ready_at)

    def _admit(self, waiter: _Waiter, now: float) -> None:
        # Timers fire a little late; making that up keeps the rate without allowing a burst.
        self._next_at = max(self._next_at, now - min(self._gap_seconds, 0.01)) + self._gap_seconds
        self._rested_at = {chat: at for chat, at in self._rested_at.items() if at > now}
        rested_at = self._rested_at.get(waiter.chat_id, now)
        self._rested_at[waiter.chat_id] = rested_at + _chat_gap_seconds(waiter.chat_id)
        self._waiters.remove(waiter)
        waiter.turn.set_result(None)


def _chat_gap_seconds(chat_id: int) -> float:
    return GROUP_GAP_SECONDS if chat_id < 0 else CHAT_GAP_SECONDS
