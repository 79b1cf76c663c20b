"""One spelling for names that people and systems type in many ways."""

_DIGITS = {
    ord(digit): str(value)
    for digits in ("۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩")
    for value, digit in enumerate(digits)
}
_LETTERS = {ord("ي"): "ی", ord("ى"): "ی", ord("ك"): "ک"}
_DIRECTION_MARKS = [0x061C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A)]
_INVISIBLE = [*range(0x09), *range(0x0E, 0x1C), 0x7F, 0x0640, 0x200B, 0x200D, 0x2060, 0xFEFF]
_TIDY: dict[int, str | None] = {
    **_DIGITS,
    **_LETTERS,
    **dict.fromkeys(_DIRECTION_MARKS + _INVISIBLE),
}
HALF_SPACE = "\u200c"


def tidy(text: str) -> str:
    """Normalise text to Persian ی and ک, ASCII digits, single spaces and no hidden marks."""
    return " ".join(text.translate(_TIDY).split()).strip(HALF_SPACE + " ")


def key_of(text: str) -> str:
    """Return a key that is equal for all spellings of one symbol or client code."""
    return tidy(text).replace(" ", "").replace(HALF_SPACE, "")
