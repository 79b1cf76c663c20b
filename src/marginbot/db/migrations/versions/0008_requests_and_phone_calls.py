"""Add clients' requests with their receipts, and the desk's phone calls."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)
KEY = BIG.with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "client_request",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        sa.Column("client", TEXT, sa.ForeignKey("client.code"), nullable=False, index=True),
        sa.Column("call_id", BIG, sa.ForeignKey("margin_call.id")),
        *(sa.Column(name, TEXT, nullable=False) for name in ("kind", "state", "actor")),
        *(sa.Column(name, TEXT) for name in ("reference", "terms", "decided_by", "note")),
        sa.Column("amount", BIG),
        sa.Column("deposit", BIG, sa.ForeignKey("file_import.id")),
        sa.Column("at", INSTANT, nullable=False),
        sa.Column("decided_at", INSTANT),
    )
    op.create_table(
        "receipt",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        sa.Column(
            "request_id", BIG, sa.ForeignKey("client_request.id"), nullable=False, index=True
        ),
        sa.Column("media_type", TEXT, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.Column("at", INSTANT, nullable=False),
    )
    op.create_table(
        "phone_call",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        sa.Column("client", TEXT, sa.ForeignKey("client.code"), nullable=False, index=True),
        sa.Column("officer", TEXT, nullable=False),
        *(sa.Column(name, INSTANT, nullable=False) for name in ("at", "claimed_until")),
        *(sa.Column(name, TEXT) for name in ("outcome", "note")),
    )
