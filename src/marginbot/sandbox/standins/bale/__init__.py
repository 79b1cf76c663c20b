"""A stand-in for Bale's bot API. It is Telegram's stand-in, with what Bale does otherwise."""

from marginbot.sandbox.standins.bale.quirks import Quirks
from marginbot.sandbox.standins.bale.server import BaleStandIn

__all__ = ["BaleStandIn", "Quirks"]
