"""A wait by the desk's clock that a clock set back cannot prolong."""

from datetime import datetime, timedelta
from typing import NamedTuple


class Pause(NamedTuple):
    began_at: datetime
    length: timedelta

    def is_over(self, now: datetime) -> bool:
        """A pause ends after its length, or as soon as the clock is found before its start."""
        return not self.began_at <= now < self.began_at + self.length
