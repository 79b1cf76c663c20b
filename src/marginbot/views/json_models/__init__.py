"""What programs read. A model's fields are its JSON keys, in order, and are a public promise."""

import json
from dataclasses import is_dataclass
from datetime import date, datetime
from typing import Annotated

from pydantic import WithJsonSchema

from marginbot.core.jalali import TEHRAN, format_day

# A schema's own `date` is Gregorian, so a Jalali day is described as text.
Day = Annotated[
    date,
    WithJsonSchema({"type": "string", "pattern": r"^\d{4}/\d\d/\d\d$", "examples": ["1402/10/06"]}),
]


def to_json(value: object) -> str:
    """Serialise models, with days in Jalali and instants in ISO 8601 at Tehran time."""
    return json.dumps(value, ensure_ascii=False, default=_encodable)


def _encodable(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(TEHRAN).isoformat(timespec="seconds")
    if isinstance(value, date):
        return format_day(value)
    if is_dataclass(value):
        return vars(value)
    raise TypeError(type(value).__name__)
