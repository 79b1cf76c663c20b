"""The margin of one contract."""

from marginbot.core.contracts import Contract, ContractType
from marginbot.core.money import step_up
from marginbot.core.rules import Base


def future_margin(contract: Contract, price: int) -> int:
    """Long or short. Required margin at the settlement price, initial margin at an order's."""
    rules = contract.rules
    return step_up(rules.margin_rate * contract.size * price, rules.rounding)


def option_initial_margin(contract: Contract, spot: int) -> int:
    """Of a short option (notice 181/139105 of 1402/02/06)."""
    rules = contract.rules
    out_of_the_money = max(0, -contract.moneyness(spot))
    on_underlying = contract.type is ContractType.CALL and rules.call_floor_on is Base.UNDERLYING
    floor = rules.b * (spot if on_underlying else contract.strike)
    return step_up(contract.size * max(rules.a * spot - out_of_the_money, floor), rules.rounding)


def required_margin(contract: Contract, price: int | None, spot: int | None) -> int | None:
    """Of one short contract, or `None` if a price that it needs was never known."""
    if price is None:
        return None
    if contract.is_future:
        return future_margin(contract, price)
    if spot is None:
        return None
    return option_initial_margin(contract, spot) + contract.size * price
