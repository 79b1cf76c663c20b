"""The clearing house's likely answer for one series."""

from collections import Counter

from marginbot.core import allocation, expiry
from marginbot.core.allocation import Allocation, RequestTotals
from marginbot.core.expiry import Method
from marginbot.core.messages import Message, NotFound, refuse
from marginbot.core.names import key_of
from marginbot.desk.book import Book
from marginbot.desk.expiry.positions import ExpiringPosition, holders
from marginbot.files import cells
from marginbot.views.listing import Listing


def preview(
    book: Book, symbol: str, longs: RequestTotals | None = None, shorts: RequestTotals | None = None
) -> Listing:
    """Given the market's totals, or else as though the broker's clients were the whole market."""
    own = [holder for holder in holders(book) if key_of(holder.symbol) == key_of(symbol)]
    if not own:
        raise NotFound.because("error-no-expiry")
    if (longs is None) != (shorts is None):
        raise refuse("clearing-both-totals")
    quote, sides = own[0].quote, []
    for is_long, totals in ((True, longs), (False, shorts)):
        sides.append({h.client: _interest(h) for h in own if h.is_long == is_long})
        ours = sum(map(sum, sides[-1].values()))
        if totals is not None and sum(totals) < ours:
            raise refuse("clearing-totals-too-small", is_long=is_long, total=sum(totals), ours=ours)
    shares = allocation.allocate(quote.contract.rules.procedure, sides[0], sides[1], longs, shorts)
    if expiry.all_in_cash(quote) and not expiry.is_out_of_the_money(quote):
        shares = {holder.client: Allocation(abs(holder.position), 0, 0) for holder in own}
    rows = [
        {
            "client": holder.client,
            "position": holder.position,
            "in-cash": shares[holder.client].cash,
            "physical": shares[holder.client].physical,
            "unsettled": shares[holder.client].unsettled,
        }
        for holder in own
    ]
    has_totals = longs is not None
    note = Message("list-allocation-note", symbol=own[0].symbol, has_totals=has_totals)
    return Listing("allocation", rows, note)


def read_totals(text: str) -> RequestTotals:
    """One side of the market: cash, either, physical and perhaps silent, between commas."""
    parts = text.replace("،", ",").split(",")
    if len(parts) not in (3, 4):
        raise refuse("clearing-bad-totals")
    return RequestTotals(*(cells.count(cells.clean(part)) for part in parts))


def _interest(holder: ExpiringPosition) -> RequestTotals:
    asked: Counter[Method] = Counter()
    for outcome in holder.chosen:
        asked[outcome.part.method] += outcome.part.quantity
    # Under two stages, contracts asked for in both are cash first and then physical.
    both = max(0, asked.total() - abs(holder.position))
    cash, physical = asked[Method.CASH] - both, asked[Method.PHYSICAL] - both
    either = asked[Method.CASH_THEN_PHYSICAL] + both
    return RequestTotals(cash, either, physical, abs(holder.position) - cash - either - physical)
