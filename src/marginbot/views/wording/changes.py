"""Changes to the book in words: what one would do, and what one did."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from marginbot.core.calendar import Hours
from marginbot.core.messages import Message
from marginbot.db.tables import Import
from marginbot.desk.calls.release import LiveOrder, ReleasePreview
from marginbot.desk.calls.status import AccountStatus
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.doubts.register import title_of
from marginbot.desk.expiry.notices import pending_line
from marginbot.desk.intake.corrections import Adoption
from marginbot.desk.intake.deposits import Deposit
from marginbot.desk.intake.previews import Effects, Workload
from marginbot.desk.intake.run import FileReport
from marginbot.desk.liquidation.holds import reasons
from marginbot.desk.liquidation.instructions import hold_lines
from marginbot.views.wording.terms import status_word

_RIALS_A_TOMAN = 10
_LEFT_IN_CHAT = 5


def imported(reports: Sequence[FileReport]) -> list[Message]:
    return [line for report in reports for line in (_file(report), *report.warnings)]


def _file(report: FileReport) -> Message:
    return Message(
        "import-batch"
        if report.number and (report.added or not report.known)
        else "import-nothing-new",
        file=report.name,
        kind=Message(f"import-kind-{report.kind}"),
        number=str(report.number),
        added=report.added,
        known=report.known,
    )


def effect_lines(effects: Effects) -> list[Message]:
    """Give a line to each effect. There may be none."""
    lines = []
    if effects.restated_from:
        lines.append(Message("officer-effect-restated", day=effects.restated_from))
    for name in Workload._fields:
        before, after = getattr(effects.before, name), getattr(effects.after, name)
        if before != after:
            lines.append(Message(f"officer-effect-{name}", before=before, after=after))
    if effects.clients_told:
        lines.append(Message("officer-effect-told", count=effects.clients_told))
    if effects.closes:
        lines.append(Message("officer-effect-closes", day=effects.closes))
    if coming := effects.coming:
        lines.append(
            Message(
                "officer-effect-coming", day=coming.day, count=coming.calls, total=coming.shortfall
            )
        )
    return lines


def effects_or_none(effects: Effects) -> list[Message]:
    return effect_lines(effects) or [Message("officer-effect-none")]


def preview(question: Message, effects: Effects) -> Message:
    return Message("officer-preview", question=question, lines=effects_or_none(effects))


def deposit_preview(deposit: Deposit) -> Message:
    client, amount = deposit.client, deposit.amount
    what = {"client": client.code, "name": client.name, "amount": amount}
    return Message(
        "officer-deposit-preview",
        is_deposit=amount > 0,
        what=Message("desk-deposit-preview", is_known=deposit.is_repeat, **what),
        tomans=Fraction(abs(amount), _RIALS_A_TOMAN),
        standing=_account(deposit.status),
    )


def deposited(deposit: Deposit) -> Message:
    who = {"client": deposit.client.code, "name": deposit.client.name}
    return Message("desk-deposited", amount=deposit.amount, number=str(deposit.number), **who)


def deposit_done(deposit: Deposit) -> Message:
    return Message(
        "officer-deposit-done", done=deposited(deposit), standing=_account(deposit.status)
    )


def _account(status: AccountStatus) -> Message:
    return Message(
        "officer-standing",
        status=status_word(status.shown_status),
        balance=status.balance_rials,
        pending=pending_line(status.pending_rials),
        shortfall=status.margin.shortfall_rials,
    )


def reversal(stored: Import) -> Message:
    done = Message("desk-reversed", number=str(stored.id), file=stored.name, added=stored.added)
    return Message("import-send-again", done=done) if stored.kind in ("trades", "cash") else done


def adoption(done: Adoption) -> Message:
    return Message("desk-adopted", count=done.entries, number=str(done.number))


def calendar_day(day: date, hours: Hours | None) -> Message:
    if hours is None:
        return Message("desk-day-closed", day=day)
    return Message("desk-day-opened", day=day, opens=hours.opens, ends=hours.ends)


def left_held(orders: Sequence[LiveOrder], most: int) -> list[Message]:
    """Name the orders that a release of all passes over. There may be none."""
    lines = [
        Message(
            "doubt-held-order",
            order=Message("delivery-order-line", order=str(order.id), client=order.client),
            holds=hold_lines(reasons(holds)),
        )
        for order, holds in orders
    ]
    return (
        [Message("doubt-orders-left", count=len(lines), lines=first_lines(lines, most))]
        if lines
        else []
    )


def release_preview(waiting: ReleasePreview) -> Message:
    lines = [
        Message("officer-release-despite", count=count, title=title_of(reason))
        for reason, count in sorted(waiting.held.items())
    ]
    lines += left_held(waiting.left, _LEFT_IN_CHAT)
    return Message(
        "officer-release-preview",
        count=len(waiting.orders),
        clients=len({order.client for order in waiting.orders}),
        contracts=sum(order.remaining for order in waiting.orders),
        freshness=Message("list-orders-note", updated_at=waiting.updated_at),
        held=Message("term-paragraph", lines=lines) if lines else None,
    )
