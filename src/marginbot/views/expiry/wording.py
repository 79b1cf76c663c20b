"""The wording of what the desk answers about expiry choices and clearing lists."""

from marginbot.core.expiry import Method, Stage
from marginbot.core.messages import Message
from marginbot.desk.expiry import notices
from marginbot.desk.expiry.choices import Preview, Receipt, Withdrawal
from marginbot.desk.expiry.clearing import SentList, WrittenList
from marginbot.desk.expiry.notices import headline, method_name
from marginbot.desk.expiry.positions import ExpiringPosition

__all__ = [
    "afterwards",
    "expiring_position",
    "headline",
    "list_sent",
    "list_written",
    "method_name",
    "preview",
    "receipt",
    "withdrawal",
]


def expiring_position(position: ExpiringPosition) -> Message:
    return Message("expiry-position", lines=[*notices.describe(position), afterwards(position)])


def afterwards(position: ExpiringPosition) -> Message:
    """Describe the position's whole account as it will stand after the expiry."""
    return Message("term-paragraph", lines=notices.describe_after_expiry(position.afterwards))


def preview(draft: Preview) -> Message:
    position, needs = draft.position, draft.position.needs
    lines = [Message("expiry-replaces", receipt=str(choice.id)) for choice in draft.displaced]
    lines += [*notices.describe_outcomes(position), *notices.describe_proceeds(position)]
    lines += notices.describe_needs(position)
    if needs.fee_rials or needs.tax_rials:
        lines.append(Message("expiry-costs", fee=needs.fee_rials, tax=needs.tax_rials))
    lines += [
        Message("expiry-if-unmatched", then=_if_unmatched(position, request.method))
        for request in draft.requests
        if request.method is not Method.PHYSICAL
    ]
    lines.append(afterwards(position))
    asked = notices.describe_requests(position, draft.requests)
    return Message("expiry-preview", symbol=position.symbol, request=asked, lines=lines)


def receipt(recorded: Receipt) -> Message:
    values = notices.receipt_values(recorded.position, recorded.requests, recorded.numbers)
    values["lines"].append(afterwards(recorded.position))
    return Message("expiry-receipt", **values)


def withdrawal(withdrawn: Withdrawal) -> Message:
    return notices.choice_withdrawn(withdrawn.position)


def list_written(written: WrittenList) -> Message:
    if written.pending is None:
        return Message("clearing-sent", day=written.day, rows=written.row_count)
    return Message(
        "clearing-unsent",
        day=written.day,
        rows=written.row_count,
        cutoff=written.pending.cutoff,
        silent=written.pending.silent_count,
        is_closed=written.pending.is_day_closed,
    )


def list_sent(sent: SentList) -> Message:
    return Message("desk-list-sent", day=sent.day)


def _if_unmatched(position: ExpiringPosition, method: Method) -> str:
    if method is not Method.CASH or not position.is_long or position.quote.contract.is_future:
        return "physical"
    return "next-stage" if Stage.CASH in position.windows else "lapse"
