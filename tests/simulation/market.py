"""The exchange during a session: its quotes, gaps, empty order books and halts."""

from functools import partial
from math import ceil, floor

from tests.simulation.facts import BANDS, SHARE, Quote, even, on


class Market:
    """At most one symbol is `halted`, and the share takes every contract with it."""

    def __init__(self, world):
        self.world = world
        self.halted = self.halted_at = None
        self.on_change = []
        self._moves, self._empty = {}, set()
        self._spread = world.random.choice((0, 0.002, 0.01))

    def plan(self, day):
        world = self.world

        def maybe(probability, first, last, change):
            if world.chance(probability):
                world.between(day, first, last, partial(self._change, change))

        world.at(on(day, "08:00"), self._empty.clear)
        maybe(0.25, "08:45", "09:00", self._gap)
        maybe(0.25, "11:15", "12:00", self._gap)
        maybe(0.25, "10:30", "12:25", self._empty_a_side)
        if self.halted:
            maybe(0.6, "08:45", "12:00", self._reopen)
        else:
            maybe(0.25, "10:30", "11:50", self._halt)
            maybe(0.3, "11:51", "12:20", self._reopen)

    def end_session(self):
        """Return the closing quotes, around the closes that the books now hold."""
        self._moves.clear()
        return self.quotes()

    def is_halted(self, symbol):
        return self.halted in (symbol, SHARE)

    def quotes(self):
        return {symbol: self.quote(symbol) for symbol in (SHARE, *self.world.listed)}

    def quote(self, symbol):
        close = self.world.books.prices[symbol]
        if self.is_halted(symbol):
            return Quote(close, halted_by=self.halted)
        price = close * (1 + self._moves.get(symbol, 0))
        bid, ask = (
            0
            if (symbol, side) in self._empty
            else self._tick(symbol, price * (1 + side * self._spread))
            for side in (-1, 1)
        )
        return Quote(self._tick(symbol, price), bid, ask)

    def price_for(self, symbol, side, slippage=0):
        """Return the price of a purchase (`side` 1) or a sale (-1), or `None` with no market."""
        if not self.world.is_trading() or symbol not in self.world.listed:
            return None
        best = self.quote(symbol).best(side)
        return self._tick(symbol, best * (1 + side * slippage)) if best else None

    def _tick(self, symbol, price):
        close, band = self.world.books.prices[symbol], BANDS.get(symbol)
        if band:
            least, most = 2 * ceil(close * (1 - band) / 2), 2 * floor(close * (1 + band) / 2)
            return min(max(even(price), least), most)
        return even(price)

    def _change(self, change):
        if self.world.is_trading() and (what := change()):
            self.world.say(f"truth: {what}: halted {self.halted}, empty {sorted(self._empty)}")
            self.world.counts[what] += 1
            for hear in self.on_change:
                hear()

    def _gap(self):
        random = self.world.random
        self._moves = {s: random.uniform(-0.12, 0.12) for s in (SHARE, *self.world.listed)}
        return "price gaps"

    def _empty_a_side(self):
        random = self.world.random
        for symbol in random.sample(self.world.listed, 2):
            self._empty.update((symbol, side) for side in random.choice(((1,), (-1,), (1, -1))))
        return "order books emptied"

    def _halt(self):
        self.halted = self.world.random.choice((SHARE, *self.world.listed))
        self.halted_at = self.world.now
        return "halts"

    def _reopen(self):
        was_halted, self.halted = self.halted, None
        return was_halted and "reopenings"
