"""A make-believe exchange and clearing house, for the days after the example files end.

It reads the book, and answers with the files that a broker's back office would send.
"""

import csv
import io
import re
import secrets
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, timedelta
from math import log, sqrt
from statistics import NormalDist

from marginbot.core import expiry
from marginbot.core.contracts import Contract, ContractType, is_on_strike_grid
from marginbot.core.expiry import Method, Stage, Window
from marginbot.core.jalali import format_day
from marginbot.core.market import Quote
from marginbot.core.messages import refuse
from marginbot.core.pricing import NEVER_TRADED_PRICE
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls import release
from marginbot.desk.daily import timetable
from marginbot.desk.doubts import feeds
from marginbot.desk.expiry.positions import ExpiringPosition, expiring, expiring_positions
from marginbot.desk.intake.sources import Upload
from marginbot.desk.intake.unattended import import_unattended
from marginbot.desk.liquidation.order import BUY, SELL, Order

MOST_MOVE_PERCENT = 10
FILL_DELAY = timedelta(minutes=5)
RESULTS_DELAY = timedelta(hours=1)
# Just before the close, or the desk would be told that the files are late.
FILES_LEAD = timedelta(minutes=1)
_LOWEST_PRICE, _HIGHEST_PRICE = 100, 10_000_000
_VOLATILITY = 0.35
_SERIES_LIFE = timedelta(weeks=2)
TRADES = "id,date,time,client,symbol,side,quantity,price"

Moves = Mapping[str, int]
"""By how many percent each underlying is to move at the next close."""


def listed(book: Book) -> list[Quote]:
    """The priced contracts that have a session left."""
    day = timetable.next_day(book) or book.today
    return [
        quote
        for quote in market_now(book).values()
        if quote.price and quote.spot and book.calendar.on_or_after(quote.contract.expiry) >= day
    ]


def moved(price: int | None, percent: int) -> int:
    return min(max((price or 0) * (100 + percent) // 100, _LOWEST_PRICE), _HIGHEST_PRICE)


def act(book: Book, moves: Moves, working: Collection[str] = ()) -> Moves:
    """Send what is due: fills, the day's files, results. Return the moves still to be made.

    `working` are the ids of the orders that the order system has accepted.
    """
    _fill_orders(book, working)
    day = timetable.next_day(book)
    if (
        day
        and timetable.due_at(book, day) - FILES_LEAD <= book.now
        and timetable.missing(book, day)
    ):
        _end_day(book, day, moves)
        moves = {}
    for window in {window for windows in expiring(book).values() for window in windows.values()}:
        is_closed = book.last_close is not None and book.last_close.day >= window.day
        is_due = is_closed and window.cutoff + RESULTS_DELAY <= book.now
        if is_due and book.is_first_time(f"rehearsal-results:{window.day}:{window.stage}"):
            _clear(book, window)
    return moves


def is_open(book: Book) -> bool:
    session = book.calendar.session(book.today)
    return book.calendar.trades_on(book.today) and session.opens_at <= book.now < session.ends_at


def trade(book: Book, client: str, symbol: str, quantity: int) -> None:
    """A client's own trade, at the last close. A negative quantity sells."""
    quote = next((quote for quote in listed(book) if quote.contract.symbol == symbol), None)
    if quote is None or not is_open(book):
        raise refuse("demo-market-closed")
    send(book, file("trades", TRADES, [_trade(book.now, client, quote, quantity)]))


def _fill_orders(book: Book, working: Collection[str]) -> None:
    """An order fills once the order system has it. Dealers begin a little after the deadline."""

    def is_filling(order: Order) -> bool:
        if book.policy.posts_orders and not order.entered_at:
            return order.uid in working
        return book.calendar.session(book.today).deadline + FILL_DELAY <= book.now

    market = market_now(book)
    fills = [
        _trade(book.now, o.client, market[o.symbol], o.remaining if o.side == BUY else -o.remaining)
        for o in release.unfilled(book)
        if is_filling(o)
    ]
    if fills:
        send(book, file("trades", TRADES, fills))


def _end_day(book: Book, day: date, moves: Moves) -> None:
    """Send the day's files. An expiring series gets a successor, so the market never empties."""
    closes: dict[str, int] = {}
    new = []
    for quote in listed(book):
        contract, percent = quote.contract, moves.get(quote.contract.underlying, 0)
        spot = closes[contract.underlying] = moved(quote.spot, percent)
        series = [contract]
        if book.calendar.on_or_after(contract.expiry) == day:
            new.append(_successor(book, contract, spot, {*market_now(book), *closes}))
            series.append(new[-1])
        for one in series:
            closes[one.symbol] = (
                moved(quote.price, percent) if one.is_future else _premium(one, spot, day)
            )
    terms = [
        (c.symbol, c.type, c.underlying, c.size, c.strike or "", format_day(c.expiry), c.rules.name)
        for c in new
    ]
    prices = [(format_day(day), symbol, close) for symbol, close in closes.items()]
    files = [file("trades", TRADES, [], day)]
    if terms:
        files.append(file("contracts", "symbol,type,underlying,size,strike,expiry,rules", terms))
    if feeds.PRICES in timetable.missing(book, day):
        files.append(file("prices", "date,symbol,close", prices))
    send(book, *files)


def _successor(book: Book, old: Contract, spot: int, taken: Collection[str]) -> Contract:
    stem = re.sub(r"\d+$", "", old.symbol)
    number = int(old.symbol.removeprefix(stem) or 0)
    while f"{stem}{number}" in taken or f"{stem}{number}" == old.symbol:
        number += 1
    strike = 0 if old.is_future else next(filter(is_on_strike_grid, range(spot, 0, -1)))
    last_day = book.calendar.on_or_after(old.expiry + _SERIES_LIFE)
    return Contract(
        f"{stem}{number}", old.type, old.underlying, old.size, strike, last_day, old.rules
    )


def _premium(option: Contract, spot: int, day: date) -> int:
    """Price an option by Black and Scholes, without interest."""
    value = float(max(0, option.moneyness(spot)))
    if option.expiry > day:
        spread = _VOLATILITY * sqrt((option.expiry - day).days / 365)
        upper, normal = log(spot / option.strike) / spread + spread / 2, NormalDist().cdf
        value = spot * normal(upper) - option.strike * normal(upper - spread)
        if option.type is ContractType.PUT:
            value += option.strike - spot
    return max(round(value), NEVER_TRADED_PRICE + 1)


def _clear(book: Book, window: Window) -> None:
    """Send a stage's results, in which every request is met and shorts are assigned."""
    group = [
        position for position in expiring_positions(book) if window in position.windows.values()
    ]
    results = [
        (format_day(window.day), position.client, position.symbol, *counts)
        for position in group
        if any(counts := _allocation(position, window.stage))
    ]
    headings = "date,client,symbol,cash,physical"
    if results:
        send(book, file("results", headings, results))
    if window.stage is Stage.FINAL:
        send(book, file("results", headings, [], window.day))
        _roll_over(book, window.day, group)


def _allocation(position: ExpiringPosition, stage: Stage) -> tuple[int, int]:
    """Count the contracts settled in cash, and those settled by delivery."""
    if not position.is_long and expiry.is_out_of_the_money(position.quote):
        return 0, 0
    parts = [
        part
        for part in (outcome.part for outcome in position.outcomes)
        if part.method is not Method.LAPSE
        and expiry.stage_of(position.quote.contract, part.method) is stage
    ]
    physical = sum(part.quantity for part in parts if part.method is Method.PHYSICAL)
    return sum(part.quantity for part in parts) - physical, physical


def _roll_over(book: Book, day: date, group: list[ExpiringPosition]) -> None:
    """When the market next opens, each holder takes the same position in the new series."""
    newest = {
        (quote.contract.underlying, quote.contract.type): quote
        for quote in sorted(listed(book), key=lambda quote: quote.contract.expiry)
    }
    opens_at = book.calendar.session_after(day).opens_at
    trades = [
        _trade(opens_at, position.client, quote, position.quantity)
        for position in group
        if (quote := newest.get((position.quote.contract.underlying, position.quote.contract.type)))
    ]
    if trades:
        send(book, file("trades", TRADES, trades))


def _trade(instant: datetime, client: str, quote: Quote, quantity: int) -> tuple[object, ...]:
    stamp = f"R{secrets.token_hex(8)}", format_day(instant.date()), f"{instant:%T}"
    side = BUY if quantity > 0 else SELL
    return *stamp, client, quote.contract.symbol, side, abs(quantity), quote.price


def file(
    kind: str, headings: str, rows: Iterable[Iterable[object]], day: date | None = None
) -> Upload:
    text = io.StringIO()
    csv.writer(text).writerows([headings.split(","), *rows])
    return Upload(f"{kind}.csv", text.getvalue().encode(), day)


def send(book: Book, *files: Upload) -> None:
    import_unattended(book, files, force=True)
