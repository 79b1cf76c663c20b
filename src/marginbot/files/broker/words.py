"""The words that stand for a choice in a cell."""

import re

from marginbot.core.contracts import ContractType
from marginbot.core.covers import SHARES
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
_PAID_IN = re.compile(r"\b(?:deposit|credit|cr|c|in|واریز|واریزی|بستانکار|بس)\b")
_PAID_OUT = re.compile(r"\b(?:withdraw|withdrawal|debit|dr|d|out|برداشت|بدهکار|بد)\b")


def cover(text: str) -> str:
    return SHARES if cells.word_key(text) in _SHARES else cells.symbol(text)


def direction(text: str) -> int:
    """1 for money in and -1 for money out. 0 leaves it to the sign: the column may mean more."""
    words = text.casefold().replace("?", "ی")
    # Whether دریافت is the client's receipt or the broker's, no file says.
    if "دریافت" in words or "پرداخت" in words:
        raise cells.unreadable("file-unclear-direction", text)
    return bool(_PAID_IN.search(words)) - bool(_PAID_OUT.search(words))
