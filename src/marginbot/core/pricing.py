"""From the day's price rows to a quote: published, carried over or estimated."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor

from marginbot.core.contracts import Contract
from marginbot.core.jalali import days_in_year
from marginbot.core.margin import required_margin
from marginbot.core.market import PriceSource, Quote
from marginbot.core.money import nearest

NEVER_TRADED_PRICE = 1


@dataclass(frozen=True, slots=True)
class Price:
    """The latest that is known of one symbol."""

    day: date
    close: int | None = None
    bid: int | None = None
    ask: int | None = None
    halted: bool = False
    required_margin: int | None = None


def theoretical_price(spot: int, rate: Fraction, day: date, expiry: date) -> int:
    exponent = rate * max(0, (expiry - day).days) / days_in_year(day)
    growth = (Decimal(exponent.numerator) / exponent.denominator).exp()
    return nearest(spot * Fraction(growth))


def estimate(
    contract: Contract, day: date, book: Price, spot: int | None, previous: int | None
) -> int | None:
    """An untraded future's settlement price (notice 181/132008 of 1402/03/28)."""
    if book.bid and book.ask:
        return nearest(Fraction(book.bid + book.ask, 2))
    if spot is None:
        return book.bid or book.ask
    rules = contract.rules
    theory = theoretical_price(spot, rules.risk_free_rate, day, contract.expiry)
    if book.bid:
        return max(book.bid, theory)
    if book.ask:
        return min(book.ask, theory)
    if previous and rules.band:
        lowest, highest = ceil(previous * (1 - rules.band)), floor(previous * (1 + rules.band))
        return min(max(theory, lowest), highest)
    return theory


def closing_quote(
    contract: Contract,
    day: date,
    own: Price | None,
    underlying: Price | None,
    previous: Quote | None = None,
    traded_at: int | None = None,
    *,
    is_last_day: bool = False,
) -> Quote:
    """The contract's quote at that day's close.

    `previous` is the last close's quote, carried to today's terms. `traded_at` is the mean price
    of the day's trades that we know of. The last day is after the expiry if the market was closed
    on that.
    """
    today = own if own and own.day == day else Price(day)
    spot_today = underlying if underlying and underlying.day == day else Price(day)
    last_price = (previous and previous.price) or (own and own.close) or None
    spot = (
        spot_today.close
        or (previous and previous.spot)
        or (underlying and underlying.close)
        or None
    )

    price, source = today.close, PriceSource.PUBLISHED
    if price is None and contract.is_future and (day <= contract.expiry or is_last_day):
        price, source = (
            traded_at or estimate(contract, day, today, spot, last_price),
            PriceSource.ESTIMATED,
        )
    if price is None:
        price, source = last_price, PriceSource.STALE
    if not contract.is_future and price == NEVER_TRADED_PRICE:
        source = PriceSource.NEVER_TRADED
    elif not contract.is_future and spot_today.close is None:
        source = PriceSource.STALE

    ours = required_margin(contract, price, spot)
    nothing_new = today.close is None and spot_today.close is None
    if previous and nothing_new and (price, spot) == (previous.price, previous.spot):
        ours = previous.short_margin_rials
    published = today.required_margin
    quote = Quote(
        contract,
        price,
        spot,
        short_margin_rials=published or ours,
        source=source,
        computed_margin_rials=ours if published and published != ours else None,
        halted=today.halted,
        spot_halted=spot_today.halted,
    )
    if contract.is_future and price and previous and previous.price:
        return replace(quote, change_rials=contract.size * (price - previous.price))
    return quote


# The name under which it was released.
mark = closing_quote
