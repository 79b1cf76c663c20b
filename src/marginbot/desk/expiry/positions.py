"""The positions that are about to expire, and what will become of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import delivery, expiry
from marginbot.core.account import Account, Judgement, judge
from marginbot.core.covers import SHARES
from marginbot.core.delivery import Needs
from marginbot.core.expiry import Method, Part, Request, Stage, Window
from marginbot.core.market import Quote
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import Choice
from marginbot.desk.accounts.holdings import Shares, holdings_of
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.expiry.results import NO_MORE_RESULTS, RESULTS

# No request window is longer than this, even across Nowruz.
_HORIZON = timedelta(days=60)


class Outcome(NamedTuple):
    """What one choice comes to, or with no choice what silence will bring."""

    part: Part
    needs: Needs
    choice: Choice | None


@dataclass(frozen=True)
class ExpiringPosition:
    client: str
    quote: Quote
    position: int
    windows: dict[Stage, Window]
    open_stages: tuple[Stage, ...]
    chosen: list[Outcome]
    awaiting_cash: int  # offered in a cash stage that is over, and whose result has not come
    judgement: Judgement
    free_shares: int | None  # none if no holdings file names the client
    other_needs: Needs  # of the client's other expiring positions, shares of this underlying only

    @property
    def symbol(self) -> str:
        return self.quote.contract.symbol

    @property
    def is_long(self) -> bool:
        return self.position > 0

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
        silent = abs(self.position) - sum(part.quantity for part in parts)
        part = Part(expiry.silence(self.quote, self.is_long), silent)
        return self.outcome(part) if silent > 0 else None

    @property
    def outcomes(self) -> list[Outcome]:
        live = [outcome for outcome in self.chosen if outcome.part.quantity]
        return [*live, self.default] if self.default else live

    @property
    def at_stake_rials(self) -> int:
        """What a long in the money loses by staying silent."""
        if self.default is None or self.default.part.method is not Method.LAPSE:
            return 0
        distance = max(0, expiry.moneyness(self.quote) or 0)
        return distance * self.quote.contract.size * self.default.part.quantity

    @cached_property
    def needs(self) -> Needs:
        return delivery.total_needs(self.quote, self.position, [o.part for o in self.outcomes])

    @property
    def lacking_cash_rials(self) -> int:
        """Over all of the client's expiring positions, provided that this one needs cash."""
        needed = self.needs.cash_rials + self.other_needs.cash_rials
        return max(0, needed - self.judgement.balance_rials) if self.needs.cash_rials else 0

    @property
    def lacking_shares(self) -> int:
        needed = self.needs.shares + self.other_needs.shares
        return max(0, needed - (self.free_shares or 0)) if self.needs.shares else 0


def request_of(choice: Choice) -> Request:
    return Request(Method(choice.method), choice.quantity, choice.out_of_the_money, choice.fraction)


def expiring(book: Book) -> dict[str, dict[Stage, Window]]:
    """The windows of each contract whose requests have opened."""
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


def holders(book: Book, clients: Sequence[str] | None = None) -> list[ExpiringPosition]:
    return list(_holders(book, clients))


def _holders(book: Book, clients: Sequence[str] | None) -> Iterator[ExpiringPosition]:
    windows_of, market = expiring(book), market_now(book)
    if not windows_of:
        return
    accounts = {
        entry.client: entry.account
        for entry in accounts_now(book, clients)
        if not windows_of.keys().isdisjoint(entry.account.positions)
    }
    stages = _Stages(book, {w.day for windows in windows_of.values() for w in windows.values()})
    choices = standing_choices(book, {market[s].contract.expiry for s in windows_of}, clients)
    holdings = holdings_of(book, list(accounts))

    for client, account in accounts.items():
        judgement = judge(account, market)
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
            )
            own.append(stages.with_choices(silent, choices[client, symbol]))
        yield from _with_other_needs(own)


class _Stages:
    """How far the stages of these days have got, and what that does to a choice."""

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

    def with_choices(self, holder: ExpiringPosition, choices: list[Choice]) -> ExpiringPosition:
        same = holder.quote.contract.expiry, holder.is_long
        live = [choice for choice in choices if (choice.expiry, choice.is_long) == same]
        if not live:
            return holder
        awaiting, cash_stage = 0, holder.windows.get(Stage.CASH)
        final_day = holder.windows[Stage.FINAL].day
        # What a cash stage did not settle is back in play once that stage is over.
        if cash_stage and (
            (self._book.today > cash_stage.day and self._book.today >= final_day)
            or (cash_stage.day, holder.symbol) in self._posted
        ):
            if cash_stage.day not in self._reported:
                awaiting = sum(c.standing for c in live if c.method == Method.CASH)
            live = [choice for choice in live if choice.method != Method.CASH]
        parts = expiry.resolve_requests(
            holder.quote, holder.position, [request_of(c) for c in live]
        )
        chosen = [
            holder.outcome(self._as_sent(holder, choice, part), choice)
            for choice, part in zip(live, parts, strict=True)
        ]
        return replace(holder, chosen=chosen, awaiting_cash=awaiting)

    def _as_sent(self, holder: ExpiringPosition, choice: Choice, part: Part) -> Part:
        """Once sent a choice can only shrink, and no close after its own day's bears on it."""
        day = holder.windows[holder.stage_of(choice.method)].day
        standing = Part(Method(choice.standing_method), choice.standing)
        if day < self._closed_through:
            return Part(standing.method, min(standing.quantity, abs(holder.position)))
        if day in self._sent:
            method = standing.method if standing.method is Method.PHYSICAL else part.method
            return Part(method, min(standing.quantity, part.quantity))
        return part


def _free_shares(
    holdings: dict[str, Shares], account: Account, quotes: list[Quote], underlying: str
) -> int:
    """Shares frozen to cover an expiring call are there to be delivered."""
    shares, blocked = holdings.get(key_of(underlying), (0, 0))
    frozen = sum(
        account.covers.get((quote.contract.symbol, SHARES), 0) * quote.contract.size
        for quote in quotes
        if quote.contract.underlying == underlying
    )
    return max(0, shares - max(0, blocked - frozen))


def _with_other_needs(own: list[ExpiringPosition]) -> list[ExpiringPosition]:
    """One balance, and one holding of each underlying, must serve all of a client's positions."""
    if len(own) == 1:
        return own
    cash = sum(holder.needs.cash_rials for holder in own)
    shares: dict[str, int] = defaultdict(int)
    for holder in own:
        shares[holder.quote.contract.underlying] += holder.needs.shares
    return [
        replace(
            holder,
            other_needs=Needs(
                cash - holder.needs.cash_rials,
                shares[holder.quote.contract.underlying] - holder.needs.shares,
            ),
        )
        for holder in own
    ]


def standing_choices(
    book: Book, expiries: set[date], clients: Sequence[str] | None
) -> defaultdict[tuple[str, str], list[Choice]]:
    """By client and symbol, oldest first."""
    c = tables.choices.c
    whose = [c.client == clients[0]] if clients and len(clients) == 1 else []
    found = defaultdict(list)
    for row in book.db.find(tables.Choice, c.expiry.in_(expiries), c.ended_at.is_(None), *whose):
        found[row.client, row.symbol].append(row)
    return found


def is_list_sent(book: Book, day: date) -> bool:
    lists = tables.clearing_lists
    return book.db.exists(lists, lists.c.day == day, lists.c.sent_at.is_not(None))
