"""The CSV files in `orders/`."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from marginbot.files.saving import save

COLUMNS = (
    "number", "action", "client", "symbol", "side", "quantity", "issued_at", "valid_until",
    "id", "order", "after",
)  # fmt: skip


def write_order_file(path: Path, instructions: Iterable[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, extrasaction="ignore")
    writer.writeheader()
    for row in instructions:
        names = {name: _as_text(row[name]) for name in ("client", "symbol")}
        writer.writerow({**row, **names, "after": " ".join(row.get("after", ()))})
    # Excel needs the byte-order mark to read Persian.
    save(path, text.getvalue().encode("utf-8-sig"))


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
