"""What would happen to an account, or to the whole book. Nothing is changed."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from marginbot.core import outlook
from marginbot.core.account import Account, Judgement, Status, judge
from marginbot.core.margin import future_margin
from marginbot.core.market import Market, Quote
from marginbot.core.messages import Conflict, Message, NotFound, refuse
from marginbot.core.names import key_of, tidy
from marginbot.core.settlement import settle
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.directory import names
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.book import Book
from marginbot.desk.calls.status_notices import figures
from marginbot.views.account import paragraphs, status_word, uncovered_call, unpriced_note
from marginbot.views.alerts import CureOptions
from marginbot.views.listing import Listing

_MOST_COVERS = 20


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
        lines += _cash(before, scenario.deposit)
    if scenario.symbol:
        account, line = _trade(account, tradeable(book, scenario.symbol), market, scenario)
        lines.append(line)
    if scenario.percent is not None:
        market = _moved(market, scenario)
        account = settle(account, market).account
        lines.append(_move(scenario))
    after, is_called = judge(account, market), bool(uncovered_call(book, code, before))

    def shown(judgement: Judgement) -> Status:
        """A call lasts until the account is normal, also above the minimum."""
        return Status.MARGIN_CALL if is_called and judgement.shortfall_rials else judgement.status

    outcome = [
        Message(
            "account-if-status",
            light=Message("term-light", status=shown(after)),
            before=status_word(shown(before)),
            status=status_word(shown(after)),
        ),
        Message("account-figures", **figures(after)),
        *unpriced_note(after),
    ]
    if after.shortfall_rials:
        outcome.append(Message("account-shortfall", shortfall=after.shortfall_rials))
    if is_called:
        key = "account-if-call" if scenario.percent is None else "account-if-move-in-call"
        outcome.append(Message(key, ends=after.status is Status.NORMAL))
    notes = [] if scenario.percent is None else [Message("account-assumptions")]
    return Message("account-if", client=code, parts=paragraphs(lines, outcome, notes))


def _cash(before: Judgement, amount: int) -> list[Message]:
    line = Message("account-if-deposit", amount=abs(amount), is_deposit=amount > 0)
    if -amount > before.excess_rials:
        return [line, Message("account-if-overdrawn", excess=before.excess_rials)]
    return [line]


def tradeable(book: Book, symbol: str) -> Quote:
    quote = next((q for s, q in market_now(book).items() if key_of(s) == key_of(symbol)), None)
    if quote is None:
        raise NotFound.because("account-unknown-symbol", symbol=tidy(symbol)[:40])
    contract = quote.contract
    if book.calendar.on_or_after(contract.expiry) < book.today:
        raise Conflict.because("account-expired", symbol=contract.symbol, day=contract.expiry)
    if quote.price is None or quote.short_margin_rials is None:
        raise Conflict.because("error-unpriced", symbol=contract.symbol)
    return quote


def _trade(
    account: Account, quote: Quote, market: Market, scenario: Scenario
) -> tuple[Account, Message]:
    symbol, quantity = quote.contract.symbol, scenario.quantity
    price = scenario.price or quote.price
    assert price is not None
    if not quantity:
        raise refuse("account-no-quantity")
    held = account.positions.get(symbol, 0)
    opening = abs(quantity) - (min(abs(quantity), abs(held)) if held * quantity < 0 else 0)
    traded = settle(account, market, [(symbol, quantity, price, None)])
    initial = opening * _initial_margin(quote, price, quantity > 0)
    pays_premium = quantity > 0 and not quote.contract.is_future
    needed = initial + traded.fee_rials + pays_premium * opening * quote.contract.size * price
    # What the closing part of the trade frees can pay for its opening part.
    closing = quantity - opening * (1 if quantity > 0 else -1)
    freed = judge(settle(account, market, [(symbol, closing, price, 0)]).account, market)
    now, after = judge(account, market), judge(traded.account, market)
    return traded.account, Message(
        "account-if-trade",
        symbol=symbol,
        is_buy=quantity > 0,
        quantity=abs(quantity),
        price=price,
        initial=initial,
        fee=traded.fee_rials,
        verdict=_permission(now, after, opening, needed <= freed.excess_rials),
        lacking=max(0, needed - freed.excess_rials),
    )


def _initial_margin(quote: Quote, price: int, is_buy: bool) -> int:
    if quote.contract.is_future:
        return future_margin(quote.contract, price)
    return 0 if is_buy else quote.initial_rials or 0


def _permission(now: Judgement, after: Judgement, opening: int, can_pay: bool) -> str:
    if not opening:
        return "uncovers" if after.required_rials > now.required_rials else "reduces"
    if now.status is not Status.NORMAL:
        return "restricted"
    return "allowed" if can_pay else "lacking"


def _moved(market: Market, scenario: Scenario) -> Market:
    percent, underlying = scenario.percent or Fraction(0), scenario.underlying
    if not -100 < percent <= 1_000:
        raise refuse("error-bad-percent")
    if underlying:
        spellings = {key_of(q.contract.underlying): q.contract.underlying for q in market.values()}
        if key_of(underlying) not in spellings:
            raise NotFound.because("error-unknown-underlying", symbol=underlying)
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
    judgement = judge(account, market)
    standing = Status.MARGIN_CALL if uncovered_call(book, code, judgement) else judgement.status
    found = [] if standing is Status.MARGIN_CALL else outlook.triggers(account, market)
    if not found:
        return Message("account-no-triggers", status=standing)
    quotes = [market[symbol] for symbol in sorted(account.positions)]
    parts = [
        _trigger_lines(list(own), [q for q in quotes if q.contract.underlying == underlying])
        for underlying, own in groupby(found, lambda trigger: trigger.underlying)
    ]
    notes = [Message("account-triggers-alone"), Message("account-assumptions")]
    return Message("account-triggers", client=code, parts=paragraphs(*parts, notes))


def _trigger_lines(triggers: list[outlook.Trigger], quotes: list[Quote]) -> list[Message]:
    name, spot = triggers[0].underlying, triggers[0].spot
    if not any(quote.spot for quote in quotes):
        # With no price for the underlying, these are the future's own prices.
        name = next(q.contract.symbol for q in quotes if q.contract.is_future and q.price)
    lines = [Message("account-trigger-of", name=name, spot=spot)]
    for _, _, falling, at_risk, call in triggers:
        for status, price in ((Status.AT_RISK, at_risk), (Status.MARGIN_CALL, call)):
            if price:
                percent = round(Fraction(100 * abs(price - spot), spot), 1)
                move = {"falling": falling, "price": price, "percent": percent}
                lines.append(Message("account-trigger", status=status, **move))
    return lines


def cover_suggestions(book: Book, client: str) -> Message:
    code = book.client(client).code
    account = ledger.account_now(book, code)
    lines, saves = CureOptions(book, [code]).suggestions(code, account, _MOST_COVERS)
    if not lines:
        return Message("account-no-covers")
    shortfall = judge(account, market_now(book)).shortfall_rials
    left = max(0, shortfall - saves)
    effect = "nothing" if not shortfall else "reduces" if left else "cures"
    return Message(
        "account-covers", client=code, lines=lines, saves=saves, effect=effect, left=left
    )


def stress(book: Book, scenario: Scenario) -> Listing:
    """Who would be called, and for how much."""
    market, name = market_now(book), names(book)
    moved = _moved(market, scenario)
    rows: list[dict[str, Any]] = []
    for entry in ledger.accounts_now(book):
        account = entry.account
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
