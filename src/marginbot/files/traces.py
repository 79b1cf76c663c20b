"""What can be told of a row that was refused, by which it is known when it comes again."""

from datetime import datetime
from typing import Any, NamedTuple


class Trace(NamedTuple):
    """Whatever could not be read is `None`. `size` is an amount, or a quantity with no sign."""

    client: str | None = None
    ref: str | None = None
    size: int | None = None
    at: datetime | None = None


def trace_of(row: Any) -> Trace:
    """Return the trace of a row of any kind, in which a faulty cell may hold anything."""

    def cell(name: str, kind: type) -> Any:
        value = getattr(row, name, None)
        return value if isinstance(value, kind) else None

    quantity = cell("quantity", int)
    size = cell("amount", int) if quantity is None else abs(quantity)
    return Trace(cell("client", str), cell("ref", str), size, cell("at", datetime))
