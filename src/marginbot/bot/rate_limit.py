"""Counts what each sender did lately. The desk's clock drives it, as it does all else."""

from collections import OrderedDict, deque
from datetime import datetime, timedelta

from marginbot.desk.chat_key import ChatKey


class RateLimit:
    """Allows each sender `most` events in any `span`."""

    def __init__(self, most: int, span: timedelta) -> None:
        self._most, self.span = most, span
        self._events: OrderedDict[ChatKey, deque[datetime]] = OrderedDict()

    def is_full(self, sender: ChatKey, now: datetime) -> bool:
        events = self._events.get(sender, ())
        return sum(self._is_recent(event, now) for event in events) >= self._most

    def add(self, sender: ChatKey, now: datetime) -> None:
        self._events.setdefault(sender, deque(maxlen=self._most)).append(now)
        self._events.move_to_end(sender)
        while not self._is_recent(next(iter(self._events.values()))[-1], now):
            self._events.popitem(last=False)

    def admit(self, sender: ChatKey, now: datetime) -> bool:
        """Counts the event if there is room for it."""
        if self.is_full(sender, now):
            return False
        self.add(sender, now)
        return True

    def _is_recent(self, event: datetime, now: datetime) -> bool:
        return abs(now - event) < self.span
