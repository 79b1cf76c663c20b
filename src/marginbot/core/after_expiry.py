"""An account as it will stand after its expiries, at today's prices and with today's choices."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from marginbot.core import delivery, expiry
from marginbot.core.account import Account, Judgement, judge
from marginbot.core.contracts import ContractType
from marginbot.core.covers import SHARES, is_stated, split
from marginbot.core.expiry import Method, Part, Stage
from marginbot.core.market import Market, Quote

# The methods that ask for delivery, or accept it.
DELIVERING = (Method.PHYSICAL, Method.CASH_THEN_PHYSICAL)


class Expiring(NamedTuple):
    """A position, and how its contracts will be settled. `free_shares` is `None` if unknown."""

    quote: Quote
    quantity: int
    parts: Sequence[Part]
    days: Mapping[Stage, date]
    free_shares: int | None


class LostHedge(NamedTuple):
    """A long option that ends before a short one whose loss it limits."""

    hedge: str
    short: str


class AfterExpiry(NamedTuple):
    """The account after the settlements of `day`. Its balance counts all that they will move."""

    day: date
    margin: Judgement
    lost_hedges: Sequence[LostHedge]


class _Exit(NamedTuple):
    """Contracts that leave the account on one day, and the cash that they move."""

    day: date
    symbol: str
    change: int
    rials: int


def after_expiry(account: Account, market: Market, expiring: Sequence[Expiring]) -> AfterExpiry:
    """Return the account on the settlement day that leaves it shortest, or else on the last."""
    shares = _deliverable_shares(account, expiring)
    exits = sorted(each for position in expiring for each in _exits(position, shares))
    states, lost = [], list[LostHedge]()
    for day, of_day in groupby(exits, attrgetter("day")):
        positions, balance = Counter(account.positions), account.balance_rials
        for each in of_day:
            positions[each.symbol] += each.change
            balance += each.rials
        after = Account(balance, {s: n for s, n in positions.items() if n}, account.covers)
        lost += _lost_hedges(account, after, market)
        # A margin that the back office states may rest on the hedge.
        unhedged = {each.short for each in lost}
        covers = {
            (short, other): count
            for (short, other), count in account.covers.items()
            if not (is_stated(other) and short in unhedged)
        }
        account = after._replace(covers=covers)
        states.append(AfterExpiry(day, judge(account, market), ()))
    worst = max(states, key=lambda state: (state.margin.shortfall_rials, state.day))
    return worst._replace(lost_hedges=list(dict.fromkeys(lost)))


def _deliverable_shares(account: Account, expiring: Sequence[Expiring]) -> dict[str, int]:
    """Where no holdings are known, only the shares that cover an expiring call are counted on."""
    shares: dict[str, int] = defaultdict(int)
    for position in expiring:
        contract = position.quote.contract
        if position.free_shares is None:
            frozen = account.covers.get((contract.symbol, SHARES), 0) * contract.size
            shares[contract.underlying] += frozen
        else:
            shares[contract.underlying] = position.free_shares
    return shares


def _exits(position: Expiring, shares: dict[str, int]) -> Iterator[_Exit]:
    """A contract that is requested in both stages counts as delivered."""
    quote, is_long, left = position.quote, position.quantity > 0, abs(position.quantity)
    for method, asked in sorted(position.parts, key=lambda part: part.method not in DELIVERING):
        if quantity := min(asked, left):
            left -= quantity
            yield _Exit(
                position.days[expiry.stage_of(quote.contract, method)],
                quote.contract.symbol,
                -quantity if is_long else quantity,
                _proceeds(quote, is_long, Part(method, quantity), shares),
            )


def _proceeds(quote: Quote, is_long: bool, part: Part, shares: dict[str, int]) -> int:
    """Return the cash that a settlement moves, and take the shares that it delivers.

    A short in the money is assigned in full. Whoever lacks the shares defaults, except that a long
    put lapses. Cash then physical counts as the dearer of the two.
    """
    contract, (method, quantity) = quote.contract, part
    if method is Method.LAPSE or (not is_long and expiry.is_out_of_the_money(quote)):
        return 0
    in_cash = sum(delivery.entries(quote, is_long, cash=quantity).values())
    if method is Method.CASH:
        return in_cash
    physical = quantity
    if delivery.shares_received(quote, is_long, quantity) < 0:
        physical = min(quantity, shares[contract.underlying] // contract.size)
        shares[contract.underlying] -= physical * contract.size
    defaulted = 0 if is_long else quantity - physical
    delivered = sum(delivery.entries(quote, is_long, 0, physical, defaulted).values())
    return delivered if method is Method.PHYSICAL else min(in_cash, delivered)


def _lost_hedges(before: Account, after: Account, market: Market) -> Iterator[LostHedge]:
    """Find the longs that end while shorts of their type and underlying stay, and lack others."""

    def kind_of(symbol: str) -> tuple[str, ContractType]:
        return market[symbol].contract.underlying, market[symbol].contract.type

    ended = [
        symbol
        for symbol, quantity in sorted(before.positions.items())
        if quantity > after.positions.get(symbol, 0) >= 0 and not market[symbol].contract.is_future
    ]
    if not ended:
        return
    by_shares = {(short, other): n for (short, other), n in after.covers.items() if other == SHARES}
    staying, _ = split(after.positions, by_shares, market)
    for hedge in ended:
        alike = {s: n for s, n in sorted(staying.items()) if kind_of(s) == kind_of(hedge)}
        if sum(n * market[s].contract.size for s, n in alike.items()) < 0:
            yield from (LostHedge(hedge, short) for short, n in alike.items() if n < 0)
