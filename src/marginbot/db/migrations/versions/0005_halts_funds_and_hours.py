"""Add what begins and ends a halt, which underlyings are funds, and a contract's own hours."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    big = sa.BigInteger()
    op.add_column("price", sa.Column("activity", sa.String()))
    op.add_column("price", sa.Column("as_of", sa.DateTime(timezone=True)))
    op.add_column("contract", sa.Column("session_ends", sa.String()))
    key = big.with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "underlying",
        sa.Column("id", key, primary_key=True, autoincrement=False),
        sa.Column("import_id", big, sa.ForeignKey("file_import.id"), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("symbol_key", sa.String(), nullable=False),
        sa.Column("is_fund", sa.Boolean(), nullable=False),
    )
