"""Posting what the clearing house allocated.

Posting compares what the results call for with what is already on the ledger, and adds the
difference. So it is safe to repeat, and a corrected price or a reversed file mends itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Arrival
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.expiry.outcomes import Allocated, Posted, describe

RESULTS, NO_MORE_RESULTS = "results", "no-more-results"
BOTH_STAGES = timedelta(days=20)
Key = tuple[str, str]  # client and symbol


def post(book: Book) -> None:
    """Posts the results of each closed day whose results or prices have changed."""
    if book.last_close is None:
        return
    a = tables.arrivals
    closed = a.c.kind.in_((RESULTS, NO_MORE_RESULTS)), a.c.day <= book.last_close.day
    arrivals = book.db.find(Arrival, *closed)
    closes, undone = book.closes()[::-1] if arrivals else [], _newly_reversed(book)
    for day in sorted({arrival.day for arrival in arrivals}):
        close = next(close for close in closes if close.day >= day)
        near = [arrival for arrival in arrivals if day - BOTH_STAGES <= arrival.day <= day]
        stamp = repr([close.id, *(arrival.id for arrival in near)])
        if book.db.checkpoint(f"results:{day}") != stamp:
            book.db.set_checkpoint(f"results:{day}", stamp)
            own = [arrival for arrival in near if arrival.day == day]
            _post_day(book, day, close, own, undone.pop(day, set()))
    for day, keys in undone.items():
        _tell_of_withdrawal(book, day, keys)


def _newly_reversed(book: Book) -> dict[date, set[Key]]:
    """A reversed file's entries stop counting by themselves, but their clients must hear of it."""
    b, undone = tables.imports.c, defaultdict(set)
    for batch in book.db.values(select(b.id).where(b.kind == RESULTS, b.reversed_at.is_not(None))):
        if book.is_first_time(f"results-reversed:{batch}"):
            for facts in (tables.position_entries, tables.cash):
                its = facts.c.settles.is_not(None), facts.c.import_id == batch
                query = select(facts.c.settles, facts.c.client, facts.c.symbol).where(*its)
                for day, client, symbol in book.db.rows(query, include_reversed=True):
                    undone[day].add((client, symbol))
    return undone


def _post_day(
    book: Book, day: date, close: ClosedDay, arrivals: list[Arrival], undone: set[Key]
) -> None:
    market, r = market_of(book, close), tables.results
    rows = {(row.client, row.symbol): row for row in book.db.find(tables.Result, r.c.day == day)}
    is_complete = any(arrival.kind == NO_MORE_RESULTS for arrival in arrivals)
    named = {symbol for _, symbol in rows}
    leaving = _leaving(book, day, market, named, is_complete)
    held, moved = _positions(book, day, close, leaving | named)

    due = {
        key: Posted(market[key[1]], position, Allocated(), is_final=True)
        for key, position in held.items()
        if position and key[1] in leaving and key not in rows
        if is_complete or not _must_settle(market[key[1]])
    }
    unpriced = set()
    for key, row in rows.items():
        allocated = Allocated(row.cash, row.physical, row.defaulted)
        if allocated.settled > abs(held[key]):
            alert_desk(book, Message("desk-result-unposted", client=key[0], symbol=key[1], day=day))
        elif held[key] and _lacks_price(market[key[1]], allocated):
            unpriced.add(key[1])
        elif held[key]:
            own = _own_defaults(market[key[1]], held[key], allocated)
            due[key] = Posted(market[key[1]], held[key], own, key[1] in leaving)
    for symbol in sorted(unpriced):
        alert_desk(book, Message("expiry-result-unpriced", symbol=symbol, day=day))

    moves = Counter({key: posted.move for key, posted in due.items()})
    moves.subtract(moved)
    amounts = Counter(
        {(*key, e.value): n for key, posted in due.items() for e, n in posted.amounts.items()}
    )
    for entry in book.db.find(tables.Cash, tables.cash.c.settles == day):
        amounts[entry.client, entry.symbol or "", entry.kind] -= entry.amount
    _write(book, day, arrivals[-1].import_id, market, moves, amounts)

    changed = {key[:2] for changes in (moves, amounts) for key, n in changes.items() if n}
    changed |= undone
    standing = {key for key in changed if key in due and due[key].move}
    _tell_of_results(book, day, {key: due[key] for key in sorted(standing)}, undone.union(moved))
    _tell_of_withdrawal(book, day, changed - standing)


def _must_settle(quote: Quote) -> bool:
    """These cannot lapse, so a holder with no row is one whose result has yet to come."""
    in_cash = expiry.all_in_cash(quote) and not expiry.is_out_of_the_money(quote)
    return quote.contract.is_future or in_cash


def _lacks_price(quote: Quote, allocated: Allocated) -> bool:
    needs_spot = allocated.cash or allocated.defaulted
    return bool(needs_spot and quote.spot is None) or (
        quote.contract.is_future and quote.price is None
    )


def _own_defaults(quote: Quote, position: int, allocated: Allocated) -> Allocated:
    """Of an option only the short can default, whichever sign the file gives."""
    if quote.contract.is_future:
        return allocated
    return allocated._replace(defaulted=abs(allocated.defaulted) * (-1 if position > 0 else 1))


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
    m, moved = tables.position_entries, Counter[Key]()
    for row in book.db.find(tables.PositionEntry, m.c.settles.between(day - BOTH_STAGES, day)):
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
    import_id: int,
    market: Market,
    moves: Counter[Key],
    amounts: Counter[tuple[str, str, str]],
) -> None:
    def fact(client: str, symbol: str, instant: datetime) -> dict[str, object]:
        when = {"day": local_day(instant), "at": instant, "settles": day}
        return {"import_id": import_id, "client": client, "symbol": symbol, **when}

    assert book.last_close
    after_close = book.last_close.cutoff
    book.db.insert_all(
        tables.position_entries,
        [{**fact(*key, after_close), "quantity": n} for key, n in moves.items() if n],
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


def _tell_of_results(book: Book, day: date, due: dict[Key, Posted], earlier: set[Key]) -> None:
    outcomes = defaultdict(list)
    for key, posted in due.items():
        rules = posted.quote.contract.rules
        paid_on = local_day(_paid_at(book, day, rules.cash_days))
        shares_on = book.calendar.shift(day, rules.share_days)
        outcomes[key[0]].append(describe(posted, paid_on, shares_on, key in earlier))
    for client, lines in outcomes.items():
        book.audit("expiry-result", client, day=day, outcomes=lines)
        notify(book, Kind.NEWS, client, Message("notice-result", day=day, lines=lines))


def _tell_of_withdrawal(book: Book, day: date, keys: Iterable[Key]) -> None:
    symbols = defaultdict(list)
    for client, symbol in sorted(keys):
        symbols[client].append(symbol)
    for client, own in symbols.items():
        book.audit("expiry-result-withdrawn", client, day=day, symbols=own)
        lines = first_lines([Message("term-item", text=symbol) for symbol in own])
        notify(book, Kind.NEWS, client, Message("expiry-result-withdrawn", day=day, lines=lines))


def follow_calendar(book: Book) -> None:
    """Cash that has yet to be settled follows a change in the trading days."""
    if book.last_close is None:
        return
    c, market = tables.cash.c, market_now(book)
    pending = c.settles.is_not(None), c.at >= book.last_close.cutoff
    for day, symbol in book.db.rows(
        select(c.settles, c.symbol).where(*pending).distinct(), include_reversed=True
    ):
        if symbol in market:
            instant = _paid_at(book, day, market[symbol].contract.rules.cash_days)
            same = (c.settles == day) & (c.symbol == symbol) & pending[1]
            book.db.update(tables.cash, same, at=instant, day=local_day(instant))
