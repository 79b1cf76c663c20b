"""The clearing house's likely answer for one series."""

from collections import Counter
from typing import NamedTuple

from marginbot.core import allocation, expiry
from marginbot.core.allocation import Allocation, RequestTotals
from marginbot.core.expiry import Method
from marginbot.core.messages import Message, NotFound, refuse
from marginbot.core.names import key_of
from marginbot.desk.book import Book
from marginbot.desk.expiry.positions import ExpiringPosition, expiring_positions
from marginbot.files import cells
from marginbot.views.listing import Listing


class MatchingRow(NamedTuple):
    client: str
    symbol: str
    position: int
    allocation: Allocation


def likely_matching(
    book: Book, symbol: str, longs: RequestTotals | None = None, shorts: RequestTotals | None = None
) -> list[MatchingRow]:
    """Work out each client's likely allocation from the market's totals.

    Without totals, the broker's clients are taken to be the whole market.
    """
    own = [
        position
        for position in expiring_positions(book)
        if key_of(position.symbol) == key_of(symbol)
    ]
    if not own:
        raise NotFound.because("error-no-expiry")
    if (longs is None) != (shorts is None):
        raise refuse("clearing-both-totals")
    quote = own[0].quote
    our_longs, our_shorts = _side(own, longs, is_long=True), _side(own, shorts, is_long=False)
    shares = allocation.allocate(
        quote.contract.rules.procedure, our_longs, our_shorts, longs, shorts
    )
    if expiry.all_in_cash(quote) and not expiry.is_out_of_the_money(quote):
        shares = {position.client: Allocation(abs(position.quantity), 0, 0) for position in own}
    return [MatchingRow(p.client, p.symbol, p.quantity, shares[p.client]) for p in own]


def preview(
    book: Book, symbol: str, longs: RequestTotals | None = None, shorts: RequestTotals | None = None
) -> Listing:
    matched = likely_matching(book, symbol, longs, shorts)
    rows = [
        {
            "client": row.client,
            "position": row.position,
            "in-cash": row.allocation.cash,
            "physical": row.allocation.physical,
            "unsettled": row.allocation.unsettled,
        }
        for row in matched
    ]
    note = Message("list-allocation-note", symbol=matched[0].symbol, has_totals=longs is not None)
    return Listing("allocation", rows, note)


def read_totals(text: str) -> RequestTotals:
    """Read one side's totals: cash, either, physical and perhaps silent, between commas."""
    parts = text.replace("،", ",").split(",")
    if len(parts) not in (3, 4):
        raise refuse("clearing-bad-totals")
    return RequestTotals(*(cells.count(cells.clean(part)) for part in parts))


def _side(
    positions: list[ExpiringPosition], market: RequestTotals | None, *, is_long: bool
) -> dict[str, RequestTotals]:
    """Return our clients' requests on one side. The market's totals must include them."""
    side = {p.client: _request_totals(p) for p in positions if p.is_long == is_long}
    ours = sum(map(sum, side.values()))
    if market is not None and sum(market) < ours:
        raise refuse("clearing-totals-too-small", is_long=is_long, total=sum(market), ours=ours)
    return side


def _request_totals(position: ExpiringPosition) -> RequestTotals:
    asked: Counter[Method] = Counter()
    for outcome in position.chosen:
        asked[outcome.part.method] += outcome.part.quantity
    # Under two stages, contracts asked for in both are cash first and then physical.
    both = max(0, asked.total() - abs(position.quantity))
    cash, physical = asked[Method.CASH] - both, asked[Method.PHYSICAL] - both
    either = asked[Method.CASH_THEN_PHYSICAL] + both
    return RequestTotals(cash, either, physical, abs(position.quantity) - cash - either - physical)
