"""All that the desk has been told, and what the rules make of it. The desk answers for no more."""

from copy import deepcopy
from datetime import timedelta

from tests.simulation.facts import CLOSE, DEADLINE, OPENING_DAY, SESSION_END, next_trading_day, on


class Knowledge:
    def __init__(self, opening):
        self.opening = opening
        self.movements = set()
        self.prices = {}
        self.days_with_trades = {OPENING_DAY}
        self.closures = set()
        self.closed_day = self.cutoff = None
        self._price_files = set()
        self._books, self._called = {}, None

    def learn(self, delivery):
        self.movements.update(delivery.movements)
        if "trades" in delivery.files:
            self.days_with_trades.add(delivery.day)
        # An old file that is sent again does not undo its correction.
        if delivery.prices and delivery.files["prices"] not in self._price_files:
            self._price_files.add(delivery.files["prices"])
            self.prices[delivery.day] = delivery.prices
        if delivery.is_closure:
            self.closures.add(delivery.day)
        self._books, self._called = {}, None

    def close_days(self, now):
        """Days close in order, each once it is due and its prices and trades have come."""
        day = self.session_day
        if day in self.prices and day in self.days_with_trades and now >= on(day, CLOSE):
            self.closed_day = day
            self.cutoff = min(now.replace(second=0), on(day + timedelta(days=1)))
            self._books, self._called = {}, None
            self.close_days(now)

    @property
    def session_day(self):
        return next_trading_day(self.closed_day, self.closures) if self.closed_day else OPENING_DAY

    @property
    def deadline(self):
        return on(self.session_day, DEADLINE)

    @property
    def session_end(self):
        return on(self.session_day, SESSION_END)

    def books(self, now):
        """Worked out afresh from the opening, so the order in which facts came cannot matter."""
        past = [movement for movement in self.movements if movement.at <= now]
        if len(past) not in self._books:
            books = self._books[len(past)] = self.opening.books()
            for movement in sorted(past):
                movement.book(books)
            books.close(self.prices[self.closed_day])
        return self._books[len(past)]

    def called(self):
        if self._called is None:
            books, clients = self.books(self.cutoff - timedelta(seconds=1)), self.opening.balances
            self._called = {c for c in clients if books.figures(c).status == "margin_call"}
        return self._called

    def shortfall(self, client, now, closing=()):
        """With `closing`, what would be left once so many contracts of each symbol were closed."""
        books = self.books(now)
        account = books.accounts[client]
        books.accounts[client] = deepcopy(account) if closing else account
        for symbol, count in dict(closing).items():
            if held := account.positions.get(symbol):
                books.trade(client, symbol, -count if held > 0 else count, books.prices[symbol])
        figures = books.figures(client)
        books.accounts[client] = account
        return max(0, figures.required - figures.balance)

    def owing(self, now):
        """The shortfall of each call that is not covered. Nothing after the session counts."""
        at = min(now, self.session_end)
        shortfalls = {client: self.shortfall(client, at) for client in sorted(self.called())}
        return {client: amount for client, amount in shortfalls.items() if amount}

    def filled(self, order, now):
        return sum(abs(m.amount) for m in self.movements if m.order == order and m.at <= now)
