"""The words that stand for a choice in a cell."""

import re
from collections.abc import Callable
from fractions import Fraction

from marginbot.core.contracts import ContractType
from marginbot.core.covers import SHARES
from marginbot.core.messages import Refusal, refuse
from marginbot.files import cells

trade_side = cells.one_of(
    "file-bad-side", {1: "buy, b, bought, خرید, خ", -1: "sell, s, sold, فروش, ف"}
)
position_side = cells.one_of(
    "file-bad-side",
    {
        1: "buy, b, long, l, خرید, خ, خریدار, موقعیت خرید",
        -1: "sell, s, short, فروش, ف, فروشنده, موقعیت فروش",
    },
)
contract_type = cells.one_of(
    "file-bad-type",
    {
        ContractType.FUTURE: "future, futures, آتی, قرارداد آتی",
        ContractType.CALL: "call, اختیار خرید, اختیارخ, خرید",
        ContractType.PUT: "put, اختیار فروش, اختیارف, فروش",
    },
)
is_company = cells.one_of(
    "file-bad-client-kind",
    {False: "person, individual, حقیقی, شخص حقیقی", True: "company, حقوقی, شخص حقوقی, شرکت"},
)
is_halted = cells.one_of(
    "file-bad-flag",
    {
        True: "1, true, yes, y, x, halted, بله, بلی, آری, متوقف, ممنوع",
        False: "0, false, no, n, خیر, نه, مجاز",
    },
)
rials = cells.one_of("file-tomans", {True: "rial, rials, irr, ریال"})

_SHARES = {cells.word_key(word) for word in (SHARES, "share", "سهم", "سهام", "سهم پایه")}
_WITH_FRACTION = re.compile(r"([\d,٬]*)[.,٫](\d{1,15})", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}", re.ASCII)
_PAID_IN = re.compile(r"\b(?:deposit|credit|cr|in|واریز|واریزی|بستانکار|بس)\b")
_PAID_OUT = re.compile(r"\b(?:withdraw|withdrawal|debit|dr|out|برداشت|بدهکار|بد)\b")


def cover(text: str) -> str:
    return SHARES if cells.word_key(text) in _SHARES else cells.symbol(text)


def settled_in_cash(text: str) -> Fraction:
    """Read a number of contracts that may end in a fraction of one."""
    found = _WITH_FRACTION.fullmatch(text)
    if not found or reads(cells.count, text):
        return Fraction(cells.count(text))
    if _MAYBE_THOUSANDS.fullmatch(text):
        raise cells.unreadable("file-unclear-fraction", text)
    whole, decimals = found.groups()
    return cells.count(whole or "0") + Fraction(f"0.{decimals}")


def delivered(text: str) -> int:
    return cells.count(_without_fraction(text))


def defaulted(text: str) -> int:
    return cells.quantity(_without_fraction(text))


def _without_fraction(text: str) -> str:
    size = text.strip("-−()")
    if reads(settled_in_cash, size) and settled_in_cash(size) % 1:
        raise refuse("error-result-fraction")
    return text


def side_if_any(text: str) -> int | None:
    """Read buy or sell, or return `None` if the cell holds a contract's type instead."""
    try:
        return position_side(text)
    except Refusal:
        if reads(contract_type, text):
            return None
        raise


def direction(text: str) -> int:
    """1 for money in, -1 for money out, and 0 where the column holds the client's kind instead.

    دریافت and پرداخت are not taken: no file says whether the client or the broker is meant.
    """
    words = text.casefold().replace("?", "ی")
    sign = bool(_PAID_IN.search(words)) - bool(_PAID_OUT.search(words))
    if not sign and not reads(is_company, text):
        raise cells.unreadable("file-unclear-direction", text)
    return sign


def reads(read: Callable[[str], object], text: str) -> bool:
    try:
        read(text)
    except Refusal:
        return False
    return True
