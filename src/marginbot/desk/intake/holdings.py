"""The `holdings` file: the shares that clients hold."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.intake.run import ImportedFile
from marginbot.desk.intake.uncovering import ShareCovers
from marginbot.files.records import HoldingRow


def take(file: ImportedFile, rows: Sequence[HoldingRow]) -> None:
    file.check_clients(rows)
    if not rows or file.is_repeat(rows[0].day):
        return
    totals: dict[tuple[date, str, str], dict[str, Any]] = {}
    for row in rows:
        key = {"day": row.day, "client": row.client, "symbol_key": key_of(row.symbol)}
        total = totals.setdefault(
            (row.day, row.client, key_of(row.symbol)), key | {"shares": 0, "blocked": 0}
        )
        total["shares"] += row.shares
        total["blocked"] += row.blocked
    file.add_rows(tables.holdings, list(totals.values()))
    if not file.run.faults:
        covers = ShareCovers(file.run, {row.client for row in rows}, {row.day for row in rows})
        before = covers.latest()
        covers.follow_holdings(file)
        covers.tell_of_changes(before)
