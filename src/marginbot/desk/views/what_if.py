"""What would happen to an account, or to the whole book. Nothing is changed."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from marginbot.core import outlook
from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.margin import future_margin
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.core.settlement import settle
from marginbot.desk import ledger
from marginbot.desk.book import Book
from marginbot.desk.markets import market_now
from marginbot.desk.standing import figures
from marginbot.desk.views.account import status_word
from marginbot.desk.views.listing import Listing, names


@dataclass(frozen=True, slots=True)
class Scenario:
    percent: Fraction | None = None
    underlying: str | None = None
    deposit: int = 0
    symbol: str | None = None
    quantity: int = 0  # negative is a sale
    price: int | None = None


def what_if(book: Book, client: str, scenario: Scenario) -> Message:
    code, market = book.client(client).code, market_now(book)
    account = ledger.account_now(book, code)
    before, lines = judge(account, market), []
    if scenario.deposit:
        account = settle(account, market, cash_rials=scenario.deposit).account
        lines.append(
            Message(
                "account-if-deposit", amount=abs(scenario.deposit), is_deposit=scenario.deposit > 0
            )
        )
    if scenario.symbol:
        account, line = _trade(account, market, scenario)
        lines.append(line)
    if scenario.percent is not None:
        market = _moved(market, scenario)
        account = settle(account, market).account
        lines += [_move(scenario), Message("account-assumptions")]
    after = judge(account, market)
    words = {"before": status_word(before.status), "status": status_word(after.status)}
    return Message("account-if", client=code, lines=lines, **words, **figures(after))


def _trade(account: Account, market: Market, scenario: Scenario) -> tuple[Account, Message]:
    quote = next((q for s, q in market.items() if key_of(s) == key_of(scenario.symbol or "")), None)
    if quote is None:
        raise refuse("error-unknown-symbol", symbol=scenario.symbol)
    symbol, quantity, price = (
        quote.contract.symbol,
        scenario.quantity,
        scenario.price or quote.price,
    )
    if price is None or quote.short_rials is None:
        raise refuse("error-unpriced", symbol=symbol)
    held = account.positions.get(symbol, 0)
    opening = abs(quantity) - (min(abs(quantity), abs(held)) if held * quantity < 0 else 0)
    traded = settle(account, market, [(symbol, quantity, price, None)])
    initial = opening * _initial_margin(quote, price, quantity > 0)
    needed = initial + traded.fee_rials + max(0, -traded.premium_rials)
    # What the closing part of the trade frees can pay for its opening part.
    closing = quantity - opening * (1 if quantity > 0 else -1)
    freed = judge(settle(account, market, [(symbol, closing, price, 0)]).account, market)
    return traded.account, Message(
        "account-if-trade",
        symbol=symbol,
        is_buy=quantity > 0,
        quantity=abs(quantity),
        price=price,
        initial=initial,
        fee=traded.fee_rials,
        verdict=_permission(judge(account, market), opening, needed, freed),
        lacking=max(0, needed - freed.excess_rials),
    )


def _initial_margin(quote: Quote, price: int, is_buy: bool) -> int:
    if quote.contract.is_future:
        return future_margin(quote.contract, price)
    return 0 if is_buy else quote.initial_rials or 0


def _permission(now: Judgement, opening: int, needed: int, freed: Judgement) -> str:
    if not opening:
        return "reduces"
    if now.status is not Status.NORMAL:
        return "restricted"
    return "allowed" if needed <= freed.excess_rials else "lacking"


def _moved(market: Market, scenario: Scenario) -> Market:
    percent, underlying = scenario.percent or Fraction(0), scenario.underlying
    if not -100 < percent <= 1_000:
        raise refuse("error-bad-percent")
    if underlying:
        spellings = {key_of(q.contract.underlying): q.contract.underlying for q in market.values()}
        if key_of(underlying) not in spellings:
            raise refuse("error-unknown-underlying", symbol=underlying)
        underlying = spellings[key_of(underlying)]
    return outlook.moved(market, percent, underlying)


def _move(scenario: Scenario) -> Message:
    percent = scenario.percent or Fraction(0)
    return Message(
        "account-if-move", percent=abs(percent), is_fall=percent < 0, underlying=scenario.underlying
    )


def trigger_prices(book: Book, client: str) -> Message:
    code, market = book.client(client).code, market_now(book)
    account = ledger.account_now(book, code)
    lines = [
        Message(
            "account-trigger",
            underlying=t.underlying,
            spot=t.spot,
            falling=t.falling,
            at_risk=t.at_risk_price,
            call=t.call_price,
        )
        for t in outlook.triggers(account, market)
    ]
    if not lines:
        return Message("account-no-triggers", status=judge(account, market).status)
    return Message(
        "account-triggers", client=code, lines=lines, assumptions=Message("account-assumptions")
    )


def stress(book: Book, scenario: Scenario) -> Listing:
    """Who would be called, and for how much."""
    market, name = market_now(book), names(book)
    moved = _moved(market, scenario)
    rows: list[dict[str, Any]] = []
    for entry in ledger.entries_now(book):
        account = entry.settlement.account
        after = judge(settle(account, moved).account, moved)
        if after.status is Status.MARGIN_CALL:
            status = status_word(judge(account, market).status)
            who = {"client": entry.client, "name": name[entry.client]}
            rows.append({**who, "status": status, "shortfall": after.shortfall_rials})
    rows.sort(key=lambda row: -row["shortfall"])
    total = sum(row["shortfall"] for row in rows)
    return Listing(
        "stress",
        rows,
        Message("list-stress-note", move=_move(scenario), count=len(rows), total=total),
    )
