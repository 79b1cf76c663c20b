"""A margin call's notice, completed as it is sent so that its figures are the latest."""

from collections.abc import Sequence
from functools import cached_property

from marginbot.core.account import Account, judge
from marginbot.core.covers import SHARES
from marginbot.core.messages import Message
from marginbot.core.names import key_of
from marginbot.core.outlook import suggest_covers
from marginbot.db import codec
from marginbot.db.tables import Notice
from marginbot.desk.accounts.holdings import Shares, holdings_of
from marginbot.desk.accounts.ledger import accounts_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.liquidation.instructions import BUY, SELL
from marginbot.desk.liquidation.orders import Planner, order_line

_MOST_SUGGESTIONS = 3


def as_they_stand(book: Book, notices: Sequence[Notice]) -> dict[int, Message]:
    messages: dict[int, Message] = {notice.id: codec.load(notice.message) for notice in notices}
    called = [notice for notice in notices if messages[notice.id].key == "notice-call"]
    if called:
        cure_options = CureOptions(book, [notice.client or "" for notice in called])
        for notice, entry in zip(called, accounts_now(book, cure_options.clients), strict=True):
            account = entry.account
            judgement = judge(account, cure_options.planner.market)
            latest = {**figures(judgement), "ways": cure_options.lines(entry.client, account)}
            messages[notice.id] = Message("notice-call", **{**messages[notice.id].values, **latest})
    return messages


class CureOptions:
    """How a shortfall can be covered: a deposit, closing positions, or declaring a cover."""

    def __init__(self, book: Book, clients: Sequence[str]) -> None:
        self._book, self.clients, self.planner = book, clients, Planner(book)

    @cached_property
    def _holdings(self) -> dict[str, dict[str, Shares]]:
        return holdings_of(self._book, self.clients)

    def lines(self, client: str, account: Account) -> list[Message]:
        shortfall = judge(account, self.planner.market).shortfall_rials
        how = self._book.policy.deposit_instructions
        lines = [Message("notice-way-deposit", shortfall=shortfall)]
        lines += [Message("notice-deposit-how", how=how)] if how else []
        if closing := self.planner.plan(client, account):
            # Shorts come first, since a long may cover one.
            listed = sorted((account.positions[symbol] > 0, symbol) for symbol in closing)
            orders = [
                order_line(symbol, SELL if is_long else BUY, closing[symbol])
                for is_long, symbol in listed
            ]
            owing = self.planner.left_owing(account, closing)
            lines.append(Message("notice-way-close", orders=orders, owing=owing))
        return lines + self.covers(client, account, shortfall)

    def covers(self, client: str, account: Account, shortfall: int) -> list[Message]:
        lines, saves = self.suggestions(client, account, _MOST_SUGGESTIONS)
        return [Message("notice-way-cover", lines=lines, cures=saves >= shortfall)] if lines else []

    def suggestions(self, client: str, account: Account, most: int) -> tuple[list[Message], int]:
        """Covers that could be declared, and the rials of margin that they save together."""
        market = self.planner.market
        frozen = dict.fromkeys(self._holdings.get(client, {}), 0)
        for (short, other), count in account.covers.items():
            key = key_of(market[short].contract.underlying)
            if other == SHARES and key in frozen:
                frozen[key] += count * market[short].contract.size
        free = {
            key: shares - max(blocked, frozen[key])
            for key, (shares, blocked) in self._holdings.get(client, {}).items()
        }
        found = suggest_covers(account, market, free)[:most]
        lines = [
            Message("notice-cover-line", short=short, other=other, quantity=count, saves=saves)
            for (short, other), count, saves in found
        ]
        return lines, sum(suggestion.saves_rials for suggestion in found)
