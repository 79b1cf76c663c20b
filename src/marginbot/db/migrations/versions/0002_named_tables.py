"""Give imports and position entries their names, and give business state tables of its own."""

import json
from datetime import UTC, date, datetime
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)
_FACTS = (
    "adjustment", "arrival", "cash", "contract", "cover", "holding", "position_entry", "price",
    "reported_balance", "reported_position", "result", "trade",
)  # fmt: skip
_MARKS = sa.table("mark", sa.column("name", TEXT), sa.column("value", TEXT))


def upgrade() -> None:
    _rename()
    _move_revocations()
    _move_clearing_lists()
    _move_pending_imports()


def _rename() -> None:
    for index in ("ix_batch_digest", "ix_batch_reversed_at", "ix_move_day", "ix_move_settles"):
        op.drop_index(index)
    op.rename_table("batch", "file_import")
    op.rename_table("move", "position_entry")
    for table in _FACTS:
        op.execute(f'ALTER TABLE "{table}" RENAME COLUMN batch_id TO import_id')
    op.execute("ALTER TABLE liquidation_order RENAME COLUMN seen_batch TO seen_import")
    op.create_index("ix_file_import_digest", "file_import", ["digest"])
    op.create_index("ix_position_entry_day", "position_entry", ["day", "client"])
    for table, column in (("file_import", "reversed_at"), ("position_entry", "settles")):
        is_set = sa.text(f"{column} IS NOT NULL")
        name = f"ix_{table}_{column}"
        op.create_index(name, table, [column], sqlite_where=is_set, postgresql_where=is_set)


def _move_revocations() -> None:
    table = _table(
        "link_revocation",
        _needed("chat_id", BIG, sa.ForeignKey("chat.id")),
        _needed("client", TEXT, sa.ForeignKey("client.code")),
        _needed("at", INSTANT),
    )
    op.create_index("ix_link_revocation_chat_id", "link_revocation", ["chat_id"])
    found = op.get_bind().execute(sa.text("SELECT address, id FROM chat"))
    chat_ids = {str(address): chat_id for address, chat_id in found}
    rows = []
    for name, at in _take_marks("revoked:").items():
        client, _, address = name.rpartition(":")
        rows.append({"chat_id": chat_ids[address], "client": client, "at": _instant(at)})
    _fill(table, rows)


def _move_clearing_lists() -> None:
    table = _table(
        "clearing_list",
        sa.Column("day", sa.Date(), nullable=False, unique=True),
        sa.Column("digest", TEXT),
        sa.Column("sent_at", INSTANT),
        sa.Column("sheets", TEXT),
    )
    digests, sheets = _take_marks("expiry-listed:"), _take_marks("expiry-list:")
    sent = {day: _instant(at) for day, at in _take_marks("expiry-sent:").items()}
    rows = [
        {
            "day": date.fromisoformat(day),
            "digest": digests.get(day),
            "sent_at": sent.get(day),
            "sheets": sheets.get(day),
        }
        for day in sorted(digests.keys() | sent.keys())
    ]
    _fill(table, rows)


def _move_pending_imports() -> None:
    imports = _table(
        "pending_import",
        _needed("platform", TEXT),
        _needed("address", BIG),
        sa.Column("day", sa.Date()),
        _needed("is_refused", sa.Boolean()),
        _needed("ticket", TEXT),
        _needed("changed_at", INSTANT),
    )
    op.create_index("ix_pending_import_chat", imports.name, ["platform", "address"], unique=True)
    files = _table(
        "pending_file",
        _needed("pending_import_id", BIG, sa.ForeignKey("pending_import.id")),
        _needed("file_id", TEXT),
        _needed("unique_id", TEXT),
        _needed("name", TEXT),
        _needed("size_bytes", BIG),
        sa.Column("day", sa.Date()),
    )
    pending: list[dict[str, Any]] = []
    sent = []
    for address, stored in _take_marks("uploads:").items():
        if not stored:
            continue
        changed_at, uploads, day, is_refused, ticket = json.loads(stored)
        pending.append(
            {
                "platform": "telegram",
                "address": int(address),
                "day": _day(day),
                "is_refused": is_refused,
                "ticket": ticket,
                "changed_at": _instant(changed_at["$at"]),
            }
        )
        sent += [
            {
                "pending_import_id": len(pending),
                "file_id": file_id,
                "unique_id": unique_id,
                "name": name,
                "size_bytes": size_bytes,
                "day": _day(own_day),
            }
            for file_id, unique_id, name, size_bytes, own_day in uploads
        ]
    _fill(imports, pending)
    _fill(files, sent)


def _take_marks(prefix: str) -> dict[str, str]:
    """Remove the marks whose names start so, and return them by the rest of their names."""
    named = _MARKS.c.name.startswith(prefix)
    found = op.get_bind().execute(sa.select(_MARKS).where(named).order_by(_MARKS.c.name)).all()
    op.execute(_MARKS.delete().where(named))
    return {name.removeprefix(prefix): value for name, value in found}


def _needed(name: str, kind: Any, *more: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False)


def _table(name: str, *columns: Any) -> sa.Table:
    key = sa.Column(
        "id", BIG.with_variant(sa.Integer(), "sqlite"), primary_key=True, autoincrement=False
    )
    return op.create_table(name, key, *columns)


def _fill(table: sa.Table, rows: list[dict[str, Any]]) -> None:
    op.bulk_insert(table, [{"id": number, **row} for number, row in enumerate(rows, 1)])


def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text).astimezone(UTC)


def _day(stored: dict[str, str] | None) -> date | None:
    return date.fromisoformat(stored["$day"]) if stored else None
