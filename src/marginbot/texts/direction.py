"""Invisible marks that keep mixed Persian and Latin text in reading order.

Plain text has no direction of its own: the reader's phone works one out with the Unicode
bidirectional algorithm. Marks go only where that would misplace something, since an SMS pays for
each one.
"""

import re

from marginbot.texts import emphasis

LEFT_TO_RIGHT, RIGHT_TO_LEFT = "\u200e", "\u200f"

_LATIN = "A-Za-z\u00c0-\u024f\u200e"
_PERSIAN = "\u0621-\u064a\u066e-\u06d3\u200f"
_LETTER = re.compile(f"(?P<latin>[{_LATIN}])|[{_PERSIAN}]")
_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")
# After a Persian word, the groups of a card number, a phone number or `1402-10-06` show in reverse,
# and a sign moves to the other end.
_GROUPED_OR_SIGNED = re.compile(
    r"(?<![^\s:(«])(?<!\d )(?=[-+]\d|\d{2,}[- _]\d{2,}|\d+[-_.]?[A-Za-z])"
)
_COMMAND_OR_FLAG = re.compile(rf"(?<![^\s(«])(?=[{emphasis.MARKS}]*(?:/|--)[a-z])")
# Telegram keeps only the last of adjacent marks, even with characters that it drops between them.
_ADJACENT = re.compile(
    f"([\u200e\u200f])([\r\u2028-\u202e\u030a\u0333\u033f{emphasis.MARKS}]*)(?=([\u200e\u200f]))"
)
_OPEN_COPY, _CLOSE_COPY = emphasis.OPENS[emphasis.Kind.COPY], emphasis.CLOSES[emphasis.Kind.COPY]
_TO_COPY = re.compile(f"{_OPEN_COPY}(\u200e*)(.*?)([\u200e\u200f]*){_CLOSE_COPY}")
_NON_JOINER = "\u200c"
# In Persian the mark stays before a bracket, which some renderers would turn outward.
_NEEDLESS = {
    True: re.compile(rf"{RIGHT_TO_LEFT}(?=[^\w({_LATIN}]*?(?:[{_PERSIAN}]|$))", re.MULTILINE),
    False: re.compile(rf"{LEFT_TO_RIGHT}(?=[^\w{_PERSIAN}]*?(?:[{_LATIN}]|$))", re.MULTILINE),
}


def as_typed(text: str, *, is_persian: bool) -> str:
    """Text from a person or a file, whose numbers must show in the order they were typed in."""
    text = _OVERRIDES.sub("", text)
    return _GROUPED_OR_SIGNED.sub(LEFT_TO_RIGHT, text) if is_persian else text


def set_apart(value: str, *, is_persian: bool) -> str:
    """A value that cannot reorder the text around it: a figure after `ALI` would join that run."""
    return value + _mark(is_persian) * _starts_foreign(value[::-1], is_persian)


def without_needless_marks(text: str, *, is_persian: bool) -> str:
    """Those of `set_apart` that stand before the language's own letters, or end a line."""
    return _NEEDLESS[is_persian].sub("", text)


def directed(line: str, *, is_persian: bool) -> str:
    """A line takes the direction of its first letter, unless a mark leads it."""
    if not is_persian:
        is_mixed = re.search("[A-Za-z]", line) and _starts_foreign(line, is_persian)
        return LEFT_TO_RIGHT + line if is_mixed else line
    # A link or a command on a line of its own must be fit to copy.
    if emphasis.plain(bare := line.replace(LEFT_TO_RIGHT, "")).isascii():
        return bare
    line = _COMMAND_OR_FLAG.sub(LEFT_TO_RIGHT, line)
    is_led = _LETTER.search(line) and not _starts_foreign(line, is_persian)
    return line if is_led else RIGHT_TO_LEFT + line


def fit_to_copy(text: str) -> str:
    """Move the marks out of what is copied with a tap, since a bank's form would refuse them."""

    def moved(found: re.Match[str]) -> str:
        before, copied, after = found.groups()
        return before + _OPEN_COPY + without_marks(copied) + _CLOSE_COPY + after

    return _TO_COPY.sub(moved, text)


def with_marks_apart(text: str) -> str:
    """Put an invisible, neutral character between unlike marks, and drop a doubled mark."""

    def apart(found: re.Match[str]) -> str:
        mark, between, following = found.groups()
        styles = "".join(each for each in between if each in emphasis.MARKS)
        return styles if mark == following else mark + _NON_JOINER + styles

    return _ADJACENT.sub(apart, text)


def without_marks(text: str) -> str:
    return re.sub(f"[{LEFT_TO_RIGHT}{RIGHT_TO_LEFT}]{_NON_JOINER}?", "", text)


def _mark(is_persian: bool) -> str:
    return RIGHT_TO_LEFT if is_persian else LEFT_TO_RIGHT


def _starts_foreign(text: str, is_persian: bool) -> bool:
    first = _LETTER.search(text)
    return first is not None and bool(first["latin"]) == is_persian
