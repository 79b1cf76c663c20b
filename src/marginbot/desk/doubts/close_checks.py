"""What a close's figures rest on that may be wrong, and the limits that are near."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from sqlalchemy import func, select

from marginbot.core.market import Market, PriceSource, Quote
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.catalog import Catalog
from marginbot.desk.accounts.ledger import SettledAccount
from marginbot.desk.accounts.markets import market_of, prices_on
from marginbot.desk.book import Book
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding

_NEAR = Fraction(9, 10)
_CHECKED_CLOSE = "close-checked"
_KINDS = (
    DoubtKind.UNPRICED, DoubtKind.ESTIMATED, DoubtKind.STALE, DoubtKind.NEVER_TRADED,
    DoubtKind.EARLY_PRICE, DoubtKind.PUBLISHED_MARGIN, DoubtKind.LIMIT_NEAR, DoubtKind.LIMIT_PASSED,
    DoubtKind.UNSETTLED_BALANCE, DoubtKind.LEFT_OUT,
)  # fmt: skip


class CloseChecks:
    """Sees each account as a close settles it, and then stores that close's doubts."""

    def __init__(self, book: Book, day: date, market: Market) -> None:
        self._book, self._day, self._market = book, day, market
        self._doubtful = _doubtful_prices(book, day, market)
        self._unseen = set(self._doubtful)
        self._limited = {
            symbol: quote.contract.underlying
            for symbol, quote in market.items()
            if quote.contract.is_future and _has_limits(quote)
        }
        self._rules = {u: market[symbol].contract.rules for symbol, u in self._limited.items()}
        limits = [n for r in self._rules.values() for n in (r.person_limit, r.company_limit) if n]
        self._least_near = int(min(limits, default=0) * _NEAR)
        self._open_interest: dict[str, int] = defaultdict(int)
        self._findings: list[Finding] = []
        self._needs_balance = book.policy.runs_from_snapshots and day != book.opening_day
        self._left_out: list[str] = []
        self._unsettled: dict[bool, list[str]] = {True: [], False: []}

    def see(self, settled: SettledAccount) -> None:
        positions = settled.settlement.account.positions
        if not self._unseen.isdisjoint(positions):
            self._see_prices(positions)
        total, limited, open_interest = 0, self._limited, self._open_interest
        for symbol in positions:
            if symbol in limited:
                open_interest[limited[symbol]] += (count := abs(positions[symbol]))
                total += count
        if total >= self._least_near > 0:
            self._see_futures(settled.client, {s: n for s, n in positions.items() if s in limited})
        if self._needs_balance:
            self._see_balance(settled)

    def store(self, close_id: int) -> None:
        found = self._findings + [
            Finding(DoubtKind.PUBLISHED_MARGIN, self._day, holds_orders=False)._replace(
                symbol=symbol, ours=quote.computed_margin_rials, theirs=quote.short_margin_rials
            )
            for symbol, quote in self._market.items()
            if quote.computed_margin_rials is not None
        ]
        for underlying, count in self._open_interest.items():
            found += self._against(self._rules[underlying].broker_limit, count, None, underlying)
        if self._left_out:
            found.append(Finding(DoubtKind.LEFT_OUT, self._day).about(self._left_out))
        found += [
            Finding(DoubtKind.UNSETTLED_BALANCE, self._day, holds_orders=is_gain).about(clients)
            for is_gain, clients in self._unsettled.items()
            if clients
        ]
        of_closes = register.of_kind(*_KINDS) & (tables.doubts.c.day <= self._day)
        register.sync(self._book, of_closes, found)
        self._book.db.set_checkpoint(_CHECKED_CLOSE, str(close_id))

    def _see_prices(self, positions: Mapping[str, int]) -> None:
        """The price of a long option does not bear on its holder's margin."""
        for symbol in sorted(self._unseen.intersection(positions)):
            if positions[symbol] < 0 or self._market[symbol].contract.is_future:
                self._unseen.remove(symbol)
                self._findings.append(self._doubtful[symbol])

    def _see_futures(self, client: str, futures: Mapping[str, int]) -> None:
        own: dict[str, int] = {}
        for symbol, quantity in futures.items():
            own[self._limited[symbol]] = own.get(self._limited[symbol], 0) + abs(quantity)
        for underlying, count in own.items():
            if count >= self._least_near > 0:
                rules, is_company = self._rules[underlying], self._book.client(client).is_company
                limit = rules.company_limit if is_company else rules.person_limit
                self._findings += self._against(limit, count, client, underlying)

    def _see_balance(self, settled: SettledAccount) -> None:
        """A closing balance that lacks just the day's settlement was exported before clearing."""
        rests = settled.unexplained.rests if settled.unexplained else []
        closing = [r for r in rests if r.snapshot.is_closing and r.snapshot.balance is not None]
        gain = settled.settlement.gain_rials
        if not closing and settled.account.positions:
            self._left_out.append(settled.client)
        elif gain and sum(rest.rials for rest in closing) == -gain:
            self._unsettled[gain > 0].append(settled.client)

    def _against(self, limit: int, count: int, client: str | None, symbol: str) -> list[Finding]:
        if not limit or count < limit * _NEAR:
            return []
        kind = DoubtKind.LIMIT_PASSED if count > limit else DoubtKind.LIMIT_NEAR
        return [
            Finding(
                kind, self._day, client, symbol=symbol, ours=count, theirs=limit, holds_orders=False
            )
        ]


def check_last_close(book: Book) -> None:
    """Check a close that an earlier release made, which stored no doubts."""
    last = book.last_close
    if last and book.db.checkpoint(_CHECKED_CLOSE) != str(last.id):
        checks = CloseChecks(book, last.day, market_of(book, last))
        for settled in ledger.replay(book, last):
            checks.see(settled)
        checks.store(last.id)


def _has_limits(quote: Quote) -> bool:
    rules = quote.contract.rules
    return bool(rules.person_limit or rules.company_limit or rules.broker_limit)


def _doubtful_prices(book: Book, day: date, market: Market) -> dict[str, Finding]:
    """An option that did not trade keeps its last close by the rules, and so holds no order."""
    given, early, found = prices_on(book, day), _priced_in_session(book, day), {}
    for symbol, quote in market.items():
        underlying = key_of(quote.contract.underlying)
        rests_on = {key_of(symbol)} if quote.contract.is_future else {key_of(symbol), underlying}
        holds = True
        if quote.short_margin_rials is None:
            kind = DoubtKind.UNPRICED
        elif not early.isdisjoint(rests_on):
            kind = DoubtKind.EARLY_PRICE
        elif quote.source is not PriceSource.PUBLISHED and quote.short_margin_rials:
            kind = DoubtKind(quote.source.value)
            has_spot = quote.spot_halted or (underlying in given and given[underlying].close)
            lacks_spot = not (quote.contract.is_future or has_spot)
            holds = kind is DoubtKind.ESTIMATED or (lacks_spot and day <= quote.contract.expiry)
        else:
            continue
        found[symbol] = Finding(kind, day, symbol=symbol, ours=quote.price, holds_orders=holds)
    return found


def _priced_in_session(book: Book, day: date) -> set[str]:
    """Return the keys of the symbols whose latest close came while their session was running."""
    p, imports, session = tables.prices.c, tables.imports, book.calendar.session(day)
    query = select(p.symbol_key, func.max(imports.c.at)).join(imports).group_by(p.symbol_key)
    rows = book.db.rows(query.where(p.day == day, p.close.is_not(None)))
    own = Catalog(book, day).session_ends(day)
    return {key for key, came in rows if session.opens_at <= came < own.get(key, session.ends_at)}
