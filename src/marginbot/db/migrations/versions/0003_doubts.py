"""Add doubts, which take in the differences, and what counting once and snapshots need."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)
DAY, FLAG = sa.Date(), sa.Boolean()
_NEW_COLUMNS: dict[str, dict[str, Any]] = {
    "arrival": {"as_of": INSTANT},
    "reported_balance": {"at": INSTANT, "is_closing": FLAG},
    "reported_position": {"at": INSTANT, "is_closing": FLAG, "margin": BIG},
    "trade": {"superseded_by": BIG, "origin_id": BIG},
    "cash": {"superseded_by": BIG, "origin_id": BIG, "confirmed_at": INSTANT},
    "instruction": {"holds": TEXT},
    "liquidation_order": {"released_by": TEXT},
}


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    _create_tables()
    typed = sa.text("kind = 'typed'")
    op.create_index("ix_cash_typed", "cash", ["client"], sqlite_where=typed, postgresql_where=typed)
    op.execute(
        "INSERT INTO doubt (id, kind, day, client, symbol, ours, theirs, holds_orders, raised_at)"
        " SELECT id, 'difference', day, client, symbol, ours, theirs, 1 = 1,"
        " (SELECT max(at) FROM trail) FROM difference"
    )
    op.drop_table("difference")
    op.execute(
        "UPDATE cash SET confirmed_at = (SELECT max(echo.at) FROM cash AS echo"
        " JOIN file_import ON file_import.id = echo.import_id AND reversed_at IS NULL"
        " WHERE echo.echo_of = cash.import_id AND echo.client = cash.client)"
        " WHERE kind = 'typed'"
    )
    # An order that was released stays so, whatever doubts the new release finds.
    op.execute("UPDATE liquidation_order SET released_by = 'system' WHERE released_at IS NOT NULL")


def _create_tables() -> None:
    _table(
        "doubt",
        {"kind": TEXT, "holds_orders": FLAG, "raised_at": INSTANT},
        dict.fromkeys(
            ("client", "clients", "symbol", "file", "detail", "dismissed_by", "note"), TEXT
        )
        | {"day": DAY, "ours": BIG, "theirs": BIG, "settled_at": INSTANT, "dismissed_at": INSTANT},
    )
    op.create_index("ix_doubt_settled_at", "doubt", ["settled_at", "kind"])
    _table(
        "refused_file",
        {"name": TEXT, "content": sa.LargeBinary(), "faulty_rows": TEXT, "may_retry": FLAG}
        | {"first_day": DAY, "last_day": DAY},
        {"kind": TEXT, "given_day": DAY, "guessed_day": DAY},
        doubt_id="doubt.id",
    )
    _table(
        "assertion",
        {"day": DAY, "source_id": BIG, "at": INSTANT, "is_closing": FLAG, "client": TEXT},
        {"balance": BIG, "positions": TEXT, "margins": TEXT},
        import_id="file_import.id",
    )
    op.create_index("ix_assertion_day", "assertion", ["day", "client"])
    _table("booking", {"day": DAY}, {}, cash_id="cash.id")


def _table(name: str, needed: dict[str, Any], optional: dict[str, Any], **references: str) -> None:
    key = BIG.with_variant(sa.Integer(), "sqlite")
    op.create_table(
        name,
        sa.Column("id", key, primary_key=True, autoincrement=False),
        *(sa.Column(own, BIG, sa.ForeignKey(to), nullable=False) for own, to in references.items()),
        *(sa.Column(column, kind, nullable=False) for column, kind in needed.items()),
        *(sa.Column(column, kind) for column, kind in optional.items()),
    )
