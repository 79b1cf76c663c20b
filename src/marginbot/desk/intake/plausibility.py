"""Catching figures that are surely wrong before they cause a call. The desk can overrule."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from operator import attrgetter
from statistics import median

from sqlalchemy import Float, cast, func, select

from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.core.pricing import NEVER_TRADED_PRICE, Price
from marginbot.db import tables
from marginbot.desk.accounts.price_history import latest_closes, unchanged_since
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.broker.findings import some_of
from marginbot.files.limits import AMOUNT
from marginbot.files.records import PriceRow, Suspicion, TradeRow

# Tomans are a tenth of rials, and no share moves fivefold in a day.
_UNIT_SLIP = 5
_FEWEST_TO_JUDGE_A_FILE = 5
# A broker's own short list of prices can stand still for a day; a feed or a long list cannot.
_FEWEST_TYPED_TO_BE_A_COPY = 50
_SHARE_UNCHANGED_IN_A_COPY = 0.98
# The compensatory market widens the band by half, so three bands are far past any real day.
_BANDS = 3
_MOST_WITHOUT_A_BAND = Fraction(1, 2)
# The book's sums must fit a 64-bit column, with room for what they are multiplied by.
_MOST_RIALS, _WORTH_CHECKING = 10**18, 10**14


def check_prices(
    file: ImportedFile, rows: Sequence[PriceRow], held: Collection[str], *, is_feed: bool
) -> None:
    by_day: dict[date, dict[str, PriceRow]] = defaultdict(dict)
    for row in rows:
        if row.close and row.close != NEVER_TRADED_PRICE:
            by_day[row.day][key_of(row.symbol)] = row
    for day, today in sorted(by_day.items()):
        before = latest_closes(file.run.book, today, day - timedelta(days=1))
        moves = {key: (today[key].close or 0) / (price.close or 1) for key, price in before.items()}
        ratios = [move for key, move in moves.items() if not today[key].halted]
        fewest = _FEWEST_TO_JUDGE_A_FILE if is_feed else _FEWEST_TYPED_TO_BE_A_COPY
        if len(ratios) >= fewest and ratios.count(1) >= _SHARE_UNCHANGED_IN_A_COPY * len(ratios):
            file.run.faults.append(Message("error-prices-repeated", file=file.name, day=day))
        elif _is_in_another_unit(file, day, today, moves):
            file.run.faults.append(Message("error-prices-tomans", file=file.name, day=day))
        else:
            _check_moves(file, day, today, before, held)


def _is_in_another_unit(
    file: ImportedFile, day: date, today: dict[str, PriceRow], moves: dict[str, float]
) -> bool:
    """Cheap options do move fivefold in a day, so any shares and futures have the last word."""
    ratios = list(moves.values()) or _against_strikes(file, day, today)
    if len(ratios) < _FEWEST_TO_JUDGE_A_FILE:
        return False
    catalog = file.run.catalog
    options = {key for symbol, key in catalog.keys.items() if catalog.version(symbol, day).strike}
    banded = [move for key, move in moves.items() if key not in options]
    return not any(1 / _UNIT_SLIP < median(some) < _UNIT_SLIP for some in (ratios, banded) if some)


def _against_strikes(file: ImportedFile, day: date, today: dict[str, PriceRow]) -> list[float]:
    """With no earlier price to compare, an underlying should still lie near its strikes."""
    return [
        (row.close or 0) / contract.strike
        for contract in file.run.catalog.on(day).values()
        if contract.strike > 0 and contract.expiry >= day
        if (row := today.get(key_of(contract.underlying)))
    ]


def _check_moves(
    file: ImportedFile,
    day: date,
    today: dict[str, PriceRow],
    before: dict[str, Price],
    held: Collection[str],
) -> None:
    """Of held futures and underlyings. Options have no band."""
    catalog, calendar = file.run.catalog, file.run.book.calendar
    limits: dict[str, Fraction | None] = {}
    # Rows that repeat a close from before an adjustment are still under the old terms.
    adjusted = catalog.adjusted_keys(day) & before.keys()
    made_on = unchanged_since(file.run.book, adjusted, day - timedelta(days=1))
    for symbol in sorted(held):
        contract = catalog.terms(symbol, day)
        watched = {key_of(contract.underlying): _MOST_WITHOUT_A_BAND}
        if contract.is_future:
            watched[key_of(symbol)] = _BANDS * contract.rules.band or _MOST_WITHOUT_A_BAND
        for key, limit in watched.items():
            if key in before and limits.get(key, limit) is not None:
                since = made_on.get(key, before[key].day)
                limits[key] = None if catalog.changes(symbol, since, day) else limit
    for key, allowed in limits.items():
        row, old = today[key], before[key]
        days = sum(
            calendar.trades_on(day - timedelta(n)) for n in range(min((day - old.day).days, 30))
        )
        if allowed is not None and row.close and old.close:
            floor = max(1 - allowed, Fraction(1, 10)) ** max(1, days)
            if not floor <= Fraction(row.close, old.close) <= 1 / floor:
                values = {
                    "symbol": row.symbol,
                    "close": row.close,
                    "before": old.close,
                    "day": old.day,
                }
                file.fault(row.row, "close", "error-price-jump", **values)


def check_sum(file: ImportedFile, amounts: Iterable[int]) -> None:
    """Refuse amounts that, with those in the book, would be too large to add up at a close.

    One that is too large alone is a fault of its own row.
    """
    total = sum(size for size in map(abs, amounts) if size < AMOUNT)
    if total >= _WORTH_CHECKING:
        for column in (tables.cash.c.amount, tables.reported_balances.c.balance):
            total += int(
                file.run.book.db.value(select(func.sum(func.abs(cast(column, Float))))) or 0
            )
    if total >= _MOST_RIALS:
        file.run.faults.append(Message("error-sum-too-large", file=file.name))


def check_trade_prices(
    file: ImportedFile, rows: Sequence[TradeRow], days: Collection[date]
) -> None:
    """Refuse a price in another unit, and suspect a future's that is far outside the day's band."""
    if not rows or file.run.force or file.run.faults:
        return
    prices: dict[str, set[int]] = defaultdict(set)
    for symbol, price in set(map(attrgetter("symbol", "price"), rows)):
        prices[symbol].add(price)
    catalog, last = file.run.catalog, max(days)
    contracts = [catalog.terms(symbol, last) for symbol in prices]
    keys = {key_of(c.symbol if c.is_future else c.underlying) for c in contracts}
    closes, doubtful = latest_closes(file.run.book, keys, last), set[tuple[str, int]]()
    for contract in contracts:
        known = closes.get(key_of(contract.symbol if contract.is_future else contract.underlying))
        if not (known and known.close) or catalog.changes(
            contract.symbol, min(known.day, *days), last
        ):
            continue
        is_fresh = len(days) == 1 and known.day >= file.run.book.calendar.shift(last, -1)
        allowed = _BANDS * contract.rules.band or _MOST_WITHOUT_A_BAND
        for price in prices[contract.symbol]:
            ratio = Fraction(price, max(known.close, contract.strike))
            if ratio >= _UNIT_SLIP or (contract.is_future and ratio * _UNIT_SLIP <= 1):
                for row in (r for r in rows if (r.symbol, r.price) == (contract.symbol, price)):
                    file.fault(
                        row.row, "price", "error-trade-price", price=price, close=known.close
                    )
            elif contract.is_future and is_fresh and abs(ratio - 1) > allowed:
                doubtful.add((contract.symbol, price))
    if far := [row for row in rows if (row.symbol, row.price) in doubtful] if doubtful else []:
        cause = Message("import-far-price", rows=some_of(row.row for row in far))
        file.suspicions.append(Suspicion(cause, frozenset(row.client for row in far)))
