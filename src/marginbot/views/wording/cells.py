"""Each kind of row as the cells of a table, keyed by column."""

from datetime import date, datetime

from marginbot.core.contracts import ContractType
from marginbot.core.jalali import TEHRAN, format_day, local_day
from marginbot.core.messages import Message
from marginbot.db import codec
from marginbot.db.tables import Doubt, Notice
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms
from marginbot.desk.calls.phoning import dialled
from marginbot.desk.calls.status_notices import amounts
from marginbot.desk.doubts.register import remedy_of, title_of
from marginbot.desk.liquidation.instructions import hold_lines, reach_of
from marginbot.views.listing import Cells
from marginbot.views.parallel import Disagreement
from marginbot.views.rows.accounts import AccountRow, ExposureRow
from marginbot.views.rows.calendar import CalendarRow
from marginbot.views.rows.calls import CallRow, OrderRow
from marginbot.views.rows.contact import LinkRow, UnreachedRow
from marginbot.views.rows.imports import ImportRow
from marginbot.views.rows.record import RecordRow
from marginbot.views.statement import StatementDay
from marginbot.views.what_if import StressRow
from marginbot.views.wording import doubts
from marginbot.views.wording.terms import status_word


def account(row: AccountRow) -> Cells:
    return {
        "client": row.client,
        "name": row.name,
        "status": status_word(row.status),
        **amounts(row.margin, row.pending_rials),
    }


def stressed(row: StressRow) -> Cells:
    return {
        "client": row.client,
        "name": row.name,
        "status": status_word(row.status),
        "shortfall": row.shortfall_rials,
    }


def exposure(row: ExposureRow) -> Cells:
    contracts = {
        f"{side}-{name}": counts[kind]
        for name, kind in (
            ("futures", ContractType.FUTURE),
            ("calls", ContractType.CALL),
            ("puts", ContractType.PUT),
        )
        for side, counts in (("long", row.long), ("short", row.short))
    }
    return {
        "underlying": row.underlying,
        "accounts": row.accounts,
        **contracts,
        "required": row.required_rials,
    }


def statement_day(row: StatementDay) -> Cells:
    return {
        "day": row.day,
        "status": status_word(row.status),
        "gain": row.gain,
        "premium": row.premium,
        "fees": row.fees,
        "cash": row.cash,
        "balance": row.balance,
        "required": row.required,
        "minimum": row.minimum,
        "pending": row.pending,
    }


def extra_margin(row: ExtraMarginTerms) -> Cells:
    return {
        "client": row.client,
        "extra-margin": row.percent,
        "rises-to": row.latest_percent if row.rises_on else None,
        "rises-on": row.rises_on,
    }


def margin_call(row: CallRow) -> Cells:
    call = row.call
    return {
        "client": call.client,
        "name": row.name,
        "state": Message(f"term-call-{call.state}"),
        "called-for": call.called_for,
        "shortfall": call.shortfall,
        "deadline": call.deadline,
        "notice": reach_of(call),
        "repeat": call.is_repeat,
    }


def order(row: OrderRow) -> Cells:
    return {
        "order": str(row.order.id),
        "client": row.order.client,
        "side": Message(f"term-{row.order.side}"),
        "symbol": row.order.symbol,
        "quantity": row.order.quantity,
        "remaining": row.order.remaining,
        "price-limit": row.order.price_limit,
        "state": Message("term-order", progress=row.progress),
        "holds": hold_lines(row.holds) if row.holds and not row.order.is_decided else None,
        "notice": reach_of(row.call),
    }


def unreached(row: UnreachedRow) -> Cells:
    entry = row.entry
    about = Message("term-about", about="expiry" if entry.expiries and not entry.call else "call")
    has_only_asked = entry.asked_at and not entry.stakes
    return {
        "client": entry.client,
        "name": entry.name,
        "phone": dialled(entry.phone),
        "about": Message("phoning-about-call-back") if has_only_asked else about,
        "shortfall": entry.call.rials if entry.call else None,
        "action": _phone_action(row),
        "at-stake": sum(stake.rials for stake in entry.expiries) or None,
        "deadline": min((stake.deadline for stake in entry.stakes), default=None),
    }


def _phone_action(row: UnreachedRow) -> Message:
    if row.entry.claim:
        return Message("phoning-state-claimed")
    if row.entry.paused_until:
        return Message(
            "phoning-state-paused", time=row.entry.paused_until.astimezone(TEHRAN).time()
        )
    return Message("term-phone-now" if row.is_to_phone else "term-being-tried")


def link(row: LinkRow) -> Cells:
    return {"number": str(row.number), "client": row.client, "chat": str(row.chat), "at": row.at}


def notice(row: Notice) -> Cells:
    return {
        "number": str(row.id),
        "client": row.client,
        "kind": Message("term-notice", kind=row.kind),
        "at": row.at,
        "telegram": Message("term-outcome", outcome=row.outcome),
        "sms": row.sms_outcome and Message("term-outcome", outcome=row.sms_outcome),
        "delivered": row.delivered_at,
        "acknowledged": row.acknowledged_at,
    }


def difference(row: Doubt) -> Cells:
    return {
        "client": row.client,
        "day": row.day,
        "item": row.symbol or Message("list-balance"),
        "ours": row.ours,
        "theirs": row.theirs,
        "unit": Message("list-unit-contracts" if row.symbol else "list-unit-rials"),
    }


def disagreement(row: Disagreement) -> Cells:
    positions = [
        Message("list-position-differs", symbol=d.symbol, ours=d.ours, theirs=d.theirs)
        for d in row.positions
    ]
    return {
        "client": row.client,
        "status": status_word(row.status),
        "their-status": status_word(row.their_status),
        "balance": row.balance,
        "their-balance": row.their_balance,
        "required": row.required,
        "their-required": row.their_required,
        "position": positions or None,
    }


def imported(row: ImportRow) -> Cells:
    entry, deposit = row.entry, row.deposit
    typed = deposit and Message("list-typed", client=deposit.client, amount=deposit.amount_rials)
    return {
        "number": str(entry.id),
        "at": entry.at,
        "file": typed or entry.name,
        "kind": Message(f"import-kind-{entry.kind}"),
        "rows": entry.added,
        "actor": entry.actor,
        "reversed": entry.reversed_at is not None,
    }


def doubt(row: Doubt) -> Cells:
    return {
        "number": str(row.id),
        "doubt": title_of(row.kind),
        "client": row.client,
        "symbol": row.symbol,
        "holds-orders": row.holds_orders,
        "cause": doubts.cause(row),
        "remedy": remedy_of(row.kind),
    }


def calendar_day(row: CalendarRow) -> Cells:
    return {
        "weekday": Message("term-weekday", weekday=row.day.weekday()),
        "day": row.day,
        "opens": row.opens,
        "deadline": row.deadline,
        "ends": row.ends,
        "overridden": Message("calendar-estimated") if row.is_estimated else row.is_overridden,
    }


def record_entry(row: RecordRow) -> Cells:
    entry = row.entry
    detail = (f"{name}={_plain(value)}" for name, value in row.detail.items() if value is not None)
    return {
        "number": str(entry.id),
        "at": entry.at,
        "actor": entry.actor,
        "event": Message("list-event", event=entry.action),
        "message": row.notice and str(row.notice),
        "channel": row.channel,
        "text": row.text,
        "detail": "\n".join(detail),
        "hash": entry.hash,
    }


def _plain(value: object) -> str:
    match value:
        case datetime():
            return f"{format_day(local_day(value))} {value.astimezone(TEHRAN):%H:%M}"
        case date():
            return format_day(value)
        case str():
            return value
        case _:
            return codec.dump(value)
