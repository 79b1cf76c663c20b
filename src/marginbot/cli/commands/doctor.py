"""Checks that an installation is fit to run, and says what to mend."""

import asyncio
from collections.abc import Iterator
from datetime import datetime, timedelta

from marginbot import system
from marginbot.cli.checkup.findings import Finding, Grade
from marginbot.cli.checkup.sms import check_sms
from marginbot.cli.checkup.storage import StorageReport, check_database, check_folder
from marginbot.cli.output import show, show_table
from marginbot.cli.settings import ENV_FILE, Settings, unknown_variables, variable
from marginbot.core.messages import Message, Refusal
from marginbot.desk.chat_key import Platform
from marginbot.files.mappings import read_mappings

_MOST_DRIFT = timedelta(seconds=30)


def doctor() -> None:
    """Check the settings, the database, the token, the SMS account, the calendar and the clock.

    It changes nothing. A fault makes it fail, and a warning does not.

    Example: marginbot doctor
    """
    settings = Settings.load()
    settings.policy()  # Nothing else can be judged under rules that cannot be read.
    findings = [*_settings(settings), *asyncio.run(_outside(settings))]
    show_table(
        [Message("cli-doctor-check"), Message("cli-doctor-result"), Message("column-detail")],
        [[Message(f"cli-check-{check}"), grade, detail] for check, grade, detail in findings],
    )
    if faults := [finding.detail for finding in findings if finding.grade is Grade.FAULT]:
        raise Refusal(*faults)
    show(Message("cli-doctor-passed"))


def _settings(settings: Settings) -> Iterator[Finding]:
    try:
        read_mappings(settings.home / "headings.toml")
    except Refusal as refusal:
        yield from _faults("settings", refusal)
    else:
        yield Finding("settings", Grade.OK, Message("cli-doctor-home", home=str(settings.home)))
    warnings = [Message("cli-doctor-unknown", name=name) for name in unknown_variables()]
    for field in ("admins", "sms_key", "broker_name", "broker_phone", "deposit_instructions"):
        if not (getattr(settings, field) or (field == "admins" and settings.bale_admins)):
            warnings.append(Message("cli-doctor-unset", field=field, name=variable(field)))
    if settings.order_release == "automatic" and not settings.order_webhook:
        warnings.append(Message("cli-setting-missing", name=variable("order_webhook")))
    for path in (ENV_FILE.absolute(), settings.home):
        if system.is_open_to_others(path):
            warnings.append(Message("cli-doctor-open", path=str(path)))
    yield from (Finding("settings", Grade.WARNING, warning) for warning in warnings)


async def _outside(settings: Settings) -> list[Finding]:
    try:
        storage = await check_database(settings)
    except Refusal as refusal:
        storage = StorageReport(list(_faults("database", refusal)))
    tokens, messenger_drifts = await _messengers(settings)
    drifts = {"PostgreSQL": storage.server_drift, **messenger_drifts}
    known = {source: drift for source, drift in drifts.items() if drift is not None}
    clock = _clock(settings, known, storage.last_written)
    return [
        *check_folder(settings.home),
        *storage.findings,
        *tokens,
        *await check_sms(settings),
        *clock,
    ]


async def _messengers(settings: Settings) -> tuple[list[Finding], dict[str, timedelta | None]]:
    """Return the findings, and how far this machine's clock is ahead of each messenger's."""
    if not any(map(settings.token_of, Platform)):
        return [Finding("token", Grade.FAULT, Message("messenger-no-token"))], {}
    # Importing aiogram takes seconds, which the other commands must not pay.
    from marginbot.cli.checkup.messengers import check_messengers, check_officers

    reports = await check_messengers(settings)
    findings = [report.finding for report in reports]
    if settings.admins or settings.bale_admins:
        findings += check_officers(settings)
    return findings, {report.brand: report.drift for report in reports}


def _clock(
    settings: Settings, drifts: dict[str, timedelta], last_written: datetime | None
) -> Iterator[Finding]:
    now = settings.clock().now()
    if settings.now:
        yield Finding("clock", Grade.WARNING, Message("cli-doctor-rehearsal", now=now))
    elif last_written and now + _MOST_DRIFT < last_written:
        yield Finding("clock", Grade.FAULT, Message("cli-doctor-behind", now=now, at=last_written))
    elif not drifts:
        yield Finding("clock", Grade.WARNING, Message("cli-doctor-uncompared", now=now))
    for source, drift in drifts.items():
        seconds = round(abs(drift.total_seconds()))
        if abs(drift) > _MOST_DRIFT:
            detail = Message("cli-doctor-drift", source=source, seconds=seconds)
            yield Finding("clock", Grade.FAULT, detail)
        else:
            yield Finding("clock", Grade.OK, Message("cli-doctor-agrees", source=source))


def _faults(check: str, refusal: Refusal) -> Iterator[Finding]:
    return (Finding(check, Grade.FAULT, reason) for reason in refusal.reasons)
