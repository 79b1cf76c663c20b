"""The headings by which back offices name our columns."""

import re
from collections.abc import Mapping
from enum import IntEnum
from functools import lru_cache

from marginbot.files.cells import clean, word_key

# A heading may stand for several columns; the file's kind then decides.
_SURE = {
    "id": "trade id, transaction id, شناسه, شناسه معامله, شناسه تراکنش",
    "date": "تاریخ, تاریخ شمسی, date time, timestamp, تاریخ و ساعت, تاریخ و زمان",
    "trade_date": "تاریخ معامله",
    "time": "trade time, ساعت, زمان, ساعت معامله, زمان معامله, ساعت تراکنش, زمان تراکنش",
    "as_of": "زمان گزارش, ساعت گزارش, زمان تهیه گزارش",
    "margin": "blocked margin, وجه تضمین مسدود, وجه تضمین بلوکه شده",
    "client": "client code, کد بورسی, کد بورسی مشتری, کد معاملاتی",
    "name": "client name, full name, نام مشتری, عنوان مشتری, نام و نام خانوادگی",
    "surname": "last name, family name, نام خانوادگی",
    "phone": "mobile, mobile number, موبایل, همراه, تلفن همراه, شماره همراه, شماره موبایل",
    "kind": "client type, نوع مشتری, نوع شخص, نوع شخصیت, حقیقی حقوقی",
    "symbol": "ticker, نماد, نماد قرارداد, نماد معاملاتی",
    "type": "contract type, نوع قرارداد, نوع اختیار",
    "underlying": "دارایی پایه, نماد پایه, سهم پایه, نماد دارایی پایه",
    "size": "contract size, اندازه, اندازه قرارداد",
    "strike": "strike price, قیمت اعمال",
    "expiry": "expiry date, expiration, maturity, سررسید, تاریخ سررسید, تاریخ اعمال",
    "rules": "rule set, قواعد, مقررات",
    "margin_rate": "نرخ وجه تضمین, درصد وجه تضمین",
    "a": "ضریب a",
    "b": "ضریب b",
    "minimum_ratio": "نسبت حداقل, نسبت حداقل وجه تضمین",
    "rounding": "ضریب گرد کردن, گرد کردن, ضریب c",
    "session_ends": "پایان جلسه, ساعت پایان معاملات",
    "fund": "صندوق",
    "isin": "آیزین, کد آیزین",
    "underlying_isin": "آیزین دارایی پایه, آیزین پایه",
    "close": "close price, closing price, settlement price, پایانی, قیمت پایانی, قیمت تسویه",
    "bid": "best bid, قیمت خرید, بهترین خرید, بهترین قیمت خرید",
    "ask": "best ask, قیمت فروش, بهترین فروش, بهترین قیمت فروش",
    "last": "last price, آخرین قیمت, قیمت آخرین معامله, آخرین معامله",
    "bid_size": "bid volume, حجم بهترین خرید",
    "ask_size": "ask volume, حجم بهترین فروش",
    "order": "order id, شناسه سفارش",
    "halted": "متوقف, توقف",
    "required_margin": "وجه تضمین لازم",
    "balance": "مانده, مانده حساب, موجودی, موجودی حساب",
    "debit_balance": "مانده بدهکار",
    "credit_balance": "مانده بستانکار",
    "side": "buy sell, سمت, جهت, خرید فروش",
    "trade_side": "trade type, نوع معامله, سمت معامله",
    "position_side": "long short, موقعیت, نوع موقعیت",
    "quantity": "qty, تعداد, تعداد قرارداد",
    "open_quantity": "open position, تعداد موقعیت باز, تعداد موقعیت, موقعیت باز",
    "price": "trade price, قیمت, قیمت معامله, فی",
    "fee": "fees, commission, کارمزد, کارمزد کل, جمع کارمزد",
    "amount": "مبلغ, مبلغ تراکنش",
    "debit": "withdrawal, بدهکار, برداشت, مبلغ بدهکار, مبلغ برداشت",
    "credit": "deposit, بستانکار, واریز, مبلغ بستانکار, مبلغ واریز",
    "direction": "transaction type, debit credit, dr cr, نوع تراکنش, نوع عملیات, ماهیت, تشخیص",
    "cover": "پوشش",
    "shares": "سهام, تعداد سهم, تعداد سهام",
    "blocked": "مسدود, مسدودی, تعداد مسدود, سهام مسدود",
    "dividend": "سود نقدی, سود تقسیمی",
    "ratio": "نسبت, ضریب افزایش سرمایه",
    "cash": "نقدی, تسویه نقدی",
    "physical": "فیزیکی, تسویه فیزیکی",
    "defaulted": "نکول, نکول شده",
    "currency": "واحد پول",
}
# Taken only if no heading above names the column. A number such as ردیف or شماره سند is never an
# id: it starts again each day or year.
_LIKELY = {
    "date": "day, transaction date, روز, تاریخ تراکنش, تاریخ سند, تاریخ گزارش",
    "client": "client id, customer, customer code, account, کد مشتری, مشتری",
    "name": "first name, نام, عنوان",
    "phone": "phone number, telephone, tel, تلفن, شماره تلفن, شماره تماس",
    "kind": "type, نوع",
    "symbol": "contract, instrument, قرارداد, نام نماد",
    "type": "نوع",
    "side": "type, direction, نوع",
    "direction": "type, side, kind, نوع",
    "quantity": "volume, حجم",
    "close": "price, قیمت",
}
COLUMNS = frozenset(_SURE)

_OTHER_UNIT = re.compile(
    r"توم[ا]?ن|(?:هزار|میلیون|میلیارد) ?ریال|tomans?|\birt\b|(?:thousand|million|billion)s?", re.I
)
_RIALS = re.compile(r"(?:\b(?:به|in) )?\b(?:ریال|rials?|irr)\b", re.I)
_PUNCTUATION = re.compile(r"[\W_]+")


class Match(IntEnum):
    LIKELY = 1
    SURE = 2
    MAPPED = 3


def is_in_other_unit(text: str) -> bool:
    return _OTHER_UNIT.search(clean(text).replace("\u200c", " ")) is not None


@lru_cache(maxsize=1_024)
def heading_key(text: str) -> str:
    """A heading without its unit, case, spaces and punctuation."""
    bare = _RIALS.sub("", _OTHER_UNIT.sub("ریال", clean(text[:200]).replace("_", " ")))
    return _PUNCTUATION.sub("", word_key(bare))


def _index() -> dict[str, dict[str, Match]]:
    index = {heading_key(column): {column: Match.SURE} for column in COLUMNS}
    for match, table in ((Match.LIKELY, _LIKELY), (Match.SURE, _SURE)):
        for column, spellings in table.items():
            for spelling in spellings.split(","):
                index.setdefault(heading_key(spelling), {})[column] = match
    return index


_INDEX = _index()


class Vocabulary:
    """Our headings and the broker's. One that the broker maps to nothing is passed over."""

    def __init__(self, own: Mapping[str, str]) -> None:
        self._own = {word_key(clean(heading)): column for heading, column in own.items()}

    def columns(self, heading: str) -> Mapping[str, Match]:
        column = self._mapped(heading)
        if column is None:
            return _INDEX.get(heading_key(heading), {})
        return {column: Match.MAPPED} if column else {}

    def knows(self, heading: str) -> bool:
        return bool(self.columns(heading))

    def passes_over(self, heading: str) -> bool:
        return self._mapped(heading) == ""

    def _mapped(self, heading: str) -> str | None:
        if not self._own:
            return None
        return self._own.get(word_key(clean(heading)), self._own.get(heading_key(heading)))
