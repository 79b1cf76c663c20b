"""The content of queued expiry notices, which is saved in the transaction that causes them.

The views reuse it, so that a position reads the same in a notice and on request.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

from marginbot.core import delivery, expiry
from marginbot.core.account import Status
from marginbot.core.after_expiry import AfterExpiry
from marginbot.core.delivery import Entry
from marginbot.core.expiry import Method, Request, Stage
from marginbot.core.messages import Message
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.expiry.positions import ExpiringPosition, Outcome
from marginbot.desk.expiry.postings import Posting

_MOST_HEDGES = 5


def pending_line(rials: int) -> Message | None:
    """Describe the net amount that results have fixed and that has not moved yet, if any."""
    sign = "plus" if rials > 0 else "minus"
    return Message("account-pending", sign=sign, amount=abs(rials)) if rials else None


def describe_after_expiry(after: AfterExpiry) -> list[Message]:
    margin = after.margin
    hedges = [Message("expiry-lost-hedge", hedge=h, short=s) for h, s in after.lost_hedges]
    return [
        Message(
            "expiry-afterwards",
            day=after.day,
            status=Message(f"term-status-{margin.status}"),
            balance=margin.balance_rials,
            required=margin.required_rials,
            shortfall=margin.shortfall_rials,
        ),
        *first_lines(hedges, _MOST_HEDGES),
    ]


def method_name(position: ExpiringPosition, method: Method) -> Message:
    """Name a method. Cash is called "cash only" where cash-then-physical is offered too."""
    is_only = Method.CASH_THEN_PHYSICAL in expiry.methods_for(
        position.quote.contract, position.is_long
    )
    return Message("expiry-method", method=method, is_only=is_only)


def describe(position: ExpiringPosition) -> list[Message]:
    if expiry.all_in_cash(position.quote):
        return _state(position)
    return [*_state(position), *(_cutoffs([position]) or [Message("expiry-no-requests")])]


def reminder(own: Sequence[ExpiringPosition]) -> list[Message]:
    """Describe positions that share their cut-offs, a paragraph each."""
    paragraphs = [_state(position) for position in own]
    if len(own[0].windows) > 1:
        paragraphs.append(_cutoffs(own) or [Message("expiry-no-requests")])
    return [Message("term-paragraph", lines=lines) for lines in paragraphs]


def in_brief(position: ExpiringPosition) -> list[Message]:
    """Describe each outcome in a few words, for a table or an SMS."""
    return [
        Message(
            "term-outcome-part",
            method=Message(f"term-method-{outcome.part.method}"),
            quantity=outcome.part.quantity,
            is_chosen=bool(outcome.choice),
        )
        for outcome in position.outcomes
    ]


def headline(position: ExpiringPosition) -> Message:
    contract, distance = position.quote.contract, expiry.moneyness(position.quote)
    if distance is None:
        money = Message(
            "expiry-future" if contract.is_future else "expiry-unpriced", price=position.quote.price
        )
    else:
        side = "in" if distance > 0 else "out" if distance else "at"
        spot, strike = position.quote.spot, contract.strike
        money = Message("expiry-money", side=side, distance=abs(distance), spot=spot, strike=strike)
    return Message(
        "expiry-headline",
        symbol=position.symbol,
        type=Message(f"term-{contract.type}"),
        underlying=contract.underlying,
        is_long=position.is_long,
        quantity=abs(position.quantity),
        day=position.windows[Stage.FINAL].day,
        money=money,
    )


def receipt_values(
    position: ExpiringPosition, requests: Sequence[Request], numbers: Sequence[int]
) -> dict[str, Any]:
    """Return the values that a receipt and its notice share."""
    return {
        "receipt": ", ".join(map(str, numbers)),
        "symbol": position.symbol,
        "request": describe_requests(position, requests),
        "lines": describe(position),
    }


def choice_recorded(
    position: ExpiringPosition, requests: Sequence[Request], numbers: Sequence[int]
) -> Message:
    return Message("notice-choice", **receipt_values(position, requests, numbers))


def choice_withdrawn(position: ExpiringPosition) -> Message:
    return Message("notice-choice-withdrawn", symbol=position.symbol, lines=describe(position))


def choice_changed(symbol: str, position: ExpiringPosition | None) -> Message:
    """Tell what a choice now amounts to. `position` is `None` if it is no longer held."""
    gone = [Message("expiry-position-gone")]
    lines, brief = (describe(position), in_brief(position)) if position else (gone, gone)
    return Message("notice-choice-changed", symbol=symbol, lines=lines, outcomes=brief)


def _state(position: ExpiringPosition) -> list[Message]:
    lines = [headline(position), *describe_outcomes(position)]
    lines += [*describe_proceeds(position), *describe_needs(position)]
    if expiry.all_in_cash(position.quote):
        lines.append(Message("expiry-halted"))
    elif position.quote.contract.is_future and position.quote.spot_halted:
        lines.append(Message("expiry-halted-future"))
    return lines


def _cutoffs(own: Sequence[ExpiringPosition]) -> list[Message]:
    """List the cut-offs of the open stages in which these positions can make a request."""
    stages = {
        position.stage_of(method)
        for position in own
        for method in expiry.methods_for(position.quote.contract, position.is_long)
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


def describe_requests(position: ExpiringPosition, requests: Sequence[Request]) -> list[Message]:
    return [
        Message(
            "expiry-request",
            method=method_name(position, request.method),
            quantity=request.quantity or abs(position.quantity),
            is_maximum=request.quantity is None,
            out_of_the_money=request.out_of_the_money,
            fraction=request.fraction,
        )
        for request in requests
    ]


def describe_outcomes(position: ExpiringPosition) -> list[Message]:
    """Describe what each choice amounts to, and what happens to the other contracts."""
    lines = [_chosen(position, outcome) for outcome in position.chosen if outcome.choice]
    if position.awaiting_cash:
        lines.append(Message("expiry-awaiting-cash", quantity=position.awaiting_cash))
    if position.default:
        method, quantity = position.default.part
        what = "future" if position.quote.contract.is_future else method.value
        if not position.is_long and method is Method.LAPSE:
            what = "unassigned"
        lines.append(Message("expiry-silence", method=what, quantity=quantity))
    if position.at_stake_rials:
        lines.append(Message("expiry-at-stake", amount=position.at_stake_rials))
    exercises = any(o.part.method is Method.PHYSICAL for o in position.outcomes)
    if position.is_long and exercises and expiry.is_out_of_the_money(position.quote):
        lines.append(Message("expiry-exercise-at-a-loss"))
    return lines


def _chosen(position: ExpiringPosition, outcome: Outcome) -> Message:
    assert outcome.choice
    method, quantity = outcome.part
    values = {"method": method_name(position, method), "receipt": str(outcome.choice.id)}
    if quantity:
        return Message("expiry-chosen", quantity=quantity, **values)
    is_out = expiry.is_out_of_the_money(position.quote) and not expiry.all_in_cash(position.quote)
    return Message("expiry-void", is_out_of_the_money=is_out, **values)


def describe_proceeds(position: ExpiringPosition) -> list[Message]:
    """Describe the money or shares that the client receives, in each way that it may be settled."""
    quote, is_long = position.quote, position.is_long

    def contracts(*methods: Method) -> int:
        parts = [outcome.part for outcome in position.outcomes]
        either = (*methods, Method.CASH_THEN_PHYSICAL)
        return min(abs(position.quantity), sum(p.quantity for p in parts if p.method in either))

    # Unmatched cash lapses for a long option, and turns physical for everybody else.
    stays_cash = expiry.all_in_cash(quote) or (is_long and not quote.contract.is_future)
    physical = contracts(Method.PHYSICAL) if stays_cash else contracts(Method.PHYSICAL, Method.CASH)
    in_cash = delivery.entries(quote, is_long, cash=contracts(Method.CASH))
    lines = []
    if (amount := in_cash[Entry.DIFFERENCE]) > 0:
        lines.append(Message("expiry-proceeds-cash", amount=amount, fee=-in_cash[Entry.FEE]))
    if (shares := delivery.shares_received(quote, is_long, physical)) > 0:
        underlying = quote.contract.underlying
        lines.append(Message("expiry-proceeds-shares", shares=shares, underlying=underlying))
    if (price := delivery.entries(quote, is_long, physical=physical)[Entry.DELIVERY]) > 0:
        lines.append(Message("expiry-proceeds-price", amount=price))
    return lines


def describe_needs(position: ExpiringPosition) -> list[Message]:
    """Describe the cash and shares to have ready, against what the client has."""
    lines, needs, others = [], position.needs, position.other_needs
    if needs.cash_rials:
        lines.append(
            Message(
                "expiry-cash",
                needed=needs.cash_rials,
                others=others.cash_rials,
                balance=position.judgement.balance_rials - position.holder.pending_rials,
                lacking=position.lacking_cash_rials,
            )
        )
        lines += filter(None, [pending_line(position.holder.pending_rials)])
    if needs.shares:
        lines.append(
            Message(
                "expiry-shares",
                needed=needs.shares,
                underlying=position.quote.contract.underlying,
                others=others.shares,
                free=position.free_shares,
                lacking=0 if position.free_shares is None else position.lacking_shares,
            )
        )
    is_at_risk = position.judgement.status in (Status.AT_RISK, Status.MARGIN_CALL)
    if (
        is_at_risk
        and position.is_long
        and position.chosen
        and not position.quote.contract.is_future
    ):
        lines.append(Message("expiry-account-at-risk"))
    return lines


def describe_result(
    posting: Posting, paid_on: date, shares_on: date, is_correction: bool
) -> Message:
    quote, position, allocated = posting.quote, posting.position, posting.allocated
    rest = "lapsed" if position > 0 else "unassigned"
    rest = "open" if not posting.is_final else "ended" if quote.contract.is_future else rest
    tallies = {
        "cash": allocated.cash,
        "physical": allocated.physical,
        "defaulted" if allocated.defaulted > 0 else "other-defaulted": abs(allocated.defaulted),
        rest: abs(position) - allocated.settled,
    }
    lines = [Message("expiry-result-corrected")] if is_correction else []
    lines += [
        Message("expiry-result-count", what=what, quantity=n) for what, n in tallies.items() if n
    ]
    lines += [
        Message("expiry-result-amount", what=entry, amount=abs(amount), is_credit=amount > 0)
        for entry, amount in posting.amounts.items()
        if amount
    ]
    if total := sum(posting.amounts.values()):
        lines.append(
            Message("expiry-result-total", amount=abs(total), is_credit=total > 0, day=paid_on)
        )
    if shares := delivery.shares_received(quote, position > 0, allocated.physical):
        lines.append(
            Message(
                "expiry-result-shares",
                shares=abs(shares),
                is_credit=shares > 0,
                underlying=quote.contract.underlying,
                day=shares_on,
            )
        )
    text = Message("expiry-result", symbol=quote.contract.symbol, lines=lines)
    return Message("term-paragraph", lines=[text])
