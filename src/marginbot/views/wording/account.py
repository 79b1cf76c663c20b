"""An account's status and statement, in words."""

from marginbot.core.covers import is_stated
from marginbot.core.messages import Message
from marginbot.desk.calls.status import AccountStatus
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.expiry.notices import describe_after_expiry, pending_line
from marginbot.desk.liquidation.instructions import reach_of
from marginbot.views.account_view import (
    AccountView,
    Called,
    ClientCard,
    Headline,
    Overdue,
    Shortfall,
    Uncalled,
)
from marginbot.views.portfolio import Portfolio
from marginbot.views.statement import Statement, StatementDay
from marginbot.views.wording.cures import covers_in_brief, cure_lines, trade_lines
from marginbot.views.wording.terms import (
    balance_changes,
    extra_margin_note,
    light,
    paragraphs,
    priced,
    signed,
    status_word,
    unpriced_note,
)


def status(view: AccountView) -> Message:
    held = view.portfolio
    to_do = _to_do(view.shortfall, held.status) if view.shortfall else []
    return Message(
        "account-status",
        name=held.name,
        client=held.client,
        headline=_headline(held.status),
        parts=paragraphs(
            [*to_do, *unpriced_note(held.status.margin)],
            _money(view),
            _positions(held),
            describe_after_expiry(view.after_expiry) if view.after_expiry else [],
            [Message("account-as-of", day=held.closed_day)] if held.closed_day else [],
        ),
    )


def headline(line: Headline) -> Message:
    client, words = line.status.client, _headline(line.status)
    return Message("account-overview", client=client, name=line.name, headline=words)


def client_card(card: ClientCard) -> Message:
    lines = [Message("account-contact", phone=card.phone, chats=card.linked_chats)]
    lines += [
        Message(
            "account-call-state",
            state=Message(f"term-call-{call.state}"),
            notice=reach_of(call),
            is_repeat=call.is_repeat,
        )
        for call in card.calls
    ]
    if card.closed_last:
        lines.append(Message("account-close-last", symbols=", ".join(card.closed_last)))
    return Message("account-for-desk", status=status(card.account), lines=lines)


def statement(view: Statement) -> Message:
    days = paragraphs(*map(_statement_day, view.days))
    return Message("account-statement", days=days, name=view.name, client=view.client)


def _statement_day(closed: StatementDay) -> list[Message]:
    word = status_word(closed.status)
    return [
        Message("account-statement-day", day=closed.day, light=light(closed.status), status=word),
        *balance_changes(
            gain=closed.gain, premium=closed.premium, fees=-closed.fees, cash=closed.cash
        ),
        Message(
            "account-statement-close",
            balance=closed.balance,
            pending=pending_line(closed.pending),
            required=closed.required,
        ),
    ]


def _headline(account: AccountStatus) -> Message:
    shown = account.shown_status
    return Message(
        "account-headline", light=light(shown), state="called" if account.open_call else shown
    )


def _to_do(shortfall: Shortfall, account: AccountStatus) -> list[Message]:
    rials = account.margin.shortfall_rials
    match shortfall:
        case Uncalled(covers=covers):
            short = Message("account-short", shortfall=rials, status=account.shown_status)
            return [short, *covers_in_brief(covers)]
        case Called(deadline=deadline, options=options):
            ways = cure_lines(options)
            return [Message("account-call", shortfall=rials, deadline=deadline, ways=ways)]
        case Overdue(deadline=deadline, orders=orders):
            overdue = Message("account-overdue", shortfall=rials, deadline=deadline)
            lines = trade_lines(orders)
            return [overdue, Message("account-liquidating", lines=lines)] if lines else [overdue]


def _money(view: AccountView) -> list[Message]:
    now = view.portfolio.status
    lines = [
        Message("account-figures", **figures(now.margin, now.pending_rials)),
        *extra_margin_note(view.extra_margin),
        Message("account-withdrawable", amount=view.withdrawable_rials),
    ]
    if last := view.last_statement:
        if last.gain or any(held.quote.contract.is_future for held in view.portfolio.positions):
            lines.append(Message("account-day", day=last.day, **signed(last.gain)))
        lines += balance_changes(premium=last.premium, fees=-last.fees)
    return lines


def _positions(held: Portfolio) -> list[Message]:
    lines = [
        Message(
            "account-position", is_long=p.quantity > 0, quantity=abs(p.quantity), **priced(p.quote)
        )
        for p in held.positions
    ]
    lines += [
        Message("account-cover", short=short, other=other, quantity=count)
        for (short, other), count in held.status.account.covers.items()
        if not is_stated(other)
    ]
    return [Message("account-positions" if lines else "account-no-positions"), *lines]
