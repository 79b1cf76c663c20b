"""Scenarios and trigger prices, in words."""

from fractions import Fraction

from marginbot.core.account import Status
from marginbot.core.messages import Message
from marginbot.desk.calls.status_notices import figures
from marginbot.views.trade_check import TradeCheck
from marginbot.views.triggers import Triggers, UnderlyingTriggers
from marginbot.views.what_if import Outcome, Scenario
from marginbot.views.wording.terms import light, paragraphs, status_word, unpriced_note


def outcome(view: Outcome) -> Message:
    notes = [] if view.scenario.percent is None else [_assumptions(view)]
    parts = paragraphs(_scenario(view), _result(view), notes)
    return Message("account-if", client=view.before.client, parts=parts)


def price_move(scenario: Scenario) -> Message:
    percent = scenario.percent or Fraction(0)
    return Message(
        "account-if-move", percent=abs(percent), is_fall=percent < 0, underlying=scenario.underlying
    )


def triggers(view: Triggers) -> Message:
    if not view.underlyings:
        return Message("account-no-triggers", status=view.status)
    notes = [Message("account-triggers-alone"), Message("account-assumptions", holds="any")]
    parts = paragraphs(*map(_trigger_lines, view.underlyings), notes)
    return Message("account-triggers", client=view.client, parts=parts)


def _assumptions(view: Outcome) -> Message:
    """Name only the assumption that bears on what the client holds."""
    market, held = view.before.market, view.before.account.positions
    kinds = {"futures" if market[symbol].contract.is_future else "options" for symbol in held}
    is_one_kind = len(kinds) == 1 and not view.trade
    return Message("account-assumptions", holds=kinds.pop() if is_one_kind else "any")


def _scenario(view: Outcome) -> list[Message]:
    lines = []
    if amount := view.scenario.deposit:
        lines.append(Message("account-if-deposit", amount=abs(amount), is_deposit=amount > 0))
    if view.is_overdrawn:
        lines.append(Message("account-if-overdrawn", most=view.withdrawable_rials))
    if view.trade:
        lines.append(_trade(view.trade))
    if view.scenario.percent is not None:
        lines.append(price_move(view.scenario))
    return lines


def _trade(trade: TradeCheck) -> Message:
    return Message(
        "account-if-trade",
        symbol=trade.symbol,
        is_buy=trade.quantity > 0,
        quantity=abs(trade.quantity),
        price=trade.price,
        initial=trade.initial_rials,
        fee=trade.fee_rials,
        verdict=trade.permission,
        lacking=trade.lacking_rials,
    )


def _result(view: Outcome) -> list[Message]:
    after, shown, before = view.after, view.shown_status, status_word(view.before.shown_status)
    lines = [
        Message("account-if-status", light=light(shown), before=before, status=status_word(shown)),
        Message("account-figures", **figures(after, view.before.pending_rials)),
        *unpriced_note(after),
    ]
    if after.shortfall_rials:
        lines.append(Message("account-shortfall", shortfall=after.shortfall_rials))
    if view.before.open_call:
        key = "account-if-call" if view.scenario.percent is None else "account-if-move-in-call"
        lines.append(Message(key, ends=shown is Status.NORMAL))
    return lines


def _trigger_lines(underlying: UnderlyingTriggers) -> list[Message]:
    lines = [
        Message(
            "account-trigger", status=t.status, falling=t.is_fall, price=t.price, percent=t.percent
        )
        for t in underlying.prices
    ]
    return [Message("account-trigger-of", name=underlying.symbol, spot=underlying.spot), *lines]
