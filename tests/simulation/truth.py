"""What the rules make of a set of movements: all of them, or those that reached the desk."""

from tests.simulation.facts import SESSION_END, on


class Standing:
    """One client after the close of `day`, at that close's true prices.

    A payment between the session's end and the close may fairly be counted on either side of it.
    So a call is `due` if both readings make it, and `allowed` if either does.
    """

    def __init__(self, world, movements, client, day, cutoff):
        self._world, self._client, self._day = world, client, day
        self._movements = sorted(m for m in movements if m.client == client)
        # A day's results follow its close, however late that is.
        judged = [m for m in self._movements if not (m.settled and m.at.date() == day)]
        called = [
            self._figures([m for m in judged if m.at < instant]).status == "margin_call"
            for instant in (on(day, SESSION_END), cutoff)
        ]
        self._may_be_called, self._must_be_called = any(called), all(called)
        self._cutoff = cutoff
        self.shortfall = self.shortfall_after({})

    def _books(self, movements):
        books = self._world.books_at(self._day)
        for movement in movements:
            movement.book(books)
        return books

    def _figures(self, movements):
        return self._books(movements).figures(self._client)

    @property
    def figures(self):
        return self._figures(self._movements)

    @property
    def positions(self):
        return self._books(self._movements).accounts[self._client].positions

    @property
    def is_call_allowed(self):
        return self._may_be_called and self.shortfall > 0

    @property
    def is_call_due(self):
        """A call that was once covered comes back for certain only below the minimum."""
        if not (self._must_be_called and self.shortfall):
            return False
        was_covered = any(
            self._figures(self._movements[: place + 1]).status == "normal"
            for place, movement in enumerate(self._movements)
            if movement.at >= self._cutoff or (movement.settled and movement.at.date() == self._day)
        )
        return not was_covered or self.figures.status == "margin_call"

    def shortfall_after(self, closing, price_of=None):
        """Return what would be left once so many contracts of each symbol were closed.

        `price_of` gives the price of a symbol and side, where there is one besides the close.
        """
        books = self._books(self._movements)
        for symbol, count in closing.items():
            if held := books.accounts[self._client].positions.get(symbol):
                side = -1 if held > 0 else 1
                price = price_of(symbol, side) or books.prices[symbol]
                books.trade(self._client, symbol, side * count, price)
        figures = books.figures(self._client)
        return max(0, figures.required - figures.balance)

    def fault_in(self, symbol, ordered, price_of):
        """Return why it is wrong to close that symbol, if `ordered` is all that is being closed."""
        if not self.is_call_allowed:
            return "the client is under no call"
        if ordered[symbol] > abs(self.positions.get(symbol, 0)):
            return "it is for more than the client holds"
        if not self.shortfall_after({**ordered, symbol: ordered[symbol] - 1}, price_of):
            return "fewer contracts would do"
        return None
