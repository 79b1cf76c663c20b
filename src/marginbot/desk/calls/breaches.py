"""Finding what a client has done since the last close that the account did not allow.

Nobody may withdraw more than can be withdrawn, and an account at risk or in call may only reduce
its positions. Where the order of events is not known, it is taken in the client's favour.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from itertools import groupby

from sqlalchemy import func, select

from marginbot.core.account import Status
from marginbot.core.covers import Pair
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.core.settlement import Settlement, settle
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.changes import changed_clients, last_seen, note_seen
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.accounts.period import CORRECTION, Pending, Period, Trade
from marginbot.desk.book import INSTANT, Book, ClosedDay
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.expiry.withdrawable import Withdrawable

_CHECK = "breaches-checked"
_BREACHES = register.of_kind(DoubtKind.EXCESS_WITHDRAWAL, DoubtKind.REDUCE_ONLY)
_MAY_ONLY_REDUCE = (Status.AT_RISK, Status.MARGIN_CALL)


@dataclass(slots=True)
class _Moment:
    """What happened to one account at one instant. Rows with no time are at the day's start."""

    cash_rials: int = 0  # all but the withdrawals
    withdrawn_rials: int = 0
    trades: list[Trade] = field(default_factory=list)
    covers: list[tuple[Pair, int]] = field(default_factory=list)
    changes: list[tuple[str, int]] = field(default_factory=list)
    expiry_cash: list[Pending] = field(default_factory=list)


_Timeline = dict[datetime, _Moment]


def check_breaches(book: Book) -> None:
    """Raise a doubt for each breach since the last close, and alert the desk to the new ones."""
    last = book.last_close
    if last is None:
        return
    changed = changed_clients(book, last_seen(book, _CHECK))
    note_seen(book, _CHECK)
    if changed is not None and not changed:
        return
    # A close ends the breaches before it, and there may be thousands.
    register.settle_all(book, _BREACHES & (tables.doubts.c.raised_at < last.cutoff))
    known = register.live_findings(book, _BREACHES)
    kept = [each for each in known if changed is not None and each.client not in changed]
    found = list(_breaches(book, last, changed))
    register.sync(book, _BREACHES, [*kept, *found])
    told = {(each.day, each.client, each.symbol): each.ours or 0 for each in known}
    if lines := [
        _line(each)
        for each in found
        if (each.ours or 0) > told.get((each.day, each.client, each.symbol), 0)
    ]:
        alert_desk(book, Message("doubt-breaches", lines=first_lines(lines)))


def _line(breach: Finding) -> Message:
    if breach.symbol:
        return Message(
            "doubt-opened", client=breach.client, symbol=breach.symbol, quantity=breach.ours
        )
    return Message("doubt-withdrew", client=breach.client, amount=breach.ours, most=breach.theirs)


def _breaches(book: Book, last: ClosedDay, among: set[str] | None) -> Iterator[Finding]:
    """Rows later than the next trading day wait for its close, whose prices they are judged at."""
    until = max(last.cutoff, min(book.now, at(book.calendar.shift(last.day, 1), time.max)))
    market, (withdrawing, trading) = market_now(book), _active_clients(book, last, until)
    clients = withdrawing | trading if among is None else (withdrawing | trading) & among
    suspects = [
        settled
        for settled in ledger.accounts_now(book, sorted(clients), until)
        if settled.client in withdrawing
        or (settled.statement and settled.statement.status in _MAY_ONLY_REDUCE)
        or settled.judge(market).status in _MAY_ONLY_REDUCE
    ]
    if not suspects:
        return
    limits = Withdrawable(book, [settled.client for settled in suspects])
    for some in chunks(suspects):
        timelines = _timelines(book, last, until, [settled.client for settled in some])
        for settled in some:
            timeline = timelines[settled.client]
            _add_snapshots(book, timeline, settled, market)
            yield from _Walk(settled, timeline, market, limits).breaches()


def _active_clients(book: Book, last: ClosedDay, until: datetime) -> tuple[set[str], set[str]]:
    """Return the clients whose cash has fallen, and those who may have traded while at risk."""
    c, a, s = tables.cash.c, tables.assertions.c, tables.statements.c
    paid_out = c.day >= last.day, c.at.between(last.cutoff, until), c.amount < 0
    withdrawing = set(book.db.values(select(c.client).where(*paid_out).distinct()))
    trading = _traders_to_check(book, last, until)
    if book.policy.runs_from_snapshots:
        same = (s.close_id == last.id) & (s.client == a.client)
        shown = select(a.client).join(tables.statements, same)
        shown = shown.where(a.day >= last.day, a.at.between(last.cutoff, until), ~a.is_closing)
        withdrawing.update(book.db.values(shown.where(a.balance < s.balance)))
        trading.update(book.db.values(shown.where(a.positions != s.positions)))
    return withdrawing, trading


def _traders_to_check(book: Book, last: ClosedDay, until: datetime) -> set[str]:
    """An account that closed normal is still so at its first trade, unless something came first."""
    t, s = tables.trades.c, tables.statements.c
    traded = t.day >= last.day, t.at.between(last.cutoff, until)
    query = select(t.client, func.min(t.at) < func.max(t.at)).where(*traded).group_by(t.client)
    traders = book.db.rows(query)
    if not traders:
        return set()
    not_normal = select(s.client).where(s.close_id == last.id, s.status != Status.NORMAL)
    doubtful = set(book.db.values(not_normal))
    for facts in (tables.position_entries, tables.covers, tables.assertions):
        since = facts.c.day >= last.day, facts.c.at >= last.cutoff
        doubtful.update(book.db.values(select(facts.c.client).where(*since).distinct()))
    return {client for client, has_more in traders if has_more or client in doubtful}


def _timelines(
    book: Book, last: ClosedDay, until: datetime, clients: Sequence[str]
) -> dict[str, _Timeline]:
    period = Period(book, last, until + INSTANT, lambda table: table.c.client.in_(clients))
    found: dict[str, _Timeline] = defaultdict(lambda: defaultdict(_Moment))
    c, t, v, e = tables.cash.c, tables.trades.c, tables.covers.c, tables.position_entries.c
    for client, instant, cash_id, rials, kind, settles in period.read(
        tables.cash, c.at, c.id, c.amount, c.kind, c.settles
    ):
        moment = found[client][instant]
        if settles:
            moment.expiry_cash.append(Pending(cash_id, instant, rials))
        if rials < 0 and not settles and kind != CORRECTION:
            moment.withdrawn_rials -= rials
        else:
            moment.cash_rials += rials
    for client, instant, *trade in period.read(
        tables.trades, t.at, t.symbol, t.quantity, t.price, t.fee
    ):
        found[client][instant].trades.append(Trade(*trade))
    for client, instant, short, other, count in period.read(
        tables.covers, v.at, v.symbol, v.other, v.quantity
    ):
        found[client][instant].covers.append(((short, other), count))
    for client, instant, symbol, quantity in period.read(
        tables.position_entries, e.at, e.symbol, e.quantity
    ):
        found[client][instant].changes.append((symbol, quantity))
    return found


def _add_snapshots(
    book: Book, timeline: _Timeline, settled: SettledAccount, market: Market
) -> None:
    """Add what only snapshots show, as rows with no time.

    Changed positions count as trades at the last close's prices. A fall in the balance counts as a
    withdrawal only if no position has changed, and it is more than closing them all would cost.
    """
    shown = settled.unexplained
    days = [r.snapshot.day for r in shown.rests if r.rials or r.contracts] if shown else []
    if not (shown and days):
        return
    rows = sum(moment.cash_rials - moment.withdrawn_rials for moment in timeline.values())
    rials, moment = settled.settlement.cash_rials - rows, timeline[at(max(days))]
    # An adopted figure corrects the book. A closing balance, which may hold a payment, is not
    # read before its close.
    if not book.policy.runs_from_snapshots or any(r.snapshot.is_closing for r in shown.rests):
        moment.cash_rials += rials
        moment.changes += shown.contracts.items()
        return

    def at_last_close(symbol: str, quantity: int) -> Trade:
        return Trade(symbol, quantity, market[symbol].price or 0, None)

    trades = [at_last_close(symbol, quantity) for symbol, quantity in shown.contracts.items()]
    moment.trades += trades
    if any(rest.snapshot.balance is not None for rest in shown.rests):
        implied = settle(settled.before, market, trades)
        rials -= implied.premium_rials - implied.fee_rials
    closing = [at_last_close(symbol, -n) for symbol, n in settled.account.positions.items()]
    has_traded = any(each.trades for each in timeline.values())
    if not has_traded and -rials > settle(settled.account, market, closing).fee_rials:
        moment.withdrawn_rials -= rials
    else:
        moment.cash_rials += rials


class _Walk:
    """Takes one account from the last close through its timeline."""

    def __init__(
        self, settled: SettledAccount, timeline: _Timeline, market: Market, limits: Withdrawable
    ) -> None:
        self._settled, self._timeline = settled, timeline
        self._market, self._limits = market, limits
        self._account, self._gain_rials = settled.before, 0
        self._declared: list[tuple[Pair, int]] = []
        self._expiry_cash = [
            *settled.pending,
            *(each for moment in timeline.values() for each in moment.expiry_cash),
        ]

    def breaches(self) -> Iterator[Finding]:
        for day, instants in groupby(sorted(self._timeline), local_day):
            yield from self._breaches_on(day, list(instants))

    def _breaches_on(self, day: date, instants: list[datetime]) -> Iterator[Finding]:
        """A row with no time is a breach only if it would be one at every moment of its day."""
        opened: Counter[str] = Counter()
        withdrawn = allowed = 0
        untimed_rials, untimed_trades, most_of_day, could_open = 0, list[Trade](), 0, False
        for instant in instants:
            moment = self._timeline[instant]
            rials, opening = moment.withdrawn_rials, self._apply_harmless(moment)
            most, may_open = self._rights(instant)
            most_of_day, could_open = max(most_of_day, most), could_open or may_open
            if instant == at(day):
                untimed_rials, untimed_trades = rials, opening
                continue
            if rials > most:
                withdrawn, allowed = withdrawn + rials, allowed + most
            self._apply(cash_rials=-rials)
            opened.update(self._open(opening, may_open))
        if untimed_rials > most_of_day:
            withdrawn, allowed = withdrawn + untimed_rials, allowed + most_of_day
        self._apply(cash_rials=-untimed_rials)
        opened.update(self._open(untimed_trades, could_open))

        client = self._settled.client
        breach = Finding(DoubtKind.EXCESS_WITHDRAWAL, day, client, holds_orders=False)
        if withdrawn:
            yield breach._replace(ours=withdrawn, theirs=allowed)
        for symbol, quantity in sorted((+opened).items()):
            yield breach._replace(kind=DoubtKind.REDUCE_ONLY, symbol=symbol, ours=quantity)

    def _apply_harmless(self, moment: _Moment) -> list[Trade]:
        """Apply all but the withdrawals and what opens a position, and return the latter."""
        self._apply(cash_rials=moment.cash_rials, changes=moment.changes)
        opening = []
        for trade in moment.trades:
            if closing := self._closing_part(trade):
                self._apply([trade._replace(quantity=closing)])
            if rest := trade.quantity - closing:
                fee = 0 if closing and trade.fee is not None else trade.fee
                opening.append(trade._replace(quantity=rest, fee=fee))
        self._declared += moment.covers
        self._apply()
        return opening

    def _open(self, trades: Sequence[Trade], is_allowed: bool) -> Counter[str]:
        """Apply the trades, and count the contracts that they open unless that is allowed."""
        opened: Counter[str] = Counter()
        for trade in trades:
            if not is_allowed:
                opened[trade.symbol] += abs(trade.quantity - self._closing_part(trade))
            self._apply([trade])
        return opened

    def _closing_part(self, trade: Trade) -> int:
        held = self._account.positions.get(trade.symbol, 0)
        return min(trade.quantity, -held, key=abs) if held * trade.quantity < 0 else 0

    def _apply(
        self,
        trades: Sequence[Trade] = (),
        cash_rials: int = 0,
        changes: Sequence[tuple[str, int]] = (),
    ) -> None:
        """A cover may be declared before its legs are traded, so each step declares it again."""
        done = settle(self._account, self._market, trades, cash_rials, changes, self._declared)
        self._account = done.account
        self._gain_rials += done.gain_rials

    def _rights(self, instant: datetime) -> tuple[int, bool]:
        """Return what could be withdrawn at this point, and whether a position could be opened."""
        then = self._settled._replace(
            settlement=Settlement(self._account, self._gain_rials, 0, 0, 0),
            pending=[each for each in self._expiry_cash if each.due_at > instant],
        )
        margin = then.judge(self._market)
        return self._limits.rials(then, margin, instant), margin.status not in _MAY_ONLY_REDUCE
