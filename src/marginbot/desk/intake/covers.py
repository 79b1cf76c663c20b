"""The `covers` file. A row sets the size of its cover from its day on; 0 ends it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from marginbot.core.account import Account
from marginbot.core.covers import SHARES, Pair, pair_of, split, why_not_a_cover
from marginbot.core.jalali import at
from marginbot.core.market import Market
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.holdings import Shares, holdings_of
from marginbot.desk.accounts.markets import market_after
from marginbot.desk.intake.context import Batch
from marginbot.files.records import CoverRow, fault

Declared = dict[Pair, CoverRow]


def take(batch: Batch, rows: Sequence[CoverRow]) -> None:
    if not rows:
        return
    is_repeat = batch.is_repeat(rows[0].day) and not batch.intake.force
    batch.check_clients(rows)
    by_day: dict[date, dict[str, Declared]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if pair := _pair(batch, row):
            declared = by_day[row.day][row.client]
            earlier = declared.get(pair)
            declared[pair] = row._replace(
                quantity=row.quantity + (earlier.quantity if earlier else 0)
            )
    for day in sorted(by_day):
        if not batch.intake.force:
            _leave_out_resent(batch, day, by_day[day])
        if not (batch.intake.faults or is_repeat):
            _take_day(batch, day, by_day[day])


def _pair(batch: Batch, row: CoverRow) -> Pair | None:
    catalog, legs = batch.intake.catalog, []
    for column, symbol in (("symbol", row.symbol), ("cover", row.cover)):
        if spelt := catalog.spelling(symbol):
            legs.append(catalog.terms(spelt, row.day))
        elif (column, symbol) != ("cover", SHARES):
            batch.fault(row.row, column, "error-unknown-symbol", symbol=symbol)
            return None
    short, other = legs[0], legs[1] if len(legs) > 1 else None
    if reason := why_not_a_cover(short, other):
        batch.intake.faults.append(fault(batch.name, row.row, "cover", reason))
        return None
    return pair_of(short, other)


def _leave_out_resent(batch: Batch, day: date, declared: dict[str, Declared]) -> None:
    """A row that came before must not undo its correction, or be refused for a leg sold since."""
    c = tables.covers
    sizes = defaultdict(list)
    for old in batch.intake.book.db.find(tables.Cover, c.c.day == day):
        sizes[old.client, (old.symbol, old.other)].append(old.quantity)
    corrected = []
    for (client, pair), earlier in sizes.items():
        row = declared.get(client, {}).get(pair)
        if row and row.quantity in earlier:
            del declared[client][pair]
            if row.quantity != earlier[-1]:
                corrected.append(client)
    batch.warn("import-corrected-since", corrected)


def _take_day(batch: Batch, day: date, declared: dict[str, Declared]) -> None:
    book, clients = batch.intake.book, sorted(declared)
    base = book.close_before(day)
    market = market_after(book, base, day)
    holdings = holdings_of(book, clients)
    new = []
    for entry in ledger.settle_accounts(book, base, market, at(day + timedelta(days=1)), clients):
        client, account = entry.client, entry.account
        _check(batch, account, declared[client], market, holdings.get(client))
        new += [
            {
                "day": day,
                "at": at(day),
                "client": client,
                "symbol": pair[0],
                "other": pair[1],
                "quantity": row.quantity,
            }
            for pair, row in declared[client].items()
            if row.quantity != account.covers.get(pair, 0)
        ]
    batch.add_rows(tables.covers, new)
    if new:
        batch.intake.counts_from(at(day))


def _check(
    batch: Batch,
    account: Account,
    declared: Declared,
    market: Market,
    holdings: dict[str, Shares] | None,
) -> None:
    """A new cover may use only contracts, and shares, that no other cover uses."""
    wanted = {pair: count for pair, count in account.covers.items() if pair not in declared}
    wanted |= {pair: row.quantity for pair, row in declared.items()}
    standing = split(account.positions, wanted, market)[1]
    frozen: dict[str, int] = defaultdict(int)
    for (short, other), count in standing.items():
        if other == SHARES:
            frozen[key_of(market[short].contract.underlying)] += count * market[short].contract.size
    for pair, row in declared.items():
        if (free := standing.get(pair, 0)) < row.quantity:
            batch.fault(row.row, "quantity", "error-cover-not-held", client=row.client, free=free)
        elif row.quantity and pair[1] == SHARES and holdings is not None:
            underlying = key_of(market[pair[0]].contract.underlying)
            if (shares := holdings.get(underlying, Shares()).total) < frozen[underlying]:
                batch.fault(
                    row.row,
                    "quantity",
                    "error-cover-shares",
                    needed=frozen[underlying],
                    shares=shares,
                )
