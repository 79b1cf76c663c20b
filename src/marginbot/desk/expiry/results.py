"""Posting what the clearing house allocated.

Posting compares what the results call for with what is already on the ledger, and adds the
difference. So it is safe to repeat, and a corrected price or a reversed file mends itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import select

from marginbot.core import expiry
from marginbot.core.account import Status
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Arrival
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.expiry.notices import describe_result
from marginbot.desk.expiry.postings import (
    NO_MORE_RESULTS,
    RESULTS,
    STAGES_SPAN,
    Allocated,
    PositionKey,
    Posting,
)


class _CashKey(NamedTuple):
    position: PositionKey
    kind: str


class _Due(NamedTuple):
    """What a day's results call for, and the results that cannot be posted."""

    postings: dict[PositionKey, Posting]
    excessive: list[PositionKey]  # more contracts were settled than were held
    unpriced: set[str]  # symbols that lack a price which their result needs


class _Changes(NamedTuple):
    """What must be added to the ledger, in contracts and in rials. No value is 0."""

    contracts: dict[PositionKey, int]
    cash: dict[_CashKey, int]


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
        near = [arrival for arrival in arrivals if day - STAGES_SPAN <= arrival.day <= day]
        stamp = repr([close.id, *(arrival.id for arrival in near)])
        if book.db.checkpoint(f"results:{day}") != stamp:
            book.db.set_checkpoint(f"results:{day}", stamp)
            own = [arrival for arrival in near if arrival.day == day]
            _post_day(book, day, close, own, undone.pop(day, set()))
    for day, keys in undone.items():
        _tell_of_withdrawal(book, day, keys)


def _newly_reversed(book: Book) -> dict[date, set[PositionKey]]:
    """Return, by day, the positions whose results were reversed since this last ran.

    A reversed file's entries drop out of the ledger by themselves, but clients must be told.
    """
    b, undone = tables.imports.c, defaultdict(set)
    for import_id in book.db.values(
        select(b.id).where(b.kind == RESULTS, b.reversed_at.is_not(None))
    ):
        if book.is_first_time(f"results-reversed:{import_id}"):
            for facts in (tables.position_entries, tables.cash):
                its = facts.c.settles.is_not(None), facts.c.import_id == import_id
                query = select(facts.c.settles, facts.c.client, facts.c.symbol).where(*its)
                for day, client, symbol in book.db.rows(query, include_reversed=True):
                    undone[day].add(PositionKey(client, symbol))
    return undone


def _post_day(
    book: Book, day: date, close: ClosedDay, arrivals: list[Arrival], undone: set[PositionKey]
) -> None:
    """Add to the ledger whatever the day's results call for that it does not hold yet."""
    market = market_of(book, close)
    allocations = {
        PositionKey(row.client, row.symbol): Allocated.of(row)
        for row in book.db.find(tables.Result, tables.results.c.day == day)
    }
    is_complete = any(arrival.kind == NO_MORE_RESULTS for arrival in arrivals)
    named = {key.symbol for key in allocations}
    ending = _ending_series(book, day, market, named, is_complete)
    held, posted = _positions(book, day, close, ending | named)

    due = _allocated(market, held, allocations, ending)
    unnamed = {key: n for key, n in held.items() if key.symbol in ending and key not in allocations}
    postings = _lapsed(market, unnamed, is_complete) | due.postings
    changes = _changes(postings, posted, book.db.find(tables.Cash, tables.cash.c.settles == day))

    _alert_of_unposted(book, day, due)
    _write(book, day, arrivals[-1].import_id, market, changes)
    changed = undone | set(changes.contracts) | {key.position for key in changes.cash}
    settled = {
        k: postings[k] for k in sorted(changed & set(postings)) if postings[k].position_change
    }
    _tell_of_results(book, day, settled, undone.union(posted))
    _tell_of_debts(book, sorted({key.client for key in settled}))
    _tell_of_withdrawal(book, day, changed.difference(settled))


def _allocated(
    market: Market,
    held: Counter[PositionKey],
    allocations: dict[PositionKey, Allocated],
    ending: set[str],
) -> _Due:
    """Decide the posting of each position that the results name."""
    due = _Due({}, [], set())
    for key, allocated in allocations.items():
        position = held[key]
        if allocated.settled > abs(position):
            due.excessive.append(key)
        elif position and _lacks_price(market[key.symbol], allocated):
            due.unpriced.add(key.symbol)
        elif position:
            quote = market[key.symbol]
            own = _own_defaults(quote, position, allocated)
            due.postings[key] = Posting(quote, position, own, is_final=key.symbol in ending)
    return due


def _lapsed(
    market: Market, unnamed: dict[PositionKey, int], is_complete: bool
) -> dict[PositionKey, Posting]:
    """End the positions that no result names. One that cannot lapse waits for the last file."""
    return {
        key: Posting(market[key.symbol], position, Allocated(), is_final=True)
        for key, position in unnamed.items()
        if position and (is_complete or not _must_settle(market[key.symbol]))
    }


def _changes(
    postings: dict[PositionKey, Posting],
    posted: Counter[PositionKey],
    posted_cash: Iterable[tables.Cash],
) -> _Changes:
    """Subtract what is already on the ledger from what the postings call for."""
    contracts = Counter({key: posting.position_change for key, posting in postings.items()})
    contracts.subtract(posted)
    cash: Counter[_CashKey] = Counter()
    for key, posting in postings.items():
        cash.update({_CashKey(key, kind.value): n for kind, n in posting.amounts.items()})
    for entry in posted_cash:
        cash[_CashKey(PositionKey(entry.client, entry.symbol or ""), entry.kind)] -= entry.amount
    return _Changes(
        {key: n for key, n in contracts.items() if n}, {key: n for key, n in cash.items() if n}
    )


def _alert_of_unposted(book: Book, day: date, due: _Due) -> None:
    for key in due.excessive:
        message = Message("desk-result-unposted", client=key.client, symbol=key.symbol, day=day)
        alert_desk(book, message)
    for symbol in sorted(due.unpriced):
        alert_desk(book, Message("expiry-result-unpriced", symbol=symbol, day=day))


def _must_settle(quote: Quote) -> bool:
    """Say whether the contract cannot lapse, so that a missing result is still to come."""
    in_cash = expiry.all_in_cash(quote) and not expiry.is_out_of_the_money(quote)
    return quote.contract.is_future or in_cash


def _lacks_price(quote: Quote, allocated: Allocated) -> bool:
    needs_spot = allocated.cash or allocated.defaulted
    return bool(needs_spot and quote.spot is None) or (
        quote.contract.is_future and quote.price is None
    )


def _own_defaults(quote: Quote, position: int, allocated: Allocated) -> Allocated:
    """Charge an option's default to the short side, whichever sign the file gives."""
    if quote.contract.is_future:
        return allocated
    return allocated._replace(defaulted=abs(allocated.defaulted) * (-1 if position > 0 else 1))


def _ending_series(
    book: Book, day: date, market: Market, named: set[str], is_complete: bool
) -> set[str]:
    """Return the series that end with these results. One in the money waits to be named."""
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
) -> tuple[Counter[PositionKey], Counter[PositionKey]]:
    """Return the positions that went into this stage, and the changes already posted for it."""
    held: Counter[PositionKey] = Counter()
    for client, account in ledger.accounts_at(book, close):
        held.update(
            {
                PositionKey(client, s): account.positions[s]
                for s in symbols.intersection(account.positions)
            }
        )
    m, posted = tables.position_entries, Counter[PositionKey]()
    for row in book.db.find(tables.PositionEntry, m.c.settles.between(day - STAGES_SPAN, day)):
        key, is_in_statement = PositionKey(row.client, row.symbol), row.at < close.cutoff
        if row.settles == day:
            posted[key] += row.quantity
            held[key] -= row.quantity * is_in_statement
        elif row.symbol in symbols and not is_in_statement:
            held[key] += row.quantity
    return held, posted


def _paid_at(book: Book, day: date, cash_days: int) -> datetime:
    """Return when a result's cash is paid, which is never within a day already closed."""
    due = at(book.calendar.shift(day, cash_days))
    return max(due, book.last_close.cutoff) if book.last_close else due


def _write(book: Book, day: date, import_id: int, market: Market, changes: _Changes) -> None:
    def fact(key: PositionKey, instant: datetime) -> dict[str, object]:
        when = {"day": local_day(instant), "at": instant, "settles": day}
        return {"import_id": import_id, "client": key.client, "symbol": key.symbol, **when}

    assert book.last_close
    after_close = book.last_close.cutoff
    book.db.insert_all(
        tables.position_entries,
        [{**fact(key, after_close), "quantity": n} for key, n in changes.contracts.items()],
    )
    book.db.insert_all(
        tables.cash,
        [
            fact(
                cash.position,
                _paid_at(book, day, market[cash.position.symbol].contract.rules.cash_days),
            )
            | {"kind": cash.kind, "amount": amount, "fixed_at": after_close}
            for cash, amount in changes.cash.items()
        ],
    )


def _tell_of_results(
    book: Book, day: date, due: dict[PositionKey, Posting], earlier: set[PositionKey]
) -> None:
    outcomes = defaultdict(list)
    for key, posting in due.items():
        rules = posting.quote.contract.rules
        paid_on = local_day(_paid_at(book, day, rules.cash_days))
        shares_on = book.calendar.shift(day, rules.share_days)
        outcomes[key.client].append(describe_result(posting, paid_on, shares_on, key in earlier))
    for client, lines in outcomes.items():
        book.audit("expiry-result", client, day=day, outcomes=lines)
        notify(book, Kind.NEWS, client, Message("notice-result", day=day, lines=lines))


def _tell_of_debts(book: Book, clients: list[str]) -> None:
    """Only a close makes a call, and the next one is too late to be the first word of a debt."""
    market, lines = market_now(book), []
    for settled in ledger.accounts_now(book, clients):
        margin = settled.judge(market)
        if settled.pending_rials < 0 and margin.status is Status.MARGIN_CALL:
            shortfall, due_at = margin.shortfall_rials, min(p.due_at for p in settled.pending)
            message = Message("notice-owing", shortfall=shortfall, day=local_day(due_at))
            notify(
                book,
                Kind.EXPIRY_AT_STAKE,
                settled.client,
                message,
                topic="owing",
                expires_at=due_at,
            )
            lines.append(Message("desk-short-line", client=settled.client, shortfall=shortfall))
    if lines:
        alert_desk(book, Message("desk-owing", lines=first_lines(lines)))


def _tell_of_withdrawal(book: Book, day: date, keys: Iterable[PositionKey]) -> None:
    symbols = defaultdict(list)
    for key in sorted(keys):
        symbols[key.client].append(key.symbol)
    for client, own in symbols.items():
        book.audit("expiry-result-withdrawn", client, day=day, symbols=own)
        lines = first_lines([Message("term-item", text=symbol) for symbol in own])
        notify(book, Kind.NEWS, client, Message("expiry-result-withdrawn", day=day, lines=lines))


def follow_calendar(book: Book) -> None:
    """Reschedule the unpaid cash of results after a change in the trading days."""
    if book.last_close is None:
        return
    c, market = tables.cash.c, market_now(book)
    is_pending = c.at >= book.last_close.cutoff
    for day, symbol in book.db.rows(
        select(c.settles, c.symbol).where(c.settles.is_not(None), is_pending).distinct(),
        include_reversed=True,
    ):
        if symbol in market:
            instant = _paid_at(book, day, market[symbol].contract.rules.cash_days)
            same = (c.settles == day) & (c.symbol == symbol) & is_pending
            book.db.update(tables.cash, same, at=instant, day=local_day(instant))
