"""How much a visitor may send, and how often. docs/web-access.md states these to the broker."""

import math
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass

from marginbot.files.limits import MEGABYTE


@dataclass(frozen=True, slots=True)
class Rate:
    """Allows `burst` events at once, and after them one in every `seconds`."""

    burst: int
    seconds: float


@dataclass(frozen=True, slots=True)
class Limits:
    stranger_bytes: int = 8 * 1024
    body_bytes: int = MEGABYTE
    import_bytes: int = 16 * MEGABYTE
    upload_bytes: int = 128 * MEGABYTE
    requests: Rate = Rate(2_000, 1 / 200)
    guesses_by_browser: Rate = Rate(5, 60)
    guesses_by_address: Rate = Rate(20, 15)
    guesses_by_name: Rate = Rate(20, 30)


class Allowance:
    """Holds each of many senders to one rate. Times are seconds on a monotonic clock."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._restored_at: OrderedDict[Hashable, float] = OrderedDict()

    def wait(self, sender: Hashable, now: float) -> int:
        """Return the whole seconds until the sender's next event is allowed, or 0 if it is now."""
        spent = self._restored_at.get(sender, now) - now
        return max(0, math.ceil(round(spent - (self._rate.burst - 1) * self._rate.seconds, 6)))

    def spend(self, sender: Hashable, now: float) -> None:
        self._restored_at[sender] = (
            max(self._restored_at.pop(sender, now), now) + self._rate.seconds
        )
        while next(iter(self._restored_at.values())) < now:
            self._restored_at.popitem(last=False)

    def refund(self, sender: Hashable) -> None:
        if sender in self._restored_at:
            self._restored_at[sender] -= self._rate.seconds
