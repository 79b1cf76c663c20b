"""The positions that are about to expire, and what will become of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from marginbot.core import delivery, expiry
from marginbot.core.account import Judgement, judge
from marginbot.core.covers import SHARES
from marginbot.core.delivery import Needs
from marginbot.core.expiry import Method, Part, Request, Stage, Window
from marginbot.core.market import Quote
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import Record, chunks, counts
from marginbot.desk.book import Book
from marginbot.desk.ledger import entries_now
from marginbot.desk.markets import market_now

# No request window is longer than this, even across Nowruz.
_HORIZON = timedelta(days=60)


class Outcome(NamedTuple):
    """What one choice comes to, or with no choice what silence will bring."""

    part: Part
    needs: Needs
    choice: Record | None


@dataclass(frozen=True, slots=True)
class Holder:
    client: str
    quote: Quote
    position: int
    windows: dict[Stage, Window]
    open_stages: tuple[Stage, ...]
    chosen: list[Outcome]
    default: Outcome | None
    verdict: Judgement
    free_shares: int | None  # none if no holdings file names the client

    @property
    def symbol(self) -> str:
        return self.quote.contract.symbol

    @property
    def is_long(self) -> bool:
        return self.position > 0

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

    @property
    def cash_needed_rials(self) -> int:
        return sum(outcome.needs.cash_rials for outcome in self.outcomes)

    @property
    def shares_needed(self) -> int:
        return sum(outcome.needs.shares for outcome in self.outcomes)


def sent_mark(day: date) -> str:
    return f"expiry-sent:{day}"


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


def holders(book: Book, clients: Sequence[str] | None = None) -> list[Holder]:
    return list(_holders(book, clients))


def _holders(book: Book, clients: Sequence[str] | None) -> Iterator[Holder]:
    windows_of, market = expiring(book), market_now(book)
    if not windows_of:
        return
    accounts = {
        entry.client: entry.settlement.account
        for entry in entries_now(book, clients)
        if not windows_of.keys().isdisjoint(entry.settlement.account.positions)
    }
    days = {window.day for windows in windows_of.values() for window in windows.values()}
    sent = {day for day in days if book.db.mark(sent_mark(day))}
    # After its own day's close, later prices no longer bear on a choice.
    frozen = sent | {day for day in days if book.last_close and day < book.last_close.day}
    choices = standing_choices(book, {market[s].contract.expiry for s in windows_of}, clients)
    holdings = holdings_of(book, list(accounts))

    for client, account in accounts.items():
        verdict = judge(account, market)
        for symbol in sorted(account.positions.keys() & windows_of.keys()):
            quote, windows, position = market[symbol], windows_of[symbol], account.positions[symbol]
            own = [c for c in choices[client, symbol] if c.expiry == quote.contract.expiry]
            chosen = _chosen(book, quote, position, windows, own, frozen)
            silent = abs(position) - sum(outcome.part.quantity for outcome in chosen)
            part = Part(expiry.silence(quote, position > 0), silent)
            default = Outcome(part, delivery.needs(quote, position > 0, part), None)
            free_shares = None
            if client in holdings:
                shares, blocked = holdings[client].get(key_of(quote.contract.underlying), (0, 0))
                # Shares frozen to cover this very call are there to be delivered.
                frozen_for_it = account.covers.get((symbol, SHARES), 0) * quote.contract.size
                free_shares = shares - max(0, blocked - frozen_for_it)
            yield Holder(
                client,
                quote,
                position,
                windows,
                tuple(s for s, w in windows.items() if book.now < w.cutoff and w.day not in sent),
                chosen,
                default if silent > 0 else None,
                verdict,
                free_shares,
            )


def _chosen(
    book: Book,
    quote: Quote,
    position: int,
    windows: dict[Stage, Window],
    choices: list[Record],
    frozen: set[date],
) -> list[Outcome]:
    def window(choice: Record) -> Window:
        return windows[expiry.stage_of(quote.contract, Method(choice.method))]

    # On expiry day, what the cash stage did not settle is back in play.
    is_last_day = book.today >= windows[Stage.FINAL].day
    live = [
        choice
        for choice in choices
        if choice.is_long == (position > 0)
        and not (is_last_day and window(choice).stage is Stage.CASH)
    ]
    requests = [Request(Method(c.method), c.quantity, c.out_of_the_money, c.fraction) for c in live]
    outcomes = []
    for choice, part in zip(live, expiry.come_to(quote, position, requests), strict=True):
        if window(choice).day in frozen:
            part = Part(Method(choice.standing_method), choice.standing)
        outcomes.append(Outcome(part, delivery.needs(quote, position > 0, part), choice))
    return outcomes


def standing_choices(
    book: Book, expiries: set[date], clients: Sequence[str] | None
) -> defaultdict[tuple[str, str], list[Record]]:
    """By client and symbol, oldest first."""
    c = tables.choices.c
    whose = [c.client == clients[0]] if clients and len(clients) == 1 else []
    found = defaultdict(list)
    for row in book.db.find(tables.choices, c.expiry.in_(expiries), c.ended_at.is_(None), *whose):
        found[row.client, row.symbol].append(row)
    return found


def holdings_of(book: Book, clients: Sequence[str]) -> dict[str, dict[str, tuple[int, int]]]:
    """Each client's latest shares and blocked shares, by the symbol's key."""
    h = tables.holdings
    found: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
    for some in chunks(clients):
        rows = book.db.find(h, h.c.client.in_(some), h.c.day <= book.today, counts(h))
        for row in sorted(rows, key=lambda row: (row.day, row.id)):
            found[row.client][row.symbol_key] = row.shares, row.blocked
    return dict(found)


def shortages(own: Sequence[Holder]) -> tuple[int, int]:
    """The cash and shares that one client lacks, over all of their expiring positions."""
    cash = sum(holder.cash_needed_rials for holder in own)
    needed: dict[str, int] = defaultdict(int)
    free: dict[str, int] = defaultdict(int)
    for holder in own:
        underlying = holder.quote.contract.underlying
        needed[underlying] += holder.shares_needed
        free[underlying] = max(free[underlying], holder.free_shares or 0)
    shares = sum(max(0, needed[underlying] - free[underlying]) for underlying in needed)
    return max(0, cash - max(0, own[0].verdict.balance_rials)), shares
