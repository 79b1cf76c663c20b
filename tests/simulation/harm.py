"""The promises that an order does no harm, checked as it is posted and as it fills."""

from tests.simulation.facts import side_of
from tests.simulation.referee import expect

REVERSES = "no order reverses or enlarges a position"
DOUBLES = "a replacement doubles nothing"


class HarmReferee:
    def __init__(self, referee, order_system):
        self.referee, self.order_system = referee, order_system
        self.world, self.received = referee.world, referee.received
        self._posted = {}

    def saw_post(self, body):
        if body["action"] == "place" and body["id"] not in self._posted:
            self._check_replacement(body)
            self._posted[body["id"]] = body

    def _check_replacement(self, new):
        """Withdrawn contracts may have traded, until a file that came after they stopped.

        Such a file can still lack a fill, if it or the row was late. Nobody could tell that.
        """
        shown = self.received.shown_trades(new["client"])
        for uid in self.referee.withdrawn_before(new["id"]):
            if uid not in self._posted or self._posted[uid]["valid_until"] != new["valid_until"]:
                continue
            fills = [m for m in self.world.movements if m.order == uid]
            counted = max(
                self.referee.standing_of(uid), sum(abs(m.amount) for m in shown & {*fills})
            )
            if self.order_system.most_of(uid) > counted:
                stopped_at = self.order_system.capped_at.get(uid)
                is_answered = stopped_at and self.received.has_trades_after(stopped_at)
                expect(is_answered, DOUBLES, f"{new} follows {self._posted[uid]}, with {fills}")
                self.world.counts["replacements after a file that lacked a fill"] += 1

    def saw_fill(self, order, fill):
        """Called once the truth holds the fill."""
        world, client, side = self.world, fill.client, side_of(order)
        quoted = fill.price // world.split_on(world.now.date())
        expect(side * (order["price_limit"] - quoted) >= 0, "no order fills beyond its limit", fill)
        beyond = side * world.books.accounts[client].positions.get(fill.symbol, 0)
        if beyond <= 0:
            return
        shown = self.received.shown_trades(client)
        # What a replaced order filled unseen was judged when its replacement was posted.
        others = None, *self.referee.withdrawn_before(order["id"])
        unseen = sum(
            side * m.amount
            for m in world.movements
            if (m.client, m.symbol) == (client, fill.symbol)
            and m not in shown
            and m.order in others
        )
        if beyond <= unseen:
            excuse = "no sound file had shown an earlier trade"
        else:
            excuse = "the order system could not be reached"
            is_cut_off = client in self.order_system.unanswered
            expect(is_cut_off, REVERSES, f"{fill} goes {beyond} too far, on {order}")
        world.counts[f"fills that reversed a position, as {excuse}"] += 1
