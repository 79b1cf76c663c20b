"""How long the database is waited for."""

from dataclasses import dataclass

LOCK_WAIT_SECONDS = 300


@dataclass(frozen=True, slots=True)
class Limits:
    lock_seconds: float = LOCK_WAIT_SECONDS
    """A writer fails when it has waited this long for its turn."""
    frozen_seconds: float = 30
    """On PostgreSQL, a writer that shows no sign of life for this long is rolled back."""
    statement_seconds: float = 600
    """On PostgreSQL, a connection that has not answered a statement by then is dropped."""
    ping_seconds: float = 10
    """The same, for a question that takes the server no work."""
    preview_seconds: float = 2
    """A preview that needs longer gives up the write lock, and starts again on a copy."""
