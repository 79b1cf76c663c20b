"""The JSON of a check before an order or a withdrawal. Amounts are in rials."""

from dataclasses import dataclass

from marginbot.texts import word
from marginbot.views.checks import Check, Reason


@dataclass(frozen=True)
class CheckModel:
    """`reason` is for programs, and `message` says the same to a person."""

    allowed: bool
    reason: Reason
    message: str
    lacking: int | None
    limit: int | None
    doubts: list[int]


def check_model(check: Check, language: str) -> CheckModel:
    lacking, limit = check.lacking_rials, check.limit
    message = word("api-check", language, reason=check.reason, lacking=lacking, limit=limit)
    return CheckModel(check.is_allowed, check.reason, message, lacking, limit, list(check.doubts))
