"""Cutting a long text into messages."""


def utf16_units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def split_text(text: str, limit: int) -> list[str]:
    """Parts of at most `limit` UTF-16 units that join back into exactly `text`.

    A part ends at a line break if it can, or else at a space, so that no amount is cut in two.
    """
    if limit < 2:
        raise ValueError("A limit under two units cannot hold every character")
    parts = []
    while text:
        end = _end_of_part(text, limit)
        parts.append(text[:end])
        text = text[end:]
    return parts


def _end_of_part(text: str, limit: int) -> int:
    end = min(limit, len(text))
    while (excess := utf16_units(text[:end]) - limit) > 0:
        end -= (excess + 1) // 2
    if end == len(text):
        return end
    # Telegram refuses a blank message, so both sides of the cut keep something visible.
    last_visible = len(text.rstrip()) - 1
    if 0 < last_visible < end:
        end = last_visible
    for separator in "\n ":
        cut = text.rfind(separator, 0, end) + 1
        if text[:cut].strip():
            return cut
    return end
