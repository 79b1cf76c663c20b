"""Add when a notice's SMS was sent, since when it has been failing, and its unanswered tries."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("notice", sa.Column("sms_sent_at", sa.DateTime(timezone=True)))
    op.add_column("notice", sa.Column("sms_failing_since", sa.DateTime(timezone=True)))
    op.add_column("notice", sa.Column("sms_unanswered", sa.Integer()))
    op.execute("UPDATE notice SET sms_sent_at = at WHERE sms_message_id IS NOT NULL")
    sent = sa.text("sms_sent_at IS NOT NULL")
    op.create_index(
        "ix_notice_sms_sent_at", "notice", ["sms_sent_at"], sqlite_where=sent, postgresql_where=sent
    )
