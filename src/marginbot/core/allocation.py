"""A preview of how the clearing house matches longs with shorts at expiry."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from marginbot.core.rules import Procedure

K = TypeVar("K")


class RequestTotals(NamedTuple):
    """Contracts on one side, by what was asked for them. `either` is cash, or else physical."""

    cash: int = 0
    either: int = 0
    physical: int = 0
    silent: int = 0


class Matching(NamedTuple):
    cash: int
    physical: int
    longs_lapsed: int
    shorts_unassigned: int


class Allocation(NamedTuple):
    """One holder's contracts. Those `unsettled` lapse if long and are not assigned if short."""

    cash: int
    physical: int
    unsettled: int


def pro_rata(total: int, claims: Mapping[K, int]) -> dict[K, int]:
    """Split `total` into whole shares. Odd contracts go to the largest remainders."""
    claimed = sum(claims.values())
    if total < 0 or (total and not claimed) or any(claim < 0 for claim in claims.values()):
        raise ValueError(f"cannot share {total} among claims of {claimed}")
    if not total:
        return dict.fromkeys(claims, 0)
    shares = {key: total * claim // claimed for key, claim in claims.items()}
    # The key breaks ties, so that the order in which rows were read changes nothing.
    queue = sorted(claims, key=lambda key: (-(total * claims[key] % claimed), str(key)))
    for key in queue[: total - sum(shares.values())]:
        shares[key] += 1
    return shares


def match(procedure: Procedure, longs: RequestTotals, shorts: RequestTotals) -> Matching:
    cash = min(_for_cash(procedure, longs), _for_cash(procedure, shorts))
    if procedure is Procedure.FUTURES:
        asking = sum(longs) - cash
    else:
        asking = longs.physical + longs.either - _cash_for_either(procedure, longs, cash)
    physical = min(asking, sum(shorts) - cash)
    return Matching(cash, physical, sum(longs) - cash - physical, sum(shorts) - cash - physical)


def allocate(
    procedure: Procedure,
    longs: Mapping[K, RequestTotals],
    shorts: Mapping[K, RequestTotals],
    market_longs: RequestTotals | None = None,
    market_shorts: RequestTotals | None = None,
) -> dict[K, Allocation]:
    """Allocate the matching among these holders, whom the market's totals include."""
    is_future = procedure is Procedure.FUTURES
    all_longs = _with_others(procedure, longs, market_longs, is_bound=is_future)
    all_shorts = _with_others(procedure, shorts, market_shorts, is_bound=True)
    matching = match(procedure, _total(all_longs), _total(all_shorts))
    for_longs = _to_bound if is_future else _to_exercisers
    allocations: dict[K, Allocation] = {}
    for holders, side, (cash, physical) in (
        (longs, all_longs, for_longs(procedure, all_longs, matching)),
        (shorts, all_shorts, _to_bound(procedure, all_shorts, matching)),
    ):
        for key in holders:
            own = cash[key,], physical[key,], sum(side[key,]) - cash[key,] - physical[key,]
            allocations[key] = Allocation(
                *map(sum, zip(own, allocations.get(key, (0, 0, 0)), strict=True))
            )
    return allocations


def _for_cash(procedure: Procedure, interest: RequestTotals) -> int:
    """Count the contracts open to cash settlement.

    Silence means cash for a future only (notice 181/132008 of 1402/03/28).
    """
    silent = interest.silent if procedure is Procedure.FUTURES else 0
    return interest.cash + interest.either + silent


def _cash_for_either(procedure: Procedure, longs: RequestTotals, cash: int) -> int:
    """Count the cash settlements that go to "cash, or else physical" requests.

    Under three methods cash-only longs are served first. A cash stage treats all requests alike.
    """
    if procedure is Procedure.THREE_METHODS:
        return max(0, cash - longs.cash)
    return pro_rata(cash, {"cash": longs.cash, "either": longs.either})["either"]


def _to_exercisers(
    procedure: Procedure, side: Mapping[K, RequestTotals], matching: Matching
) -> tuple[dict[K, int], dict[K, int]]:
    """Allocate cash and delivery to option longs, who get only what they asked for."""
    for_either = _cash_for_either(procedure, _total(side), matching.cash)
    either = pro_rata(for_either, {key: own.either for key, own in side.items()})
    only = pro_rata(matching.cash - for_either, {key: own.cash for key, own in side.items()})
    asking = {key: own.physical + own.either - either[key] for key, own in side.items()}
    return {key: only[key] + either[key] for key in side}, pro_rata(matching.physical, asking)


def _to_bound(
    procedure: Procedure, side: Mapping[K, RequestTotals], matching: Matching
) -> tuple[dict[K, int], dict[K, int]]:
    """Allocate to shorts and futures longs, who settle by delivery whatever cash does not."""
    cash = pro_rata(matching.cash, {key: _for_cash(procedure, own) for key, own in side.items()})
    still_open = {key: sum(own) - cash[key] for key, own in side.items()}
    return cash, pro_rata(matching.physical, still_open)


def _as_bound(procedure: Procedure, interest: RequestTotals) -> RequestTotals:
    willing = _for_cash(procedure, interest)
    return RequestTotals(either=willing, physical=sum(interest) - willing)


def _total(side: Mapping[K, RequestTotals]) -> RequestTotals:
    return RequestTotals(*map(sum, zip(*side.values(), strict=True)))


def _with_others(
    procedure: Procedure,
    holders: Mapping[K, RequestTotals],
    market: RequestTotals | None,
    *,
    is_bound: bool,
) -> dict[tuple[K, ...], RequestTotals]:
    """Key each holder as `(key,)`, and add the rest of the market as one holder, `()`."""
    side: dict[tuple[K, ...], RequestTotals] = {(key,): own for key, own in holders.items()}
    if market is not None:
        ours = _total(holders)
        if is_bound:  # The market's totals may count the silent under what silence means.
            ours, market = _as_bound(procedure, ours), _as_bound(procedure, market)
        side[()] = RequestTotals(
            *(max(0, all_ - own) for all_, own in zip(market, ours, strict=True))
        )
    return side


# The name under which it was released.
Interest = RequestTotals
