"""What a file holds once it is read. Nothing here has been checked against the book yet.

Symbols and names are `tidy`; client codes are `key_of`. `row` is the number that a spreadsheet
shows for the line.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from enum import Enum, StrEnum, auto
from fractions import Fraction
from typing import Any, NamedTuple

from marginbot.core.contracts import ContractType
from marginbot.core.messages import Message, Refusal
from marginbot.core.pricing import Activity
from marginbot.files.traces import Trace


class Kind(StrEnum):
    """In the order in which the files of one import are taken."""

    CLIENTS = "clients"
    CONTRACTS = "contracts"
    ADJUSTMENTS = "adjustments"
    PRICES = "prices"
    BALANCES = "balances"
    POSITIONS = "positions"
    TRADES = "trades"
    CASH = "cash"
    HOLDINGS = "holdings"
    COVERS = "covers"
    RESULTS = "results"


class ClientRow(NamedTuple):
    row: int
    client: str
    name: str
    phone: str | None  # +989121234567
    is_company: bool | None


class ContractRow(NamedTuple):
    row: int
    symbol: str
    type: ContractType
    underlying: str
    size: int
    strike: int | None
    expiry: date
    rules: str | None = None
    margin_rate: Fraction | None = None
    a: Fraction | None = None
    b: Fraction | None = None
    minimum_ratio: Fraction | None = None
    rounding: int | None = None
    isin: str | None = None
    exchange_id: str | None = None
    session_ends: time | None = None
    is_on_fund: bool | None = None


class PriceRow(NamedTuple):
    row: int
    day: date
    symbol: str
    close: int | None
    bid: int | None = None
    ask: int | None = None
    halted: bool = False
    required_margin: int | None = None
    as_of: datetime | None = None
    last: int | None = None
    bid_size: int | None = None  # 0 says that nobody bids
    ask_size: int | None = None
    activity: Activity | None = None
    is_fund: bool | None = None  # as its ISIN says, if it has one


class BalanceRow(NamedTuple):
    row: int
    day: date
    client: str
    balance: int
    as_of: datetime | None = None


class PositionRow(NamedTuple):
    row: int
    day: date
    client: str
    symbol: str
    quantity: int  # negative is short
    margin: int | None = None  # what the back office blocks for it
    as_of: datetime | None = None


class TradeRow(NamedTuple):
    row: int
    ref: str | None  # the file's id
    at: datetime  # in Tehran; the start of the day if the file gives no time
    client: str
    symbol: str
    quantity: int  # negative is a sale
    price: int
    fee: int | None
    order_ref: str | None = None  # the order that it filled
    value: int | None = None  # as the file gives it, to check the quantity by


class CashRow(NamedTuple):
    row: int
    ref: str | None
    at: datetime
    client: str
    amount: int  # negative is a withdrawal


class CoverRow(NamedTuple):
    row: int
    day: date
    client: str
    symbol: str
    quantity: int  # 0 ends the cover
    cover: str  # `SHARES` or the other leg's symbol


class HoldingRow(NamedTuple):
    row: int
    day: date
    client: str
    symbol: str
    shares: int
    blocked: int


class AdjustmentRow(NamedTuple):
    row: int
    day: date
    symbol: str
    dividend: int | None
    ratio: Fraction | None
    strike: int | None
    size: int | None
    price: int | None


class ResultRow(NamedTuple):
    row: int
    day: date
    client: str
    symbol: str
    cash: int
    physical: int
    defaulted: int  # negative: the other side defaulted
    fraction: Fraction | None = None  # the part of one more contract that was settled in cash


class Suspicion(NamedTuple):
    """A reason to think that a file was misread. `heading` is the column that is not understood."""

    cause: Message
    clients: frozenset[str] | None = None  # none is every client in the file
    heading: str | None = None


class Origin(Enum):
    """What a table is, where it is not a file of its own kind."""

    LEDGER = auto()  # the trades in a whole brokerage's ledger
    CLIENT_LEDGER = auto()  # the trades in one client's, which says nothing of the others
    POSITIONS = auto()  # the covers in a positions file
    REPORT = auto()  # the results of one method of settlement


class StatedTerms(NamedTuple):
    """What a table says of a contract beside its symbol."""

    isin: str | None
    size: int | None
    strike: int | None


@dataclass(frozen=True, slots=True)
class Table:
    """One of the broker's files. `rows` are all of its kind's row type, and may be none."""

    name: str
    digest: str  # SHA-256 of the file
    kind: Kind
    rows: Sequence[Any]
    day: date | None  # given or guessed: with no rows, the day on which nothing happened
    notes: Sequence[Message] = ()  # what was passed over, and how doubtful things were read
    suspicions: Sequence[Suspicion] = ()
    terms: Mapping[str, StatedTerms] = field(default_factory=dict)  # by symbol
    cancelled: Sequence[Any] = ()  # rows that the file says do not count
    is_in_shares: bool | None = None  # whether its quantities are, if it or the broker says
    origin: Origin | None = None


class FaultyTable(Refusal):
    """A table with rows that cannot be read. It keeps what can be told of the file all the same.

    `clients` are those of the faulty rows, with `None` for one that cannot be read either.
    """

    kind: Kind
    readable: Sequence[Any]
    clients: Sequence[str | None]
    days: Collection[date]  # of the faulty rows, where that can be read
    traces: Sequence[Trace]  # of the faulty rows

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process needs only the reasons, and the rows may be millions."""
        return Refusal, self.reasons


class NamedTerms(NamedTuple):
    """A strike read from a contract's name, in a feed that gives no size."""

    symbol: str
    strike: int


class Coefficients(NamedTuple):
    """The exchange's margin coefficients for one contract, which it names by id alone."""

    isin: str
    exchange_id: str
    size: int
    strike: int
    expiry: date
    a: Fraction
    b: Fraction
    rounding: int


class Unread(NamedTuple):
    """A feed's row that could not be understood. `symbol` is empty if even that was lost."""

    row: int
    symbol: str
    reason: Message


@dataclass(frozen=True, slots=True)
class Feed:
    """One of the exchange's files. `day` is `None` only if it holds no prices."""

    name: str
    digest: str
    day: date | None
    prices: Sequence[PriceRow] = ()
    contracts: Sequence[ContractRow] = ()
    named_terms: Sequence[NamedTerms] = ()
    coefficients: Sequence[Coefficients] = ()
    unread: Sequence[Unread] = ()
    as_of: datetime | None = None  # when the snapshot was taken, if it says
    before_open: bool = False  # nothing in it has traded, so its closes are the day before's


def fault(file: str, row: int, column: str, problem: Message) -> Message:
    return Message("error-in-cell", file=file, row=str(row), column=column, problem=problem)


def same_but_for_row(first: Any, second: Any) -> bool:
    """Return whether two rows of a file say the same."""
    return bool(first == second._replace(row=first.row))
