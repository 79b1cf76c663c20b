"""What the desk worked out and decided. States are stored as text, so adding one needs no DDL."""

from datetime import date, datetime

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from marginbot.core.account import Status
from marginbot.core.calls import CallState
from marginbot.core.expiry import Method
from marginbot.db.tables.columns import big, key, named, table_of, where_set
from marginbot.db.tables.doubt_kinds import DoubtKind


class Close(SQLModel, table=True):
    """A closed day. Restating it adds another and marks this one superseded."""

    id: int = key()
    day: date = Field(index=True)
    cutoff: datetime  # it holds what happened before this instant
    closed_at: datetime
    superseded: bool
    totals: str
    held: str
    market: str


class Statement(SQLModel, table=True):
    """An account at a close. Positions are one JSON value, as a close reads them all at once."""

    __table_args__ = {"sqlite_with_rowid": False}
    close_id: int = big(primary_key=True, foreign_key="close.id")
    client: str = Field(primary_key=True)
    balance: int = big()
    required: int = big()
    minimum: int = big()
    status: Status = named(Status)
    gain: int = big()
    premium: int = big()
    fees: int = big()
    cash: int = big()
    positions: str
    covers: str | None
    pending: int | None = big()  # what results had fixed and was unpaid; the status counts it


class ExtraMargin(SQLModel, table=True):
    """From that day's close the client must hold so many percent more than the exchange asks."""

    __tablename__ = "extra_margin"
    id: int = key()
    client: str
    day: date
    percent: int = big()


class Doubt(SQLModel, table=True):
    """A reason to distrust a figure. It is open until it settles or a person dismisses it.

    It concerns its client, or its `clients`, or whoever holds its symbol, or else the whole book.
    """

    __table_args__ = (Index("ix_doubt_settled_at", "settled_at", "kind"),)
    id: int = key()
    kind: DoubtKind = named(DoubtKind)
    day: date | None
    client: str | None
    clients: str | None  # JSON
    symbol: str | None
    file: str | None
    ours: int | None = big()
    theirs: int | None = big()
    detail: str | None  # JSON: messages that give the cause
    holds_orders: bool
    raised_at: datetime
    settled_at: datetime | None
    dismissed_at: datetime | None
    dismissed_by: str | None
    note: str | None


class RefusedFile(SQLModel, table=True):
    """The file behind a doubt. It is kept until that doubt settles, to compare and to try again."""

    __tablename__ = "refused_file"
    id: int = key()
    doubt_id: int = big(foreign_key="doubt.id")
    name: str
    content: bytes  # compressed
    kind: str | None
    given_day: date | None
    guessed_day: date | None
    first_day: date
    last_day: date
    faulty_rows: str  # JSON
    may_retry: bool  # an unknown client or contract was among its faults


class Booking(SQLModel, table=True):
    """By that day's close, a snapshot had shown this typed deposit or this cash of an expiry."""

    id: int = key()
    cash_id: int = big(foreign_key="cash.id")
    day: date


class MarginCall(SQLModel, table=True):
    __tablename__ = "margin_call"
    __table_args__ = (
        # The later columns let the board count a day's calls without reading the table.
        Index(
            "ix_margin_call_day",
            *("day", "client", "state", "shortfall", "deadline"),
            *("paused_until", "delivered_at", "session_ends"),
        ),
        where_set("margin_call", "review_at"),
    )
    id: int = key()
    client: str
    day: date
    state: CallState = named(CallState)
    called_for: int = big()
    shortfall: int = big()  # as last reviewed
    deadline: datetime
    is_repeat: bool
    reminders: int
    review_at: datetime | None
    delivered_at: datetime | None
    acknowledged_at: datetime | None
    session_ends: str | None  # set if the client's contracts have hours of their own
    paused_until: datetime | None
    holds: str | None  # why its plan needs a person, as last reviewed


class LiquidationOrder(SQLModel, table=True):
    __tablename__ = "liquidation_order"
    __table_args__ = (
        # It holds all that the board sums by symbol, in that order.
        Index(
            "ix_liquidation_order_symbol",
            *("symbol", "side", "call_id", "client", "quantity", "filled", "withdrawn"),
            *("price_limit", "released_at", "entered_at"),
        ),
    )
    id: int = key()
    uid: str = Field(unique=True)
    call_id: int = big(foreign_key="margin_call.id", index=True)
    client: str
    symbol: str
    side: str
    quantity: int = big()
    filled: int = big()
    withdrawn: int = big()
    unposted: int = big()  # filled by hand before its release, so never sent to the order system
    seen_import: int = big()  # the last import before it was issued
    after: str
    issued_at: datetime
    released_at: datetime | None
    released_by: str | None  # none if it was released automatically
    planned_price: int | None = big()
    price_limit: int | None = big()
    entered_at: datetime | None  # a dealer entered it by hand
    withdrawn_at: datetime | None  # when some of it was last withdrawn
    stalled_at: datetime | None  # when it was found to have stood unfilled for too long


class Instruction(SQLModel, table=True):
    """The placing or withdrawing of an order, on its way to `orders/` and the order system."""

    __table_args__ = (where_set("instruction", "unfiled"), where_set("instruction", "due_at"))
    id: int = key()
    order_id: int = big(foreign_key="liquidation_order.id", index=True)
    client: str
    body: str
    holds: str | None  # why the order could not go by itself when it was issued
    unfiled: str | None  # the name of the file that it has yet to be written to
    due_at: datetime | None
    expires_at: datetime | None
    tries: int
    posted_at: datetime | None


class Choice(SQLModel, table=True):
    """An expiry request. Its id is the receipt's number."""

    __table_args__ = (Index("ix_choice_expiry", "expiry", "client"),)
    id: int = key()
    client: str
    symbol: str
    expiry: date
    is_long: bool
    method: Method = named(Method)
    quantity: int | None = big()  # none is the maximum
    out_of_the_money: bool
    fraction: bool
    standing_method: Method = named(Method)  # what the client was last told that it comes to
    standing: int = big()
    at: datetime
    actor: str
    ended_at: datetime | None


class CalendarDay(SQLModel, table=True):
    """The latest row for a day stands. With no hours the day is closed.

    A day that `is_holiday` is an official holiday, and not a closure at short notice.
    """

    __tablename__ = "calendar_day"
    id: int = key()
    day: date
    opens: str | None
    ends: str | None
    is_holiday: bool | None = None


class CompensatoryMarket(SQLModel, table=True):
    """The desk has ordered what remained after that day's session."""

    __tablename__ = "compensatory_market"
    id: int = key()
    day: date
    ends_at: datetime


class ClearingList(SQLModel, table=True):
    """A day's list of requests for the clearing house. Sending it freezes that day's choices."""

    __tablename__ = "clearing_list"
    id: int = key()
    day: date = Field(unique=True)
    digest: str | None  # of the list that was last written
    sent_at: datetime | None
    sheets: str | None  # JSON: its rows as they were sent


class Checkpoint(SQLModel, table=True):
    """A job's own note of its progress: that it has run, or when it is next due."""

    # Every release recognises a book by this table's name.
    __tablename__ = "mark"
    name: str = Field(primary_key=True)
    value: str


class TrailEntry(SQLModel, table=True):
    """Each hash covers its entry and the hash before it."""

    __tablename__ = "trail"
    id: int = key()
    at: datetime
    actor: str
    action: str
    client: str | None = Field(index=True)
    detail: str
    hash: str


closes = table_of(Close)
statements = table_of(Statement)
extra_margins = table_of(ExtraMargin)
compensatory_markets = table_of(CompensatoryMarket)
doubts = table_of(Doubt)
refused_files = table_of(RefusedFile)
bookings = table_of(Booking)
calls = table_of(MarginCall)
orders = table_of(LiquidationOrder)
instructions = table_of(Instruction)
choices = table_of(Choice)
calendar_days = table_of(CalendarDay)
clearing_lists = table_of(ClearingList)
checkpoints = table_of(Checkpoint)
trail = table_of(TrailEntry)
