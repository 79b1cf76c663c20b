"""The CSV files in `orders/`."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from marginbot.files.saving import save

COLUMNS = (
    "number", "action", "client", "symbol", "side", "quantity", "issued_at", "valid_until",
    "id", "order", "after", "price_limit", "holds",
)  # fmt: skip


def write_order_file(path: Path, instructions: Iterable[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for row in instructions:
        cells = {**row, "client": _as_text(row["client"]), "symbol": _as_text(row["symbol"])}
        cells["after"] = " ".join(row.get("after", ()))
        writer.writerow(map(cells.get, COLUMNS))
    # Excel needs the byte-order mark to read Persian.
    save(path, text.getvalue().encode("utf-8-sig"))


def _as_text(name: str) -> str:
    """Escape a cell that starts like a formula, which a spreadsheet would run."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
