"""The back office: it knows the truth, and exports it late, in part, twice, reshaped or broken."""

from functools import partial
from itertools import count

from tests.simulation import tables
from tests.simulation.facts import (
    ADJUSTMENTS,
    BALANCES,
    CLIENTS,
    CLOSE,
    MOVEMENT_KINDS,
    NEWCOMER,
    PRICES,
    RESULTS,
    SNAPSHOT_KINDS,
    Export,
    Flaw,
    Quote,
    jalali,
    minutes,
    on,
)
from tests.simulation.tables import Shape

_GARBAGE = b"\x00\x01ORA-03113\xff\xfe\x00" * 9


class BackOffice:
    """Its files reach `outbox`. On a clean day they are whole, timed, of one shape and on time."""

    def __init__(self, world, sends_movements):
        self.world, self.sends_movements = world, sends_movements
        self.outbox = []
        self._under_way = 0
        self._numbers = count(1)
        # A snapshot with no time is of the day's end, which it is not if the bank works on.
        self._has_as_of = world.banks_in_the_evening or world.chance(0.3)
        self._shapes, self._closing_shapes, self._listed_from = {}, {}, {}
        self._exported = set()
        self._clients = [client.code for client in world.clients]
        self._has_orders, self._has_quotes = world.chance(0.5), world.chance(0.7)
        self._books_delivery_early = world.chance(0.4)
        world.on_results = self._plan_results
        world.market.on_change.append(self._report_market)
        world.on_day.append(self._plan)
        world.on_movement.append(self._enter)

    @property
    def has_sent_all(self):
        return not self._under_way and not self.outbox

    def _later(self, least_minutes, most_minutes, action):
        def do():
            self._under_way -= 1
            action()

        self._under_way += 1
        self.world.after(least_minutes, most_minutes, do)

    def _slips(self, day, probability):
        return day not in self.world.clean_days and self.world.chance(probability)

    def _delay(self):
        return 10, self.world.random.choice((60, 300, 1500))

    # The day's plan

    def _plan(self, day):
        world = self.world
        if day in world.clean_days:
            shape = closing = Shape(has_ids=world.chance(0.5), is_cumulative=world.chance(0.5))
        else:
            shape, closing = self._any_shape(), self._any_shape()
            closing = closing._replace(is_cumulative=shape.is_cumulative or closing.is_cumulative)
        self._shapes[day] = shape._replace(has_orders=self._has_orders)
        self._closing_shapes[day] = closing._replace(has_orders=self._has_orders)
        if world.adjusted_on == day:
            table = tables.adjustments(day, world.books.prices)
            announce = partial(self.outbox.append, self._file(ADJUSTMENTS, day, table))
            world.at(on(day, "08:00") - minutes(world.random.choice((0, 720))), announce)
        export = partial(self.export, day)
        if not self._slips(day, 0.15):
            if world.chance(0.4):
                world.between(day, "09:15", "10:45", export)
            world.at(on(day, "11:21"), export)
        if world.chance(0.5):
            world.at(on(day, "12:00"), export)
        world.at(on(day, CLOSE), partial(self._end_day, day))
        if self._slips(day, 0.1):
            world.between(day, "09:00", "11:00", partial(self._sign_newcomer, day))
        if world.chance(0.15):
            world.between(day, "10:00", "12:15", self._send_live_prices)
        if self.sends_movements and self._slips(day, 0.15):
            world.between(day, "10:00", "11:29", partial(self._send_snapshots, day))

    def _any_shape(self):
        chance = self.world.chance
        return Shape(chance(0.5), chance(0.4), chance(0.2), chance(0.6))

    def _end_day(self, day):
        world = self.world
        steps = [partial(self.export, day)] if self.sends_movements else []
        if day not in world.closures:
            steps.append(partial(self._send_prices, day))
            if not self.sends_movements or world.chance(0.35):
                steps.append(partial(self._send_snapshots, day))
        for step in steps:
            step()

    def _sign_newcomer(self, day):
        if NEWCOMER not in self._clients:
            self._clients.append(NEWCOMER)
            self.world.deposit(NEWCOMER, 7_000_000)
            self.world.counts["new clients whose file comes later"] += 1
            export = self._file(CLIENTS, day, tables.clients({NEWCOMER: None}))
            self._later(
                60, self.world.random.choice((300, 1500)), partial(self.outbox.append, export)
            )

    def export(self, day):
        if self.sends_movements:
            for kind in MOVEMENT_KINDS:
                self._send_movements(kind, day)
        else:
            self._send_snapshots(day)

    def export_in_session(self):
        if self.world.is_trading():
            self.export(self.world.now.date())

    # Trades and cash

    def _enter(self, movement):
        """A row that misses the last file of its day goes in a file of its own."""
        world, day = self.world, movement.booked_at.date()
        if movement.settled:
            return
        listed_from = movement.booked_at
        if self.sends_movements and self._slips(day, 0.15):
            world.counts["rows entered late"] += 1
            listed_from += minutes(world.random.uniform(*self._delay()))
        self._listed_from[movement] = listed_from
        is_planned = day in self._shapes and listed_from < on(day, CLOSE)
        wait = (listed_from - world.now).total_seconds() / 60
        if is_planned:
            return
        if self.sends_movements:
            self._later(wait + 1, wait + 20, partial(self._send_movements, movement.kind, day))
        elif wait:
            self._later(wait + 1, wait + 20, partial(self._send_snapshots, day))

    def _send_movements(self, kind, day, again=()):
        world = self.world
        shapes = self._closing_shapes if world.now >= on(day, CLOSE) else self._shapes
        shape = shapes.get(day, Shape())
        listed = [
            m
            for m in self._ledger(kind, day)
            if self._listed_from[m] <= world.now
            and (shape.is_cumulative or m not in self._exported or m in again)
        ]
        self._exported.update(listed)
        table = tables.movements(kind, listed, shape, world.split_on(day))
        export = self._file(kind, day, table, listed, {m.client for m in listed})
        world.counts["files of summed rows"] += bool(listed) and shape.is_summed
        self._send(export, table, partial(self._send_movements, kind, day, listed))

    def _ledger(self, kind, day):
        return [m for m in self.world.movements if (m.kind, m.booked_at.date()) == (kind, day)]

    def whole_day(self, day):
        """Return what an officer gets by asking: every row of the day so far, in full."""
        exports = []
        for kind in MOVEMENT_KINDS:
            listed = [m for m in self._ledger(kind, day) if m.booked_at <= self.world.now]
            self._exported.update(listed)
            self._listed_from |= {m: m.booked_at for m in listed}
            table = tables.movements(kind, listed, Shape(), self.world.split_on(day))
            exports.append(self._file(kind, day, table, listed, {m.client for m in listed}))
        return exports

    # Results

    def _plan_results(self, results):
        if results:
            most = self.world.random.choice((60, 1100, 1400))
            self._later(1, most, partial(self._send_results, results))

    def _send_results(self, results):
        """They follow the day's other files, against which the desk checks them."""
        day = self.world.expired_on
        if self._under_way:
            self._later(30, 60, partial(self._send_results, results))
        else:
            table = tables.results(day, results)
            self.outbox.append(
                self._file(RESULTS, day, table, results, {m.client for m in results})
            )

    # Snapshots

    def send_again(self, export):
        self._later(*self._delay(), partial(self._send_snapshots, export.day, (export.kind,)))

    def _send_snapshots(self, day, kinds=SNAPSHOT_KINDS):
        """Asked for after the close, a day's snapshot is the one that was taken at its close."""
        world, instant = self.world, min(self.world.now, on(day, CLOSE))
        if day in world.closures and instant == on(day, CLOSE) and self.sends_movements:
            return
        if on(day, "12:30") <= instant < on(day, CLOSE):
            return
        held = [m for m in world.movements if m.booked_at <= instant]
        books = world.opening.books()
        for movement in held:
            is_unpaid = movement.settled and not self._books_delivery_early
            (movement._replace(fee=0) if is_unpaid else movement).book(books)
        world.counts["snapshots with a delivery booked early"] += (
            self._books_delivery_early and any(m.settled and m.fee for m in held)
        )
        held = [m for m in held if not m.settled]
        books.close(world.closes[max(d for d in world.closes if on(d, CLOSE) <= instant)])
        known = {m.client for m in held} | world.opening.balances.keys()
        for kind in kinds:
            clients, flaw = [client for client in self._clients if client in known], None
            resend = partial(self._send_snapshots, day, (kind,))
            if self._slips(day, 0.05):
                clients.remove(world.random.choice(world.clients).code)
                flaw = Flaw.PARTIAL
                self._later(*self._delay(), resend)
            table = tables.snapshot(kind, day, self._has_as_of and instant, books, clients)
            shown = [m for m in held if m.client in clients and (kind == BALANCES or m.symbol)]
            named = [c for c in clients if kind == BALANCES or c != NEWCOMER]
            export = self._file(kind, day, table, shown, named)
            export = export._replace(made_at=instant, flaw=flaw, has_as_of=self._has_as_of)
            self._send(
                export, table, resend, keeps_order=not self._has_as_of and not export.is_closing
            )

    # Prices

    def _send_prices(self, day, is_correction=False):
        world, quotes = self.world, self.world.closing_quotes[day]
        resend = partial(self._send_prices, day, is_correction=True)
        is_any_halted = any(quote.halted_by for quote in quotes.values())
        if not is_correction and not is_any_halted and self._slips(day, 0.1):
            wrong = {s: Quote(price) for s, price in world.mistaken_prices().items()}
            export, _ = self._prices_file(day, quotes | wrong)
            world.counts[f"files {Flaw.WRONG_PRICES}"] += 1
            self.outbox.append(export._replace(flaw=Flaw.WRONG_PRICES))
            self._later(*self._delay(), resend)
        else:
            self._send(*self._prices_file(day, quotes), resend)

    def _report_market(self):
        if self.world.chance(0.75):
            self._later(0, 6, self._send_live_prices)

    def _send_live_prices(self):
        world = self.world
        if world.is_trading():
            world.counts["files of prices read in the session"] += 1
            export, _ = self._prices_file(world.now.date(), world.market.quotes(), world.now)
            self.outbox.append(export._replace(has_as_of=True))

    def _prices_file(self, day, quotes, as_of=None):
        if not self._has_quotes:
            quotes = {s: quote._replace(bid=None, ask=None) for s, quote in quotes.items()}
        table = tables.prices(day, quotes, self.world.split_on(day), as_of)
        return self._file(PRICES, day, table)._replace(quotes=quotes), table

    # On the way

    def _file(self, kind, day, table, movements=(), clients=()):
        name = f"{next(self._numbers):03}_{kind}_{jalali(day).replace('/', '-')}.csv"
        return Export(
            name,
            table.encode(),
            kind,
            day,
            self.world.now,
            frozenset(movements),
            frozenset(clients),
        )

    def _send(self, export, table, resend, keeps_order=False):
        """A file with nothing to date it by is never late or repeated: nobody could tell."""
        world, day = self.world, export.day
        if table.rows and self._slips(day, 0.08):
            export = export._replace(
                content=table.spoiled(world.random).encode(), flaw=Flaw.BAD_ROW
            )
        elif self._slips(day, 0.02):
            export = export._replace(content=_GARBAGE, flaw=Flaw.GARBAGE)
        if not export.is_readable:
            self._later(*self._delay(), resend)
        if export.flaw:
            world.counts[f"files {export.flaw}"] += 1
        if not export.flaw and not keeps_order and self._slips(day, 0.08):
            world.counts["late files"] += 1
            self._later(*self._delay(), partial(self.outbox.append, export))
            return
        self.outbox.append(export)
        if not export.flaw and not keeps_order and self._slips(day, 0.05):
            world.counts["repeated files"] += 1
            again = export._replace(name=f"{next(self._numbers):03}_again_{export.name}")
            self._later(*self._delay(), partial(self.outbox.append, again))
