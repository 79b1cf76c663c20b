"""Add the official holidays that the desk confirms."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("calendar_day", sa.Column("is_holiday", sa.Boolean()))
