"""What must be added to an account to reach the back office's snapshots of it.

A snapshot asserts a balance or positions at an instant, and movements explain how they came about.
What the movements leave over is the unexplained rest. It is worked out and never stored, so it
shrinks by itself as the missing rows arrive. Nothing here reads the book.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple, TypeVar

from marginbot.core.account import Account
from marginbot.core.jalali import at
from marginbot.core.market import Market
from marginbot.core.settlement import settle

# Fees aside, a snapshot shows a payment to the rial. Within this share of it, it is taken as shown.
_TOLERANCE_PERCENT = 2
# The two snapshots of one export may be stamped or imported a little apart.
ONE_EXPORT = timedelta(minutes=2)


class Snapshot(NamedTuple):
    """One client's figures. Those that are `None` are not asserted.

    A closing snapshot holds its day's settlement. Any other is at the last close's prices.
    """

    import_id: int
    day: date
    at: datetime
    is_closing: bool
    balance: int | None
    positions: Mapping[str, int] | None


class TimedTrade(NamedTuple):
    import_id: int
    at: datetime
    symbol: str
    quantity: int
    price: int
    fee: int | None


class TimedCash(NamedTuple):
    id: int
    import_id: int
    at: datetime
    amount: int


class TimedEntry(NamedTuple):
    at: datetime
    symbol: str
    quantity: int
    settles: date | None


class Floating(NamedTuple):
    """Cash that the back office may book at another time than we do.

    A typed deposit counts with us first. An expiry's cash may count with them first. A snapshot
    from `since` and before `until` can show either way, and its own figure tells which.
    """

    cash_ids: tuple[int, ...]
    amount: int
    is_typed: bool
    since: datetime
    until: datetime
    lapses_at: datetime | None = None  # from then a snapshot that lacks a typed deposit is right


@dataclass(slots=True)
class Activity:
    """All that is known of one account since its last statement."""

    trades: list[TimedTrade] = field(default_factory=list)
    cash: list[TimedCash] = field(default_factory=list)
    entries: list[TimedEntry] = field(default_factory=list)
    floating: list[Floating] = field(default_factory=list)
    # Contracts that each day's expiry results settle, by day and symbol.
    settled: dict[tuple[date, str], int] = field(default_factory=dict)
    # By a snapshot's import: the files that came later, and were taken while it stood refused.
    overtaken_by: Mapping[int, set[int]] = field(default_factory=dict)


class Rest(NamedTuple):
    """What one snapshot added to the balance, or to the positions."""

    snapshot: Snapshot
    rials: int
    contracts: Mapping[str, int]
    early_rials: int = 0  # of `rials`, an expiry's cash that the back office has booked already
    traded_rials: int = 0  # the day's gain on futures trades, which it may not have booked yet


@dataclass(slots=True)
class Unexplained:
    rests: list[Rest] = field(default_factory=list)
    booked: list[int] = field(default_factory=list)  # the floating cash that a snapshot has shown
    early: set[int] = field(default_factory=set)  # of that, the expiry cash that it showed early
    is_guessed: bool = False  # a snapshot neither clearly held some cash nor clearly lacked it
    is_contradicted: bool = False  # a snapshot undid a movement that a file had brought

    @property
    def rials(self) -> int:
        return sum(rest.rials for rest in self.rests)

    @property
    def contracts(self) -> dict[str, int]:
        total: Counter[str] = Counter()
        for rest in self.rests:
            total.update(rest.contracts)
        return {symbol: quantity for symbol, quantity in total.items() if quantity}


Row = TypeVar("Row", TimedTrade, TimedCash)


def explain(
    account: Account,
    market: Market,
    activity: Activity,
    snapshots: Iterable[Snapshot],
    last_day_of: Callable[[str], date],
) -> Unexplained:
    """Return what the snapshots add to an account that starts the period as `account`.

    Positions come first, since a future that is added has its part in the day's settlement.
    """
    found = Unexplained()
    in_order = sorted(snapshots, key=lambda snapshot: snapshot.at)
    for snapshot in in_order:
        if snapshot.positions is not None:
            _assert_positions(found, account, market, activity, snapshot, last_day_of)
    for snapshot in in_order:
        if snapshot.balance is not None:
            _assert_balance(found, account, market, activity, snapshot)
    return found


def _assert_positions(
    found: Unexplained,
    account: Account,
    market: Market,
    activity: Activity,
    snapshot: Snapshot,
    last_day_of: Callable[[str], date],
) -> None:
    trades, undecided = _split(activity.trades, snapshot, activity)
    gap = Counter(snapshot.positions)
    gap.subtract(account.positions)
    gap.subtract(found.contracts)
    for trade in trades:
        gap[trade.symbol] -= trade.quantity
    for entry in _entries(activity, snapshot):
        gap[entry.symbol] -= entry.quantity
    for symbol in {trade.symbol for trade in undecided}:
        quantities = [trade.quantity for trade in undecided if trade.symbol == symbol]
        # No trade comes after the session, and so none after a closing snapshot.
        gap[symbol] -= sum(quantities) if snapshot.is_closing else _within(quantities, gap[symbol])
    contracts = {}
    ended_that_day = {e.symbol for e in _entries(activity, snapshot) if e.settles == snapshot.day}
    for symbol, change in gap.items():
        if change and symbol in market:
            theirs = (snapshot.positions or {}).get(symbol, 0)
            settled = activity.settled.get((snapshot.day, symbol), 0)
            has_expired = last_day_of(symbol) < snapshot.day or symbol in ended_that_day
            if change := _beyond_expiry(change, theirs, settled, has_expired):
                contracts[symbol] = change
    found.is_contradicted |= any(
        _explains(-trade.quantity, contracts.get(trade.symbol, 0)) for trade in trades
    )
    found.rests.append(Rest(snapshot, 0, contracts))


def _beyond_expiry(change: int, theirs: int, settled: int, has_expired: bool) -> int:
    """Return the part of a change in a position that its expiry does not account for.

    The back office may have taken out what the day's results settle, which we post after the close.
    It may also still list a contract that has expired, which must not come back.
    """
    ours = theirs - change
    if abs(theirs) > abs(ours):
        return 0 if has_expired else change
    return max(0, abs(change) - settled) * (1 if change > 0 else -1)


def _assert_balance(
    found: Unexplained, account: Account, market: Market, activity: Activity, snapshot: Snapshot
) -> None:
    trades, untimed_trades = _split(activity.trades, snapshot, activity)
    cash, undecided = _split(
        [r for r in activity.cash if r.id not in found.early], snapshot, activity
    )
    entries = [(entry.symbol, entry.quantity) for entry in _entries(activity, snapshot)]
    ours = settle(
        account,
        market,
        [(t.symbol, t.quantity, t.price, t.fee) for t in (*trades, *untimed_trades)],
        sum(row.amount for row in cash) + found.rials,
        [*entries, *found.contracts.items()],
    )
    unsettled = 0
    if not snapshot.is_closing:
        held = ours.account.positions
        unsettled = sum(quantity * market[symbol].change_rials for symbol, quantity in held.items())
    gap = (snapshot.balance or 0) - (ours.account.balance_rials - unsettled)
    gap -= _within([row.amount for row in undecided], gap)
    found.is_guessed |= bool(undecided and gap < 0)
    premiums = _premiums(found, market, snapshot) if activity.floating else 0
    gap, early = _place_floating(found, activity, snapshot, gap - premiums)
    found.is_contradicted |= gap < 0 and any(_explains(-row.amount, gap) for row in cash)
    traded = 0 if snapshot.is_closing else ours.gain_rials - unsettled
    found.rests.append(Rest(snapshot, gap + premiums + early, {}, early, traded))


def _premiums(found: Unexplained, market: Market, snapshot: Snapshot) -> int:
    """Estimate what the options traded since the last balance brought in, at the last close.

    Without it, a premium could pass for a deposit of the same size, or hide one.
    """
    earlier = [rest.snapshot.at for rest in found.rests if rest.snapshot.balance is not None]
    return -sum(
        change * quote.value_rials
        for rest in found.rests
        if rest.snapshot.at - ONE_EXPORT <= snapshot.at
        if all(instant < rest.snapshot.at - ONE_EXPORT for instant in earlier)
        for symbol, change in rest.contracts.items()
        if not (quote := market[symbol]).contract.is_future
        if quote.contract.expiry >= rest.snapshot.day
    )


def _place_floating(
    found: Unexplained, activity: Activity, snapshot: Snapshot, gap: int
) -> tuple[int, int]:
    """Return the gap that floating cash leaves, and the expiry cash that was booked early."""
    early, smallest = 0, None
    for item in activity.floating:
        if item.cash_ids[0] in found.booked or not item.since <= snapshot.at < item.until:
            continue
        # A typed deposit that they lack leaves a gap, and so does expiry cash that they have.
        offset = -item.amount if item.is_typed else item.amount
        leaves_gap = _explains(offset, gap)
        if item.lapses_at and item.lapses_at <= snapshot.at:
            found.booked += () if leaves_gap else item.cash_ids
            continue
        is_unclear = found.is_guessed or 100 * abs(gap - offset) > _TOLERANCE_PERCENT * abs(offset)
        # A close that counted a typed deposit twice would hide a call, and free money not there.
        leaves_gap &= not (item.is_typed and snapshot.is_closing and is_unclear)
        gap -= offset * leaves_gap
        if leaves_gap != item.is_typed:
            found.booked += item.cash_ids
        if leaves_gap and not item.is_typed:
            found.early.update(item.cash_ids)
            early += item.amount
        smallest = min(smallest or abs(item.amount), abs(item.amount))
    if smallest and 100 * abs(gap) > _TOLERANCE_PERCENT * smallest:
        found.is_guessed = True
    return gap, early


def _split(
    rows: Sequence[Row], snapshot: Snapshot, activity: Activity
) -> tuple[list[Row], list[Row]]:
    """Return the rows that came before the snapshot, and those that may have.

    A row of its day that has no time and arrived after it could lie on either side of it.
    """
    before, undecided, overtakers = [], [], activity.overtaken_by.get(snapshot.import_id, ())
    is_whole_day = snapshot.at >= at(snapshot.day, time.max)
    for row in rows:
        is_later = row.import_id > snapshot.import_id or row.import_id in overtakers
        if row.at == at(snapshot.day) and not is_whole_day and is_later:
            undecided.append(row)
        elif row.at <= snapshot.at:
            before.append(row)
    return before, undecided


def _entries(activity: Activity, snapshot: Snapshot) -> list[TimedEntry]:
    """The results of the snapshot's own day are allowed for in `_beyond_expiry`."""
    return [
        entry
        for entry in activity.entries
        if entry.at <= snapshot.at and not (snapshot.is_closing and entry.settles == snapshot.day)
    ]


def _within(amounts: Sequence[int], gap: int) -> int:
    """Return how much of the amounts lies before a snapshot, going by the gap that they leave."""
    total = 0
    for amount in amounts:
        total += amount * _explains(amount, gap - total)
    return min(sum(amounts), total, key=lambda part: abs(gap - part))


def _explains(amount: int, gap: int) -> bool:
    return abs(gap - amount) < abs(gap)
