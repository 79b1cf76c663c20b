"""The prices that the desk was given for one session. Nothing here asks the product."""

from fractions import Fraction
from math import ceil, floor

from tests.simulation.facts import BANDS, OPENING_DAY, SESSION_END, Quote, on


class Quoted:
    """`files` are the sound prices files so far. A `side` is 1 to buy and -1 to sell."""

    def __init__(self, world, files, closed_day, session_day):
        self._world, self._session_day = world, session_day
        self._files = sorted(files, key=lambda file: (file.day, file.made_at))
        self._closing = [f.quotes for f in self._files if f.day == closed_day and f.is_closing]
        if closed_day == OPENING_DAY:
            self._closing = [{s: Quote(price) for s, price in world.opening.prices.items()}]
        self._live = [f.quotes for f in self._files if f.day == session_day]

    def _quotes(self, symbol):
        return [quotes[symbol] for quotes in self._closing + self._live if symbol in quotes]

    def _prices(self, symbol, side):
        return [p for quote in self._quotes(symbol) for p in (quote.price, quote.best(side)) if p]

    def latest(self, symbol, side):
        quotes = self._quotes(symbol)
        quote = next((q for q in reversed(quotes) if not q.halted_by), None)
        return quote and (quote.best(side) or quote.price)

    def best(self, symbol, side):
        """Return the best price since the close, at which a working order may have filled."""
        return min(self._prices(symbol, side), key=lambda price: side * price, default=None)

    def has_market(self, symbol, side):
        if self._halt_report(symbol) or self._world.has_expired(symbol, self._session_day):
            return False
        quotes = [quote for quote in self._quotes(symbol) if not quote.halted_by]
        return not quotes or quotes[-1].best(side) != 0

    def is_known_halted(self, symbol):
        """Whether the latest file reported a halt which still stands."""
        market, report = self._world.market, self._halt_report(symbol)
        return (
            bool(report)
            and market.is_halted(symbol)
            and market.halted_at <= min(report.made_at, on(report.day, SESSION_END))
        )

    def _halt_report(self, symbol):
        reports = [file for file in self._files if symbol in file.quotes]
        return reports[-1] if reports and reports[-1].quotes[symbol].halted_by else None

    def allows_limit(self, symbol, side, limit, tolerance):
        """Whether a limit is in a given close's band, and within tolerance of a given price."""
        split, band = self._world.split_on(self._session_day), BANDS.get(symbol)
        # An adjustment announces the true close.
        closes = [quotes[symbol].price for quotes in self._closing if symbol in quotes]
        closes += self._world.announced_closes(symbol, self._session_day)
        for close in (Fraction(close, split) for close in closes):
            least, most = (
                (ceil(close * (1 - band)), floor(close * (1 + band))) if band else (1, 1e9)
            )
            for given in (close * split, *self._prices(symbol, side)):
                price = min(max(Fraction(given, split), least), most)
                if least <= limit <= most and 0 <= side * (limit - price) <= tolerance * price:
                    return True
        return False
