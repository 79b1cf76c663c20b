"""The headings of columns that cannot change what a row means."""

import re

from marginbot.files.broker.headings import heading_key

_WHOLE = """
    row, no, n, #, index, serial, number, trade number, ردیف, شماره, سریال, شماره سند, کد ملی,
    note, notes, remark, remarks, یادداشت, ملاحظات, ref, reference, open, yesterday, اولین,
    market, بازار, adj open, adj high, adj low, adj final, weekday, روز هفته, end date, option type,
    وضعیت قرارداد, نوع اعمال, مبلغ تسویه, تعداد درخواست برای تسویه, قیمت دیروز, تعداد معاملات
"""
_PART = re.compile(
    r"branch|bank|user|operator|station|channel|gateway|tracking|address|email|city|national"
    r"|receipt|broker|شعبه|بانک|کاربر|اپراتور|ایستگاه|کانال|درگاه|پیگیری|رهگیری|مرجع|نشانی|ادرس"
    r"|ایمیل|شهر|استان|فیش|کارگزار|بازاریاب|نامپدر|شبا|اعلامیه"
)
_KEYS = frozenset(map(heading_key, _WHOLE.split(",")))
# A branch's status, or the side of a bank's entry, is no less a status or a side.
_TELLING = re.compile(r"status|state|type|side|result|وضعیت|نوع|سمت|نتیجه")


def is_harmless(heading: str) -> bool:
    key = heading_key(heading)
    if key in _KEYS and (key or heading.strip()):
        return True
    return bool(_PART.search(key)) and not _TELLING.search(key)
