"""Reads a `.env` file, and refuses any line that would be lost or cut short."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from marginbot.core.messages import Message, Refusal, refuse

# Spaces, and the unseen marks that a right-to-left editor puts around Latin text.
_GAP = r"(?:[^\S\n]|[\u061c\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff])"
_EDGES = re.compile(rf"\A(?:{_GAP}|\n)+|(?:{_GAP}|\n)+\Z")
_NOTHING_MORE = re.compile(rf"{_GAP}*(?:#.*)?")
_NAME = re.compile(
    rf"{_GAP}*+(?:export{_GAP}++)?'?(?P<name>(?:(?!{_GAP})[^=#'\n])+)'?{_GAP}*=(?P<gap>{_GAP}*)"
)
_QUOTED = re.compile(r"""(?P<quote>["'])(?P<value>(?:\\.|(?!(?P=quote))[^\\])*+)(?P=quote)""", re.S)
_ESCAPES = {'"': re.compile(r"""\\[\\'"abfnrtv]"""), "'": re.compile(r"\\[\\']")}
_COMMENT = re.compile(rf"\s{_GAP}*#.*")
_VARIABLE = re.compile(r"\$\{(?P<name>[^}:]*)(?::-(?P<default>[^}]*))?\}")


def trimmed(text: str) -> str:
    """Remove the spaces and direction marks around a name or a value."""
    return _EDGES.sub("", text)


def read_env_file(path: Path, prefix: str, is_free_text: Callable[[str], bool]) -> dict[str, str]:
    """Return the file's values by name, or raise `Refusal` with the number of every bad line.

    Free text keeps an unquoted `#`. No refusal quotes a line, which may hold a secret.
    """
    values, faults = _parsed(_text_of(path), prefix, is_free_text)
    if faults:
        raise Refusal(*faults)
    return values


def readable_values(path: Path, prefix: str) -> dict[str, str]:
    """Return what can be read of a file, whatever its faults. A pipe is left unread."""
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""
    except OSError:
        return {}
    values, _ = _parsed(text + "\n", prefix, lambda _: False)
    return values


def _parsed(
    text: str, prefix: str, is_free_text: Callable[[str], bool]
) -> tuple[dict[str, str], list[Message]]:
    setting = re.compile(rf"\n(?:{_GAP}|#|export)*{re.escape(prefix)}", re.IGNORECASE)
    values: dict[str, str] = {}
    faults: list[Message] = []
    start = 0
    while start < len(text):
        line, end = str(text.count("\n", 0, start) + 1), text.index("\n", start)
        named = _NAME.match(text, start, end)
        if named is None:
            if not _NOTHING_MORE.fullmatch(text, start, end):
                faults.append(Message("env-not-a-setting", line=line))
        elif text[named.end()] not in _ESCAPES:
            value = _unquoted(named["gap"], text[named.end() : end], is_free_text(named["name"]))
            values[named["name"]] = _expanded(value, values)
        elif (quoted := _QUOTED.match(text, named.end())) is None or setting.search(quoted[0]):
            faults.append(Message("env-unclosed-quote", line=line))
        else:
            end = text.index("\n", quoted.end())
            if not _NOTHING_MORE.fullmatch(text, quoted.end(), end):
                faults.append(Message("env-text-after-quote", line=line))
            value = _ESCAPES[quoted["quote"]].sub(_unescaped, quoted["value"])
            values[named["name"]] = _expanded(value, values)
        start = end + 1
    return values, faults


def _text_of(path: Path) -> str:
    if not (path.is_file() or path.is_fifo()):
        return ""
    try:
        return path.read_text(encoding="utf-8-sig") + "\n"
    except UnicodeDecodeError:
        raise refuse("cli-env-encoding") from None


def _unquoted(gap: str, written: str, is_free_text: bool) -> str:
    if not is_free_text:
        return trimmed(_COMMENT.sub("", gap + written))
    # `NAME= # a remark` leaves even free text unset, while `NAME= #12345` sets it.
    return "" if gap and re.match(r"#+(?:\s|$)", written) else trimmed(written)


def _unescaped(escape: re.Match[str]) -> str:
    return escape[0].encode().decode("unicode-escape")


def _expanded(value: str, earlier: Mapping[str, str]) -> str:
    """Replace `${NAME}` and `${NAME:-default}` from an earlier line or else the environment."""
    known = {**os.environ, **earlier}
    return _VARIABLE.sub(lambda found: known.get(found["name"], found["default"] or ""), value)
