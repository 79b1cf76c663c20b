"""How Bale shows a text. Nothing escapes a mark, and a backslash is shown."""

import re

from marginbot.sandbox.standins.telegram.chats import Styled

_BLOCK = re.compile("```(.*?)```", re.DOTALL)
_LINK = re.compile(r"\[([^\]]*)\]\([^)]*\)")


def _between(mark: str) -> re.Pattern[str]:
    return re.compile(f"(?<= )[{mark}]([^{mark}\n]+)[{mark}](?= )")


_BOLD, _ITALIC = _between("*"), _between("_")
# A space at a line's edge cannot be seen.
_PADDING = re.compile(r"(?m)^ (?=\*)|(?<=\*) $")


def rendered(text: str) -> Styled:
    """Marks vanish from the text, and a link leaves only its label."""
    text = _ITALIC.sub(r"\1", _LINK.sub(r"\1", _BLOCK.sub(r"\1", text)))
    bold = _BOLD.findall(text)
    unpadded = _PADDING.sub("", text)
    for part in bold:
        unpadded = unpadded.replace(f"*{part}*", part, 1)
    return Styled(unpadded, bold, [])
