"""Why this amount: from the balance before the last close to the shortfall now."""

from marginbot.core.account import Account, judge
from marginbot.core.covers import split
from marginbot.core.market import Market
from marginbot.core.messages import Message, refuse
from marginbot.core.settlement import settle
from marginbot.db import tables
from marginbot.desk import ledger
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.markets import market_now, market_of
from marginbot.desk.standing import figures
from marginbot.desk.views.account import priced, signed


def why(book: Book, client: str) -> Message:
    code, last = book.client(client).code, book.last_close
    if last is None:
        raise refuse("error-no-close")
    base, closed = book.close_before(last.day), market_of(book, last)
    entry = next(ledger.entries(book, base, closed, last.cutoff, [code]))
    today = next(ledger.entries_now(book, [code])).settlement
    market, account = market_now(book), today.account

    def amounts(**named: int) -> list[Message]:
        return [Message("account-step", what=what, **signed(n)) for what, n in named.items() if n]

    _, _, premium, fees, cash = entry.settlement
    steps = [
        *_gains(book, entry, base, last, closed),
        *amounts(premium=premium, fees=-fees, cash=cash),
    ]
    since = amounts(
        gain=today.gain_rials,
        premium=today.premium_rials,
        fees=-today.fee_rials,
        cash=today.cash_rials,
    )
    balance = [Message("account-why-start", balance=entry.before.balance_rials), *steps]
    balance.append(
        Message("account-why-closed", day=last.day, balance=entry.settlement.account.balance_rials)
    )
    if since:
        balance += [*since, Message("account-why-now", balance=account.balance_rials)]
    margin = _margins(account, market) or [Message("account-no-positions")]
    return Message(
        "account-why", client=code, steps=balance, margins=margin, **figures(judge(account, market))
    )


def _gains(
    book: Book, entry: ledger.Entry, base: ClosedDay | None, last: ClosedDay, market: Market
) -> list[Message]:
    window = ledger.Window(book, base, last.cutoff, lambda table: table.c.client == entry.client)
    trades = window.by_client(tables.trades, "symbol", "quantity", "price", "fee")[entry.client]
    moves = window.by_client(tables.moves, "symbol", "quantity")[entry.client]
    carried = settle(entry.before, market, moves=moves).account.positions
    lines = []
    for symbol in sorted({*carried, *(trade[0] for trade in trades)}):
        quote, quantity = market[symbol], carried.get(symbol, 0)
        if not quote.contract.is_future or quote.price is None:
            continue
        size = quote.contract.size
        lots = [(quantity, quote.price - quote.change_rials // size, False)]
        lots += [(trade[1], trade[2], True) for trade in trades if trade[0] == symbol]
        for count, start, is_trade in lots:
            if gain := count * size * (quote.price - start):
                terms = {"is_long": count > 0, "quantity": abs(count), "size": size, "start": start}
                lines.append(
                    Message(
                        "account-gain", is_trade=is_trade, **terms, **priced(quote), **signed(gain)
                    )
                )
    return lines


def _margins(account: Account, market: Market) -> list[Message]:
    def required(positions: dict[str, int], covers: dict[tuple[str, str], int]) -> int:
        return judge(Account(0, positions, covers), market).required_rials

    bare, covers = split(account.positions, account.covers, market)
    lines = []
    for pair, count in covers.items():
        legs = {
            s: count if account.positions[s] > 0 else -count for s in pair if s in account.positions
        }
        total = required(legs, {pair: count})
        lines.append(
            Message(
                "account-margin-cover", short=pair[0], other=pair[1], quantity=count, total=total
            )
        )
    for symbol, quantity in sorted(bare.items()):
        quote, total = market[symbol], required({symbol: quantity}, {})
        if total:
            kind = "future" if quote.contract.is_future else "option"
            sums = {"each": total // abs(quantity), "total": total, "initial": quote.initial_rials}
            values = {"kind": kind, "quantity": abs(quantity), "premium": quote.value_rials, **sums}
            lines.append(Message("account-margin", **values, **priced(quote)))
        elif quantity:
            is_free = quantity > 0 and not quote.contract.is_future
            lines.append(Message("account-margin-none", symbol=symbol, is_free=is_free))
    return lines
