"""The money and shares of an expiry: what to have ready, and what is posted afterwards."""

from collections.abc import Sequence
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from marginbot.core.contracts import ContractType
from marginbot.core.expiry import Method, Part, all_in_cash, moneyness
from marginbot.core.market import Quote
from marginbot.core.money import nearest, share_of
from marginbot.core.rules import Base


class Entry(StrEnum):
    DIFFERENCE = "difference"
    DELIVERY = "delivery"
    FEE = "fee"
    TAX = "tax"
    PENALTY = "penalty"


class Needs(NamedTuple):
    """`cash_rials` includes the fee and the tax."""

    cash_rials: int = 0
    shares: int = 0
    fee_rials: int = 0
    tax_rials: int = 0


def shares_received(quote: Quote, is_long: bool, physical: int) -> int:
    """Count the shares received in delivery. The count is negative for whoever delivers."""
    receives = is_long != (quote.contract.type is ContractType.PUT)
    return physical * quote.contract.size * (1 if receives else -1)


def entries(
    quote: Quote, is_long: bool, cash: int | Fraction = 0, physical: int = 0, defaulted: int = 0
) -> dict[Entry, int]:
    """Return what a settlement adds to the balance, by kind of entry.

    `cash` may end in a fraction of a contract. `defaulted` is negative if the other side defaulted.
    """
    contract, rules = quote.contract, quote.contract.rules
    price = quote.price or 0
    delivery_price = price if contract.is_future else contract.strike
    if contract.is_future:
        at_spot = (quote.spot or price) - price
        # With the underlying halted, cash settles at the last price and nobody is penalised.
        per_share = cash * at_spot * (not quote.spot_halted) + abs(defaulted) * at_spot
        penalised = 0 if quote.spot_halted else defaulted
    else:
        per_share = (cash + abs(defaulted)) * (moneyness(quote) or 0)
        per_share, penalised = max(0, per_share), defaulted

    paid_for_shares = shares_received(quote, is_long, physical) * delivery_price
    fee_price = {Base.PRICE: price, Base.STRIKE: contract.strike, Base.UNDERLYING: quote.spot or 0}
    settled_shares = (cash + physical + abs(defaulted)) * contract.size
    penalty = share_of(abs(penalised) * contract.size * delivery_price, rules.default_penalty)
    return {
        Entry.DIFFERENCE: nearest(Fraction(per_share * contract.size)) * (1 if is_long else -1),
        Entry.DELIVERY: -paid_for_shares,
        Entry.FEE: -nearest(
            settled_shares * fee_price[rules.settlement_fee_on] * rules.settlement_fee
        ),
        Entry.TAX: -share_of(max(0, -paid_for_shares), rules.delivery_tax),
        Entry.PENALTY: -penalty if penalised > 0 else penalty,
    }


def needs(quote: Quote, is_long: bool, part: Part) -> Needs:
    """Return the cash and shares that a client must have ready for this settlement.

    If it may end in cash or in delivery, that is enough for either. Proceeds are not counted on.
    """
    method, quantity = part
    if method is Method.LAPSE:
        return Needs()
    in_cash = entries(quote, is_long, cash=quantity)
    fee = -in_cash[Entry.FEE]
    for_cash = fee + max(0, -in_cash[Entry.DIFFERENCE])
    # Unmatched cash lapses for a long option, and turns physical for everybody else.
    if method is Method.CASH and (all_in_cash(quote) or (is_long and not quote.contract.is_future)):
        return Needs(for_cash, 0, fee)
    delivered = entries(quote, is_long, physical=quantity)
    tax = -delivered[Entry.TAX]
    for_delivery = fee + tax + max(0, -delivered[Entry.DELIVERY])
    shares = max(0, -shares_received(quote, is_long, quantity))
    cash = for_delivery if method is Method.PHYSICAL else max(for_cash, for_delivery)
    return Needs(cash, shares, fee, tax)


def total_needs(quote: Quote, position: int, parts: Sequence[Part]) -> Needs:
    """Add up a position's needs. A contract requested in both stages counts as delivered."""
    left, each = abs(position), []
    for method, quantity in sorted(parts, key=lambda part: part.method is not Method.PHYSICAL):
        each.append(needs(quote, position > 0, Part(method, min(quantity, left))))
        left -= min(quantity, left)
    return Needs(*map(sum, zip(*each, strict=True)))
