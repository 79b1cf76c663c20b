"""A cash file may be a whole ledger. This keeps its payments, and takes its trades out apart."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from marginbot.core.messages import Message
from marginbot.files import cells
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.entries import (
    DescribedTrade,
    Entry,
    Wording,
    entry_of,
    is_undone,
    may_open_account,
    mentions_payment,
)
from marginbot.files.broker.findings import Findings, Passed, some_of
from marginbot.files.broker.kinds import if_readable
from marginbot.files.broker.layout import Layout
from marginbot.files.records import CashRow, Suspicion, TradeRow, fault

_WORDED = ("operation", "description")
_CERTAIN = (Passed.BROUGHT_FORWARD, Passed.MAPPED, Passed.CANCELLED)
_SIDES = {"1": 1, "buy": 1, "2": -1, "sell": -1}
# More than this share of a trade's value is no fee, so the entry is not just that trade's net.
_MOST_FEE = Fraction(2, 100)
_SYMBOL, _COUNT = if_readable(cells.symbol), if_readable(cells.quantity)


def is_ledger(layout: Layout) -> bool:
    return not layout.places.keys().isdisjoint((*_WORDED, "ledger_side", "price"))


class Ledger:
    def __init__(self, name: str, layout: Layout, findings: Findings) -> None:
        self._name, self._layout, self._findings = name, layout, findings
        self.trades: list[TradeRow] = []
        self._own_words: dict[str, str] = {}
        for column in _WORDED:
            self._own_words |= layout.vocabulary.words(layout.heading(column))
        self._entry_of = lru_cache(10_000)(lambda text: entry_of(text, self._own_words))
        self._unknown: dict[str, set[str]] = {}
        # The clients of each doubtful wording, by whether its rows were counted.
        self._doubtful: dict[bool, dict[str, set[str]]] = {True: {}, False: {}}
        self._has_columns = not layout.places.keys().isdisjoint(("debit", "running_balance"))
        self._withdrawers: set[str] = set()
        self._unsigned_withdrawal: int | None = None
        self._has_signs = not layout.places.keys().isdisjoint(("debit", "direction"))

    def payments(self, batch: Batch, rows: Sequence[CashRow]) -> list[CashRow]:
        """Return the batch's rows that are cash, and account for the others."""
        texts = zip(*(batch.column(column, str, "") for column in _WORDED), strict=True)
        stated = zip(
            batch.column("ledger_side", _SIDES.get, None),
            batch.column("quantity", _COUNT, None),
            batch.column("symbol", _SYMBOL, None),
            batch.column("isin", cells.isin, None),
            batch.column("price", _COUNT, None),
            strict=True,
        )
        kept = []
        for row, (operation, description), terms in zip(rows, texts, stated, strict=True):
            entry, text = self._entry(operation, description), f"{operation} {description}".strip()
            side, quantity, symbol, isin, price = terms
            is_trade = isinstance(entry, DescribedTrade) or entry in (
                Wording.TRADE,
                Wording.UNKNOWN,
            )
            if (
                is_trade
                and quantity
                and price
                and (named := symbol or isin)
                and not is_undone(text)
            ):
                entry = _from_columns(entry, row, side, abs(quantity), named, price)
            if self._is_cash(row, entry, text):
                kept.append(row)
        return kept

    def is_passed_over(self, texts: Sequence[str]) -> Passed | None:
        """Say why a row that cannot be read does not count anyway, if that is so."""
        places = self._layout.places
        worded = [texts[places[column]] if column in places else "" for column in _WORDED]
        entry = self._entry(*worded)
        return entry if entry in (Passed.BROUGHT_FORWARD, Passed.MAPPED, Passed.MARGIN) else None

    def _is_cash(self, row: CashRow, entry: Entry, text: str) -> bool:
        """A note on a payment can read like another entry, so a doubtful one is never quiet."""
        if entry is Wording.FEE:
            entry = Passed.FEE if self._is_whole_ledger else Wording.CASH
        if isinstance(entry, DescribedTrade):
            if mentions_payment(text) and _fee_in(row, entry) is None:
                return self._suspect(row, text, counts=True)
            self._take_trade(row, entry)
            return False
        if entry is Passed.BROUGHT_FORWARD and not self._has_columns and may_open_account(text):
            return self._suspect(row, text, counts=True)
        if isinstance(entry, Passed):
            self._findings.passed[entry] += 1
            could_be_paid = mentions_payment(text) or (row.amount > 0 and not self._has_columns)
            return (
                entry not in _CERTAIN and could_be_paid and self._suspect(row, text, counts=False)
            )
        if entry is Wording.TRADE:
            if self._has_columns:
                self._fault(row, Message("file-trade-without-terms"))
            return self._suspect(row, text, counts=True)
        self._has_signs |= row.amount < 0
        if entry is Wording.UNKNOWN and text and row.amount:
            self._unknown.setdefault(text, set()).add(row.client)
        elif entry is Wording.WITHDRAWAL and row.amount > 0:
            self._unsigned_withdrawal = self._unsigned_withdrawal or row.row
            self._withdrawers.add(row.client)
        return True

    def _suspect(self, row: CashRow, text: str, *, counts: bool) -> bool:
        self._doubtful[counts].setdefault(text, set()).add(row.client)
        return counts

    def report(self) -> None:
        findings = self._findings
        if self._unsigned_withdrawal and not self._has_signs:
            problem = Message("file-unsigned-withdrawal")
            findings.faults.append(
                fault(self._name, self._unsigned_withdrawal, self._heading, problem)
            )
        elif self._withdrawers:
            cause = Message("file-credited-withdrawal", row=str(self._unsigned_withdrawal))
            findings.suspicions.append(Suspicion(cause, frozenset(self._withdrawers)))
        if self._is_whole_ledger:
            self._doubtful[True] |= self._unknown
        elif self._unknown:
            cause = Message(
                "file-unknown-column", heading=self._heading, words=some_of(self._unknown)
            )
            clients = frozenset().union(*self._unknown.values())
            findings.suspicions.append(Suspicion(cause, clients, self._heading))
        for counts, entries in self._doubtful.items():
            if entries:
                key = "file-unknown-entries" if counts else "file-entries-maybe-cash"
                clients = frozenset(client for own in entries.values() for client in own)
                findings.suspicions.append(Suspicion(Message(key, words=some_of(entries)), clients))

    @property
    def _is_whole_ledger(self) -> bool:
        """Whether it shows itself to be more than a list of payments."""
        not_entries = {Passed.FOOTER, Passed.TOTAL, Passed.CANCELLED, Passed.PENDING}
        has_others = self.trades or self._findings.passed.keys() - not_entries
        return bool(has_others) or "running_balance" in self._layout.places

    @property
    def _heading(self) -> str:
        worded = [column for column in _WORDED if column in self._layout.places]
        return self._layout.heading(worded[-1] if worded else "price")

    def _entry(self, operation: str, description: str) -> Entry:
        """The description gives a trade's terms. Otherwise the operation is the surer."""
        named, described = self._entry_of(operation), self._entry_of(description)
        is_vague = (
            named in (Wording.UNKNOWN, Wording.TRADE, Wording.FEE)
            and described is not Wording.UNKNOWN
        )
        is_more = isinstance(described, DescribedTrade | Passed) and named not in (
            Wording.DEPOSIT,
            Wording.WITHDRAWAL,
        )
        return described if is_vague or is_more or described is Passed.MAPPED else named

    def _take_trade(self, row: CashRow, trade: DescribedTrade) -> None:
        """The value is what tells shares from contracts, once the contract's size is known."""
        fee, gross = _fee_in(row, trade), trade.quantity * trade.price
        is_fee_alone = abs(row.amount) <= _MOST_FEE * gross
        value = (
            gross if fee is not None or (trade.is_in_shares and is_fee_alone) else abs(row.amount)
        )
        terms = trade.symbol, trade.side * trade.quantity, trade.price, fee or None
        self.trades.append(TradeRow(row.row, None, row.at, row.client, *terms, value=value))

    def _fault(self, row: CashRow, problem: Message) -> None:
        self._findings.faults.append(fault(self._name, row.row, self._heading, problem))


def _fee_in(row: CashRow, trade: DescribedTrade) -> int | None:
    """Return the fee, if the entry is the trade's value in shares less a fee."""
    gross = trade.quantity * trade.price
    fee = -trade.side * gross - row.amount
    return fee if 0 <= fee <= _MOST_FEE * gross else None


def _from_columns(
    entry: Entry, row: CashRow, side: int | None, quantity: int, symbol: str, price: int
) -> DescribedTrade | Wording:
    """Without a side, an option's purchase is the one that is debited its whole value."""
    if isinstance(entry, DescribedTrade):
        return entry._replace(symbol=entry.symbol if cells.isin(symbol) else symbol)
    is_premium = abs(row.amount) >= (1 - _MOST_FEE) * quantity * price
    side = side or (is_premium and (1 if row.amount < 0 else -1))
    return DescribedTrade(side, quantity, False, symbol, price) if side else Wording.TRADE
