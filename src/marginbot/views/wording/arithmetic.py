"""Why this amount, in three steps: the balance, the margin, and their difference."""

from marginbot.core.account import Status
from marginbot.core.covers import is_stated
from marginbot.core.messages import Message
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.expiry.notices import pending_line
from marginbot.views.arithmetic import Arithmetic, FuturesGain, MarginSource, PositionMargin
from marginbot.views.wording.terms import (
    balance_changes,
    extra_margin_note,
    paragraphs,
    priced,
    signed,
    unpriced_note,
)


def why(view: Arithmetic) -> Message:
    parts = paragraphs(_balance(view), _margin(view), _difference(view))
    return Message("account-why", client=view.client, parts=parts)


def _balance(view: Arithmetic) -> list[Message]:
    closed, since = view.at_close, view.since_close
    lines = [
        Message("account-why-start", balance=view.previous_balance_rials, day=view.previous_day),
        *map(_gain, view.gains),
        *balance_changes(
            premium=closed.premium_rials,
            fees=-closed.fee_rials,
            cash=closed.cash_rials - view.unexplained_at_close,
            unexplained=view.unexplained_at_close,
        ),
        Message("account-why-closed", day=view.closed_day, balance=closed.account.balance_rials),
    ]
    if later := balance_changes(
        traded=since.gain_rials,
        premium=since.premium_rials,
        fees=-since.fee_rials,
        cash=since.cash_rials - view.unexplained_since,
        unexplained=view.unexplained_since,
    ):
        lines += [*later, Message("account-why-now", balance=since.account.balance_rials)]
    if pending := pending_line(view.pending_rials):
        lines += [pending, Message("account-why-counted", amount=view.margin.balance_rials)]
    return lines


def _gain(gain: FuturesGain) -> Message:
    return Message(
        "account-gain",
        is_long=gain.quantity > 0,
        quantity=abs(gain.quantity),
        size=gain.quote.contract.size,
        start=gain.start_price,
        change=abs(gain.price_change),
        is_trade=gain.is_trade,
        **priced(gain.quote),
        **signed(gain.rials),
    )


def _margin(view: Arithmetic) -> list[Message]:
    lines = [
        Message(
            "account-margin-stated" if is_stated(cover.other) else "account-margin-cover",
            short=cover.short,
            other=cover.other,
            quantity=cover.quantity,
            total=cover.required_rials,
        )
        for cover in view.covers
    ]
    lines += map(_position, view.positions)
    terms = view.extra_margin
    if view.extra_rials:
        lines.append(Message("account-margin-extra", percent=terms.percent, total=view.extra_rials))
    return [
        Message("account-why-margin"),
        *(lines or [Message("account-no-positions")]),
        Message("account-why-required", **figures(view.margin)),
        *extra_margin_note(terms._replace(percent=0) if view.extra_rials else terms),
    ]


def _position(position: PositionMargin) -> Message:
    symbol = position.quote.contract.symbol
    if not position.required_rials:
        return Message("account-margin-none", symbol=symbol, is_free=position.is_long_option)
    return Message(
        "account-margin",
        symbol=symbol,
        how=_source(position),
        each=position.each_rials,
        total=position.required_rials,
        quantity=abs(position.quantity),
    )


def _source(position: PositionMargin) -> Message:
    quote, rules = position.quote, position.quote.contract.rules
    terms = {"size": quote.contract.size, **priced(quote)}
    match position.source:
        case MarginSource.PUBLISHED:
            return Message("account-each-published")
        case MarginSource.OPTION_FORMULA:
            return Message("account-each-option", initial=quote.initial_rials, **terms)
        case MarginSource.BEFORE_ADJUSTMENT:
            return Message("account-each-adjusted")
        case MarginSource.FUTURE_FORMULA:
            percent = rules.margin_rate * 100
            return Message("account-each-future", percent=percent, step=rules.rounding, **terms)


def _difference(view: Arithmetic) -> list[Message]:
    margin = view.margin
    key = "account-why-excess" if margin.status is Status.NORMAL else "account-why-shortfall"
    counted = Message(
        "account-why-funds", amount=margin.balance_rials, has_pending=bool(view.pending_rials)
    )
    values = {"excess": margin.excess_rials, "funds": counted, **figures(margin)}
    return unpriced_note(margin) or [Message(key, **values)]
