"""A cash file may be a whole ledger. This keeps its payments, and takes its trades out apart."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from marginbot.core.messages import Message
from marginbot.files import cells
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.entries import DescribedTrade, Entry, Wording, entry_of
from marginbot.files.broker.findings import Findings, Passed, some_of
from marginbot.files.broker.kinds import if_readable
from marginbot.files.broker.layout import Layout
from marginbot.files.records import CashRow, Suspicion, TradeRow, fault

_WORDED = ("operation", "description")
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
            entry = self._entry(operation, description)
            side, quantity, symbol, isin, price = terms
            is_trade = isinstance(entry, DescribedTrade) or entry in (
                Wording.TRADE,
                Wording.UNKNOWN,
            )
            if is_trade and quantity and price and (symbol or isin):
                entry = _from_columns(entry, row, side, abs(quantity), symbol or isin, price)
            if isinstance(entry, DescribedTrade):
                self._take_trade(row, entry)
            elif isinstance(entry, Passed):
                self._findings.passed[entry] += 1
            elif entry is Wording.FEE and self._is_whole_ledger:
                self._findings.passed[Passed.FEE] += 1
            elif entry is Wording.TRADE:
                self._fault(row, Message("file-trade-without-terms"))
            else:
                kept.append(self._payment(row, entry, description or operation))
        return kept

    def report(self) -> None:
        findings = self._findings
        if self._unsigned_withdrawal and not self._has_signs:
            problem = Message("file-unsigned-withdrawal")
            findings.faults.append(
                fault(self._name, self._unsigned_withdrawal, self._heading, problem)
            )
        if self._unknown and self._is_whole_ledger:
            cause = Message("file-unknown-entries", words=some_of(self._unknown))
            clients = frozenset(client for own in self._unknown.values() for client in own)
            findings.suspicions.append(Suspicion(cause, clients))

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

    def _payment(self, row: CashRow, entry: Wording, text: str) -> CashRow:
        self._has_signs |= row.amount < 0
        if entry is Wording.UNKNOWN and text and row.amount:
            self._unknown.setdefault(text, set()).add(row.client)
        elif entry is Wording.WITHDRAWAL and row.amount > 0:
            self._unsigned_withdrawal = self._unsigned_withdrawal or row.row
        return row

    def _take_trade(self, row: CashRow, trade: DescribedTrade) -> None:
        """An option's entry is its premium less the fee, which checks the trade and gives that."""
        value = trade.quantity * trade.price
        fee = -trade.side * value - row.amount
        is_premium = 0 <= fee <= _MOST_FEE * value
        quantity, gross = (
            trade.side * trade.quantity,
            value if is_premium or trade.is_in_shares else None,
        )
        terms = trade.symbol, quantity, trade.price, (fee or None) if is_premium else None
        self.trades.append(TradeRow(row.row, None, row.at, row.client, *terms, value=gross))

    def _fault(self, row: CashRow, problem: Message) -> None:
        self._findings.faults.append(fault(self._name, row.row, self._heading, problem))


def _from_columns(
    entry: Entry, row: CashRow, side: int | None, quantity: int, symbol: str, price: int
) -> DescribedTrade | Wording:
    """Without a side, an option's purchase is the one that is debited its whole value."""
    if isinstance(entry, DescribedTrade):
        return entry._replace(symbol=entry.symbol if cells.isin(symbol) else symbol)
    is_premium = abs(row.amount) >= (1 - _MOST_FEE) * quantity * price
    side = side or (is_premium and (1 if row.amount < 0 else -1))
    return DescribedTrade(side, quantity, False, symbol, price) if side else Wording.TRADE
