"""The promises that the desk must keep, checked on what leaves it and against the model alone."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from tests.simulation.comparing import accounts_in
from tests.simulation.facts import DEADLINE, jalali, minutes

_ASCII_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹", "0123456789")
_NAMED_DEADLINE = re.compile(rf"(\d{{4}}/\d\d/\d\d)\D{{1,12}}{DEADLINE}")


class Broken(AssertionError):
    def __init__(self, promise, detail):
        super().__init__(f"{promise}: {detail}")
        self.promise = promise


def expect(holds, promise, detail):
    if not holds:
        raise Broken(promise, detail)


@dataclass
class Duty:
    """A client who is to be told of a call and its deadline."""

    since: datetime
    was_texted: bool = False
    reached_by: str | None = None


class Referee:
    def __init__(self, world, known):
        self.world, self.known = world, known
        self._orders, self._instructions, self._posted = {}, {}, {}
        self._withdrawn = Counter()
        self._duties, self._first_told, self._texts = {}, {}, set()
        self._calls, self._once_covered = set(), set()

    def _due(self):
        """The calls that the desk must pursue, and their shortfalls.

        A call that was covered comes back for certain only below the minimum: whether a lesser
        shortfall revives it is the desk's choice.
        """
        known, now = self.known, self.world.now
        owing, books = known.owing(now), known.books(min(now, known.session_end))
        calls = {(known.closed_day, client) for client in known.called()}
        self.world.counts["margin calls"] += len(calls - self._calls)
        self._calls |= calls
        self._once_covered |= {call for call in calls if call[1] not in owing}
        return {
            client: shortfall
            for client, shortfall in owing.items()
            if (known.closed_day, client) not in self._once_covered
            or books.figures(client).status == "margin_call"
        }

    # The books

    def check_books(self, closed_day, accounts, called):
        known = self.known
        expect(closed_day == known.closed_day, "days close", f"{closed_day} for {known.closed_day}")
        model = accounts_in(known.books(self.world.now), known.opening.balances)
        for client, theirs in model.items():
            ours = accounts[client]
            expect(ours == theirs, "balances agree", f"{client} has {ours}, not {theirs}")
        expected = sorted(known.called())
        expect(sorted(called) == expected, "the right clients are called", f"{called}, {expected}")

    # Notices

    def saw_message(self, client, text, channel, *, arrives=True):
        """A message that names a deadline is a call, and must be true as it leaves."""
        known, now = self.known, self.world.now
        text = text.translate(_ASCII_DIGITS)
        if not (named := _NAMED_DEADLINE.search(text)):
            return
        shortfall = known.owing(now).get(client.code)
        is_current = named[1] == jalali(known.session_day) and now < known.deadline
        expect(
            shortfall and is_current and f"{shortfall:,}" in re.findall(r"[\d,]+", text),
            "no outdated call is sent",
            f"{client.code} owes {shortfall} by {known.deadline}, and was sent: {text}",
        )
        if channel == "SMS":
            expect(text not in self._texts, "no SMS is sent twice", text)
            self._texts.add(text)
            self._duty(client.code).was_texted = True
        if arrives:
            self.reached(client.code, channel)

    def reached(self, client, how):
        self._first_told.setdefault((self.known.closed_day, client), self.world.now)
        duty = self._duty(client)
        if duty.reached_by in (None, "the phone list"):
            duty.reached_by = how

    def _duty(self, client):
        key = self.known.closed_day, self.known.deadline, client
        return self._duties.setdefault(key, Duty(self.world.now))

    def check_reach(self, to_phone, telegram, gateway):
        """Called once the couriers have nothing left to do."""
        now, deadline, due = self.world.now, self.known.deadline, self._due()
        for client in (c for c in self.world.clients if c.code in due):
            duty = self._duty(client.code)
            if now >= deadline:
                continue
            if duty.reached_by in (None, "the phone list"):
                duty.reached_by = "the phone list" if client.code in to_phone else None
                detail = f"{client.code}, called at {duty.since}"
                can_chat = client.chat and not client.has_blocked
                if can_chat and telegram.has_worked_since(now - minutes(2)):
                    raise Broken("a working Telegram delivers every call", detail)
                is_time_to_text = now >= duty.since + minutes(15) or not can_chat
                if client.phone and is_time_to_text and gateway.has_worked_since(duty.since):
                    expect(duty.was_texted, "an undelivered call goes out by SMS", detail)
                if now >= min(duty.since + minutes(30), deadline - minutes(10)):
                    expect(duty.reached_by, "a call reaches its client or the phone list", detail)

    def count_duties(self):
        for (_, deadline, _), duty in self._duties.items():
            if duty.reached_by:
                outcome = f"reached by {duty.reached_by}"
            elif duty.since >= deadline:
                outcome = "unreached, as the desk learnt of them after the deadline"
            else:
                outcome = "unreached, as they ended or the service stopped within 30 minutes"
            self.world.counts[f"calls {outcome}"] += 1

    # Orders

    def saw_instruction(self, row):
        """One row of a file in `orders/`."""
        expect(row["id"] not in self._instructions, "no order comes twice", f"filed again: {row}")
        self._instructions[row["id"]] = row
        if row["action"] == "place":
            self._check_placing(row)
            self._orders[row["id"]] = row
            self.world.counts["orders"] += 1
        else:
            self._withdrawn[row["order"]] += int(row["quantity"])
            self.world.counts["withdrawals of orders"] += 1

    def saw_post(self, body, *, is_automatic):
        """One instruction as it reaches the order system."""
        first = self._posted.get(body["id"])
        expect(first in (None, body), "no order comes twice", f"{body} repeats {first}")
        self._posted[body["id"]] = body
        if body["action"] == "place" and not first:
            self._check_placing(body)
            if is_automatic:
                told = self._first_told.get((self.known.closed_day, body["client"]))
                in_time = told and told <= self.known.deadline - minutes(60)
                expect(in_time, "an order without an hour's notice waits", f"told {told}: {body}")

    def _check_placing(self, order):
        known, now = self.known, self.world.now
        expect(now >= known.deadline, "no order comes early", f"before {known.deadline}: {order}")
        expect(now < known.session_end, "no order comes after its session", order)
        expect(order["client"] in known.owing(now), "no order is for a cured account", order)

    def _unfilled(self):
        """By client and symbol, what stands ordered and is not known to have been filled."""
        now, found = self.world.now, {client.code: Counter() for client in self.world.clients}
        for uid, order in self._orders.items():
            left = int(order["quantity"]) - self._withdrawn[uid] - self.known.filled(uid, now)
            if left > 0 and now < datetime.fromisoformat(order["valid_until"]):
                found[order["client"]][order["symbol"]] += left
        return found

    def check_orders(self):
        """Called once the desk has done all that is due."""
        known, now, due = self.known, self.world.now, self._due()
        owing, is_last_hour = known.owing(now), known.deadline <= now < known.session_end
        for client, unfilled in self._unfilled().items():
            held = known.books(now).accounts[client].positions
            detail = (
                f"{client} owes {owing.get(client)}, holds {held}, has {dict(unfilled)} ordered"
            )
            if unfilled:
                expect(client in owing, "no order is for a cured account", detail)
                expect(is_last_hour, "no order comes early", detail)
            for symbol, count in unfilled.items():
                fewer = {**unfilled, symbol: count - 1}
                is_needed = count <= abs(held.get(symbol, 0)) and known.shortfall(
                    client, now, fewer
                )
                expect(is_needed, "no order comes twice", detail)
            if is_last_hour and client in due and known.shortfall(client, now, unfilled):
                everything = {symbol: abs(quantity) for symbol, quantity in held.items()}
                expect(known.shortfall(client, now, everything), "orders cover the call", detail)

    def check_order_system(self, working):
        """With nothing left to post, it works on no more than the files leave standing."""
        unfilled = self._unfilled()
        for order, count in working:
            unfilled[order["client"]][order["symbol"]] -= count
            is_wanted = unfilled[order["client"]][order["symbol"]] >= 0
            expect(is_wanted, "a withdrawal reaches the order system", order)
