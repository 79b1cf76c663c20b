"""Shrinking the covers whose shares are gone.

A day's holdings limit that day's covers. What they leave of a cover is stored as a cover fact, so
accounts are settled from cover facts alone. Those facts are worked out again, and corrected by new
ones, whenever the holdings or declarations before them change.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta

from sqlalchemy import func, select

from marginbot.core.account import Account
from marginbot.core.covers import SHARES, Pair, frozen_shares, split
from marginbot.core.jalali import at, local_day
from marginbot.core.market import Market
from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.db.tables import Cover, DoubtKind, Holding
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_after
from marginbot.desk.book import INSTANT, Book
from marginbot.desk.contact.notices import Kind, alert_desk, first_lines, notify
from marginbot.desk.doubts import register
from marginbot.desk.intake.run import ImportedFile, ImportRun

_A_DAY = timedelta(days=1)
_covers, _holdings = tables.covers.c, tables.holdings.c


def is_declared(fact: Cover) -> bool:
    """A declaration counts from the start of its day, and what holdings leave an instant later."""
    return fact.at == at(fact.day)


def set_by_holdings(book: Book, clients: Sequence[str]) -> set[tuple[str, Pair]]:
    """Return those clients' covers whose latest size comes from their holdings."""
    latest = {(f.client, (f.symbol, f.other)): f for f in _facts(book, clients, date.min)}
    return {key for key, fact in latest.items() if not is_declared(fact)}


def _facts(book: Book, clients: Sequence[str], since: date) -> Iterator[Cover]:
    """Yield the facts of those clients' covers by shares, each client's in order of time."""
    for some in chunks(clients):
        where = _covers.other == SHARES, _covers.client.in_(some), _covers.day >= since
        yield from sorted(book.db.find(Cover, *where), key=lambda fact: (fact.at, fact.id))


class ShareCovers:
    """Some clients' covers by shares, from the first of `days` on."""

    def __init__(self, run: ImportRun, clients: Collection[str], days: Collection[date]) -> None:
        book = self._book = run.book
        covered = book.db.values(select(_covers.client).where(_covers.other == SHARES).distinct())
        self._clients = sorted(set(covered).intersection(clients))
        self._since, self._until = min(days), max(book.today, *days)
        # The closes since a late fact are outdated until they have been restated.
        self._base = book.close_before(min(self._since, local_day(run.late_since or book.now)))

    def latest(self) -> dict[str, Account]:
        return self._accounts(self._clients, at(self._until + _A_DAY))

    def follow_holdings(self, file: ImportedFile) -> None:
        """Store the size that each day's holdings leave of a cover, where it has another now."""
        shares: dict[date, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
        for some in chunks(self._clients):
            where = _holdings.client.in_(some), _holdings.day >= self._since
            for row in self._book.db.find(Holding, *where):
                shares[row.day][row.client][row.symbol_key] = row.shares
        facts: dict[date, dict[str, list[Cover]]] = defaultdict(lambda: defaultdict(list))
        for fact in _facts(self._book, self._clients, self._since):
            facts[fact.day][fact.client].append(fact)
        for day in sorted(shares.keys() | facts.keys()):
            self._follow_day(file, day, shares[day], facts[day])
        self._doubt_unlisted()

    def _doubt_unlisted(self) -> None:
        """Doubt each client whose latest holdings have no row for the shares of a cover."""
        book, kind, accounts = self._book, DoubtKind.UNLISTED_SHARES, self.latest()
        market = market_after(book, self._base, self._until)
        for some in chunks(self._clients):
            last = select(_holdings.client, _holdings.symbol_key, func.max(_holdings.day))
            last = last.where(_holdings.client.in_(some))
            days: dict[str, dict[str, date]] = defaultdict(dict)
            for client, key, day in book.db.rows(
                last.group_by(_holdings.client, _holdings.symbol_key)
            ):
                days[client][key] = day
            # A cover that stands wrongly can only make an order smaller, so it holds none.
            found = [
                register.Finding(kind, client=client, holds_orders=False)
                for client, own in days.items()
                for key in frozen_shares(
                    _live(accounts[client].covers, market, self._until), market
                )
                if own.get(key) != max(own.values())
            ]
            register.sync(book, register.of_kind(kind) & tables.doubts.c.client.in_(some), found)

    def _follow_day(
        self,
        file: ImportedFile,
        day: date,
        shares: Mapping[str, Mapping[str, int]],
        facts: Mapping[str, Sequence[Cover]],
    ) -> None:
        shrunk = sorted(client for client, own in facts.items() if not all(map(is_declared, own)))
        accounts = self._accounts(sorted({*shares, *shrunk}), at(day + _A_DAY))
        at_dawn, market = self._accounts(shrunk, at(day)), market_after(self._book, self._base, day)
        rows, unlisted = [], []
        for client, account in accounts.items():
            declared = _as_declared(account, at_dawn.get(client, account), facts.get(client, ()))
            _, standing = split(account.positions, declared, market)
            live = _live(standing, market, day)
            sizes = standing | _within(live, shares.get(client, {}), market)
            rows += [
                (client, short, size)
                for short, other in declared
                if other == SHARES
                and (size := sizes.get((short, other), 0)) != account.covers.get((short, other), 0)
            ]
            if client in shares and frozen_shares(live, market).keys() - shares[client].keys():
                unlisted.append(client)
        file.warn("import-shares-unlisted", unlisted, day=day)
        if rows:
            columns = dict(
                zip(("client", "symbol", "quantity"), zip(*rows, strict=True), strict=True)
            )
            same = {"day": day, "at": at(day) + INSTANT, "other": SHARES}
            file.add(
                tables.covers,
                columns | {k: [v] * len(rows) for k, v in same.items()},
                are_rows=False,
            )
            file.run.counts_from(at(day))

    def tell_of_changes(self, before: Mapping[str, Account]) -> None:
        """Tell each client whose covers by shares differ from `before`, and the desk."""
        for_desk = []
        for client, account in self.latest().items():
            old, new, lines = before[client].covers, account.covers, []
            for pair in {**old, **new}:
                (short, other), was, size = pair, old.get(pair, 0), new.get(pair, 0)
                if other == SHARES and size != was:
                    lines.append(Message("notice-shares-line", short=short, was=was, quantity=size))
                    for_desk.append(
                        Message(
                            "desk-shares-line", client=client, short=short, was=was, quantity=size
                        )
                    )
            if lines:
                notify(self._book, Kind.NEWS, client, Message("notice-shares", lines=lines))
        if for_desk:
            alert_desk(self._book, Message("desk-shares", lines=first_lines(for_desk)))

    def _accounts(self, clients: Sequence[str], before: datetime) -> dict[str, Account]:
        if not clients:
            return {}
        market = market_after(self._book, self._base, local_day(before - INSTANT))
        settled = ledger.settle_accounts(self._book, self._base, market, before, clients)
        return {entry.client: entry.account for entry in settled}


def _live(covers: Mapping[Pair, int], market: Market, day: date) -> dict[Pair, int]:
    """Return the covers that need shares that day. Those of an expired call leave by delivery."""
    return {
        (short, other): count
        for (short, other), count in covers.items()
        if other == SHARES and day <= market[short].contract.expiry
    }


def _as_declared(account: Account, at_dawn: Account, facts: Sequence[Cover]) -> dict[Pair, int]:
    """Return the covers as a day would leave them, had none of its holdings shrunk them."""
    declared = {(f.symbol, f.other): f.quantity for f in facts if is_declared(f)}
    shrunk = [(f.symbol, f.other) for f in facts if not is_declared(f)]
    undone = {pair: declared.get(pair, at_dawn.covers.get(pair, 0)) for pair in shrunk}
    return dict.fromkeys(at_dawn.covers, 0) | {**account.covers, **undone}


def _within(
    covers: Mapping[Pair, int], shares: Mapping[str, int], market: Market
) -> dict[Pair, int]:
    """Share out the listed shares among the covers, the first declared first."""
    left, sizes = dict(shares), {}
    for (short, other), count in covers.items():
        contract = market[short].contract
        if (key := key_of(contract.underlying)) in left:
            sizes[short, other] = min(count, left[key] // contract.size)
            left[key] -= sizes[short, other] * contract.size
    return sizes
