"""Declared covers: which pairs count, what they cost, and how they shrink."""

from collections import Counter
from collections.abc import Mapping

from marginbot.core.contracts import Contract, ContractType
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message
from marginbot.core.names import key_of

SHARES = "shares"
_STATED = "stated:"

# The short's symbol, then `SHARES`, the other leg's symbol, or a margin from `stated_covers`.
Pair = tuple[str, str]
Covers = Mapping[Pair, int]
Positions = Mapping[str, int]


def pair_of(short: Contract, other: Contract | None) -> Pair:
    """Name a cover by its legs. A strangle's call comes first, however it was declared."""
    if other is None:
        return short.symbol, SHARES
    if short.type is ContractType.PUT and other.type is ContractType.CALL:
        return other.symbol, short.symbol
    return short.symbol, other.symbol


def why_not_a_cover(short: Contract, other: Contract | None) -> Message | None:
    """Say why the two legs are no cover, if they are not. `other` is `None` for shares."""
    if short.is_future or (other and other.is_future):
        return Message("error-cover-future")
    if other is None:
        return None if short.type is ContractType.CALL else Message("error-cover-shares-put")
    if other.symbol == short.symbol:
        return Message("error-cover-itself")
    for term in ("underlying", "expiry", "size"):
        if getattr(short, term) != getattr(other, term):
            return Message("error-cover-terms", term=term, short=short.symbol, other=other.symbol)
    call, put = (short, other) if short.type is ContractType.CALL else (other, short)
    if short.type is not other.type and put.strike > call.strike:
        return Message("error-cover-strangle-strikes")
    return None


def stated_covers(symbol: str, quantity: int, margin_rials: int) -> dict[Pair, int]:
    """Return covers under which a position needs exactly the margin that the back office states.

    As covers they shrink with the position, and the planner sees what closing a contract frees.
    """
    each, odd = divmod(margin_rials, abs(quantity))
    side = "-" if quantity < 0 else "+"
    counts = {each: abs(quantity) - odd, each + 1: odd}
    return {(symbol, f"{_STATED}{side}{rials}"): n for rials, n in counts.items() if n}


def is_stated(other: str) -> bool:
    return other.startswith(_STATED)


def has_second_leg(other: str) -> bool:
    return other != SHARES and not other.startswith(_STATED)


def legs(pair: Pair, market: Market) -> tuple[tuple[str, int], ...]:
    """Return each contract that one pair uses, with its side: -1 short, 1 long."""
    short, other = pair
    if other == SHARES:
        return ((short, -1),)
    if is_stated(other):
        return ((short, -1 if other.startswith(f"{_STATED}-") else 1),)
    is_spread = market[short].contract.type is market[other].contract.type
    return (short, -1), (other, 1 if is_spread else -1)


def split(
    positions: Positions, covers: Covers, market: Market
) -> tuple[dict[str, int], dict[Pair, int]]:
    """Return the uncovered positions, and the covers that the positions still support.

    A contract covers only once. When a leg shrinks its bare contracts go first, and then the
    covers that were declared last.
    """
    bare = dict(positions)
    supported = {}
    for pair, count in covers.items():
        short, other = pair
        if short not in bare or (other not in bare and has_second_leg(other)):
            continue
        used = legs(pair, market)
        for symbol, side in used:
            count = min(count, bare[symbol] * side)
        if count > 0:
            supported[pair] = count
            for symbol, side in used:
                bare[symbol] -= count * side
    return bare, supported


def frozen_shares(covers: Covers, market: Market) -> Counter[str]:
    """Count the shares that these covers freeze, by `key_of` the underlying."""
    frozen: Counter[str] = Counter()
    for (short, other), count in covers.items():
        if other == SHARES:
            contract = market[short].contract
            frozen[key_of(contract.underlying)] += count * contract.size
    return frozen


def pair_margin(pair: Pair, market: Market) -> int | None:
    """Return one pair's required margin, or `None` if a price it needs was never known."""
    short_symbol, other_symbol = pair
    if other_symbol == SHARES:
        return 0
    if is_stated(other_symbol):
        return abs(int(other_symbol.removeprefix(_STATED)))
    short, other = market[short_symbol], market[other_symbol]
    if short.contract.type is not other.contract.type:
        return _strangle_margin(short, other)
    gap = other.contract.strike - short.contract.strike
    return max(0, gap if short.contract.type is ContractType.CALL else -gap) * short.contract.size


def _strangle_margin(call: Quote, put: Quote) -> int | None:
    if call.short_margin_rials is None or put.short_margin_rials is None:
        return None
    lighter = min(call, put, key=lambda leg: (leg.initial_rials, leg.short_margin_rials))
    return max(call.short_margin_rials, put.short_margin_rials) + lighter.value_rials
