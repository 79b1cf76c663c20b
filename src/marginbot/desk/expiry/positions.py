"""The positions that are about to expire, and what will become of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import delivery, expiry
from marginbot.core.account import Account, Judgement
from marginbot.core.after_expiry import AfterExpiry, Expiring, after_expiry
from marginbot.core.covers import SHARES
from marginbot.core.delivery import Needs
from marginbot.core.expiry import Method, Part, Request, Stage, Window
from marginbot.core.market import Market, Quote
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import Choice
from marginbot.desk.accounts.holdings import Shares, holdings_of
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.expiry.postings import NO_MORE_RESULTS, RESULTS, PositionKey

# No request window is longer than this, even across Nowruz.
_HORIZON = timedelta(days=60)


class Outcome(NamedTuple):
    """How some contracts will be settled: by a choice, or by default if there is none."""

    part: Part
    needs: Needs
    choice: Choice | None


class HolderAccount(NamedTuple):
    """The account that holds a position. Its balance counts what is pending.

    `market` has the client's own quotes of what is held, and `expiring` every expiring position.
    """

    account: Account
    pending_rials: int
    market: Market
    expiring: dict[str, Expiring]


@dataclass(frozen=True)
class ExpiringPosition:
    """One client's position in a contract whose request window has opened."""

    client: str
    quote: Quote
    quantity: int  # negative if short
    windows: dict[Stage, Window]
    open_stages: tuple[Stage, ...]
    chosen: list[Outcome]
    awaiting_cash: int  # offered in a cash stage that is over, and whose result has not come
    judgement: Judgement
    free_shares: int | None  # none if no holdings file names the client
    other_needs: Needs  # of the client's other expiring positions, shares of this underlying only
    holder: HolderAccount

    @property
    def symbol(self) -> str:
        return self.quote.contract.symbol

    @property
    def key(self) -> PositionKey:
        return PositionKey(self.client, self.symbol)

    @property
    def is_long(self) -> bool:
        return self.quantity > 0

    @property
    def choices(self) -> list[Choice]:
        return [outcome.choice for outcome in self.chosen if outcome.choice]

    def outcome(self, part: Part, choice: Choice | None = None) -> Outcome:
        return Outcome(part, delivery.needs(self.quote, self.is_long, part), choice)

    def stage_of(self, method: str) -> Stage:
        return expiry.stage_of(self.quote.contract, Method(method))

    @cached_property
    def default(self) -> Outcome | None:
        parts = [outcome.part for outcome in self.chosen]
        # With both stages on one day, there is no later chance for cash that goes unmatched.
        if len({window.day for window in self.windows.values()}) < len(self.windows):
            parts = [part for part in parts if part.method is not Method.CASH]
        silent = abs(self.quantity) - sum(part.quantity for part in parts)
        part = Part(expiry.silence(self.quote, self.is_long), silent)
        return self.outcome(part) if silent > 0 else None

    @property
    def outcomes(self) -> list[Outcome]:
        live = [outcome for outcome in self.chosen if outcome.part.quantity]
        return [*live, self.default] if self.default else live

    @property
    def at_stake_rials(self) -> int:
        """Return what a long in the money loses by making no request."""
        if self.default is None or self.default.part.method is not Method.LAPSE:
            return 0
        distance = max(0, expiry.moneyness(self.quote) or 0)
        return distance * self.quote.contract.size * self.default.part.quantity

    @cached_property
    def needs(self) -> Needs:
        return delivery.total_needs(self.quote, self.quantity, [o.part for o in self.outcomes])

    @property
    def lacking_cash_rials(self) -> int:
        """Return the cash lacking for all the client's expiring positions, if this needs any."""
        needed = self.needs.cash_rials + self.other_needs.cash_rials
        return max(0, needed - self.judgement.balance_rials) if self.needs.cash_rials else 0

    @property
    def lacking_shares(self) -> int:
        needed = self.needs.shares + self.other_needs.shares
        return max(0, needed - (self.free_shares or 0)) if self.needs.shares else 0

    @property
    def expected(self) -> Expiring:
        days = {stage: window.day for stage, window in self.windows.items()}
        parts = [outcome.part for outcome in self.outcomes]
        return Expiring(self.quote, self.quantity, parts, days, self.free_shares)

    @cached_property
    def afterwards(self) -> AfterExpiry:
        """The whole account after all its expiries, with the choices that this position has."""
        expiring = self.holder.expiring | {self.symbol: self.expected}
        return after_expiry(self.holder.account, self.holder.market, list(expiring.values()))

    @property
    def is_worse_afterwards(self) -> bool:
        """Whether the expiries leave the account shorter than it is, or end a short's hedge."""
        is_shorter = self.afterwards.margin.shortfall_rials > self.judgement.shortfall_rials
        return is_shorter or bool(self.afterwards.lost_hedges)


def request_of(choice: Choice) -> Request:
    return Request(Method(choice.method), choice.quantity, choice.out_of_the_money, choice.fraction)


def last_told(choice: Choice) -> Part:
    """Return what the client was last told that the choice amounts to."""
    return Part(Method(choice.standing_method), choice.standing)


def expiring(book: Book) -> dict[str, dict[Stage, Window]]:
    """Return the request windows of each contract whose requests have opened."""
    shared: dict[tuple[date, int], dict[Stage, Window]] = {}
    found = {}
    for symbol, quote in market_now(book).items():
        contract = quote.contract
        if contract.expiry - book.today <= _HORIZON:
            key = contract.expiry, id(contract.rules)
            windows = shared.get(key) or shared.setdefault(
                key, expiry.windows(contract, book.calendar)
            )
            if windows[Stage.FINAL].opens_at <= book.now:
                found[symbol] = windows
    return found


def expiring_positions(book: Book, clients: Sequence[str] | None = None) -> list[ExpiringPosition]:
    return list(_expiring_positions(book, clients))


def _expiring_positions(book: Book, clients: Sequence[str] | None) -> Iterator[ExpiringPosition]:
    windows_of, market = expiring(book), market_now(book)
    if not windows_of:
        return
    accounts = {
        entry.client: entry
        for entry in accounts_now(book, clients)
        if not windows_of.keys().isdisjoint(entry.account.positions)
    }
    stages = _Stages(book, {w.day for windows in windows_of.values() for w in windows.values()})
    choices = active_choices(book, {market[s].contract.expiry for s in windows_of}, clients)
    holdings = holdings_of(book, list(accounts))

    for client, settled in accounts.items():
        account, judgement = settled.with_pending, settled.judge(market)
        own_market = settled.own_market({symbol: market[symbol] for symbol in account.positions})
        holder = HolderAccount(account, settled.pending_rials, own_market, {})
        quotes = [market[s] for s in sorted(account.positions.keys() & windows_of.keys())]
        own = []
        for quote in quotes:
            symbol = quote.contract.symbol
            windows, free = windows_of[symbol], None
            if client in holdings:
                free = _free_shares(holdings[client], account, quotes, quote.contract.underlying)
            silent = ExpiringPosition(
                client,
                quote,
                account.positions[symbol],
                windows,
                stages.open_among(windows),
                chosen=[],
                awaiting_cash=0,
                judgement=judgement,
                free_shares=free,
                other_needs=Needs(),
                holder=holder,
            )
            own.append(stages.with_choices(silent, choices[silent.key]))
        holder.expiring.update({position.symbol: position.expected for position in own})
        yield from _with_other_needs(own)


class _Stages:
    """The progress of these days' stages: which are closed, sent or reported on."""

    def __init__(self, book: Book, days: set[date]) -> None:
        r, a, self._book = tables.results, tables.arrivals, book
        self._closed_through = book.last_close.day if book.last_close else date.min
        self._sent = {day for day in days if is_list_sent(book, day)}
        closed = {day for day in days if day <= self._closed_through}
        named = select(r.c.day, r.c.symbol).where(r.c.day.in_(closed)).distinct()
        self._posted = {(day, symbol) for day, symbol in book.db.rows(named)}
        came = a.c.day.in_(closed), a.c.kind.in_((RESULTS, NO_MORE_RESULTS))
        self._reported = set(book.db.values(select(a.c.day).where(*came)))

    def open_among(self, windows: dict[Stage, Window]) -> tuple[Stage, ...]:
        now = self._book.now
        return tuple(s for s, w in windows.items() if now < w.cutoff and w.day not in self._sent)

    def with_choices(self, position: ExpiringPosition, choices: list[Choice]) -> ExpiringPosition:
        same = position.quote.contract.expiry, position.is_long
        live = [choice for choice in choices if (choice.expiry, choice.is_long) == same]
        if not live:
            return position
        awaiting, cash_stage = 0, position.windows.get(Stage.CASH)
        # What a cash stage did not settle is back in play once that stage is over.
        if cash_stage and self._is_over(cash_stage, position):
            if cash_stage.day not in self._reported:
                awaiting = sum(last_told(c).quantity for c in live if c.method == Method.CASH)
            live = [choice for choice in live if choice.method != Method.CASH]
        parts = expiry.resolve_requests(
            position.quote, position.quantity, [request_of(c) for c in live]
        )
        chosen = [
            position.outcome(self._as_sent(position, choice, part), choice)
            for choice, part in zip(live, parts, strict=True)
        ]
        return replace(position, chosen=chosen, awaiting_cash=awaiting)

    def _is_over(self, cash_stage: Window, position: ExpiringPosition) -> bool:
        """A cash stage is over once its results are posted, or a later final stage has begun."""
        today, final_day = self._book.today, position.windows[Stage.FINAL].day
        has_passed = today > cash_stage.day and today >= final_day
        return has_passed or (cash_stage.day, position.symbol) in self._posted

    def _as_sent(self, position: ExpiringPosition, choice: Choice, part: Part) -> Part:
        """Limit a choice to what was sent to the clearing house.

        A sent choice can only shrink, and prices after its own day's close do not change it.
        """
        day = position.windows[position.stage_of(choice.method)].day
        told = last_told(choice)
        if day < self._closed_through:
            return Part(told.method, min(told.quantity, abs(position.quantity)))
        if day in self._sent:
            method = told.method if told.method is Method.PHYSICAL else part.method
            return Part(method, min(told.quantity, part.quantity))
        return part


def _free_shares(
    holdings: dict[str, Shares], account: Account, quotes: list[Quote], underlying: str
) -> int:
    """Count the deliverable shares, including those frozen to cover an expiring call."""
    shares = holdings.get(key_of(underlying), Shares())
    frozen = sum(
        account.covers.get((quote.contract.symbol, SHARES), 0) * quote.contract.size
        for quote in quotes
        if quote.contract.underlying == underlying
    )
    return max(0, shares.total - max(0, shares.blocked - frozen))


def _with_other_needs(own: list[ExpiringPosition]) -> list[ExpiringPosition]:
    """Give each position the needs of the client's others, which share its cash and shares."""
    if len(own) == 1:
        return own
    cash = sum(position.needs.cash_rials for position in own)
    shares: dict[str, int] = defaultdict(int)
    for position in own:
        shares[position.quote.contract.underlying] += position.needs.shares
    return [
        replace(
            position,
            other_needs=Needs(
                cash - position.needs.cash_rials,
                shares[position.quote.contract.underlying] - position.needs.shares,
            ),
        )
        for position in own
    ]


def active_choices(
    book: Book, expiries: set[date], clients: Sequence[str] | None
) -> defaultdict[PositionKey, list[Choice]]:
    """Return each position's choices that have not ended, oldest first."""
    c = tables.choices.c
    whose = [c.client == clients[0]] if clients and len(clients) == 1 else []
    found = defaultdict(list)
    for row in book.db.find(tables.Choice, c.expiry.in_(expiries), c.ended_at.is_(None), *whose):
        found[PositionKey(row.client, row.symbol)].append(row)
    return found


def is_list_sent(book: Book, day: date) -> bool:
    lists = tables.clearing_lists
    return book.db.exists(lists, lists.c.day == day, lists.c.sent_at.is_not(None))
