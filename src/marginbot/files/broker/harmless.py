"""The headings of columns that cannot change what a row means."""

import re

from marginbot.files.broker.headings import heading_key

_WHOLE = """
    row, no, n, #, index, serial, number, trade number, ردیف, شماره, سریال, شماره سند, کد ملی,
    note, notes, remark, remarks, یادداشت, ملاحظات, ref, reference, open, yesterday, اولین,
    market, بازار, adj open, adj high, adj low, adj final, weekday, روز هفته, end date, option type,
    وضعیت قرارداد, نوع اعمال, مبلغ تسویه, تعداد درخواست برای تسویه, قیمت دیروز, تعداد معاملات
"""
_SUBJECT = (
    "branch|bank|user|operator|station|channel|gateway|tracking|address|email|city|national"
    "|receipt|broker|شعبه|بانک|کاربر|اپراتور|ایستگاه|کانال|درگاه|پیگیری|رهگیری|مرجع|نشانی|ادرس"
    "|ایمیل|شهر|استان|فیش|کارگزار|بازاریاب|نامپدر|شبا|اعلامیه"
)
# Any other word beside a subject may make it a status or a side, as in "bank response".
_LABEL = (
    "name|title|code|id|number|no|account|client|customer|payment|trading"
    "|نام|عنوان|کد|شناسه|شماره|حساب|مشتری|پرداخت|معاملاتی|ثبتکننده|ی"
)
_LABELLED = re.compile(f"(?:{_LABEL})*(?:{_SUBJECT})(?:{_SUBJECT}|{_LABEL})*")
_KEYS = frozenset(map(heading_key, _WHOLE.split(",")))


def is_harmless(heading: str) -> bool:
    key = heading_key(heading)
    if key in _KEYS and (key or heading.strip()):
        return True
    return _LABELLED.fullmatch(key) is not None
