"""Translates what Typer and pydantic say of a bad command line or setting.

Neither offers a way to translate its errors, so each is recognised by its English sentence.
"""

import re
from functools import cache

from marginbot.core.messages import Message
from marginbot.texts import Language, spell

# A sentence stands before any shorter one that would match it too.
_KEYS = (
    "usage-near-command", "usage-no-command", "usage-missing-command", "usage-near-option",
    "usage-no-option", "usage-missing-argument", "usage-missing-choice", "usage-missing-option",
    "usage-extra", "usage-needs-value", "usage-takes-no-value", "usage-invalid",
    "usage-not-a-choice", "usage-unreadable", "usage-either", "usage-integer", "usage-decimal",
    "usage-finite", "usage-boolean", "usage-least", "usage-most", "usage-too-long",
)  # fmt: skip


def recognised(sentence: str) -> Message | str:
    """Return the message that reads so in English. An unknown sentence is returned as it is."""
    for key in _KEYS:
        if found := _pattern(key).fullmatch(" ".join(sentence.split())):
            return Message(key, **{name: recognised(v) for name, v in found.groupdict().items()})
    return sentence


@cache
def _pattern(key: str) -> re.Pattern[str]:
    english = spell(Message(key, first="<first>", second="<second>"), Language.EN)
    return re.compile(re.sub(r"<(\w+)>", r"(?P<\1>.*?)", re.escape(english)))
