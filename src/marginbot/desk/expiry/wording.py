"""An expiring position as its holder reads it, in reminders, receipts and `/expiry` alike."""

from marginbot.core import expiry
from marginbot.core.account import Status
from marginbot.core.delivery import Needs
from marginbot.core.expiry import Method, Stage
from marginbot.core.messages import Message
from marginbot.desk.expiry.holders import Holder, Outcome


def method_name(method: str) -> Message:
    return Message(f"term-method-{method}")


def describe(holder: Holder) -> list[Message]:
    lines = [headline(holder), *(_outcome(holder, outcome) for outcome in holder.outcomes)]
    if holder.at_stake_rials:
        lines.append(Message("expiry-at-stake", amount=holder.at_stake_rials))
    lines += readiness(holder, Needs(holder.cash_needed_rials, holder.shares_needed))
    if expiry.all_in_cash(holder.quote):
        return [*lines, Message("expiry-halted")]
    stages = [stage for stage in holder.open_stages if methods_in(holder, stage)]
    for stage in stages:
        name = stage.value if len(holder.windows) > 1 else "only"
        lines.append(Message("expiry-cutoff", stage=name, cutoff=holder.windows[stage].cutoff))
    return lines if stages else [*lines, Message("expiry-no-requests")]


def methods_in(holder: Holder, stage: Stage) -> list[Method]:
    contract = holder.quote.contract
    methods = expiry.methods_for(contract, holder.is_long)
    return [method for method in methods if expiry.stage_of(contract, method) is stage]


def headline(holder: Holder) -> Message:
    contract, distance = holder.quote.contract, expiry.moneyness(holder.quote)
    if distance is None:
        money = Message(
            "expiry-future" if contract.is_future else "expiry-unpriced", price=holder.quote.price
        )
    else:
        side = "in" if distance > 0 else "out" if distance else "at"
        spot, strike = holder.quote.spot, contract.strike
        money = Message("expiry-money", side=side, distance=abs(distance), spot=spot, strike=strike)
    return Message(
        "expiry-headline",
        symbol=holder.symbol,
        type=Message(f"term-{contract.type}"),
        underlying=contract.underlying,
        is_long=holder.is_long,
        quantity=abs(holder.position),
        day=holder.windows[Stage.FINAL].day,
        money=money,
    )


def readiness(holder: Holder, needs: Needs) -> list[Message]:
    """What to have ready, against what the client has."""
    lines, balance = [], holder.verdict.balance_rials
    if needs.cash_rials:
        lacking = max(0, needs.cash_rials - balance)
        lines.append(
            Message("expiry-cash", needed=needs.cash_rials, balance=balance, lacking=lacking)
        )
    if needs.shares:
        underlying, free = holder.quote.contract.underlying, holder.free_shares
        lacking = max(0, needs.shares - (free or 0))
        values = {
            "needed": needs.shares,
            "underlying": underlying,
            "free": free,
            "lacking": lacking,
        }
        lines.append(
            Message("expiry-shares-unknown" if free is None else "expiry-shares", **values)
        )
    if lines and holder.is_long and holder.verdict.status in (Status.AT_RISK, Status.MARGIN_CALL):
        lines.append(Message("expiry-account-at-risk"))
    return lines


def _outcome(holder: Holder, outcome: Outcome) -> Message:
    method, quantity = outcome.part
    if outcome.choice:
        receipt = str(outcome.choice.id)
        return Message(
            "expiry-chosen", method=method_name(method), quantity=quantity, receipt=receipt
        )
    is_future = holder.quote.contract.is_future
    return Message("expiry-silence", method="future" if is_future else method, quantity=quantity)
