"""The words that stand for a choice in a cell."""

import re
from collections.abc import Callable
from enum import Enum, auto
from fractions import Fraction

from marginbot.core.contracts import ContractType
from marginbot.core.covers import SHARES
from marginbot.core.messages import Refusal, refuse
from marginbot.files import cells

# What a broker may map a word of their own to.
MEANINGS = (
    "buy", "sell", "deposit", "withdrawal", "done", "cancelled", "pending", "skip", "cash",
    "physical", "shares", "position", "future", "call", "put", "person", "company", "yes", "no",
    "rials", "tomans",
)  # fmt: skip


class Status(Enum):
    DONE = auto()
    CANCELLED = auto()
    PENDING = auto()


class Collateral(Enum):
    """What a back office says that a short position rests on."""

    CASH = auto()
    SHARES = auto()
    POSITION = auto()


trade_side = cells.one_of(
    "file-bad-side",
    {
        1: "buy, b, bought, خرید, خ, خرید کاهنده, خرید فزاینده, خرید افزاینده,"
        " buy to open, buy to close",
        -1: "sell, s, sold, فروش, ف, فروش کاهنده, فروش فزاینده, فروش افزاینده,"
        " sell to open, sell to close",
    },
)
status = cells.one_of(
    "file-bad-status",
    {
        Status.DONE: "done, ok, approved, confirmed, executed, filled, success, successful,"
        " settled, posted, completed, accepted, تایید, تأیید, تایید شده, تأیید شده, تایید نهایی,"
        " انجام شده, موفق, قطعی, نهایی, ثبت شده, معامله شده, تسویه شده, پرداخت شده, واریز شده",
        Status.CANCELLED: "cancelled, canceled, rejected, failed, void, voided, reversed, deleted,"
        " declined, bounced, رد, رد شده, لغو, لغو شده, ابطال, ابطال شده, ابطالی, باطل, باطل شده,"
        " حذف شده, ناموفق, برگشتی, برگشت خورده, برگشت داده شده, کنسل, کنسل شده, عدم تایید",
        Status.PENDING: "pending, waiting, processing, requested, در انتظار, در انتظار تایید,"
        " در انتظار تأیید, در حال بررسی, در حال انجام, در دست اقدام, معلق, تایید نشده",
    },
)
collateral = cells.one_of(
    "file-bad-collateral",
    {
        Collateral.CASH: "cash, نقد, نقدی, وجه نقد, وجه, no, ندارد",
        Collateral.SHARES: "shares, share, stock, سهم, سهام, سهم پایه, دارایی پایه",
        Collateral.POSITION: "position, موقعیت",
    },
)
is_physical = cells.one_of(
    "file-bad-method",
    {False: "cash, نقدی, تسویه نقدی", True: "physical, فیزیکی, تسویه فیزیکی"},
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
tomans = cells.one_of("file-other-unit", {True: "toman, tomans, irt, تومان"})
is_in_shares = cells.one_of(
    "file-tomans", {True: "share, shares, سهم", False: "contract, contracts, قرارداد"}
)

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
