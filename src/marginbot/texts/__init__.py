"""Puts a message into Persian or English.

A key's first word names its file: `error-bad-day` is in `en/error.ftl` and `fa/error.ftl`. The
file `cli` is for the terminal, and exists in English alone. A number `$n` arrives written out; a
translation that chooses a form by it selects on `$n_is`.
"""

import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from fluent.runtime import FluentBundle, FluentResource

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message

_PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
_LEFT_TO_RIGHT, _RIGHT_TO_LEFT = "\u200e", "\u200f"


class Language(StrEnum):
    FA = "fa"
    EN = "en"


def say(message: Message, language: str = Language.EN) -> str:
    """The message as plain text. In Persian, every line runs right to left."""
    text = _format(message, language)
    if language != Language.FA:
        return text
    return "\n".join(_RIGHT_TO_LEFT * _starts_latin(line) + line for line in text.split("\n"))


def word(key: str, language: str = Language.EN, /, **values: Any) -> str:
    return say(Message(key, **values), language)


def figure(number: int | Fraction, language: str) -> str:
    """With commas, which keep their place in Persian where spaces would reverse the groups."""
    exact = Decimal(number.numerator) / number.denominator
    digits = f"{abs(exact):,.2f}".rstrip("0").rstrip(".")
    if number >= 0:
        return _digits(digits, language)
    # Without the mark, a minus sign after a Persian word jumps to the number's other end.
    return _LEFT_TO_RIGHT * (language == Language.FA) + "-" + _digits(digits, language)


@cache
def _bundle(language: str, name: str) -> FluentBundle:
    bundle = FluentBundle([str(language)], use_isolating=False)
    source = files(__name__).joinpath(language, f"{name}.ftl").read_text(encoding="utf-8")
    bundle.add_resource(FluentResource(source))
    return bundle


def _format(message: Message, language: str) -> str:
    bundle = _bundle(language, message.key.partition("-")[0])
    pattern = bundle.get_message(message.key).value
    assert pattern is not None
    values = {name: spell(value, language) for name, value in message.values.items()}
    counts = {f"{name}_is": n for name, n in message.values.items() if isinstance(n, int)}
    # Fluent caps the length of a value, so long ones are put in afterwards.
    long = {name: value for name, value in values.items() if len(value) > 1_000}
    stand_ins = {name: f"\0{name}\0" for name in long}
    text, errors = bundle.format_pattern(pattern, {**values, **counts, **stand_ins})
    if errors:
        raise LookupError(f"{message.key}: {errors[0]}")
    for name, value in long.items():
        text = str(text).replace(stand_ins[name], value)
    return str(text)


def spell(value: Any, language: str) -> str:
    """Any value that a message may hold, as text."""
    match value:
        case Message():
            return _format(value, language)
        case list() | tuple():
            return "\n".join(spell(line, language) for line in value)
        case bool():
            return "yes" if value else "no"
        case int() | Fraction():
            return figure(value, language)
        case datetime():
            local = value.astimezone(TEHRAN)
            moment = Message(
                "term-moment", weekday=local.weekday(), day=local.date(), time=local.time()
            )
            return _format(moment, language)
        case date():
            return _digits(format_day(value), language)
        case time():
            return _digits(f"{value:%H:%M}", language)
        case None:
            return "none"
        case _:
            return str(value)


def _digits(text: str, language: str) -> str:
    return text.translate(_PERSIAN_DIGITS) if language == Language.FA else text


def _starts_latin(line: str) -> bool:
    directions = map(unicodedata.bidirectional, line)
    return next((kind for kind in directions if kind in ("L", "R", "AL")), "L" * bool(line)) == "L"
