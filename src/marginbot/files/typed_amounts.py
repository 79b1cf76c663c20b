"""Reads an amount as a person types it: in digits or words, in rials or tomans."""

import re
from fractions import Fraction

from marginbot.core.messages import Refusal, refuse
from marginbot.core.names import HALF_SPACE
from marginbot.files import cells, limits


def _words(meanings: dict[int, str]) -> dict[str, int]:
    return {word: value for value, spellings in meanings.items() for word in spellings.split()}


def _counting(first: int, step: int, words: str) -> dict[int, str]:
    return {first + n * step: word.replace("/", " ") for n, word in enumerate(words.split())}


_UNITS = _words({1: "ریال rial rials irr", 10: "تومان تومن toman tomans"})
_SCALES = _words(
    {
        10**3: "هزار k thousand",
        10**6: "میلیون ملیون m million millions",
        10**9: "میلیارد ملیارد b bn billion billions",
    }
)
_NUMBERS = _words(
    _counting(1, 1, "یک/یه دو سه چهار پنج شش/شیش هفت هشت نه ده یازده دوازده سیزده چهارده")
    | _counting(15, 1, "پانزده/پونزده شانزده/شونزده هفده/هیفده هجده/هیجده نوزده")
    | _counting(20, 10, "بیست سی چهل پنجاه شصت هفتاد هشتاد نود")
    | _counting(100, 100, "صد/یکصد دویست سیصد چهارصد پانصد/پونصد ششصد/شیشصد هفتصد هشتصد نهصد")
)
_HALF, _AND = "نیم", ("و", "and")
_LONGEST = 200
_MARKS = str.maketrans("٬،'’٫−–—" + HALF_SPACE, ",,,,.--- ")
_TOKEN = re.compile(r"[0-9](?:[0-9,./ ]*[0-9])?|[^\W\d_]+|\S")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,./ ])\d{3}(?:\1\d{3})*")
_DECIMAL = re.compile(r"(?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:[./]\d+)?")
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[./]\d{3}")


def amount(text: str) -> int:
    """Return rials, negative for a withdrawal. The unit is rials unless the text says tomans.

    Zero is refused, and so is anything that could be read in two ways.
    """
    tokens = _TOKEN.findall(cells.clean(text[:_LONGEST]).casefold().translate(_MARKS))
    unit, tokens = _taken_from_an_end(tokens, _UNITS)
    sign, tokens = _taken_from_an_end(tokens, {"-": -1, "+": 1})
    if tokens[:1] == ["("] and tokens[-1:] == [")"] and sign is None:
        sign, tokens = -1, tokens[1:-1]
    if unit is None:
        unit, tokens = _taken_from_an_end(tokens, _UNITS)
    # 1/2 is 1.2 to a Persian typist and a half to everyone else.
    if len(text) > _LONGEST or (re.search(r"\d/\d+ ?[kmbt]", text, re.I) and text.isascii()):
        raise _unreadable()
    rials = _total(tokens) * (unit or 1)
    if rials.denominator != 1 or not 0 < rials < limits.AMOUNT:
        raise _unreadable()
    return (sign or 1) * int(rials)


def split_amount(sentence: str) -> tuple[int | None, str]:
    """Return the amount that a sentence names with a unit or a scale, and the rest of it."""
    tokens = _TOKEN.findall(cells.clean(sentence[:_LONGEST]).translate(_MARKS))
    run: list[str] = []
    for place, token in enumerate([*tokens, ""]):
        word = token.casefold()
        if word[:1].isdigit() or word in {*_NUMBERS, *_SCALES, _HALF} or (run and word in _AND):
            run.append(token)
            continue
        unit = [token] * (word in _UNITS)
        if run and (unit or any(each.casefold() in _SCALES for each in run)):
            rest = [*tokens[: place - len(run)], *tokens[place + len(unit) :]]
            try:
                return amount(" ".join([*run[: -1 if run[-1] in _AND else None], *unit])), " ".join(
                    rest
                )
            except Refusal:
                return None, ""
        run = []
    return None, sentence


def _unreadable() -> Refusal:
    return refuse("chat-bad-amount")


def _taken_from_an_end(tokens: list[str], words: dict[str, int]) -> tuple[int | None, list[str]]:
    if tokens and tokens[-1] in words:
        return words[tokens[-1]], tokens[:-1]
    if tokens and tokens[0] in words:
        return words[tokens[0]], tokens[1:]
    return None, tokens


def _total(tokens: list[str]) -> Fraction:
    """Add up billions, millions, thousands and the rest, each smaller than the scale before it."""
    total, last_scale = Fraction(0), None
    group: list[str] = []
    for token in tokens:
        if scale := _SCALES.get(token):
            part = scale * (1 if token == "هزار" and not group else _count(group))
            if last_scale and (part >= last_scale or scale >= last_scale):
                raise _unreadable()
            total, last_scale, group = total + part, scale, []
        elif token not in _AND:
            group.append(token)
    if tokens and (tokens[0] in _AND or tokens[-1] in _AND):
        raise _unreadable()
    if last_scale is None or not group:
        return total or _count(group)
    if group == [_HALF]:
        return total + Fraction(last_scale, 2)
    # In speech, "two million and five hundred" leaves out the word "thousand".
    if last_scale > 1_000 or (rest := _count(group)) >= last_scale:
        raise _unreadable()
    return total + rest


def _count(words: list[str]) -> Fraction:
    """Read one numeral, or hundreds, tens and ones in that order; a half may follow either."""
    if not words:
        raise _unreadable()
    total, room = Fraction(0), Fraction(1_000)
    for word in words:
        if word[0].isdigit() and not total:
            value = _numeral(word)
            total, room = value, Fraction(value.denominator == 1)
            continue
        value = Fraction(1, 2) if word == _HALF else Fraction(_NUMBERS.get(word, 0))
        if not 0 < value < room:
            raise _unreadable()
        total += value
        room = Fraction(100 if value >= 100 else 10 if value >= 20 else value >= 1)
    return total


def _numeral(digits: str) -> Fraction:
    if _POINT_OR_THOUSANDS.fullmatch(digits):
        raise _unreadable()
    if _GROUPED.fullmatch(digits):
        return Fraction(re.sub(r"\D", "", digits))
    if _DECIMAL.fullmatch(digits):
        return Fraction(digits.replace(",", "").replace("/", "."))
    raise _unreadable()
