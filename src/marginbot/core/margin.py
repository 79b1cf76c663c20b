"""The margin of one contract."""

from marginbot.core.contracts import Contract, ContractType
from marginbot.core.money import step_up
from marginbot.core.rules import Base


def future_margin(contract: Contract, price: int) -> int:
    """Return the margin of one future, long or short.

    At the settlement price it is the required margin, and at an order's price the initial margin.
    """
    rules = contract.rules
    rate, per = rules.margin_rate.as_integer_ratio()
    return step_up(rate * contract.size * price, rules.rounding, per)


def option_initial_margin(contract: Contract, spot: int) -> int:
    """Return the initial margin of one short option (notice 181/139105 of 1402/02/06)."""
    rules = contract.rules
    out_of_the_money = max(0, -contract.moneyness(spot))
    on_underlying = contract.type is ContractType.CALL and rules.call_floor_on is Base.UNDERLYING
    # max(A·S − out of the money, B·X) over one denominator: fractions are several times slower.
    (a, a_per), (b, b_per) = rules.a.as_integer_ratio(), rules.b.as_integer_ratio()
    at_stake = (a * spot - out_of_the_money * a_per) * b_per
    floor = b * (spot if on_underlying else contract.strike) * a_per
    return step_up(contract.size * max(at_stake, floor), rules.rounding, a_per * b_per)


def required_margin(contract: Contract, price: int | None, spot: int | None) -> int | None:
    """Return one short contract's required margin, or `None` if a price is unknown."""
    if price is None:
        return None
    if contract.is_future:
        return future_margin(contract, price)
    if spot is None:
        return None
    return option_initial_margin(contract, spot) + contract.size * price
