"""What has reached the desk, from the back office's side. Nothing here asks the product."""

from tests.simulation.facts import (
    BALANCES,
    CLIENTS,
    MOVEMENT_KINDS,
    NEWCOMER,
    OPENING_DAY,
    POSITIONS,
    PRICES,
    RESULTS,
    SESSION_END,
    SNAPSHOT_KINDS,
    TRADES,
    Flaw,
    on,
)


class Received:
    """A movement is `hinted` once anything held it: a refused file, a snapshot or a receipt."""

    def __init__(self, world, runs_from_snapshots):
        self.world = world
        self.feeds = SNAPSHOT_KINDS if runs_from_snapshots else MOVEMENT_KINDS
        self._closing_kinds = (PRICES, *(SNAPSHOT_KINDS if runs_from_snapshots else (TRADES,)))
        self._runs_from_snapshots = runs_from_snapshots
        self._feed_of_trades = POSITIONS if runs_from_snapshots else TRADES
        self.hinted, self.typed = set(), set()
        self.knows_newcomer = False
        self._arrivals = []

    def add(self, exports):
        self.knows_newcomer |= any(export.kind == CLIENTS for export in exports)
        for export in exports:
            self._arrivals.append((self.world.now, export))
            self.hinted |= export.movements

    def add_typed(self, movements):
        self.typed.update(movements)
        self.hinted.update(movements)

    def is_sound(self, export):
        return export.is_readable and (self.knows_newcomer or NEWCOMER not in export.clients)

    def _sound(self, *kinds):
        return [(at, e) for at, e in self._arrivals if e.kind in kinds and self.is_sound(e)]

    @property
    def prices_files(self):
        return [export for _, export in self._sound(PRICES)]

    def shown_trades(self, client):
        """Return the client's trades that a sound file of the book's own feed has shown."""
        files = self._sound(self._feed_of_trades)
        return {m for _, export in files for m in export.movements if m.client == client}

    def has_trades_after(self, instant):
        return any(at > instant for at, _ in self._sound(self._feed_of_trades))

    def lacks_a_client(self):
        """Whether the latest balances or positions left somebody out."""
        latest = {export.kind: export for _, export in self._sound(*SNAPSHOT_KINDS)}
        return any(export.flaw is Flaw.PARTIAL for export in latest.values())

    # The close

    def may_close(self, day):
        """Whether each file that a close needs has come since the session ended, sound or not.

        A refused one delays the close only until a set hour. Prices must have been taken.
        """
        came = {
            e.kind
            for at, e in self._arrivals
            if e.day == day
            and at >= on(day, SESSION_END)
            and (e.is_closing or not e.has_as_of)
            and (e.kind != PRICES or e.is_readable)
        }
        return day == OPENING_DAY or came >= set(self._closing_kinds)

    def must_close(self, day):
        """Whether they have all come sound, and no file that was refused can still delay it."""
        whole = [e for _, e in self._sound(*self._closing_kinds) if e.flaw != Flaw.PARTIAL]
        came = {e.kind for e in whole if e.day == day and e.is_closing}
        was_troubled = any(
            at >= on(day) and (e.flaw or not self.is_sound(e)) for at, e in self._arrivals
        )
        is_time = self.world.now >= on(day, "18:00" if was_troubled else "13:30")
        return is_time and came == set(self._closing_kinds)

    # How much is known

    def has_true_prices(self, day):
        return day == OPENING_DAY or any(
            e.day == day and e.is_closing and not e.flaw for _, e in self._sound(PRICES)
        )

    def is_misled(self, day):
        """Whether a file that nobody could fault gave that day's close wrong figures.

        Those are wrong prices until their correction comes, and a snapshot of the session that has
        no time and was taken in after the session, until the closing one comes.
        """
        if not self.has_true_prices(day):
            return not any(
                e.kind == PRICES and e.day == day and not e.is_readable for _, e in self._arrivals
            )
        for kind in SNAPSHOT_KINDS:
            late = [e for at, e in self._sound(kind) if e.day == day and at >= on(day, SESSION_END)]
            if any(not e.has_as_of for e in late) and not any(
                e.is_closing and not e.flaw for e in late
            ):
                return True
        return False

    def is_ambiguous(self, client):
        """Whether a balance alone must tell cash that may not be booked yet from another change.

        That cash is a typed deposit that the bank books next day, or an expiry's.
        """
        own = {m for m in self.world.movements if m.client == client}
        shown = {m for _, export in self._sound(BALANCES) for m in export.movements}
        floating = {m for m in own - shown if m.booked_at > m.at or (m.settled and m.fee)}
        return self._runs_from_snapshots and bool(floating) and bool(own & shown - self.typed)

    def is_complete(self, client, day):
        """Whether sound files have told all there is to know of a client, and of that close."""
        if not self.has_true_prices(day) or self.is_misled(day):
            return False
        true = {m for m in self.world.movements if m.client == client} - self.typed
        if self.is_ambiguous(client):
            return False
        results = {m for m in true if m.settled}
        if not results <= {m for _, e in self._sound(RESULTS) for m in e.movements}:
            return False
        if results and day < self.world.expired_on:
            return False
        true -= results
        if not self._runs_from_snapshots:
            return true <= {m for _, e in self._sound(*MOVEMENT_KINDS) for m in e.movements}
        for kind in SNAPSHOT_KINDS:
            sent = [e for _, e in self._sound(kind) if client in e.clients or not e.flaw]
            shown = {m for e in sent for m in e.movements}
            has_close = day == OPENING_DAY or any(e.day == day and e.is_closing for e in sent)
            if not has_close or any(m not in shown for m in true if m.symbol or kind == BALANCES):
                return False
        return True

    def warning(self, client, fresh_within):
        """Return a ground for doubting an account, whatever the files say of it.

        With no greatest age set, a deposit typed today is news of its own client, and no other.
        """
        now = self.world.now
        since = now - fresh_within if fresh_within else on(now.date())
        is_typed = not fresh_within and any(
            m.client == client and m.at >= since for m in self.typed
        )
        if not is_typed and not any(at >= since for at, _ in self._sound(*self.feeds)):
            return "no feed is fresh"
        latest = {e.kind: e for at, e in self._arrivals if e.kind in self.feeds and at >= since}
        if any(export.flaw is Flaw.GARBAGE for export in latest.values()):
            return "the latest file of a feed was garbage"
        return None
