"""Text for Bale, which reads all of it as Markdown and has no way to escape a mark."""

import re

from marginbot.texts import emphasis
from marginbot.texts.emphasis import Kind

_LOOK_ALIKES = str.maketrans("*`[]", "\u2217\u02cb\uff3b\uff3d")
# Inside a word an underscore is no mark, and links and settings' names need theirs.
_LOOSE_UNDERSCORE = re.compile(r"(?<![^\W_])_|_(?![^\W_])")
_WORD = re.compile(r"[^ \n]+")


def literal(text: str) -> str:
    """Return the text unstyled, with a look-alike for each character that could be a mark."""
    return _LOOSE_UNDERSCORE.sub("\u02cd", emphasis.plain(text).translate(_LOOK_ALIKES))


def styled(text: str) -> str:
    """Return the literal text with its bold parts between stars.

    Bale wants a space outside each star, so bold grows to whole words, and a line that begins or
    ends in bold gains a space.
    """
    plain, spans = emphasis.spans(text)
    bold = {at for span in spans if span.kind is Kind.BOLD for at in range(span.start, span.end)}

    def starred(word: re.Match[str]) -> str:
        return word.group() if bold.isdisjoint(range(*word.span())) else f"*{word.group()}*"

    joined = re.sub(r"\*( +)\*", r"\1", _WORD.sub(starred, literal(plain)))
    return re.sub(r"(?m)\*$", "* ", re.sub(r"(?m)^\*", " *", joined))


def to_copy(text: str) -> list[str]:
    """Return each part that a tap should copy, once and exactly as it was given."""
    plain, spans = emphasis.spans(text)
    return list(dict.fromkeys(plain[s.start : s.end] for s in spans if s.kind is Kind.COPY))
