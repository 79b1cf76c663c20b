"""Posting what the clearing house allocated.

Posting compares what the results call for with what is already on the ledger, and adds the
difference. So it is safe to repeat, and a corrected price or a reversed file mends itself.
"""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta

from sqlalchemy import select

from marginbot.core import delivery, expiry
from marginbot.core.expiry import Stage
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.store import Record, chunks, counts
from marginbot.desk import ledger
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import Kind, alert_desk, notify
from marginbot.desk.markets import market_now, market_of

RESULTS, NO_MORE_RESULTS = "results", "no-more-results"
BOTH_STAGES = timedelta(days=20)
Key = tuple[str, str]  # client and symbol


def post(book: Book) -> None:
    """Posts the results of each closed day whose results or prices have changed."""
    if book.last_close is None:
        return
    a = tables.arrivals
    closed = a.c.kind.in_((RESULTS, NO_MORE_RESULTS)), a.c.day <= book.last_close.day, counts(a)
    arrivals = book.db.find(a, *closed)
    for day in sorted({arrival.day for arrival in arrivals}):
        close = book.closes(tables.closes.c.day >= day)[-1]
        near = [arrival for arrival in arrivals if day - BOTH_STAGES <= arrival.day <= day]
        stamp = repr([close.id, *(arrival.id for arrival in near)])
        if book.db.mark(f"results:{day}") != stamp:
            book.db.set_mark(f"results:{day}", stamp)
            _post_day(book, day, close, [arrival for arrival in near if arrival.day == day])


def _post_day(book: Book, day: date, close: ClosedDay, arrivals: list[Record]) -> None:
    market, r = market_of(book, close), tables.results
    rows = {(row.client, row.symbol): row for row in book.db.find(r, r.c.day == day, counts(r))}
    is_complete = any(arrival.kind == NO_MORE_RESULTS for arrival in arrivals)
    leaving = _leaving(book, day, market, {symbol for _, symbol in rows}, is_complete)
    held, moved = _positions(book, day, close, leaving | {symbol for _, symbol in rows})

    moves: Counter[Key] = Counter({key: -n for key, n in held.items() if key[1] in leaving})
    amounts: Counter[tuple[str, str, str]] = Counter()
    for key, row in rows.items():
        position = held[key]
        if row.cash + row.physical + abs(row.defaulted) > abs(position):
            alert_desk(book, Message("desk-result-unposted", client=key[0], symbol=key[1], day=day))
            moves.pop(key, None)
            continue
        if key[1] not in leaving:
            moves[key] = -row.cash if position > 0 else row.cash
        quote = market[key[1]]
        defaulted = _own_defaults(quote, position, row)
        posted = delivery.entries(quote, position > 0, row.cash, row.physical, defaulted)
        amounts.update({(*key, entry.value): amount for entry, amount in posted.items()})

    new_moves, new_amounts = moves.copy(), amounts.copy()
    new_moves.subtract(moved)
    for row in book.db.find(tables.cash, tables.cash.c.settles == day, counts(tables.cash)):
        new_amounts[row.client, row.symbol, row.kind] -= row.amount
    _write(book, day, arrivals[-1].batch_id, market, new_moves, new_amounts)

    changed = {key[:2] for changes in (new_moves, new_amounts) for key, n in changes.items() if n}
    outcomes = defaultdict(list)
    for client, symbol in sorted(changed):
        own = {entry: amounts[client, symbol, entry] for entry in delivery.Entry}
        result, is_final = rows.get((client, symbol)), symbol in leaving
        line = _outcome(book, day, market[symbol], held[client, symbol], result, own, is_final)
        outcomes[client].append(line)
    for client, lines in outcomes.items():
        book.record("expiry-result", client, day=day, outcomes=lines)
        notify(book, Kind.NEWS, client, Message("notice-result", day=day, lines=lines))
    _end_choices(book, market, leaving, {symbol for _, symbol in rows} - leaving)


def _own_defaults(quote: Quote, position: int, row: Record) -> int:
    """Negative if the other side defaulted. Of an option, only the short can."""
    defaulted: int = row.defaulted
    if quote.contract.is_future:
        return defaulted
    return -abs(defaulted) if position > 0 else abs(defaulted)


def _leaving(book: Book, day: date, market: Market, named: set[str], is_complete: bool) -> set[str]:
    """The series that end with these results. One in the money waits until a row names it."""
    final = {
        symbol
        for symbol, quote in market.items()
        if quote.contract.expiry <= day and book.calendar.on_or_after(quote.contract.expiry) == day
    }
    if is_complete:
        return final
    worthless = {symbol for symbol in final if expiry.is_out_of_the_money(market[symbol])}
    return (named & final) | worthless if named & final else set()


def _positions(
    book: Book, day: date, close: ClosedDay, symbols: set[str]
) -> tuple[Counter[Key], Counter[Key]]:
    """The positions that went into this stage, and the moves already posted for it."""
    held: Counter[Key] = Counter()
    for client, account in ledger.accounts_at(book, close):
        held.update(
            {(client, s): account.positions[s] for s in symbols.intersection(account.positions)}
        )
    m, moved = tables.moves, Counter[Key]()
    for row in book.db.find(m, m.c.settles.between(day - BOTH_STAGES, day), counts(m)):
        key, is_in_statement = (row.client, row.symbol), row.at < close.cutoff
        if row.settles == day:
            moved[key] += row.quantity
            held[key] -= row.quantity * is_in_statement
        elif row.symbol in symbols and not is_in_statement:
            held[key] += row.quantity
    return held, moved


def _paid_at(book: Book, day: date, cash_days: int) -> datetime:
    """Never inside a day that is closed already."""
    due = at(book.calendar.shift(day, cash_days))
    return max(due, book.last_close.cutoff) if book.last_close else due


def _write(
    book: Book,
    day: date,
    batch_id: int,
    market: Market,
    moves: Counter[Key],
    amounts: Counter[tuple[str, str, str]],
) -> None:
    def fact(client: str, symbol: str, instant: datetime) -> dict[str, object]:
        when = {"day": local_day(instant), "at": instant, "settles": day}
        return {"batch_id": batch_id, "client": client, "symbol": symbol, **when}

    assert book.last_close
    after_close = book.last_close.cutoff
    book.db.insert_all(
        tables.moves, [{**fact(*key, after_close), "quantity": n} for key, n in moves.items() if n]
    )
    book.db.insert_all(
        tables.cash,
        [
            fact(client, symbol, _paid_at(book, day, market[symbol].contract.rules.cash_days))
            | {"kind": kind, "amount": amount}
            for (client, symbol, kind), amount in amounts.items()
            if amount
        ],
    )


def _outcome(
    book: Book,
    day: date,
    quote: Quote,
    position: int,
    row: Record | None,
    amounts: dict[delivery.Entry, int],
    is_final: bool,
) -> Message:
    cash, physical, defaulted = (
        (row.cash, row.physical, _own_defaults(quote, position, row)) if row else (0, 0, 0)
    )
    rules, is_long = quote.contract.rules, position > 0
    rest = abs(position) - cash - physical - abs(defaulted)
    tallies = {
        "cash": cash,
        "physical": physical,
        "defaulted" if defaulted > 0 else "other-defaulted": abs(defaulted),
        ("lapsed" if is_long else "unassigned") if is_final else "open": rest,
    }
    lines = [
        Message("expiry-result-count", what=what, quantity=n) for what, n in tallies.items() if n
    ]
    lines += [
        Message("expiry-result-amount", what=entry, amount=abs(amount), is_credit=amount > 0)
        for entry, amount in amounts.items()
        if amount
    ]
    if total := sum(amounts.values()):
        paid_on = book.calendar.shift(day, rules.cash_days)
        lines.append(
            Message("expiry-result-total", amount=abs(total), is_credit=total > 0, day=paid_on)
        )
    if shares := delivery.shares_received(quote, is_long, physical):
        values = {
            "underlying": quote.contract.underlying,
            "day": book.calendar.shift(day, rules.share_days),
        }
        lines.append(
            Message("expiry-result-shares", shares=abs(shares), is_credit=shares > 0, **values)
        )
    return Message("expiry-result", symbol=quote.contract.symbol, lines=lines)


def _end_choices(book: Book, market: Market, leaving: set[str], cash_stage: set[str]) -> None:
    c = tables.choices.c
    for symbols, stage in ((leaving, Stage.FINAL), (cash_stage, Stage.CASH)):
        for some in chunks(sorted(symbols)):
            done = c.symbol.in_(some) & c.ended_at.is_(None)
            done &= c.expiry.in_({market[symbol].contract.expiry for symbol in some})
            if stage is Stage.CASH:
                done &= c.method == expiry.Method.CASH
            book.db.update(tables.choices, done, ended_at=book.now)


def follow_calendar(book: Book) -> None:
    """Cash that has yet to be settled follows a change in the trading days."""
    if book.last_close is None:
        return
    c, market = tables.cash.c, market_now(book)
    pending = c.settles.is_not(None), c.at >= book.last_close.cutoff
    for day, symbol in book.db.rows(select(c.settles, c.symbol).where(*pending).distinct()):
        if symbol in market:
            instant = _paid_at(book, day, market[symbol].contract.rules.cash_days)
            same = (c.settles == day) & (c.symbol == symbol) & pending[1]
            book.db.update(tables.cash, same, at=instant, day=local_day(instant))
