"""Kavenegar's refusals, sorted into those to try again and those that need a person."""

from enum import StrEnum

from marginbot.channels.failures import (
    ChannelFailure,
    OutOfService,
    Rejected,
    TryLater,
    Unreachable,
)
from marginbot.core.messages import Message


class Remedy(StrEnum):
    """What a person must see to. The values are stored in queued notices."""

    ACCOUNT = "account"
    KEY = "key"
    API_URL = "url"
    SERVER_ADDRESS = "address"
    LINE = "line"
    CREDIT = "credit"
    LINKS = "links"
    TEMPLATE = "template"
    PLAN = "plan"
    VERIFICATION = "verification"
    SERVICE_LINE = "blocked"
    REQUEST = "request"
    UNKNOWN = "unknown"


class NeedsPerson(OutOfService):
    """The message can go once somebody has applied the `remedy`."""

    def __init__(self, reason: str, remedy: Remedy) -> None:
        super().__init__(reason)
        self.remedy = remedy


class NoAnswer(TryLater):
    """The request left and no answer came back, so the message may have been sent."""


# The meanings are in our own words, since Kavenegar's may quote the number.
_REFUSALS: dict[int, tuple[Remedy | type[ChannelFailure], str]] = {
    400: (Rejected, "a parameter is missing"),
    401: (Remedy.ACCOUNT, "the account is disabled"),
    402: (TryLater, "the operation failed"),
    403: (Remedy.KEY, "the API key is not valid"),
    404: (Remedy.API_URL, "the API address is wrong"),
    405: (Remedy.API_URL, "the HTTP method is wrong"),
    406: (Rejected, "a required field is empty"),
    407: (Remedy.SERVER_ADDRESS, "the account may not use this method"),
    409: (TryLater, "the service is busy"),
    411: (Unreachable, "the number is not valid"),
    412: (Remedy.LINE, "the sender line is not valid"),
    413: (Rejected, "the text is empty or too long"),
    414: (Rejected, "the request is too large"),
    415: (Rejected, "an index is out of range"),
    416: (Remedy.SERVER_ADDRESS, "the server's IP address is not among those allowed"),
    417: (Rejected, "a date is wrong"),
    418: (Remedy.CREDIT, "the account has no credit"),
    419: (Rejected, "the request's lists differ in length"),
    420: (Remedy.LINKS, "the account may not send links"),
    422: (Rejected, "the text has a character that is not allowed"),
    424: (Remedy.TEMPLATE, "the template is missing or not approved"),
    426: (Remedy.PLAN, "the account's plan does not include templates"),
    427: (Remedy.LINE, "the account has no right to the sender line"),
    428: (Rejected, "the token cannot be read out in a voice call"),
    429: (Remedy.SERVER_ADDRESS, "the server's IP address is restricted"),
    430: (Remedy.VERIFICATION, "the account's owner is not verified"),
    431: (Rejected, "a token is malformed"),
    432: (Remedy.TEMPLATE, "the template has no place for a token"),
    451: (TryLater, "too many requests"),
    501: (Remedy.VERIFICATION, "a trial account may text only its owner"),
    607: (Rejected, "a tag is wrong"),
}


def refusal(status: int) -> ChannelFailure:
    """Return the failure that a status stands for. An unknown status is tried again."""
    handling, meaning = _REFUSALS.get(status, (TryLater, "an unexpected status"))
    reason = f"Kavenegar answered {status}: {meaning}"
    return NeedsPerson(reason, handling) if isinstance(handling, Remedy) else handling(reason)


def remedy_for(failure: ChannelFailure) -> Remedy | None:
    """Return what a person must do about a failure, or `None` if it needs nobody yet."""
    match failure:
        case NeedsPerson():
            return failure.remedy
        case OutOfService():
            return Remedy.UNKNOWN
        case Rejected():
            return Remedy.REQUEST
    return None


def advice(problem: str | None, remedy: Remedy) -> Message:
    return Message("delivery-sms-advice", problem=problem, remedy=remedy)
