"""Who may ask for what at expiry, until when, and what their requests come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from marginbot.core.calendar import Calendar
from marginbot.core.contracts import Contract
from marginbot.core.jalali import at
from marginbot.core.market import Quote
from marginbot.core.messages import Message
from marginbot.core.rules import Procedure


class Method(StrEnum):
    CASH = "cash"
    CASH_THEN_PHYSICAL = "cash-then-physical"
    PHYSICAL = "physical"
    LAPSE = "lapse"


class Stage(StrEnum):
    """Only the two-stage procedure has a cash stage, on the working day before expiry."""

    CASH = "cash"
    FINAL = "final"


@dataclass(frozen=True, slots=True)
class Window:
    stage: Stage
    day: date
    opens_at: datetime
    cutoff: datetime


class Request(NamedTuple):
    method: Method
    quantity: int | None  # none is the maximum
    out_of_the_money: bool = False
    fraction: bool = False


class Part(NamedTuple):
    method: Method
    quantity: int


def windows(contract: Contract, calendar: Calendar) -> dict[Stage, Window]:
    """Return each stage's request window, in order of time.

    A stage whose day is closed moves to the next trading day, so both may fall on one day.
    """
    rules = contract.rules
    last_day = calendar.on_or_after(contract.expiry)
    opens_at = at(calendar.shift(last_day, -rules.request_days))
    days = {Stage.FINAL: last_day}
    if rules.procedure is Procedure.TWO_STAGES:
        planned = calendar.as_planned
        eve = planned.shift(planned.on_or_after(contract.expiry), -1)
        days = {Stage.CASH: calendar.on_or_after(eve), **days}
    return {
        stage: Window(stage, day, opens_at, at(day, rules.cutoff)) for stage, day in days.items()
    }


def stage_of(contract: Contract, method: Method) -> Stage:
    is_first = contract.rules.procedure is Procedure.TWO_STAGES and method is Method.CASH
    return Stage.CASH if is_first else Stage.FINAL


def methods_for(contract: Contract, is_long: bool) -> tuple[Method, ...]:
    match contract.rules.procedure, is_long:
        case Procedure.THREE_METHODS, True:
            return Method.CASH, Method.CASH_THEN_PHYSICAL, Method.PHYSICAL
        case Procedure.THREE_METHODS, False:
            return Method.CASH_THEN_PHYSICAL, Method.PHYSICAL
        case Procedure.TWO_STAGES, False:
            return (Method.CASH,)
        case _:
            return Method.CASH, Method.PHYSICAL


def moneyness(quote: Quote) -> int | None:
    """Return the rials a share by which an option is in the money, if that is known."""
    if quote.contract.is_future or quote.spot is None:
        return None
    return quote.contract.moneyness(quote.spot)


def is_out_of_the_money(quote: Quote) -> bool:
    """Say whether an option is out of the money. At the money counts as out."""
    distance = moneyness(quote)
    return distance is not None and distance <= 0


def all_in_cash(quote: Quote) -> bool:
    """Under the three methods, a halted underlying leaves nothing to choose."""
    return quote.spot_halted and quote.contract.rules.procedure is Procedure.THREE_METHODS


def takes_consents(contract: Contract, is_long: bool) -> bool:
    return is_long and contract.rules.procedure is Procedure.TWO_STAGES


def needs_consent(quote: Quote, is_long: bool, method: Method) -> bool:
    asks_delivery = method is Method.PHYSICAL and takes_consents(quote.contract, is_long)
    return asks_delivery and is_out_of_the_money(quote)


def methods_on_offer(quote: Quote, is_long: bool) -> list[Method]:
    """Return the methods that this side may ask for at today's price."""
    if all_in_cash(quote):
        return []
    methods = methods_for(quote.contract, is_long)
    return [m for m in methods if m is Method.PHYSICAL or not is_out_of_the_money(quote)]


def why_not(quote: Quote, position: int, request: Request) -> Message | None:
    contract, method, is_long = quote.contract, request.method, position > 0
    if all_in_cash(quote):
        return Message("error-choice-halted")
    if method not in methods_for(contract, is_long):
        return Message("error-choice-method", method=Message(f"term-method-{method}"))
    if request.quantity is not None and not 0 < request.quantity <= abs(position):
        return Message("error-choice-quantity", held=abs(position))
    if request.fraction and not (method is Method.CASH and takes_consents(contract, is_long)):
        return Message("error-choice-fraction")
    if method not in methods_on_offer(quote, is_long):
        return Message("error-choice-cash-out-of-the-money")
    if needs_consent(quote, is_long, method) and not request.out_of_the_money:
        return Message("error-choice-consent")
    return None


def resolve_requests(quote: Quote, position: int, requests: Sequence[Request]) -> list[Part]:
    """Work out what each request, oldest first, amounts to at this position and price.

    Within a stage the newest is served first, so a change of mind displaces an earlier choice.
    """
    left = dict.fromkeys(Stage, 0 if all_in_cash(quote) else abs(position))
    parts = []
    for request in reversed(requests):
        method, stage = request.method, stage_of(quote.contract, request.method)
        quantity = min(request.quantity or left[stage], left[stage])
        left[stage] -= quantity
        if is_out_of_the_money(quote) and method is Method.CASH_THEN_PHYSICAL:
            method = Method.PHYSICAL
        elif (is_out_of_the_money(quote) and method is Method.CASH) or (
            needs_consent(quote, position > 0, method) and not request.out_of_the_money
        ):
            quantity = 0
        parts.append(Part(method, quantity))
    return parts[::-1]


def silence(quote: Quote, is_long: bool) -> Method:
    """Return how contracts with no request are settled. Exercise is never automatic."""
    if quote.contract.is_future:
        return Method.CASH
    if all_in_cash(quote):
        return Method.LAPSE if is_out_of_the_money(quote) else Method.CASH
    return Method.LAPSE if is_long else Method.PHYSICAL


# The name under which it was released.
come_to = resolve_requests
