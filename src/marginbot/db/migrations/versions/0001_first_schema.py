"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TEXT, BIG, INSTANT = sa.String(), sa.BigInteger(), sa.DateTime(timezone=True)


def _needed(name: str, kind: Any, *more: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False)


def _table(name: str, *columns: Any) -> None:
    key = BIG.with_variant(sa.Integer(), "sqlite")
    op.create_table(name, sa.Column("id", key, primary_key=True, autoincrement=False), *columns)


def _facts(name: str, *columns: Any) -> None:
    batch = _needed("batch_id", BIG, sa.ForeignKey("batch.id"))
    _table(name, batch, _needed("day", sa.Date()), *columns)


def _index_where_set(table: str, column: str) -> None:
    has_value = sa.text(f"{column} IS NOT NULL")
    name = f"ix_{table}_{column}"
    op.create_index(name, table, [column], sqlite_where=has_value, postgresql_where=has_value)


def upgrade() -> None:
    _table(
        "batch",
        _needed("kind", TEXT),
        _needed("name", TEXT),
        _needed("digest", TEXT),
        _needed("added", BIG),
        _needed("at", INSTANT),
        _needed("actor", TEXT),
        sa.Column("opens_at", INSTANT),
        sa.Column("reversed_at", INSTANT),
    )
    op.create_index("ix_batch_digest", "batch", ["digest"])
    _index_where_set("batch", "reversed_at")
    _table(
        "calendar_day",
        _needed("day", sa.Date()),
        sa.Column("opens", TEXT),
        sa.Column("ends", TEXT),
    )
    _table(
        "chat",
        _needed("platform", TEXT),
        _needed("address", BIG),
        sa.Column("language", TEXT),
        _needed("muted", sa.Boolean()),
        _needed("daily_statement", sa.Boolean()),
        sa.Column("awaiting", TEXT),
    )
    op.create_index("ix_chat_address", "chat", ["platform", "address"], unique=True)
    _table(
        "choice",
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("expiry", sa.Date()),
        _needed("is_long", sa.Boolean()),
        _needed("method", TEXT),
        sa.Column("quantity", BIG),
        _needed("out_of_the_money", sa.Boolean()),
        _needed("fraction", sa.Boolean()),
        _needed("standing_method", TEXT),
        _needed("standing", BIG),
        _needed("at", INSTANT),
        _needed("actor", TEXT),
        sa.Column("ended_at", INSTANT),
    )
    op.create_index("ix_choice_expiry", "choice", ["expiry", "client"])
    _table(
        "client",
        _needed("code", TEXT),
        _needed("name", TEXT),
        sa.Column("phone", TEXT),
        _needed("is_company", sa.Boolean()),
        sa.Column("close_last", TEXT),
        sa.UniqueConstraint("code"),
    )
    op.create_index("ix_client_phone", "client", ["phone"])
    _index_where_set("client", "close_last")
    _table(
        "close",
        _needed("day", sa.Date()),
        _needed("cutoff", INSTANT),
        _needed("closed_at", INSTANT),
        _needed("superseded", sa.Boolean()),
        _needed("totals", TEXT),
        _needed("held", TEXT),
        _needed("market", TEXT),
    )
    op.create_index("ix_close_day", "close", ["day"])
    _table(
        "difference",
        _needed("day", sa.Date()),
        _needed("client", TEXT),
        sa.Column("symbol", TEXT),
        _needed("ours", BIG),
        _needed("theirs", BIG),
    )
    op.create_index("ix_difference_client", "difference", ["client"])
    _table(
        "margin_call",
        _needed("client", TEXT),
        _needed("day", sa.Date()),
        _needed("state", TEXT),
        _needed("called_for", BIG),
        _needed("shortfall", BIG),
        _needed("deadline", INSTANT),
        _needed("is_repeat", sa.Boolean()),
        _needed("reminders", sa.Integer()),
        sa.Column("review_at", INSTANT),
        sa.Column("delivered_at", INSTANT),
        sa.Column("acknowledged_at", INSTANT),
    )
    op.create_index("ix_margin_call_day", "margin_call", ["day", "client"])
    _index_where_set("margin_call", "review_at")
    op.create_table(
        "mark", _needed("name", TEXT), _needed("value", TEXT), sa.PrimaryKeyConstraint("name")
    )
    _table(
        "notice",
        sa.Column("client", TEXT),
        _needed("kind", TEXT),
        sa.Column("topic", TEXT),
        _needed("priority", sa.Integer()),
        _needed("message", TEXT),
        sa.Column("call_id", BIG),
        _needed("at", INSTANT),
        sa.Column("expires_at", INSTANT),
        _needed("outcome", TEXT),
        sa.Column("due_at", INSTANT),
        _needed("tries", sa.Integer()),
        sa.Column("progress", TEXT),
        sa.Column("sms_due_at", INSTANT),
        sa.Column("sms_local_id", BIG),
        sa.Column("sms_message_id", TEXT),
        sa.Column("sms_outcome", TEXT),
        sa.Column("phone_due_at", INSTANT),
        sa.Column("delivered_at", INSTANT),
        sa.Column("acknowledged_at", INSTANT),
    )
    op.create_index("ix_notice_client", "notice", ["client", "topic"])
    _index_where_set("notice", "due_at")
    _index_where_set("notice", "phone_due_at")
    _index_where_set("notice", "sms_due_at")
    _table(
        "trail",
        _needed("at", INSTANT),
        _needed("actor", TEXT),
        _needed("action", TEXT),
        sa.Column("client", TEXT),
        _needed("detail", TEXT),
        _needed("hash", TEXT),
    )
    op.create_index("ix_trail_client", "trail", ["client"])
    _facts(
        "adjustment",
        _needed("symbol_key", TEXT),
        sa.Column("dividend", BIG),
        sa.Column("ratio", TEXT),
        sa.Column("strike", BIG),
        sa.Column("size", BIG),
        sa.Column("price", BIG),
    )
    _facts(
        "arrival",
        _needed("kind", TEXT),
    )
    op.create_index("ix_arrival_day", "arrival", ["day"])
    _facts(
        "cash",
        sa.Column("ref", TEXT),
        _needed("at", INSTANT),
        _needed("client", TEXT),
        _needed("amount", BIG),
        _needed("kind", TEXT),
        sa.Column("echo_of", BIG),
        sa.Column("symbol", TEXT),
        sa.Column("settles", sa.Date()),
    )
    op.create_index("ix_cash_day", "cash", ["day", "client"])
    _index_where_set("cash", "ref")
    _index_where_set("cash", "settles")
    _facts(
        "contract",
        _needed("symbol", TEXT),
        _needed("type", TEXT),
        _needed("underlying", TEXT),
        _needed("size", BIG),
        _needed("strike", BIG),
        _needed("expiry", sa.Date()),
        _needed("listed", sa.Date()),
        _needed("as_of", sa.Date()),
        sa.Column("rules", TEXT),
        sa.Column("margin_rate", TEXT),
        sa.Column("a", TEXT),
        sa.Column("b", TEXT),
        sa.Column("minimum_ratio", TEXT),
        sa.Column("rounding", BIG),
        sa.Column("isin", TEXT),
        sa.Column("exchange_id", TEXT),
    )
    op.create_index("ix_contract_expiry", "contract", ["expiry"])
    _facts(
        "cover",
        _needed("at", INSTANT),
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("other", TEXT),
        _needed("quantity", BIG),
    )
    op.create_index("ix_cover_day", "cover", ["day", "client"])
    _facts(
        "holding",
        _needed("client", TEXT),
        _needed("symbol_key", TEXT),
        _needed("shares", BIG),
        _needed("blocked", BIG),
    )
    op.create_index("ix_holding_client", "holding", ["client"])
    _table(
        "invite",
        _needed("hash", TEXT),
        _needed("client", TEXT),
        sa.Column("phone", TEXT),
        _needed("expires_at", INSTANT),
        sa.Column("used_at", INSTANT),
        sa.ForeignKeyConstraint(
            ["client"],
            ["client.code"],
        ),
        sa.UniqueConstraint("hash"),
    )
    _table(
        "link",
        _needed("chat_id", BIG),
        _needed("client", TEXT),
        sa.Column("phone", TEXT),
        _needed("at", INSTANT),
        sa.Column("ended_at", INSTANT),
        sa.ForeignKeyConstraint(
            ["chat_id"],
            ["chat.id"],
        ),
        sa.ForeignKeyConstraint(
            ["client"],
            ["client.code"],
        ),
    )
    op.create_index("ix_link_chat_id", "link", ["chat_id"])
    op.create_index("ix_link_client", "link", ["client"])
    _table(
        "liquidation_order",
        _needed("uid", TEXT),
        _needed("call_id", BIG),
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("side", TEXT),
        _needed("quantity", BIG),
        _needed("filled", BIG),
        _needed("withdrawn", BIG),
        _needed("unposted", BIG),
        _needed("seen_batch", BIG),
        _needed("after", TEXT),
        _needed("issued_at", INSTANT),
        sa.Column("released_at", INSTANT),
        sa.ForeignKeyConstraint(
            ["call_id"],
            ["margin_call.id"],
        ),
        sa.UniqueConstraint("uid"),
    )
    op.create_index("ix_liquidation_order_call_id", "liquidation_order", ["call_id"])
    _facts(
        "move",
        _needed("at", INSTANT),
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("quantity", BIG),
        sa.Column("settles", sa.Date()),
    )
    op.create_index("ix_move_day", "move", ["day", "client"])
    _index_where_set("move", "settles")
    _facts(
        "price",
        _needed("symbol_key", TEXT),
        sa.Column("close", BIG),
        sa.Column("bid", BIG),
        sa.Column("ask", BIG),
        _needed("halted", sa.Boolean()),
        sa.Column("required_margin", BIG),
    )
    op.create_index("ix_price_day", "price", ["day"])
    op.create_index("ix_price_symbol_key", "price", ["symbol_key", "day"])
    _facts(
        "reported_balance",
        _needed("client", TEXT),
        _needed("balance", BIG),
        _needed("opens", sa.Boolean()),
    )
    op.create_index("ix_reported_balance_day", "reported_balance", ["day", "client"])
    _facts(
        "reported_position",
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("quantity", BIG),
        _needed("opens", sa.Boolean()),
    )
    op.create_index("ix_reported_position_day", "reported_position", ["day", "client"])
    _facts(
        "result",
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("cash", BIG),
        _needed("physical", BIG),
        _needed("defaulted", BIG),
    )
    op.create_index("ix_result_day", "result", ["day"])
    op.create_table(
        "statement",
        _needed("close_id", BIG),
        _needed("client", TEXT),
        _needed("balance", BIG),
        _needed("required", BIG),
        _needed("minimum", BIG),
        _needed("status", TEXT),
        _needed("gain", BIG),
        _needed("premium", BIG),
        _needed("fees", BIG),
        _needed("cash", BIG),
        _needed("positions", TEXT),
        sa.Column("covers", TEXT),
        sa.ForeignKeyConstraint(
            ["close_id"],
            ["close.id"],
        ),
        sa.PrimaryKeyConstraint("close_id", "client"),
        sqlite_with_rowid=False,
    )
    _facts(
        "trade",
        sa.Column("ref", TEXT),
        _needed("at", INSTANT),
        _needed("client", TEXT),
        _needed("symbol", TEXT),
        _needed("quantity", BIG),
        _needed("price", BIG),
        sa.Column("fee", BIG),
    )
    op.create_index("ix_trade_day", "trade", ["day", "client"])
    _index_where_set("trade", "ref")
    _table(
        "instruction",
        _needed("order_id", BIG),
        _needed("client", TEXT),
        _needed("body", TEXT),
        sa.Column("unfiled", TEXT),
        sa.Column("due_at", INSTANT),
        sa.Column("expires_at", INSTANT),
        _needed("tries", sa.Integer()),
        sa.Column("posted_at", INSTANT),
        sa.ForeignKeyConstraint(
            ["order_id"],
            ["liquidation_order.id"],
        ),
    )
    _index_where_set("instruction", "due_at")
    op.create_index("ix_instruction_order_id", "instruction", ["order_id"])
    _index_where_set("instruction", "unfiled")
