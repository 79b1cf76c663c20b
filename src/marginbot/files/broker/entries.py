"""What a ledger's entry is, by its wording. Nothing here knows the book."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from marginbot.core.names import HALF_SPACE
from marginbot.files import cells
from marginbot.files.broker import words
from marginbot.files.broker.findings import Passed


class Wording(Enum):
    DEPOSIT = auto()
    WITHDRAWAL = auto()
    CASH = auto()  # in either direction
    TRADE = auto()  # whose terms the wording does not give
    FEE = auto()
    UNKNOWN = auto()


class DescribedTrade(NamedTuple):
    side: int
    quantity: int
    is_in_shares: bool
    symbol: str
    price: int


Entry = Wording | Passed | DescribedTrade

_TRADE = re.compile(
    r"(?P<side>خرید|فروش|buy|sell)\D{0,30}?(?P<quantity>\d[\d,٬]*) ?"
    r"(?P<unit>سهم|قرارداد|واحد|برگه?|shares?|contracts?) (?:of )?(?P<what>.{1,120}?)"
    r" ?(?:به (?:نرخ|قیمت)|با (?:نرخ|قیمت)|نرخ|\bat|@) ?(?P<price>\d[\d,٬]*)",
    re.IGNORECASE,
)
# A fee or a tax repeats the terms of its trade.
_CHARGE = re.compile("کارمزد|مالیات|عوارض|fee|commission|tax", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"\(([^()]{1,40})\)\s*$")
# A payment often says what it is for, so its own word comes before these.
_PAYMENT = re.compile(
    r"^(?:سند )?(?:(?P<in>واریز|deposit)|(?P<out>برداشت|withdraw))(?! (?:سود|زیان|بابت تسویه))"
)
_PASSED = {
    Passed.BROUGHT_FORWARD: (
        "(?:نقل|مانده|منقول) از|مانده (?:اول|ابتدا|قبل|پایان)|نقل به",
        "انتقال مانده|(?:دوره|سال|صفحه) (?:قبل|گذشته|بعد)",
        "(?:brought|carried) forward|(?:opening|closing|previous) balance|balance (?:b/f|transfer)",
    ),
    Passed.SETTLEMENT: (
        "تسویه ?(?:حساب )?روزانه|سود ?[و/] ?زیان",
        "(?:سود|زیان|ضرر) (?:روزانه|آتی|قرارداد|ناشی|تسویه)|^(?:زیان|ضرر)",
        "(?:به ?روز ?رسانی|تعدیل) (?:حساب|موقعیت|روزانه)",
        "daily (?:settlement|loss|gain|profit|p&l)|mark.to.market|variation margin",
    ),
    Passed.EXPIRY: (
        "اعمال (?:اختیار|قرارداد)|(?:کارمزد|مالیات) اعمال",
        "تسویه (?:نقدی|فیزیکی|نهایی) (?:اختیار|قرارداد|آتی)|نکول|exercise|assignment",
    ),
    Passed.MARGIN: (
        "(?:مسدود|بلوکه?|آزاد ?سازی|رفع انسداد).{0,12}تضمین",
        "margin (?:block|release)",
    ),
    Passed.FEE: (
        "کارمزد (?:معامل|خرید|فروش|کارگزار|بورس|قرارداد)",
        "trading (?:fee|commission)",
    ),
}
_PASSED_PATTERNS = {why: re.compile("|".join(patterns)) for why, patterns in _PASSED.items()}
# A fee that says no more may be a trade's, or a charge that nothing else records.
_BARE_FEE = re.compile("کارمزد|fees?|commission")
_CASH = re.compile(
    r"واریز|برداشت|حواله|پایا|ساتنا|چک|فیش|کارت|درگاه|دریافت|پرداخت|بانک|شارژ|وجه"
    r"|deposit|withdraw|transfer|payment|wire|cheque|bank|cash|top.?up"
)
# Money that moves to or from the clearing house is not the client's payment.
_OF_CONTRACTS = re.compile(r"\bآتی|اختیار|پایاپای|clearing|future|option")
_UNDONE = re.compile(r"ناموفق|\bرد شد|ابطال|باطل|لغو|برگشت|fail|reject|cancel|revers|\bvoid", re.I)
_PURPOSE = re.compile(
    r"واریز|برداشت|پرداخت|حواله|پایا\b|ساتنا|فیش|جبران|جهت|برای|deposit|withdraw|pay|\bfor\b|cover"
)
_TRADE_WORD = re.compile(r"^(?:خرید|فروش|buy|sell)\b")
_MAPPED: Mapping[str, Entry] = {
    "deposit": Wording.DEPOSIT,
    "withdrawal": Wording.WITHDRAWAL,
    "cash": Wording.CASH,
    "skip": Passed.MAPPED,
    "cancelled": Passed.CANCELLED,
}


def entry_of(text: str, own_words: Mapping[str, str]) -> Entry:
    """Read a description. A word of the broker's own applies wherever the text contains it."""
    key = cells.word_key(text) if own_words else ""
    for word in sorted(own_words, key=len, reverse=True):
        if word in key and own_words[word] in _MAPPED and (word == key or len(word) > 2):
            return _MAPPED[own_words[word]]
    spaced = text.replace(HALF_SPACE, " ").replace("?", "ی").replace("تسویهٔ", "تسویه")
    if is_undone(spaced):
        return Wording.UNKNOWN
    if found := _TRADE.search(spaced):
        return Passed.FEE if _CHARGE.search(spaced[: found.start()]) else _described(found)
    plain = spaced.casefold()
    if found := _PAYMENT.match(plain):
        return Wording.DEPOSIT if found["in"] else Wording.WITHDRAWAL
    for why, pattern in _PASSED_PATTERNS.items():
        if pattern.search(plain):
            return why
    if _BARE_FEE.fullmatch(plain):
        return Wording.FEE
    if _TRADE_WORD.match(plain):
        return Wording.TRADE
    is_cash = _CASH.search(plain) and not _OF_CONTRACTS.search(plain)
    return Wording.CASH if is_cash else Wording.UNKNOWN


def is_undone(text: str) -> bool:
    """Say whether an entry may be one that does not count, or one that undoes another."""
    return _UNDONE.search(text) is not None


def may_open_account(text: str) -> bool:
    """Say whether a balance that reads as brought forward could be a new client's first payment."""
    return "opening" in text.casefold() or mentions_payment(text)


def mentions_payment(text: str) -> bool:
    """Say whether an entry that reads as something else could be a payment made for that."""
    return _PURPOSE.search(text.casefold()) is not None


def _described(found: re.Match[str]) -> DescribedTrade | Wording:
    named = _IN_BRACKETS.search(found["what"])
    symbol = (named[1] if named else found["what"]).strip()
    figures = found["quantity"].rstrip(",٬"), found["price"].rstrip(",٬")
    if not all(words.reads(cells.positive, each) for each in figures):
        return Wording.TRADE
    quantity, price = map(cells.positive, figures)
    is_in_shares = not found["unit"].casefold().startswith(("قرارداد", "contract"))
    return DescribedTrade(words.trade_side(found["side"]), quantity, is_in_shares, symbol, price)
