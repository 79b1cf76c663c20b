"""Declared covers: which pairs count, what they cost, and how they shrink."""

from collections import Counter
from collections.abc import Mapping, Sequence

from marginbot.core.contracts import Contract, ContractType
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message
from marginbot.core.names import key_of

SHARES = "shares"
BETWEEN_WINGS = "+"
_STATED = "stated:"
_NOT_A_BUTTERFLY = Message("error-cover-butterfly")

# The short's symbol, then `SHARES`, the other leg's symbol, a butterfly's wings as `A+B`, or a
# margin from `stated_covers`.
Pair = tuple[str, str]
# A cover's size is its short contracts, of which a butterfly has two.
Covers = Mapping[Pair, int]
Positions = Mapping[str, int]


def pair_of(short: Contract, other: Contract | None) -> Pair:
    """Name a cover by its legs. A strangle's call comes first, however it was declared."""
    if other is None:
        return short.symbol, SHARES
    if short.type is ContractType.PUT and other.type is ContractType.CALL:
        return other.symbol, short.symbol
    return short.symbol, other.symbol


def butterfly_of(body: Contract, wings: Sequence[Contract]) -> Pair:
    """Name a butterfly by its legs. The lower strike comes first, however it was declared."""
    in_order = sorted(wings, key=lambda wing: wing.strike)
    return body.symbol, BETWEEN_WINGS.join(wing.symbol for wing in in_order)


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


def why_not_a_butterfly(body: Contract, wings: Sequence[Contract]) -> Message | None:
    """Say why the legs are no butterfly: one type, and a wing as far above the body as below."""
    for wing in wings:
        if reason := why_not_a_cover(body, wing):
            return reason if wing.type is body.type else _NOT_A_BUTTERFLY
    gaps = [wing.strike - body.strike for wing in wings if wing.type is body.type]
    return (
        None if len(wings) == len(gaps) == 2 and all(gaps) and not sum(gaps) else _NOT_A_BUTTERFLY
    )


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


def has_stated(covers: Covers) -> bool:
    return any(other.startswith(_STATED) for _, other in covers)


def has_second_leg(other: str) -> bool:
    return other != SHARES and not other.startswith(_STATED)


def is_butterfly(other: str, market: Market) -> bool:
    # A contract's own symbol may hold the sign too.
    return BETWEEN_WINGS in other and not is_stated(other) and other not in market


def size_step(pair: Pair, market: Market) -> int:
    """Return the size of one whole cover: two short contracts for a butterfly, or else one."""
    _, other = pair
    return 2 if is_butterfly(other, market) else 1


def legs(pair: Pair, market: Market) -> tuple[tuple[str, int], ...]:
    """Return each contract that a cover uses, with its side: -1 short, 1 long."""
    short, other = pair
    if other == SHARES:
        return ((short, -1),)
    if is_stated(other):
        return ((short, -1 if other.startswith(f"{_STATED}-") else 1),)
    if is_butterfly(other, market):
        return (short, -1), *((wing, 1) for wing in other.split(BETWEEN_WINGS))
    is_spread = market[short].contract.type is market[other].contract.type
    return (short, -1), (other, 1 if is_spread else -1)


def positions_in(pair: Pair, count: int, market: Market) -> dict[str, int]:
    """Return the positions that a cover of that size uses."""
    short, _ = pair
    whole = count // size_step(pair, market)
    return {s: side * (count if s == short else whole) for s, side in legs(pair, market)}


def split(
    positions: Positions, covers: Covers, market: Market
) -> tuple[dict[str, int], dict[Pair, int]]:
    """Return the uncovered positions, and the covers that the positions still support.

    A contract covers only once. When a leg shrinks its bare contracts go first, and then the
    covers that were declared last. A butterfly that loses one contract ends whole.
    """
    bare = dict(positions)
    supported = {}
    # The odd short of a broken butterfly stays bare, since later covers would have gone first.
    odd: dict[str, int] = {}
    for pair, count in covers.items():
        short, other = pair
        if short not in bare:
            continue
        if other in bare or not has_second_leg(other):
            used = legs(pair, market)
            for symbol, side in used:
                count = min(count, bare[symbol] * side)
            if count > 0:
                supported[pair] = count
                for symbol, side in used:
                    bare[symbol] -= count * side
        elif is_butterfly(other, market):
            wings = (bare.get(wing, 0) for wing in other.split(BETWEEN_WINGS))
            if (size := 2 * min(count // 2, -bare[short] // 2, *wings)) > 0:
                supported[pair] = size
                for symbol, quantity in positions_in(pair, size, market).items():
                    bare[symbol] -= quantity
            if size < count and bare[short] == -1:
                odd[short], bare[short] = -1, 0
    bare |= odd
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
    """Return a cover's margin for each short contract, or `None` if it needs an unknown price.

    A short that needs no margin by itself, having expired out of the money, adds none to a cover.
    """
    short_symbol, other_symbol = pair
    if other_symbol == SHARES or is_butterfly(other_symbol, market):
        return 0
    if is_stated(other_symbol):
        return abs(int(other_symbol.removeprefix(_STATED)))
    short, other = market[short_symbol], market[other_symbol]
    if short.contract.type is not other.contract.type:
        return _strangle_margin(short, other)
    if short.short_margin_rials == 0:
        return 0
    gap = other.contract.strike - short.contract.strike
    return max(0, gap if short.contract.type is ContractType.CALL else -gap) * short.contract.size


def _strangle_margin(call: Quote, put: Quote) -> int | None:
    if call.short_margin_rials is None or put.short_margin_rials is None:
        return None
    larger = max(call.short_margin_rials, put.short_margin_rials)
    if not (call.short_margin_rials and put.short_margin_rials):
        return larger
    lighter = min(call, put, key=lambda leg: (leg.initial_rials, leg.short_margin_rials))
    return larger + lighter.value_rials
