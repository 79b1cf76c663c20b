"""The ways a channel fails, named for what the sender should do next.

A reason is safe to log and store. Libraries put URLs, and so tokens and keys, in their errors;
these are therefore raised outside the `except` block, with neither a cause nor a context.
"""

import os
import socket
import ssl


class ChannelFailure(Exception):
    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class TryLater(ChannelFailure):
    """It may work later, and may even have worked now if only the reply was lost."""

    def __init__(self, reason: str, seconds: float | None = None) -> None:
        super().__init__(reason)
        self.seconds = seconds


class OutOfService(TryLater):
    """Nothing will go through until a person mends the account or the settings."""


class Unreachable(ChannelFailure):
    """Final for that chat or number."""


class Rejected(ChannelFailure):
    """The request itself was wrong, so repeating it will not help."""


def network_trouble(error: Exception) -> str:
    """What went wrong on the wire, in words that take nothing from the error's own text."""
    if isinstance(error, TimeoutError):
        return "timed out"
    cause = getattr(error, "os_error", error)
    if isinstance(error, ssl.SSLError) or isinstance(cause, socket.gaierror):
        return type(error).__name__
    if isinstance(cause, OSError) and isinstance(cause.errno, int):
        return f"{type(error).__name__}: {os.strerror(cause.errno)}"
    return type(error).__name__
