"""Puts a message into Persian or English.

A key's first word names its file: `error-bad-day` is in `en/error.ftl` and `fa/error.ftl`. A number
`$n` arrives written out; a translation that chooses a form by it selects on `$n_is`, and
`MONEY($n)` gives it in rials and tomans.
"""

import re
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from fluent.runtime import FluentBundle, FluentResource
from fluent.runtime.types import FluentType

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message, money
from marginbot.texts import direction, emphasis

_PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
_PRIVATE_USE = 0xE000
# Serial numbers come as text, so as not to be grouped, yet take the language's digits. Any other
# text, such as a client's code or a symbol, keeps its own.
_SERIALS = frozenset(
    {"batch", "entry", "line", "link", "notice", "number", "order", "receipt", "request", "row"}
)
_NUMERALS = re.compile(r"[0-9]+(?:, [0-9]+)*")


class Language(StrEnum):
    FA = "fa"
    EN = "en"


@dataclass(frozen=True, eq=False)
class _Value(FluentType):
    """Fluent selects on the text, but writes one character for it: it caps a value's length."""

    text: str
    stand_in: str
    given: Any

    def __eq__(self, key: object) -> bool:
        return self.text == key

    def format(self, locale: object) -> str:
        return self.stand_in


def say(message: Message, language: str = Language.EN) -> str:
    """The message as plain text, with each line running in the language's direction."""
    return emphasis.plain(marked(message, language))


def marked(message: Message, language: str = Language.EN) -> str:
    """What `say` gives, with the marks of bold and tap-to-copy that `emphasis.spans` reads."""
    lines = _format(message, language).split("\n")
    text = "\n".join(direction.directed(line, is_persian=language == Language.FA) for line in lines)
    return direction.with_marks_apart(direction.fit_to_copy(text))


def word(key: str, language: str = Language.EN, /, **values: Any) -> str:
    return say(Message(key, **values), language)


def figure(number: int | Fraction, language: str) -> str:
    """With commas, which keep their place in Persian where spaces would reverse the groups."""
    exact = Decimal(number.numerator) / number.denominator
    digits = f"{abs(exact):,.2f}".rstrip("0").rstrip(".")
    if number >= 0 or digits == "0":
        return _digits(digits, language)
    # Without the mark, a minus sign after a Persian word jumps to the number's other end.
    return direction.LEFT_TO_RIGHT * (language == Language.FA) + "-" + _digits(digits, language)


@cache
def _bundle(language: str, name: str) -> FluentBundle:
    def in_both_units(value: _Value) -> FluentType:
        text = _format(money(value.given), language)
        return _Value(text, text, value.given)

    bundle = FluentBundle([str(language)], {"MONEY": in_both_units}, use_isolating=False)
    source = files(__name__).joinpath(language, f"{name}.ftl").read_text(encoding="utf-8")
    bundle.add_resource(FluentResource(emphasis.from_tags(source)))
    return bundle


def _format(message: Message, language: str) -> str:
    bundle = _bundle(language, message.key.partition("-")[0])
    pattern = bundle.get_message(message.key).value
    assert pattern is not None
    is_persian = language == Language.FA
    values = {
        name: _Value(_spell(_as_serial(name, value, language), language), chr(code), value)
        for code, (name, value) in enumerate(message.values.items(), _PRIVATE_USE)
    }
    counts = {
        f"{name}_is": n if isinstance(n, int) else float(n)
        for name, n in message.values.items()
        if isinstance(n, int | Fraction)
    }
    text, errors = bundle.format_pattern(pattern, {**values, **counts})
    if errors:
        raise LookupError(f"{message.key}: {errors[0]}")
    written = {}
    for value in values.values():
        is_typed = isinstance(value.given, str)
        shown = direction.as_typed(value.text, is_persian=is_persian) if is_typed else value.text
        written[ord(value.stand_in)] = direction.set_apart(shown, is_persian=is_persian)
    return direction.without_needless_marks(str(text).translate(written), is_persian=is_persian)


def spell(value: Any, language: str) -> str:
    """Any value that a message may hold, as plain text."""
    return emphasis.plain(_spell(value, language))


def _spell(value: Any, language: str) -> str:
    match value:
        case Message():
            return _format(value, language)
        case list() | tuple():
            return "\n".join(_spell(line, language) for line in value)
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
            return emphasis.plain(str(value))


def serial(number: int | str, language: str) -> str:
    """The number of a notice, a receipt or an order: in the language's digits, and not grouped."""
    return _digits(str(number), language).replace(",", "،" if language == Language.FA else ",")


def _as_serial(name: str, value: Any, language: str) -> Any:
    if name in _SERIALS and isinstance(value, str) and _NUMERALS.fullmatch(value):
        return serial(value, language)
    return value


def _digits(text: str, language: str) -> str:
    return text.translate(_PERSIAN_DIGITS) if language == Language.FA else text
