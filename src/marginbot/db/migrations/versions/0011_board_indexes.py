"""Index what the board sums of a day's calls and orders, so that it need not read the tables."""

from alembic import op

revision = "0011"
down_revision = "0010"

OF_CALLS = ["state", "shortfall", "deadline", "paused_until", "delivered_at", "session_ends"]
OF_ORDERS = ["quantity", "filled", "withdrawn", "price_limit", "released_at", "entered_at"]


def upgrade() -> None:
    op.drop_index("ix_margin_call_day", "margin_call")
    op.create_index("ix_margin_call_day", "margin_call", ["day", "client", *OF_CALLS])
    by_symbol = ["symbol", "side", "call_id", "client", *OF_ORDERS]
    op.create_index("ix_liquidation_order_symbol", "liquidation_order", by_symbol)
