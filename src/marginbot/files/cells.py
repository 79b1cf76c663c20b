"""Reads one cell's text. Each function takes `clean` text and raises `Refusal` if it cannot."""

import html
import re
import unicodedata
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeVar

from marginbot.core.messages import Refusal, refuse
from marginbot.core.names import HALF_SPACE, key_of, tidy
from marginbot.files import limits

T = TypeVar("T")

_LONGEST_CODE, _LONGEST_NAME, _LONGEST_NUMBER = 64, 200, 48
_CHARACTER_REFERENCE = re.compile(r"&#\d{3,5};", re.ASCII)
_NUMBER_MARKS = str.maketrans("٬،'’٫/−–—", ",,,,..---")
_RIALS = re.compile(r"^(?:ریال|irr|rials?) ?| ?(?:ریال|irr|rials?)$", re.IGNORECASE)
_WHOLE = re.compile(
    r"(\d+)(?:\.0+|,0{1,2}|,0{4,})?|([1-9]\d{0,2}([,. ])\d{3}(?:\3\d{3})*)(?:(?!\3)[.,]0+)?",
    re.ASCII,
)
_WITH_DECIMALS = re.compile(r"([\d,]+)\.(\d{1,6})", re.ASCII)
_LARGER_UNIT = re.compile(r" ?(?:تومان|tomans?|(?:هزار|میلیون) ریال)$", re.IGNORECASE)
_RIALS_A_UNIT = {"تومان": 10, "toman": 10, "هزارریال": 1_000, "میلیونریال": 1_000_000}
_DECIMAL = re.compile(r"\d*[.,]?\d+(?:[eE][-+]?\d\d?)?", re.ASCII)
_SCIENTIFIC = re.compile(r"(-?\d)(?:[.,](\d+))?e\+(\d+)", re.ASCII | re.IGNORECASE)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.ASCII)
_COMMA_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}", re.ASCII)
_TOTAL = re.compile(r"(?:جمع|جمعکل|مجموع|سرجمع|(?:grand |sub ?-?)?totals?|sum)(?:$|[ :(])", re.I)
_NOTHING = frozenset(["", "-", "--", "–", "—", "null", "NULL", "None"])


def clean(text: str) -> str:
    """Normalise a cell, and strip the wrapping that makes a spreadsheet treat it as text."""
    if text.isascii() and text.isalnum():
        return text
    if "&#" in text:  # How web programs write the letters that Windows-1256 lacks.
        text = _CHARACTER_REFERENCE.sub(lambda found: html.unescape(found[0]), text)
    text = tidy(unicodedata.normalize("NFKC", text))
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    return text.removeprefix("'")


def is_blank(text: str) -> bool:
    return text in _NOTHING


def is_total(text: str) -> bool:
    return _TOTAL.match(text.replace(HALF_SPACE, " ")) is not None


def unreadable(key: str, text: str, /, **values: object) -> Refusal:
    """Make the refusal for an unreadable cell, which it quotes short and safe to print."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return refuse(key, value=shown + "…" * (len(text) > 60), **values)


def name(text: str) -> str:
    if len(text) > _LONGEST_NAME:
        raise unreadable("file-too-long", text, limit=_LONGEST_NAME)
    if not text.replace(HALF_SPACE, "").isprintable():
        raise unreadable("file-lost-letters", text)
    return text


def isin(text: str) -> str | None:
    """Read an ISIN. Some systems put an id of their own under that heading."""
    return text.upper() if re.fullmatch("IR[A-Z0-9]{10}", text.upper()) else None


def is_fund(text: str) -> bool | None:
    """Say whether an ISIN is that of a fund's units. Other text says nothing."""
    code = isin(text)
    return code.startswith("IRT") if code else None


def reference(text: str) -> str:
    if len(text) > _LONGEST_CODE:
        raise unreadable("file-too-long", text, limit=_LONGEST_CODE)
    if text.isalnum():
        return text
    if _SCIENTIFIC.fullmatch(text):
        raise unreadable("file-lost-digits", text)
    if "?" in text or "\ufffd" in text:
        raise unreadable("file-lost-letters", text)
    return name(text)


def symbol(text: str) -> str:
    if is_total(text) or text.startswith("#"):
        raise unreadable("file-not-a-code", text)
    return reference(text)


def client(text: str) -> str:
    return symbol(text).replace(" ", "").replace(HALF_SPACE, "")


def amount(text: str) -> int:
    """Read an amount in whole rials, of either sign."""
    return _whole(text, limits.AMOUNT)


def in_rials(text: str, rials_a_unit: int) -> int:
    """Read an amount in a larger unit, which may have as many decimals as make whole rials."""
    own = _LARGER_UNIT.search(text) or _RIALS.search(text)
    if own and _RIALS_A_UNIT.get(word_key(own[0]).removesuffix("s")) != rials_a_unit:
        raise unreadable("file-other-unit", text)
    written = _LARGER_UNIT.sub("", text).translate(_NUMBER_MARKS)
    sign, digits = _signed(written)
    found = _WITH_DECIMALS.fullmatch(digits)
    if found is None or _POINT_OR_THOUSANDS.fullmatch(digits):
        return amount(written) * rials_a_unit
    value = (amount(found[1]) + Fraction(f"0.{found[2]}")) * rials_a_unit
    if value.denominator != 1:
        raise unreadable("file-bad-number", text)
    return sign * int(value)


def unsigned_amount(text: str) -> int:
    return _at_least(0, amount(text), text)


def quantity(text: str) -> int:
    return _whole(text, limits.COUNT)


def count(text: str) -> int:
    return _at_least(0, quantity(text), text)


def positive(text: str) -> int:
    return _at_least(1, quantity(text), text)


def quote(text: str) -> int | None:
    """Read a price, where 0 stands for none."""
    return count(text) or None


def ratio(text: str) -> Fraction:
    value = _decimal(text, text)
    if not 0 < value < 1_000:
        raise unreadable("file-bad-ratio", text)
    return value


def rate(text: str) -> Fraction:
    """Read a rate written as 0.2 or as 20%."""
    digits = text.replace("درصد", "%").strip("%٪ ")
    value = _decimal(digits, text) / (1 if digits == text else 100)
    if value > 1:
        raise unreadable("file-bad-rate", text)
    return value


def minimum_ratio(text: str) -> Fraction:
    return checked_minimum_ratio(rate(text), text)


def checked_minimum_ratio(value: Fraction, text: str) -> Fraction:
    """Margins are kept in millionths of a rial, so a finer ratio could not be exact."""
    if not value or (value * 1_000_000).denominator != 1:
        raise unreadable("file-bad-minimum-ratio", text)
    return value


def one_of(problem: str, meanings: Mapping[T, str]) -> Callable[[str], T]:
    """A reader for a closed set of words. Each meaning's spellings are split by commas."""
    words = {
        word_key(word): meaning
        for meaning, spellings in meanings.items()
        for word in spellings.split(",")
    }

    def read(text: str) -> T:
        try:
            return words[word_key(text)]
        except KeyError:
            raise unreadable(problem, text) from None

    return read


def word_key(text: str) -> str:
    """Return a key for matching one of our own words, such as a heading or a side.

    In those words a `?` can only be the ی that Windows-1256 lacks. Do not use it for names.
    """
    return key_of(text).casefold().replace("?", "ی").replace("آ", "ا")


def phone_number(text: str) -> str | None:
    """The number in E.164, taken as Iranian unless it names a country; `None` if it is not one."""
    import phonenumbers  # Slow to import, and only the clients' file needs it.

    written = clean(text)
    if not re.fullmatch(r"[-+(). /\d]{7,30}", written):
        return None
    # Telegram and spreadsheets both drop the plus sign.
    for spelling in (written, "+" + written):
        try:
            number = phonenumbers.parse(spelling, "IR")
        except phonenumbers.NumberParseException:
            continue
        e164 = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
        # New mobile prefixes open faster than the library learns of them.
        if re.fullmatch(r"\+989\d{9}", e164):
            return e164
        # Ten digits or fewer are an Iranian number with one missing, not a foreign one.
        plausible = spelling == written or sum(map(str.isdigit, written)) > 10
        if plausible and phonenumbers.is_valid_number(number):
            return e164
    return None


def _whole(text: str, limit: int) -> int:
    if len(text) > _LONGEST_NUMBER:
        raise unreadable("file-bad-number", text)
    value = int(text) if text.isascii() and text.isdigit() else _written_out(text)
    if abs(value) >= limit:
        raise unreadable("file-number-too-large", text, limit=limit)
    return value


def _written_out(text: str) -> int:
    if found := _SCIENTIFIC.fullmatch(text):
        decimals, exponent = found[2] or "", int(found[3])
        if exponent > len(decimals):
            raise unreadable("file-lost-digits", text)
        if not decimals[exponent:].strip("0"):
            return int(found[1] + decimals[:exponent])
    sign, digits = _signed(_RIALS.sub("", text).translate(_NUMBER_MARKS))
    if _POINT_OR_THOUSANDS.fullmatch(digits):
        raise unreadable("file-point-or-thousands", text)
    if _COMMA_OR_THOUSANDS.fullmatch(digits):
        return sign * int(digits.replace(",", ""))
    found = _WHOLE.fullmatch(digits)
    if found:
        return sign * int(found[1] or found[2].replace(found[3], ""))
    if _LARGER_UNIT.search(text) or "تومان" in text or "toman" in text.casefold():
        raise unreadable("file-tomans", text)
    raise unreadable("file-bad-number", text)


def _signed(text: str) -> tuple[int, str]:
    if text.startswith("(") and text.endswith(")"):
        return -1, text[1:-1].strip()
    if text.startswith("-"):
        return -1, text[1:].strip()
    if text.endswith("-"):
        return -1, text[:-1].strip()
    return 1, text.removeprefix("+").strip()


def _decimal(digits: str, text: str) -> Fraction:
    digits = digits.translate(_NUMBER_MARKS)
    if len(digits) > 18 or not _DECIMAL.fullmatch(digits):
        raise unreadable("file-bad-decimal", text)
    # 1/2 is 1.2 to a Persian typist and a half to everyone else.
    if _COMMA_OR_THOUSANDS.fullmatch(digits) or ("/" in text and not digits.startswith("0.")):
        raise unreadable("file-unclear-decimal", text)
    return Fraction(digits.replace(",", "."))


def _at_least(least: int, value: int, text: str) -> int:
    if value < least:
        raise unreadable("file-not-positive" if least else "file-negative", text)
    return value
