"""The promises about books, calls and orders, checked against the truth and what was delivered.

An order is *wrong* if, as it is released, the client is in truth under no call, holds less than
is ordered, or would be covered by one contract fewer. There were *grounds* for doubting it if it
is as wrong by the movements that anything received had held, or if no feed was fresh, or if a
feed's latest file was garbage. Otherwise the desk could not have known, and it is only counted.
"""

import json
from collections import Counter
from datetime import date, datetime
from typing import NamedTuple

from tests.simulation.facts import (
    CLOSE,
    DEADLINE,
    SESSION_END,
    minutes,
    next_trading_day,
    on,
    side_of,
)
from tests.simulation.quoted import Quoted
from tests.simulation.truth import Standing

CALLS = "margin calls"
WRONG_WITH_GROUNDS = "wrong orders released, with grounds for doubt"
WRONG_UNKNOWABLY = "wrong orders released, with no grounds for doubt"
NEEDLESS_HOLDS = "needless holds"
NEEDLESS_DOUBTS = "needless holds of a client who had an hour's notice"
RIGHT_HOLDS = "wrong orders held"
DEMANDED_HOLDS = "holds that leave a decision to a person"
_FOR_A_PERSON = {"cover-would-cure", "sells-hedge", "expired-position", "unconfirmed-withdrawal"}
RATES = (WRONG_WITH_GROUNDS, WRONG_UNKNOWABLY, RIGHT_HOLDS, NEEDLESS_HOLDS, NEEDLESS_DOUBTS)


class Broken(AssertionError):
    def __init__(self, promise, detail):
        super().__init__(f"{promise}: {detail}")
        self.promise = promise


def expect(holds, promise, detail):
    if not holds:
        raise Broken(promise, detail)


class Shown(NamedTuple):
    """What the desk shows. `owing` is the shortfall of each call that it is pursuing."""

    closed_day: date
    cutoff: datetime
    called: frozenset
    owing: dict
    doubts: list
    orders: list

    def doubts_naming(self, client):
        return [d for d in self.doubts if client in (d.client, *json.loads(d.clients or "[]"))]

    def doubts_over(self, client, symbols):
        wide = [d for d in self.doubts if not (d.client or d.clients)]
        return self.doubts_naming(client) + [d for d in wide if d.symbol in (None, *symbols)]


class Referee:
    def __init__(self, world, received, policy, filled):
        """`filled` counts what the order system has truly filled of each order."""
        self.world, self.received, self.policy, self._filled = world, received, policy, filled
        self.shown = None
        self.first_told, self.clean_days = {}, set()
        self._orders, self._instructions, self._posted = {}, set(), {}
        self.paused_until, self._follows = {}, {}
        self._withdrawn, self._never_posted = Counter(), Counter()
        self._calls, self._released, self._held, self._deadlines = set(), set(), set(), set()

    @property
    def session_day(self):
        return next_trading_day(self.shown.closed_day, self.world.closures)

    @property
    def deadline(self):
        return on(self.session_day, DEADLINE)

    @property
    def session_end(self):
        return on(self.session_day, SESSION_END)

    @property
    def quoted(self):
        files = self.received.prices_files
        return Quoted(self.world, files, self.shown.closed_day, self.session_day)

    def is_paused(self, client):
        now = self.world.now
        return now < self.paused_until.get((self.shown.closed_day, client), now)

    def standing(self, client, movements=None, day=None):
        day = day or self.shown.closed_day
        cutoff = self.shown.cutoff if day == self.shown.closed_day else on(day, CLOSE)
        movements = self.world.movements if movements is None else movements
        return Standing(self.world, movements, client, day, cutoff)

    def is_certain(self, client):
        """Whether all has arrived for a client, and the desk admits to no doubt about them."""
        return (
            self.world.now < self.session_end
            and self.received.is_complete(client, self.shown.closed_day)
            and not self.shown.doubts_naming(client)
        )

    def had_notice(self, client):
        told = self.first_told.get((self.shown.closed_day, client))
        return bool(told) and told <= self.deadline - minutes(60)

    def see(self, shown):
        before, self.shown = self.shown, shown
        day = shown.closed_day
        if before and day != before.closed_day:
            expect(self.received.may_close(day), "a day closes only on its closing files", day)
        calls = {(day, client) for client in shown.called}
        self.world.counts[CALLS] += len(calls - self._calls)
        self._calls |= calls
        # A call that ends and comes back needs a new notice.
        for client in shown.called - shown.owing.keys():
            self.first_told.pop((day, client), None)

    # Books and calls

    def check_books(self, accounts):
        for client in filter(self.is_certain, accounts):
            true = self.standing(client)
            ours, theirs = accounts[client], (true.figures, true.positions)
            expect(
                ours == theirs, "the book equals the truth", f"{client} has {ours}, not {theirs}"
            )
            is_called = client in self.shown.owing
            expect(
                true.is_call_allowed if is_called else not true.is_call_due,
                "the right clients are called",
                f"{client} is short by {true.shortfall}, and the calls are {self.shown.owing}",
            )

    def check_end(self, accounts):
        """Everything has arrived, so no doubt excuses a wrong figure."""
        last, truth = max(self.world.closes), self.world.books
        expect(self.shown.closed_day == last, "days close", f"{last} is open in the end")
        for client in list(truth.accounts):
            ours, theirs = (
                accounts.get(client),
                (truth.figures(client), truth.accounts[client].positions),
            )
            if ours != theirs and self.received.is_ambiguous(client):
                self.world.counts["balances that cannot tell whether cash is booked"] += 1
                (our_figures, our_positions), (figures, positions) = ours, theirs
                ours, theirs = (our_figures.required, our_positions), (figures.required, positions)
            expect(
                ours == theirs,
                "the book equals the truth",
                f"{client} ends with {ours}, not {theirs}",
            )

    def check_day(self):
        """Called once the desk has done all that is due."""
        now, today = self.world.now, self.world.now.date()
        expect(
            not self.received.must_close(self.session_day),
            "days close",
            f"{self.session_day} is open",
        )
        is_session = today == next_trading_day(max(self.world.closes), self.world.closures)
        is_last_hour = on(today, DEADLINE) <= now < on(today, SESSION_END)
        if is_session and is_last_hour and today not in self._deadlines:
            self._deadlines.add(today)
            for client in self.world.clients:
                self._check_shortfall(client.code, max(self.world.closes))
        if today in self.clean_days and now == on(today, CLOSE):
            left = [str(doubt.kind) for doubt in self.shown.doubts if doubt.holds_orders]
            is_done = self.shown.closed_day == today and not left
            expect(
                is_done, "a clean day needs no person", f"closed {self.shown.closed_day}, {left}"
            )
            self.world.counts["clean days"] += 1

    def _check_shortfall(self, client, day):
        true, shown = self.standing(client, day=day), self.shown
        if not true.is_call_due:
            return
        if shown.closed_day == day and client in shown.owing:
            outcome = "called"
        elif shown.doubts_over(client, true.positions):
            outcome = "before the desk with a reason"
        else:
            told = self.standing(client, self.received.hinted, day)
            expect(
                shown.closed_day == day and (self.received.is_misled(day) or not told.is_call_due),
                "a shortfall is called or before the desk",
                f"{client} is short by {true.shortfall} since {day}",
            )
            outcome = "of which nothing received gave a sign"
        self.world.counts[f"real shortfalls at the deadline, {outcome}"] += 1

    # Orders

    def saw_instruction(self, row):
        """One row of a file in `orders/`."""
        expect(row["id"] not in self._instructions, "no order comes twice", f"filed again: {row}")
        self._instructions.add(row["id"])
        if row["action"] == "place":
            self._check_time(row)
            self._check_terms(row)
            self._follows[row["id"]] = [
                order["id"]
                for order in self._orders.values()
                if order["client"] == row["client"] and self._withdrawn[order["id"]]
            ]
            self._orders[int(row["number"])] = row
            self.world.counts["orders"] += 1
        else:
            self._withdrawn[row["order"]] += int(row["quantity"])
            self.world.counts["withdrawals of orders"] += 1

    def saw_post(self, body):
        """One instruction as it reaches the order system."""
        first = self._posted.get(body["id"])
        expect(first in (None, body), "no order comes twice", f"{body} repeats {first}")
        self._posted[body["id"]] = body
        if body["action"] == "place" and not first:
            self._check_time(body)
            self._check_terms(body)
            expect(body["order"] in self._released, "only a released order is posted", body)
            expect(body["client"] in self.shown.owing, "no order is for a cured account", body)

    def _check_time(self, order):
        now = self.world.now
        expect(now >= self.deadline, "no order comes early", f"before {self.deadline}: {order}")
        expect(now < self.session_end, "no order comes after its session", order)

    def _check_terms(self, order):
        quoted, symbol, limit = self.quoted, order["symbol"], int(order["price_limit"])
        expect(not quoted.is_known_halted(symbol), "no order goes to a halted contract", order)
        expect(not self.is_paused(order["client"]), "a paused client has no order", order)
        expect(
            quoted.allows_limit(symbol, side_of(order), limit, self.policy.price_tolerance),
            "a limit is within the band and the tolerance",
            order,
        )

    def withdrawn_before(self, uid):
        """Return the client's orders that had a withdrawal when this one was issued."""
        return self._follows[uid]

    def standing_of(self, uid):
        order = next(order for order in self._orders.values() if order["id"] == uid)
        return self._standing_in_files(order) - self._never_posted[uid]

    def _standing_in_files(self, order):
        return int(order["quantity"]) - self._withdrawn[order["id"]]

    def _unfilled(self, client):
        """Return, by symbol, what the files leave standing and has not truly been filled."""
        found = Counter()
        for order in self._orders.values():
            uid = order["id"]
            left = self._standing_in_files(order) - self._never_posted[uid] - self._filled[uid]
            is_valid = self.world.now < datetime.fromisoformat(order["valid_until"])
            if order["client"] == client and left > 0 and is_valid:
                found[order["symbol"]] += left
        return found

    def _as_shown(self, client):
        found = Counter()
        for order in (order for order in self.shown.orders if order["client"] == client):
            found[order["symbol"]] += order["quantity"]
        return found

    def _surely_unfilled(self, client):
        """Return what is unfilled, less the day's trades that may have been taken for its fills."""
        unfilled, today = self._unfilled(client), self.world.now.date()
        standing = {o["id"] for o in self._orders.values() if not self._withdrawn[o["id"]]}
        others = Counter()
        for m in self.world.movements:
            if m.client == client and m.at.date() == today and m.order not in standing:
                others[m.symbol] += abs(m.amount)
        return (unfilled - others) | (unfilled & self._as_shown(client))

    def judge_new_orders(self):
        """Judges each order as it is first seen held, and as it is first seen released.

        Until its release an order is for what the desk shows, since only that would be posted.
        """
        left = {order["number"]: order["quantity"] for order in self.shown.orders}
        for number, row in self._orders.items():
            if row["id"] not in self._released:
                self._never_posted[row["id"]] = self._standing_in_files(row) - left.get(number, 0)
        for order in self.shown.orders:
            uid = self._orders[order["number"]]["id"]
            seen = self._released if order["released"] else self._held
            if uid not in seen:
                seen.add(uid)
                (self._judge_release if order["released"] else self._judge_hold)(order)

    def _judge_release(self, order):
        client, symbol, counts = order["client"], order["symbol"], self.world.counts
        counts["orders released"] += 1
        expect(self.had_notice(client), "an order without an hour's notice waits", order)
        price_of = self.quoted.latest
        if not (fault := self.standing(client).fault_in(symbol, self._unfilled(client), price_of)):
            return
        grounds = self.received.warning(client, self.policy.fresh_within)
        if not grounds and not self.received.is_misled(self.shown.closed_day):
            told = self.standing(client, self.received.hinted)
            if told.fault_in(symbol, self._as_shown(client), price_of):
                grounds = "what was received shows it"
        expect(not grounds, "no wrong order is released", f"{fault}, and {grounds}: {order}")
        self.world.say(f"order {order['number']} is wrong, unknowably: {fault}")
        counts[WRONG_UNKNOWABLY] += 1

    def _judge_hold(self, order):
        client, counts = order["client"], self.world.counts
        self.world.say(f"order {order['number']} is held: {order['holds']}")
        expect(order["holds"], "a held order gives its reason", order)
        if set(order["holds"]) <= _FOR_A_PERSON:
            counts.update([DEMANDED_HOLDS, *(f"holds for {reason}" for reason in order["holds"])])
            return
        had_notice = self.had_notice(client)
        # An earlier day has left cash of which no balance can tell whether it is booked.
        is_unclear = set(order["holds"]) - _FOR_A_PERSON == {"unclear-snapshot"}
        is_left_over = is_unclear and self.received.is_ambiguous(client)
        is_clean = self.world.now.date() in self.clean_days and not is_left_over
        expect(not (is_clean and had_notice), "a clean day needs no person", order)
        unfilled = self._unfilled(client)
        if self.standing(client).fault_in(order["symbol"], unfilled, self.quoted.latest):
            counts[RIGHT_HOLDS] += 1
        else:
            counts.update({NEEDLESS_HOLDS: 1, NEEDLESS_DOUBTS: int(had_notice)})
            counts.update(f"needless holds for {reason}" for reason in order["holds"])

    def check_orders(self):
        """Where all is known, the orders that stand are needed, and are enough."""
        is_last_hour = self.deadline <= self.world.now < self.session_end
        for client in (client.code for client in self.world.clients):
            unfilled = self._unfilled(client)
            if not (unfilled or is_last_hour) or not self.is_certain(client):
                continue
            true = self.standing(client)
            detail = f"{client} owes {true.shortfall}, holds {true.positions}, with {unfilled}"
            if unfilled:
                expect(true.is_call_allowed, "no order is for a cured account", detail)
                expect(is_last_hour, "no order comes early", detail)
                expect(not self.is_paused(client), "a paused client has no order", detail)
            quoted, surely = self.quoted, self._surely_unfilled(client)
            for symbol, count in unfilled.items():
                is_held = count <= abs(true.positions.get(symbol, 0))
                expect(is_held, "no order stands for more than is held", detail)
            for symbol in surely:
                fault = true.fault_in(symbol, surely, quoted.latest)
                expect(not fault, "no order comes twice", detail)
            if true.is_call_due and not self.is_paused(client):
                self._check_enough(true, unfilled | self._as_shown(client), quoted, detail)

    def _check_enough(self, true, ordered, quoted, detail):
        if true.shortfall_after(ordered, quoted.best):
            everything = {
                symbol: abs(held)
                for symbol, held in true.positions.items()
                if quoted.has_market(symbol, -1 if held > 0 else 1)
            }
            expect(true.shortfall_after(everything, quoted.latest), "orders cover the call", detail)

    def check_order_system(self, working):
        """With nothing left to post, it works on no more than the files leave standing."""
        used = Counter()
        for order, count in working:
            client, symbol = key = order["client"], order["symbol"]
            used[key] += count
            expect(
                used[key] <= self._unfilled(client)[symbol],
                "a withdrawal reaches the order system",
                order,
            )
