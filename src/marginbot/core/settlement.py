"""Daily settlement: what a day's prices and activity do to an account."""

from collections.abc import Sequence
from typing import NamedTuple

from marginbot.core.account import Account
from marginbot.core.covers import Pair, split
from marginbot.core.market import Market
from marginbot.core.money import share_of

# Symbol, quantity (negative for a sale), price, and the broker's own fee if it gave one.
Trade = tuple[str, int, int, int | None]


class Settlement(NamedTuple):
    """The account afterwards, and the four amounts that moved its balance."""

    account: Account
    gain_rials: int
    premium_rials: int
    fee_rials: int
    cash_rials: int


def settle(
    account: Account,
    market: Market,
    trades: Sequence[Trade] = (),
    cash_rials: int = 0,
    moves: Sequence[tuple[str, int]] = (),
    declared: Sequence[tuple[Pair, int]] = (),
) -> Settlement:
    """Apply a day's gains, trades and cash to an account.

    `moves` are changes of position without a trade, such as expiries and corrections. They apply
    before the day starts. `declared` sets the size of a cover, after the day's trades.
    """
    balance, positions, covers = account.balance_rials, account.positions, account.covers
    if trades or moves:
        positions = dict(positions)
        for symbol, quantity in moves:
            _add(positions, symbol, quantity)
        if moves and covers:
            _, covers = split(positions, covers, market)

    gain = premium = fees = 0
    for symbol, quantity in positions.items():
        gain += quantity * market[symbol].change_rials

    for symbol, quantity, price, fee in trades:
        quote = market[symbol]
        contract = quote.contract
        # A price that is restated for an adjustment is a fraction, though the value is whole.
        paid = int(quantity * contract.size * price)
        if not contract.is_future:
            premium -= paid
        elif quote.price is not None:
            gain += quantity * quote.value_rials - paid
        fees += share_of(abs(paid), contract.rules.trading_fee) if fee is None else fee
        _add(positions, symbol, quantity)  # type: ignore[arg-type]  # copied above
        if covers:
            _, covers = split(positions, covers, market)

    if declared:
        _, covers = split(positions, {**covers, **dict(declared)}, market)
    balance += gain + premium - fees + cash_rials
    return Settlement(Account(balance, positions, covers), gain, premium, fees, cash_rials)


def _add(positions: dict[str, int], symbol: str, quantity: int) -> None:
    if total := positions.get(symbol, 0) + quantity:
        positions[symbol] = total
    else:
        positions.pop(symbol, None)
