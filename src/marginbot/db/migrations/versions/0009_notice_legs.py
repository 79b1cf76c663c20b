"""Add where a notice stands on each messenger. A queued notice with no leg is due on all."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

BIG = sa.BigInteger()
KEY = BIG.with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "notice_leg",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        sa.Column("notice_id", BIG, sa.ForeignKey("notice.id"), nullable=False),
        sa.Column("platform", sa.String(), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True)),
        sa.Column("tries", sa.Integer(), nullable=False),
    )
    op.create_index("ix_notice_leg_notice", "notice_leg", ["notice_id", "platform"], unique=True)
