"""Checks the SMS account. It sends nothing."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from marginbot.channels.delivery.sms_wording import templates_in_use
from marginbot.channels.failures import ChannelFailure
from marginbot.channels.sms import Kavenegar, SmsAccount
from marginbot.channels.sms_refusals import Remedy, advice, remedy_for
from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.cli.settings import Settings
from marginbot.cli.sms_gateway import sms_gateway
from marginbot.core.jalali import local_day
from marginbot.core.messages import Message

_EXPIRY_WARNING = timedelta(days=30)


async def check_sms(settings: Settings) -> list[Finding]:
    """Return nothing if there is no key, which the check of the settings reports."""
    gateway = sms_gateway(settings)
    if gateway is None:
        return []
    async with gateway:
        try:
            account = await gateway.account()
        except ChannelFailure as failure:
            remedy = remedy_for(failure) or Remedy.UNKNOWN
            return [Finding("sms", Grade.FAULT, advice(failure.reason, remedy))]
        return [
            _credit(account, settings.sms_low_credit),
            *_expiry(account),
            *await _mode(gateway),
            await _route(gateway, settings),
        ]


def _credit(account: SmsAccount, low_rials: int) -> Finding:
    credit = account.credit_rials
    grade = Grade.FAULT if credit <= 0 else Grade.WARNING if credit < low_rials else Grade.OK
    detail = Message("delivery-sms-credit", type=account.type, credit=credit, grade=grade)
    return Finding("sms", grade, detail)


def _expiry(account: SmsAccount) -> Iterator[Finding]:
    if account.expires_at is None:
        return
    # The account runs on the real time, even during a rehearsal.
    left, grade = account.expires_at - datetime.now(UTC), Grade.OK
    is_past = left <= timedelta()
    if left < _EXPIRY_WARNING:
        # The date is a reseller's limit on a child account. A master account may outlive it.
        grade = Grade.FAULT if is_past and account.type == "child" else Grade.WARNING
    day = local_day(account.expires_at)
    yield Finding("sms", grade, Message("delivery-sms-expiry", day=day, is_past=is_past))


async def _mode(gateway: Kavenegar) -> list[Finding]:
    try:
        is_debugging = await gateway.is_in_debug_mode()
    except ChannelFailure as failure:
        return [_unchecked("mode", failure)]
    return [Finding("sms", Grade.FAULT, Message("delivery-sms-debug"))] if is_debugging else []


async def _route(gateway: Kavenegar, settings: Settings) -> Finding:
    """Only templates and a service line reach a client who blocks advertising."""
    if not (prefix := settings.sms_template_prefix):
        grade = Grade.OK if settings.sms_sender else Grade.WARNING
        return Finding("sms", grade, Message("delivery-sms-line", line=settings.sms_sender))
    try:
        approved = await gateway.approved_templates()
    except ChannelFailure as failure:
        return _unchecked("templates", failure)
    needed = templates_in_use(has_bale=bool(settings.bale_token))
    lacking = sorted({each.name_in_panel(prefix) for each in needed} - approved)
    detail = Message("delivery-sms-templates", lacking=", ".join(lacking) or None)
    return Finding("sms", Grade.FAULT if lacking else Grade.OK, detail)


def _unchecked(what: str, failure: ChannelFailure) -> Finding:
    detail = Message("delivery-sms-unchecked", what=what, problem=failure.reason)
    return Finding("sms", Grade.WARNING, detail)
