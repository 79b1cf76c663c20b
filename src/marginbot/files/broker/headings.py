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
    "trade_date": "تاریخ معامله, تاریخ انجام",
    "time": "trade time, ساعت, زمان, ساعت معامله, زمان معامله, ساعت تراکنش, زمان تراکنش",
    "as_of": "زمان گزارش, ساعت گزارش, زمان تهیه گزارش",
    "margin": "blocked margin, وجه تضمین مسدود, وجه تضمین بلوکه شده,"
    " blocked amount, margin value, total margin, option margin block amount",
    "client": "client code, کد بورسی, کد بورسی مشتری, کد معاملاتی",
    "name": "client name, full name, نام مشتری, عنوان مشتری, نام و نام خانوادگی",
    "surname": "last name, family name, نام خانوادگی",
    "phone": "mobile, mobile number, موبایل, همراه, تلفن همراه, شماره همراه, شماره موبایل,"
    " تلفن همراه مشتری, موبایل مشتری, شماره موبایل مشتری, شماره همراه مشتری",
    "kind": "client type, نوع مشتری, نوع شخص, نوع شخصیت, حقیقی حقوقی",
    "symbol": "ticker, نماد, نماد قرارداد, نماد معاملاتی, symbol name, bourse account",
    "type": "contract type, نوع قرارداد, نوع اختیار",
    "underlying": "دارایی پایه, نماد پایه, سهم پایه, نماد دارایی پایه, ua ticker",
    "size": "contract size, اندازه, اندازه قرارداد, c size",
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
    "isin": "آیزین, کد آیزین,"
    " nsc code, symbol isin, instrument id, market instrument isin, ins max l code",
    "underlying_isin": "آیزین دارایی پایه, آیزین پایه",
    "close": "close price, closing price, settlement price, پایانی, قیمت پایانی, قیمت تسویه",
    "bid": "best bid, قیمت خرید, بهترین خرید, بهترین قیمت خرید, bid price",
    "ask": "best ask, قیمت فروش, بهترین فروش, بهترین قیمت فروش, ask price",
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
    "trade_side": "trade type, نوع معامله, سمت معامله, trade side title",
    "position_side": "long short, موقعیت, نوع موقعیت, order side",
    "quantity": "qty, تعداد, تعداد قرارداد, تعداد انجام شده",
    "open_quantity": "open position, تعداد موقعیت باز, تعداد موقعیت, موقعیت باز",
    "price": "trade price, قیمت, قیمت معامله, فی",
    "fee": "fees, commission, کارمزد, کارمزد کل, جمع کارمزد, total commision, total commission",
    "amount": "مبلغ, مبلغ تراکنش",
    "debit": "withdrawal, بدهکار, برداشت, مبلغ بدهکار, مبلغ برداشت, debitor, debtor",
    "credit": "deposit, بستانکار, واریز, مبلغ بستانکار, مبلغ واریز, creditor",
    "direction": "transaction type, debit credit, dr cr, نوع تراکنش, نوع عملیات, ماهیت, تشخیص,"
    " نوع سند",
    "cover": "پوشش, محل تضمین",
    "shares": "سهام, تعداد سهم, تعداد سهام",
    "blocked": "مسدود, مسدودی, تعداد مسدود, سهام مسدود",
    "dividend": "سود نقدی, سود تقسیمی",
    "ratio": "نسبت, ضریب افزایش سرمایه",
    "cash": "نقدی, تسویه نقدی",
    "physical": "فیزیکی, تسویه فیزیکی",
    "defaulted": "نکول, نکول شده, تعداد نکول, pen value",
    "long": "buy position count, buy volume, موقعیت باز خرید, موقعیت خرید, تعداد موقعیت خرید",
    "short": "sell position count, sell volume, موقعیت باز فروش, موقعیت فروش, تعداد موقعیت فروش",
    "final": "final price",
    "adjusted_close": "adj close",
    "underlying_close": "ua close price, قیمت پایانی دارایی پایه, قیمت پایانی سهم پایه",
    "low": "کمترین, کمترین قیمت",
    "high": "بیشترین, بیشترین قیمت",
    "value": "trade value, ارزش, ارزش معامله, ارزش ناخالص, مبلغ معامله",
    "status": "state, وضعیت, وضعیت تراکنش, وضعیت معامله, وضعیت سند",
    "description": "comments, details, memo, narration, شرح, شرح تراکنش, شرح سند, بابت, توضیحات",
    "operation": "عملیات",
    "running_balance": "remain, remaining",
    "ledger_side": "cs type id",
    "accepted": "e value, تعداد پذیرفته شده",
    "method": "settlement type, نوع تسویه, روش تسویه",
    "cash_date": "تاریخ تسویه نقدی",
    "delivery_date": "تاریخ تسویه فیزیکی",
    "currency": "واحد پول, واحد, unit, واحد مبلغ",
}
# Taken only if no heading above names the column. A number such as ردیف or شماره سند is never an
# id: it starts again each day or year.
_LIKELY = {
    "date": "day, transaction date, روز, تاریخ تراکنش, تاریخ سند, تاریخ گزارش, j date",
    "client": "client id, customer, customer code, account, کد مشتری, مشتری",
    "name": "first name, نام, عنوان",
    "phone": "phone number, telephone, tel, تلفن, شماره تلفن, شماره تماس",
    "kind": "type, نوع",
    "symbol": "contract, instrument, قرارداد, نام نماد, instrument name",
    "type": "نوع",
    "side": "type, direction, نوع",
    "direction": "type, side, kind, نوع",
    "quantity": "volume, حجم, count, executed quantity",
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


def built_in_columns(heading: str) -> Mapping[str, Match]:
    return _INDEX.get(heading_key(heading), {})
