"""Add what an expiry has fixed, extra margin, best quotes, and what makes an order harmless."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)
DAY = sa.Date()
_NEW_COLUMNS: dict[str, dict[str, Any]] = {
    "cash": {"fixed_at": INSTANT},
    "statement": {"pending": BIG},
    "result": {"fraction": TEXT},
    "trade": {"order_ref": TEXT},
    "margin_call": {"session_ends": TEXT, "paused_until": INSTANT, "holds": TEXT},
    "liquidation_order": {"planned_price": BIG, "price_limit": BIG}
    | dict.fromkeys(("entered_at", "withdrawn_at", "stalled_at"), INSTANT),
}


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    _table(
        "best_quote",
        sa.Column("import_id", BIG, sa.ForeignKey("file_import.id"), nullable=False),
        *_needed(day=DAY, at=INSTANT, symbol_key=TEXT),
        *(sa.Column(name, BIG) for name in ("last", "bid", "ask")),
    )
    op.create_index("ix_best_quote_day", "best_quote", ["day"])
    _table("extra_margin", *_needed(client=TEXT, day=DAY, percent=BIG))
    _table("compensatory_market", *_needed(day=DAY, ends_at=INSTANT))
    # The closes so far did not count what was unpaid, and must replay as they were made.
    last_cutoff = '(SELECT max(cutoff) FROM "close" WHERE NOT superseded)'
    op.execute(
        f"UPDATE cash SET fixed_at = {last_cutoff}"
        f" WHERE settles IS NOT NULL AND at >= {last_cutoff}"
    )


def _needed(**columns: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in columns.items()]


def _table(name: str, *columns: sa.Column[Any]) -> None:
    key = BIG.with_variant(sa.Integer(), "sqlite")
    op.create_table(name, sa.Column("id", key, primary_key=True, autoincrement=False), *columns)
