"""Add the board's logins and sessions, and the API's tokens."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)
KEY = BIG.with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "login",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        *(sa.Column(name, TEXT, nullable=False) for name in ("name", "password_hash")),
        sa.Column("name_key", TEXT, nullable=False, index=True, unique=True),
        sa.Column("is_read_only", sa.Boolean(), nullable=False),
        sa.Column("created_at", INSTANT, nullable=False),
    )
    op.create_table(
        "login_session",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        sa.Column("login_id", BIG, sa.ForeignKey("login.id"), nullable=False),
        sa.Column("digest", TEXT, nullable=False, index=True, unique=True),
        sa.Column("expires_at", INSTANT, nullable=False),
    )
    op.create_table(
        "api_token",
        sa.Column("id", KEY, primary_key=True, autoincrement=False),
        *(sa.Column(name, TEXT, nullable=False) for name in ("name", "name_key")),
        sa.Column("digest", TEXT, nullable=False, index=True, unique=True),
        sa.Column("is_read_only", sa.Boolean(), nullable=False),
        sa.Column("created_at", INSTANT, nullable=False),
        sa.Column("revoked_at", INSTANT),
    )
