"""What the broker and the exchange told us. Rows are added, never edited.

Each belongs to the import that brought it, and stops counting if that import is reversed. A
`symbol_key` is `key_of` a symbol; a `symbol` is spelt as its contract spells it.
"""

from datetime import date, datetime

from sqlalchemy import Index, text
from sqlmodel import Field, SQLModel

from marginbot.core.contracts import ContractType
from marginbot.core.pricing import Activity
from marginbot.db.tables.columns import big, key, named, table_of, where_set

_IS_TYPED = text("kind = 'typed'")


class Import(SQLModel, table=True):
    """One file, or one entry by the desk, that added facts. Its id is the number people see."""

    __tablename__ = "file_import"
    __table_args__ = (where_set("file_import", "reversed_at"),)
    id: int = key()
    kind: str
    name: str
    digest: str = Field(index=True)
    added: int = big()
    at: datetime
    actor: str
    opens_at: datetime | None  # set if it opened the book: earlier trades and cash are in it
    reversed_at: datetime | None


class Fact(SQLModel):
    id: int = key()
    import_id: int = big(foreign_key="file_import.id")
    day: date


class Arrival(Fact, table=True):
    """That a day's prices or trades have come, even if there were none."""

    __table_args__ = (Index("ix_arrival_day", "day"),)
    kind: str
    as_of: datetime | None  # the time that the file describes, if that is not when it came


class ContractVersion(Fact, table=True):
    """In force from `day`. Size and strike already hold the adjustments up to `as_of`."""

    __tablename__ = "contract"
    symbol: str
    type: ContractType = named(ContractType)
    underlying: str
    size: int = big()
    strike: int = big()
    expiry: date = Field(index=True)
    listed: date  # earlier prices of this symbol belong to another contract
    as_of: date
    rules: str | None
    margin_rate: str | None
    a: str | None
    b: str | None
    minimum_ratio: str | None
    rounding: int | None = big()
    isin: str | None
    exchange_id: str | None
    session_ends: str | None


class Underlying(Fact, table=True):
    """What is known of an underlying. Its latest row stands, for earlier days too."""

    symbol_key: str
    is_fund: bool


class Adjustment(Fact, table=True):
    symbol_key: str
    dividend: int | None = big()
    ratio: str | None
    strike: int | None = big()
    size: int | None = big()
    price: int | None = big()


class Price(Fact, table=True):
    __table_args__ = (
        Index("ix_price_day", "day"),
        Index("ix_price_symbol_key", "symbol_key", "day"),
    )
    symbol_key: str
    close: int | None = big()
    bid: int | None = big()
    ask: int | None = big()
    halted: bool
    required_margin: int | None = big()
    activity: Activity | None = named(Activity, nullable=True)
    as_of: datetime | None  # of a halt or a reopening whose time is known


class BestQuote(Fact, table=True):
    """A contract's order book at an instant. A side of 0 is empty, and one of none is unknown."""

    __tablename__ = "best_quote"
    __table_args__ = (Index("ix_best_quote_day", "day"),)
    at: datetime
    symbol_key: str
    last: int | None = big()  # only during a session
    bid: int | None = big()
    ask: int | None = big()


class ReportedBalance(Fact, table=True):
    __tablename__ = "reported_balance"
    __table_args__ = (Index("ix_reported_balance_day", "day", "client"),)
    client: str
    balance: int = big()
    opens: bool
    at: datetime | None  # none is the end of its day
    is_closing: bool | None  # it holds its day's settlement; none is yes


class ReportedPosition(Fact, table=True):
    __tablename__ = "reported_position"
    __table_args__ = (Index("ix_reported_position_day", "day", "client"),)
    client: str
    symbol: str
    quantity: int = big()
    opens: bool
    at: datetime | None
    is_closing: bool | None
    margin: int | None = big()  # what the back office blocks for it


class Assertion(Fact, table=True):
    """A snapshot that sets an account at an instant. What is empty here is not asserted."""

    __table_args__ = (Index("ix_assertion_day", "day", "client"),)
    source_id: int = big()  # the import that brought the snapshot, which another may have adopted
    at: datetime
    is_closing: bool
    client: str
    balance: int | None = big()
    positions: str | None  # JSON: contracts by symbol
    margins: str | None  # JSON: by symbol, the margin that overrules ours


class Movement(Fact):
    """A trade or cash row. A later import may supersede it with the same event in more detail."""

    superseded_by: int | None = big()
    origin_id: int | None = big()  # the import that first brought the event, if not its own


class Trade(Movement, table=True):
    __table_args__ = (Index("ix_trade_day", "day", "client"), where_set("trade", "ref"))
    ref: str | None
    at: datetime
    client: str
    symbol: str
    quantity: int = big()
    price: int = big()
    fee: int | None = big()
    order_ref: str | None  # the order that it filled, where the file says


class Cash(Movement, table=True):
    """An expiry's entries change their `day` and `at`, to follow the calendar.

    Of a typed deposit and the rows that confirm it, the earlier count, and the others are echoes.
    """

    __table_args__ = (
        Index("ix_cash_day", "day", "client"),
        where_set("cash", "ref"),
        where_set("cash", "settles"),
        Index("ix_cash_typed", "client", sqlite_where=_IS_TYPED, postgresql_where=_IS_TYPED),
    )
    ref: str | None
    at: datetime
    client: str
    amount: int = big()
    kind: str
    echo_of: int | None = big()  # the import that holds the same payment
    confirmed_at: datetime | None  # of a typed deposit: when the back office booked it
    symbol: str | None
    settles: date | None  # the expiry stage's day that it comes from
    fixed_at: datetime | None  # of an expiry's entry: from when it counts towards status


class PositionEntry(Fact, table=True):
    """A change of position with no trade: an expiry or an adopted correction."""

    __tablename__ = "position_entry"
    __table_args__ = (
        Index("ix_position_entry_day", "day", "client"),
        where_set("position_entry", "settles"),
    )
    at: datetime
    client: str
    symbol: str
    quantity: int = big()
    settles: date | None


class Cover(Fact, table=True):
    __table_args__ = (Index("ix_cover_day", "day", "client"),)
    at: datetime
    client: str
    symbol: str
    other: str
    quantity: int = big()


class Holding(Fact, table=True):
    client: str = Field(index=True)
    symbol_key: str
    shares: int = big()
    blocked: int = big()


class Result(Fact, table=True):
    __table_args__ = (Index("ix_result_day", "day"),)
    client: str
    symbol: str
    cash: int = big()
    physical: int = big()
    defaulted: int = big()
    fraction: str | None  # the part of one more contract that was settled in cash


imports = table_of(Import)
arrivals = table_of(Arrival)
contracts = table_of(ContractVersion)
underlyings = table_of(Underlying)
adjustments = table_of(Adjustment)
prices = table_of(Price)
best_quotes = table_of(BestQuote)
reported_balances = table_of(ReportedBalance)
reported_positions = table_of(ReportedPosition)
assertions = table_of(Assertion)
trades = table_of(Trade)
cash = table_of(Cash)
position_entries = table_of(PositionEntry)
covers = table_of(Cover)
holdings = table_of(Holding)
results = table_of(Result)
