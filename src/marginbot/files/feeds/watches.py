"""The option and futures watches, and the site's CSV export of the first."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import islice
from typing import Any

from marginbot.core.contracts import ContractType
from marginbot.core.messages import Refusal, refuse
from marginbot.files import cells, days, limits
from marginbot.files.feeds.contract_names import is_embedded_put
from marginbot.files.feeds.draft import Draft, has_traded, text_of
from marginbot.files.records import ContractRow

OPTION_LEGS = {"_C": ContractType.CALL, "_P": ContractType.PUT}
FUTURE_LEGS = {"": ContractType.FUTURE}

# A few series can go a day without a trade, but not this many.
_ROWS_THAT_MUST_TRADE = 100
# The export repeats its headings, so its columns are known by place.
_EXPORT_WIDTH = 42
_EXPORT = {
    "lVal18AFC_C": (0, "نماد"),
    "qTotTran5J_C": (2, "حجم"),
    "pClosing_C": (8, "قیمت پایانی"),
    "pMeDem_C": (13, "قیمت خرید"),
    "pMeOf_C": (14, "قیمت فروش"),
    "contractSize": (16, "اندازه قرارداد"),
    "strikePrice": (17, "قیمت اعمال"),
    "remainedDay": (18, "روز باقی مانده تا سررسید"),
    "lval30_UA": (19, "نماد پایه"),
    "pClosing_UA": (20, "پایانی دارایی پایه"),
    "endDate": (25, "تاریخ پایان"),
    "pMeOf_P": (27, "قیمت فروش"),
    "pMeDem_P": (28, "قیمت خرید"),
    "pClosing_P": (33, "قیمت پایانی"),
    "qTotTran5J_P": (39, "حجم"),
    "lVal18AFC_P": (41, "نماد"),
}


def is_option_export(headings: Sequence[str]) -> bool:
    return len(headings) == _EXPORT_WIDTH and all(
        cells.word_key(headings[place]).strip("<>") == cells.word_key(heading)
        for place, heading in _EXPORT.values()
    )


def read_option_export(name: str, heading_row: int, body: Iterator[list[str]]) -> Draft:
    draft = Draft(name)
    lines = list(islice(body, limits.FEED_ROWS + 1))
    draft.check_rows(len(lines))
    rows = {}
    for number, line in enumerate(lines, heading_row + 1):
        if len(line) == _EXPORT_WIDTH and any(line):
            rows[number] = {key: line[place] for key, (place, _) in _EXPORT.items()}
        elif any(map(str.strip, line)):
            with draft.reading(number, cells.clean(line[0])):
                raise refuse("file-bad-field-count", count=len(line))
    return _read(draft, rows, OPTION_LEGS)


def read_watch(
    name: str, rows: Sequence[Mapping[str, Any]], legs: Mapping[str, ContractType]
) -> Draft:
    return _read(Draft(name), dict(enumerate(rows, 1)), legs)


def _read(
    draft: Draft, rows: Mapping[int, Mapping[str, Any]], legs: Mapping[str, ContractType]
) -> Draft:
    request_days: Counter[date] = Counter()
    traded = False
    for number, given in rows.items():
        row = {key: text_of(value) for key, value in given.items()}
        underlying = row.get("lval30_UA") or row.get("lVal30_UA", "")
        for leg, kind in legs.items():
            with draft.reading(number, row.get("lVal18AFC" + leg, "")):
                _add_leg(draft, number, row, leg, kind, underlying)
            traded |= has_traded(row.get("qTotTran5J" + leg, ""))
        with draft.reading(number, underlying):
            draft.add_price(number, underlying, row.get("pClosing_UA", ""))
        with suppress(Refusal, OverflowError):
            remaining = timedelta(cells.count(row.get("remainedDay", "")))
            if remaining.days < 3_650:
                request_days[days.day(row.get("endDate", "")) - remaining] += 1
    draft.request_day = max(request_days, key=request_days.__getitem__, default=None)
    draft.before_open = not traded and len(rows) >= _ROWS_THAT_MUST_TRADE
    return draft


def _add_leg(
    draft: Draft, number: int, row: Mapping[str, str], leg: str, kind: ContractType, underlying: str
) -> None:
    symbol, name, close, bid, ask, exchange_id = (
        row.get(key + leg, "")
        for key in ("lVal18AFC", "lVal30", "pClosing", "pMeDem", "pMeOf", "insCode")
    )
    # A strike may be listed with a call alone.
    if is_embedded_put(name) or (leg and not symbol and not has_traded(close)):
        return
    contract = ContractRow(
        number,
        symbol,
        kind,
        underlying,
        cells.positive(row.get("contractSize", "")),
        None if kind is ContractType.FUTURE else cells.positive(row.get("strikePrice", "")),
        days.day(row.get("endDate", "")),
        exchange_id=cells.reference(exchange_id) or None,
    )
    draft.add_contract(contract)
    draft.add_price(number, symbol, close, bid, ask, volume=row.get("qTotTran5J" + leg, ""))
