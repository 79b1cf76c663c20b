"""An expiring position as its holder reads it, in reminders, receipts and `/expiry` alike."""

from collections.abc import Sequence

from marginbot.core import expiry
from marginbot.core.account import Status
from marginbot.core.expiry import Method, Request, Stage
from marginbot.core.messages import Message
from marginbot.db.tables import Choice
from marginbot.desk.expiry.positions import ExpiringPosition, Outcome


def method_name(holder: ExpiringPosition, method: Method) -> Message:
    """Only where there are three methods is one of them "cash only"."""
    is_only = Method.CASH_THEN_PHYSICAL in expiry.methods_for(holder.quote.contract, holder.is_long)
    return Message("expiry-method", method=method, is_only=is_only)


def describe(holder: ExpiringPosition) -> list[Message]:
    if expiry.all_in_cash(holder.quote):
        return _state(holder)
    return [*_state(holder), *(_cutoffs([holder]) or [Message("expiry-no-requests")])]


def reminder(own: Sequence[ExpiringPosition]) -> list[Message]:
    """Positions that share their cut-offs, under a heading that names the next of these."""
    paragraphs = [_state(holder) for holder in own]
    if len(own[0].windows) > 1:
        paragraphs.append(_cutoffs(own) or [Message("expiry-no-requests")])
    return [Message("term-paragraph", lines=lines) for lines in paragraphs]


def in_brief(holder: ExpiringPosition) -> list[Message]:
    """A few words for each outcome, for a table or an SMS."""
    return [
        Message(
            "term-outcome-part",
            method=Message(f"term-method-{part.method}"),
            quantity=part.quantity,
            is_chosen=bool(choice),
        )
        for part, _, choice in holder.outcomes
    ]


def headline(holder: ExpiringPosition) -> Message:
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


def preview(
    after: ExpiringPosition, requests: Sequence[Request], displaced: Sequence[Choice]
) -> Message:
    """`after` is the holder as they would stand, with no choice behind the new outcomes."""
    lines = [Message("expiry-replaces", receipt=str(choice.id)) for choice in displaced]
    lines += [*_prospects(after), *_readiness(after)]
    if after.needs.fee_rials or after.needs.tax_rials:
        lines.append(Message("expiry-costs", fee=after.needs.fee_rials, tax=after.needs.tax_rials))
    if (method := requests[0].method) is not Method.PHYSICAL:
        lines.append(Message("expiry-if-unmatched", then=_if_unmatched(after, method)))
    asked = _asked(after, requests)
    return Message("expiry-preview", symbol=after.symbol, request=asked, lines=lines)


def receipt(
    holder: ExpiringPosition, requests: Sequence[Request], numbers: Sequence[int]
) -> Message:
    return Message(
        "expiry-receipt",
        receipt=", ".join(map(str, numbers)),
        symbol=holder.symbol,
        request=_asked(holder, requests),
        lines=describe(holder),
    )


def _state(holder: ExpiringPosition) -> list[Message]:
    lines = [headline(holder), *_prospects(holder), *_readiness(holder)]
    if expiry.all_in_cash(holder.quote):
        lines.append(Message("expiry-halted"))
    elif holder.quote.contract.is_future and holder.quote.spot_halted:
        lines.append(Message("expiry-halted-future"))
    return lines


def _cutoffs(own: Sequence[ExpiringPosition]) -> list[Message]:
    """Of the open stages in which any of these positions has something to ask for."""
    stages = {
        holder.stage_of(method)
        for holder in own
        for method in expiry.methods_for(holder.quote.contract, holder.is_long)
    }
    windows = own[0].windows
    return [
        Message(
            "expiry-cutoff",
            stage=stage.value if len(windows) > 1 else "only",
            cutoff=windows[stage].cutoff,
        )
        for stage in own[0].open_stages
        if stage in stages
    ]


def _asked(holder: ExpiringPosition, requests: Sequence[Request]) -> list[Message]:
    return [
        Message(
            "expiry-request",
            method=method_name(holder, request.method),
            quantity=request.quantity or abs(holder.position),
            is_maximum=request.quantity is None,
            out_of_the_money=request.out_of_the_money,
            fraction=request.fraction,
        )
        for request in requests
    ]


def _if_unmatched(holder: ExpiringPosition, method: Method) -> str:
    if method is not Method.CASH or not holder.is_long or holder.quote.contract.is_future:
        return "physical"
    return "next-stage" if Stage.CASH in holder.windows else "lapse"


def _prospects(holder: ExpiringPosition) -> list[Message]:
    """What each choice comes to, and what silence will bring."""
    lines = [_chosen(holder, outcome) for outcome in holder.chosen if outcome.choice]
    if holder.awaiting_cash:
        lines.append(Message("expiry-awaiting-cash", quantity=holder.awaiting_cash))
    if holder.default:
        method, quantity = holder.default.part
        what = "future" if holder.quote.contract.is_future else method.value
        if not holder.is_long and method is Method.LAPSE:
            what = "unassigned"
        lines.append(Message("expiry-silence", method=what, quantity=quantity))
    if holder.at_stake_rials:
        lines.append(Message("expiry-at-stake", amount=holder.at_stake_rials))
    exercises = any(o.part.method is Method.PHYSICAL for o in holder.outcomes)
    if holder.is_long and exercises and expiry.is_out_of_the_money(holder.quote):
        lines.append(Message("expiry-exercise-at-a-loss"))
    return lines


def _chosen(holder: ExpiringPosition, outcome: Outcome) -> Message:
    assert outcome.choice
    method, quantity = outcome.part
    values = {"method": method_name(holder, method), "receipt": str(outcome.choice.id)}
    if quantity:
        return Message("expiry-chosen", quantity=quantity, **values)
    is_out = expiry.is_out_of_the_money(holder.quote) and not expiry.all_in_cash(holder.quote)
    return Message("expiry-void", is_out_of_the_money=is_out, **values)


def _readiness(holder: ExpiringPosition) -> list[Message]:
    """What to have ready, against what the client has."""
    lines, needs, others = [], holder.needs, holder.other_needs
    if needs.cash_rials:
        lines.append(
            Message(
                "expiry-cash",
                needed=needs.cash_rials,
                others=others.cash_rials,
                balance=holder.judgement.balance_rials,
                lacking=holder.lacking_cash_rials,
            )
        )
    if needs.shares:
        lines.append(
            Message(
                "expiry-shares",
                needed=needs.shares,
                underlying=holder.quote.contract.underlying,
                others=others.shares,
                free=holder.free_shares,
                lacking=0 if holder.free_shares is None else holder.lacking_shares,
            )
        )
    is_at_risk = holder.judgement.status in (Status.AT_RISK, Status.MARGIN_CALL)
    if is_at_risk and holder.is_long and holder.chosen and not holder.quote.contract.is_future:
        lines.append(Message("expiry-account-at-risk"))
    return lines
