"""Every contract's price and margin at one close."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction

from marginbot.core.contracts import Contract
from marginbot.core.margin import required_margin
from marginbot.core.money import MILLION, nearest
from marginbot.core.renames import formerly
from marginbot.core.rules import Rules


class PriceSource(StrEnum):
    """Where a price came from, which says how far it can be trusted."""

    PUBLISHED = "published"
    STALE = "stale"
    ESTIMATED = "estimated"
    NEVER_TRADED = "never-traded"


@formerly(
    short_rials="short_margin_rials",
    long_rials="long_margin_rials",
    ours_rials="computed_margin_rials",
    basis="source",
)
@dataclass(frozen=True, slots=True)
class Quote:
    """One contract at a close. A price or margin of `None` was never known.

    `short_margin_rials` is the required margin of one short contract. `change_rials` is what one
    long future gained since the close before. `computed_margin_rials` is our own figure, and is set
    only where a published margin overruled it. An option that expired out of the money has a
    margin of 0. `halted` is set for a contract that is halted with its underlying too.
    """

    contract: Contract
    price: int | None
    spot: int | None
    short_margin_rials: int | None
    source: PriceSource = PriceSource.PUBLISHED
    change_rials: int = 0
    computed_margin_rials: int | None = None
    halted: bool = False
    spot_halted: bool = False
    # Worked out once here, since judging a book reads them for every position.
    long_margin_rials: int | None = field(init=False)
    minimum_millionths: int = field(init=False)

    def __post_init__(self) -> None:
        ratio, per = self.contract.rules.minimum_ratio.as_integer_ratio()
        object.__setattr__(
            self, "long_margin_rials", self.short_margin_rials if self.contract.is_future else 0
        )
        object.__setattr__(self, "minimum_millionths", ratio * MILLION // per)

    @property
    def value_rials(self) -> int:
        """Return one contract's market value, size times price, or 0 if it has no price."""
        return self.contract.size * (self.price or 0)

    @property
    def initial_rials(self) -> int | None:
        if not self.short_margin_rials or self.contract.is_future:
            return self.short_margin_rials
        return self.short_margin_rials - self.value_rials


Market = Mapping[str, Quote]


class _WithExtraMargin(Mapping[str, Quote]):
    """Raises a margin only when it is read, since one account holds few of the contracts."""

    def __init__(self, market: Market, percent: int) -> None:
        self._market, self._percent = market, percent
        self._raised: dict[str, Quote] = {}

    def __getitem__(self, symbol: str) -> Quote:
        if symbol not in self._raised:
            quote = self._market[symbol]
            margin = quote.short_margin_rials
            raised = margin and -(-margin * (100 + self._percent) // 100)
            self._raised[symbol] = replace(quote, short_margin_rials=raised)
        return self._raised[symbol]

    def __iter__(self) -> Iterator[str]:
        return iter(self._market)

    def __len__(self) -> int:
        return len(self._market)


def with_extra_margin(market: Market, percent: int) -> Market:
    """Return the market of a client of whom the broker asks more margin than the exchange does."""
    return _WithExtraMargin(market, percent) if percent else market


def quote_at(contract: Contract, price: int | None, spot: int | None) -> Quote:
    return Quote(contract, price, spot, required_margin(contract, price, spot))


def carried(quote: Quote, contract: Contract, announced_price: int | None = None) -> Quote:
    """Restate an earlier quote under today's terms and rules.

    A corporate action must not show as a loss or raise margin by itself, so the contract keeps
    its value, its distance from the money and its margin until the market prices it again.
    """
    before = quote.contract
    if before.rules != contract.rules:
        quote = _under_rules(quote, contract.rules)
    if (before.size, before.strike) == (contract.size, contract.strike) and not announced_price:
        if before == contract and not quote.change_rials:
            return quote
        return replace(quote, contract=contract, change_rials=0)
    shrink = Fraction(before.size, contract.size)
    price = announced_price or (quote.price and max(1, nearest(quote.price * shrink)))
    if contract.is_future and price and quote.price:
        spot = quote.spot and nearest(Fraction(quote.spot * price, quote.price))
    else:
        spot = quote.spot and nearest((quote.spot - before.strike) * shrink) + contract.strike
    return replace(quote, contract=contract, price=price, spot=spot, change_rials=0)


def _under_rules(quote: Quote, rules: Rules) -> Quote:
    """Recompute the margin only if the new rules change it, so that a published one survives."""
    margin = required_margin(replace(quote.contract, rules=rules), quote.price, quote.spot)
    has_lapsed = quote.short_margin_rials == 0
    if has_lapsed or margin == required_margin(quote.contract, quote.price, quote.spot):
        return quote
    return replace(quote, short_margin_rials=margin, computed_margin_rials=None)


# The name under which it was released.
Basis = PriceSource
