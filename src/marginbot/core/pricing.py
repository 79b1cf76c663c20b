"""From the day's price rows to a quote: published, carried over or estimated."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from math import ceil, floor

from marginbot.core.contracts import Contract
from marginbot.core.jalali import days_in_year
from marginbot.core.margin import required_margin
from marginbot.core.market import PriceSource, Quote
from marginbot.core.money import nearest

NEVER_TRADED_PRICE = 1


class Activity(StrEnum):
    """What a price row says of a symbol's trading on its day. The values are stored."""

    OPEN = "open"  # it is not halted
    TRADED = "traded"
    IDLE = "idle"  # it has no volume


@dataclass(frozen=True, slots=True)
class Price:
    """The latest that is known of one symbol.

    `repeats_old_terms` stands in for a close that only repeats one from before an adjustment.
    """

    day: date
    close: int | None = None
    bid: int | None = None
    ask: int | None = None
    halted: bool = False
    required_margin: int | None = None
    activity: Activity | None = None
    repeats_old_terms: bool = False


def theoretical_price(spot: int, rate: Fraction, day: date, expiry: date) -> int:
    exponent = rate * max(0, (expiry - day).days) / days_in_year(day)
    growth = (Decimal(exponent.numerator) / exponent.denominator).exp()
    return nearest(spot * Fraction(growth))


def estimate(
    contract: Contract, day: date, book: Price, spot: int | None, previous: int | None
) -> int | None:
    """Estimate an untraded future's settlement price (notice 181/132008 of 1402/03/28)."""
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
    """Return the contract's quote at that day's close.

    The price is the published close. Without one, a future that still trades gets an estimate,
    and anything else keeps its last price. A contract halts with its underlying. A published
    margin overrules the computed one.

    `previous` is the last close's quote, carried to today's terms. `traded_at` is the mean price
    of the day's known trades. `is_last_day` marks the final session, which comes after the expiry
    if the market was closed on that day.
    """
    today, spot_today = _dated(own, day), _dated(underlying, day)
    last_price = _last_known(previous.price if previous else None, own)
    spot = spot_today.close or _last_known(previous.spot if previous else None, underlying)

    estimated, is_halted = None, today.halted or spot_today.halted
    if today.close is None and contract.is_future and (day <= contract.expiry or is_last_day):
        estimated = traded_at
        if not (traded_at or (last_price and (is_halted or today.repeats_old_terms))):
            estimated = estimate(contract, day, today, spot, last_price)
    price, source = _best_price(today.close, estimated, last_price)
    if not contract.is_future:
        source = _option_source(price, source, has_spot=spot_today.close is not None)

    has_new_close = today.close is not None or spot_today.close is not None
    computed = _computed_margin(contract, price, spot, None if has_new_close else previous)
    margin = today.required_margin or computed
    return Quote(
        contract,
        price,
        spot,
        short_margin_rials=margin,
        source=source,
        change_rials=_daily_gain(contract, price, previous),
        computed_margin_rials=None if margin == computed else computed,
        halted=is_halted,
        spot_halted=spot_today.halted,
    )


def lapsed(quote: Quote) -> Quote:
    """Return the quote of an option that expired out of the money, whose short needs no margin."""
    return replace(quote, short_margin_rials=0, computed_margin_rials=None)


def _dated(latest: Price | None, day: date) -> Price:
    """Return the price row if it is of that day, and otherwise an empty one."""
    return latest if latest and latest.day == day else Price(day)


def _last_known(at_last_close: int | None, latest: Price | None) -> int | None:
    """Prefer the last close's price to a price row, since it follows corporate actions."""
    return at_last_close or (latest and latest.close) or None


def _best_price(
    published: int | None, estimated: int | None, last: int | None
) -> tuple[int | None, PriceSource]:
    if published is not None:
        return published, PriceSource.PUBLISHED
    if estimated is not None:
        return estimated, PriceSource.ESTIMATED
    return last, PriceSource.STALE


def _option_source(price: int | None, source: PriceSource, *, has_spot: bool) -> PriceSource:
    """An option's margin needs the underlying's close too, so its quote is stale without it."""
    if price == NEVER_TRADED_PRICE:
        return PriceSource.NEVER_TRADED
    return source if has_spot else PriceSource.STALE


def _computed_margin(
    contract: Contract, price: int | None, spot: int | None, carried: Quote | None
) -> int | None:
    """Compute the margin, but keep that of a carried quote whose prices have not changed."""
    if carried and carried.short_margin_rials and (price, spot) == (carried.price, carried.spot):
        return carried.short_margin_rials
    return required_margin(contract, price, spot)


def _daily_gain(contract: Contract, price: int | None, previous: Quote | None) -> int:
    """Return what one long future has gained since the previous close. An option gains none."""
    if contract.is_future and price and previous and previous.price:
        return contract.size * (price - previous.price)
    return 0


# The name under which it was released.
mark = closing_quote
