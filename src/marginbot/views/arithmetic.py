"""Why this amount: from the balance before the last close to the shortfall now."""

from fractions import Fraction

from marginbot.core.account import Account, Status, judge
from marginbot.core.covers import split
from marginbot.core.margin import future_margin
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Conflict, Message
from marginbot.core.settlement import settle
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now, market_of
from marginbot.desk.book import Book, ClosedDay
from marginbot.desk.calls.status_notices import figures
from marginbot.views.account import paragraphs, priced, signed, steps, unpriced_note


def why(book: Book, client: str) -> Message:
    code, last = book.client(client).code, book.last_close
    if last is None:
        raise Conflict.because("error-no-close")
    base, closed = book.close_before(last.day), market_of(book, last)
    entry = next(ledger.settle_accounts(book, base, closed, last.cutoff, [code]))
    today = next(ledger.accounts_now(book, [code])).settlement
    market, account = market_now(book), today.account
    _, _, premium, fees, cash = entry.settlement
    balance = [
        Message("account-why-start", balance=entry.before.balance_rials, day=base and base.day),
        *_gains(book, entry, base, last, closed),
        *steps(premium=premium, fees=-fees, cash=cash),
        Message("account-why-closed", day=last.day, balance=entry.account.balance_rials),
    ]
    if since := steps(
        traded=today.gain_rials,
        premium=today.premium_rials,
        fees=-today.fee_rials,
        cash=today.cash_rials,
    ):
        balance += [*since, Message("account-why-now", balance=account.balance_rials)]

    judgement = judge(account, market)
    margin = [
        Message("account-why-margin"),
        *(_margins(account, market) or [Message("account-no-positions")]),
        Message("account-why-required", **figures(judgement)),
    ]
    key = "account-why-excess" if judgement.status is Status.NORMAL else "account-why-shortfall"
    result = unpriced_note(judgement) or [
        Message(key, excess=judgement.excess_rials, **figures(judgement))
    ]
    return Message("account-why", client=code, parts=paragraphs(balance, margin, result))


def _gains(
    book: Book,
    entry: ledger.SettledAccount,
    base: ClosedDay | None,
    last: ClosedDay,
    market: Market,
) -> list[Message]:
    window = ledger.Period(book, base, last.cutoff, lambda table: table.c.client == entry.client)
    trades = window.trades()[entry.client]
    moves = window.position_changes()[entry.client]
    carried = settle(entry.before, market, moves=moves).account.positions
    lines = []
    for symbol in sorted({*carried, *(trade.symbol for trade in trades)}):
        quote, quantity = market[symbol], carried.get(symbol, 0)
        if not quote.contract.is_future or quote.price is None:
            continue
        size = quote.contract.size
        start = quote.price - Fraction(quote.change_rials, size)
        lots = [(quantity, start, False)]
        lots += [
            (trade.quantity, Fraction(trade.price), True)
            for trade in trades
            if trade.symbol == symbol
        ]
        for count, start, is_trade in lots:
            if gain := int(count * size * (quote.price - start)):
                terms = {"is_long": count > 0, "quantity": abs(count), "size": size}
                move = {"start": start, "change": abs(quote.price - start), "is_trade": is_trade}
                lines.append(
                    Message("account-gain", **terms, **move, **priced(quote), **signed(gain))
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
            sums = {"each": total // abs(quantity), "total": total, "quantity": abs(quantity)}
            lines.append(Message("account-margin", symbol=symbol, how=_one_margin(quote), **sums))
        elif quantity:
            is_free = quantity > 0 and not quote.contract.is_future
            lines.append(Message("account-margin-none", symbol=symbol, is_free=is_free))
    return lines


def _one_margin(quote: Quote) -> Message:
    contract = quote.contract
    terms = {"size": contract.size, **priced(quote)}
    if quote.computed_margin_rials is not None:
        return Message("account-each-published")
    if not contract.is_future:
        return Message("account-each-option", initial=quote.initial_rials, **terms)
    # Until it is priced again, an adjusted future keeps the margin of its old terms.
    if quote.short_margin_rials != future_margin(contract, quote.price or 0):
        return Message("account-each-adjusted")
    rules = contract.rules
    return Message(
        "account-each-future", percent=rules.margin_rate * 100, step=rules.rounding, **terms
    )
