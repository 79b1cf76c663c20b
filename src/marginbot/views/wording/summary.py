"""The desk's summary in words: one screen, with what needs action first."""

from collections.abc import Iterator

from marginbot.core.messages import Message
from marginbot.db.tables import RequestKind
from marginbot.desk.daily.timetable import wait_notice
from marginbot.desk.doubts.register import title_of
from marginbot.views.listing import short_name
from marginbot.views.summary import Calls, CallTotal, Countdown, DeskState, Summary
from marginbot.views.wording.calendar import estimates

_MOST_DOUBTS, _MOST_EXPIRIES = 4, 2
_NAME_LETTERS, _HEAD_DIGITS = 16, 16


def summary(view: Summary, is_briefing: bool = False) -> Message:
    late, state = view.late and wait_notice(view.late), view.state
    if state is None:
        return late or Message("desk-no-close")
    return Message(
        "desk-summary",
        is_briefing=is_briefing,
        day=state.closed_day,
        lines=[*([late] if late else []), *_calls(state.calls), *_tasks(state), *_doubts(state)],
        accounts=state.accounts,
        at_risk=state.at_risk,
        head=state.trail_head[:_HEAD_DIGITS],
    )


def _calls(calls: Calls) -> Iterator[Message]:
    if calls.unresolved.calls:
        yield _total("desk-sum-unresolved", calls.unresolved)
    # Beside unresolved calls, "no open calls" would read as all clear.
    if calls.active.calls or not calls.unresolved.calls:
        yield _total("desk-sum-calls", calls.active)
    if calls.day_before:
        yield _total("desk-sum-before", calls.day_before)
    if calls.countdown:
        yield _countdown(calls.countdown)
    for call in calls.largest:
        name = short_name(call.name, _NAME_LETTERS)
        yield Message(
            "desk-sum-case", client=call.client, name=name, shortfall=call.shortfall_rials
        )
    if calls.covered:
        yield Message("desk-sum-covered", count=calls.covered, liquidated=calls.liquidated)


def _total(key: str, total: CallTotal) -> Message:
    return Message(key, count=total.calls, total=total.shortfall_rials)


def _countdown(countdown: Countdown) -> Message:
    hours, minutes = divmod(countdown.left.seconds // 60, 60)
    return Message(
        "desk-sum-deadline",
        is_late=countdown.is_past_deadline,
        until=countdown.until,
        days=countdown.left.days,
        hours=hours,
        minutes=minutes,
    )


def _tasks(state: DeskState) -> Iterator[Message]:
    contact, orders = state.contact, state.orders
    if count := state.requests.total():
        yield Message("request-summary", count=count, claims=state.requests[RequestKind.PAID])
    if contact.unreached:
        yield Message("desk-sum-unreached", count=contact.unreached, to_phone=contact.to_phone)
    if contact.being_sent:
        yield Message("desk-sum-sending", count=contact.being_sent)
    if state.sms.today or state.sms.since_close:
        yield Message("desk-sum-sms", **state.sms._asdict())
    if orders.unfilled:
        yield Message("desk-sum-orders", count=orders.unfilled, waiting=orders.awaiting_release)
    if state.differing_clients:
        yield Message("desk-sum-differences", count=state.differing_clients)
    if note := estimates(state.estimated_holidays):
        yield note
    for expiry in state.expiries[:_MOST_EXPIRIES]:
        yield Message("desk-sum-expiry", day=expiry.day, count=expiry.series, state=expiry.state)


def _doubts(state: DeskState) -> list[Message]:
    lines = [
        Message("desk-sum-doubt", doubt=title_of(kind), count=count)
        for kind, count in state.doubts.items()
    ]
    if len(lines) <= _MOST_DOUBTS:
        return lines
    shown = lines[: _MOST_DOUBTS - 1]
    return [*shown, Message("desk-sum-more-doubts", count=len(lines) - len(shown))]
