"""What a check finds. A fault makes `doctor` fail, and a warning does not."""

from enum import StrEnum
from typing import NamedTuple

from marginbot.core.messages import Message


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAULT = "fault"


class Finding(NamedTuple):
    check: str
    grade: Grade
    detail: Message
