"""The `covers` file. A row sets the size of its cover from its day on; 0 ends it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from marginbot.core.account import Account
from marginbot.core.contracts import Contract
from marginbot.core.covers import (
    BETWEEN_WINGS,
    SHARES,
    Pair,
    butterfly_of,
    frozen_shares,
    pair_of,
    split,
    why_not_a_butterfly,
    why_not_a_cover,
)
from marginbot.core.jalali import at
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.holdings import Shares, holdings_of
from marginbot.desk.accounts.markets import market_after
from marginbot.desk.intake.run import ImportedFile
from marginbot.desk.intake.uncovering import ShareCovers, is_declared, set_by_holdings
from marginbot.files.records import CoverRow, Origin, fault

Declared = dict[Pair, CoverRow]


def take(file: ImportedFile, rows: Sequence[CoverRow]) -> None:
    if not rows:
        return
    is_repeat = file.is_repeat(rows[0].day) and not file.run.force
    file.check_clients(rows)
    by_day: dict[date, dict[str, Declared]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if pair := _pair(file, row):
            declared = by_day[row.day][row.client]
            earlier = declared.get(pair)
            declared[pair] = row._replace(
                quantity=row.quantity + (earlier.quantity if earlier else 0)
            )
    for day in sorted(by_day):
        if not file.run.force:
            _leave_out_resent(file, day, by_day[day])
        if not (file.run.faults or is_repeat):
            _take_day(file, day, by_day[day])
    if file.added and not file.run.faults:
        ShareCovers(file.run, {row.client for row in rows}, set(by_day)).follow_holdings(file)


def _pair(file: ImportedFile, row: CoverRow) -> Pair | None:
    catalog = file.run.catalog
    named = [row.cover] if catalog.spelling(row.cover) else row.cover.split(BETWEEN_WINGS)
    legs = []
    for column, symbol in (("symbol", row.symbol), *(("cover", name) for name in named)):
        if spelt := catalog.spelling(symbol):
            legs.append(catalog.terms(spelt, row.day))
        elif (column, row.cover) != ("cover", SHARES):
            file.unknown_symbol(row.row, column, symbol.strip() or row.cover)
            return None
    short, *others = legs
    if len(others) > 1:
        pair, reason = butterfly_of(short, others), _why_no_butterfly(file, row, short, others)
    else:
        other = next(iter(others), None)
        pair, reason = pair_of(short, other), why_not_a_cover(short, other)
    if reason:
        file.run.faults.append(fault(file.name, row.row, "cover", reason))
    return None if reason else pair


def _why_no_butterfly(
    file: ImportedFile, row: CoverRow, body: Contract, wings: Sequence[Contract]
) -> Message | None:
    """A butterfly stays one after an adjustment, which rounds each of its strikes apart."""
    c, (short, other) = tables.covers.c, butterfly_of(body, wings)
    earlier = c.client == row.client, c.symbol == short, c.other == other
    reason = why_not_a_butterfly(body, wings)
    if reason and not file.run.book.db.exists(tables.covers, *earlier):
        return reason
    return Message("error-cover-butterfly-odd") if row.quantity % 2 else None


def _leave_out_resent(file: ImportedFile, day: date, declared: dict[str, Declared]) -> None:
    """A row that came before must not undo its correction, or be refused for a leg sold since."""
    sizes = defaultdict(list)
    for old in filter(is_declared, file.run.book.db.find(tables.Cover, tables.covers.c.day == day)):
        sizes[old.client, (old.symbol, old.other)].append(old.quantity)
    corrected = []
    for (client, pair), earlier in sizes.items():
        row = declared.get(client, {}).get(pair)
        if row and row.quantity in earlier:
            del declared[client][pair]
            if row.quantity != earlier[-1]:
                corrected.append(client)
    file.hold_back_corrected(corrected)


def _take_day(file: ImportedFile, day: date, declared: dict[str, Declared]) -> None:
    book, clients = file.run.book, sorted(declared)
    base = book.close_before(day)
    market = market_after(book, base, day)
    holdings = holdings_of(book, clients)
    # A row that agrees with what holdings left must outlast their reversal.
    shrunk, new = set_by_holdings(book, clients), []
    for entry in ledger.settle_accounts(book, base, market, at(day + timedelta(days=1)), clients):
        client, account = entry.client, entry.account
        # Positions are the back office's own word, and a cover shrinks to what the book holds.
        if file.origin is not Origin.POSITIONS:
            _check(file, account, declared[client], market, holdings.get(client))
        new += [
            {
                "day": day,
                "at": at(day),
                "client": client,
                "symbol": short,
                "other": other,
                "quantity": row.quantity,
            }
            for (short, other), row in declared[client].items()
            if row.quantity != account.covers.get((short, other), 0)
            or (client, (short, other)) in shrunk
        ]
    file.add_rows(tables.covers, new)
    if new:
        file.run.counts_from(at(day))


def _check(
    file: ImportedFile,
    account: Account,
    declared: Declared,
    market: Market,
    holdings: dict[str, Shares] | None,
) -> None:
    """A new cover may use only contracts, and shares, that no other cover uses."""
    wanted = {pair: count for pair, count in account.covers.items() if pair not in declared}
    wanted |= {pair: row.quantity for pair, row in declared.items()}
    _, supported = split(account.positions, wanted, market)
    frozen = frozen_shares(supported, market)
    for (short, other), row in declared.items():
        if (free := supported.get((short, other), 0)) < row.quantity:
            file.fault(row.row, "quantity", "error-cover-not-held", client=row.client, free=free)
        elif row.quantity and other == SHARES and holdings is not None:
            underlying = key_of(market[short].contract.underlying)
            if (shares := holdings.get(underlying, Shares()).total) < frozen[underlying]:
                file.fault(
                    row.row,
                    "quantity",
                    "error-cover-shares",
                    needed=frozen[underlying],
                    shares=shares,
                )
