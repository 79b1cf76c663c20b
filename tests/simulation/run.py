"""One seed: the real desk, database and couriers in a world that keeps going wrong."""

import csv
from datetime import timedelta
from functools import partial

from sqlalchemy import event

from marginbot.bot.buttons import Acknowledge
from marginbot.bot.dispatcher import PRESENTER
from marginbot.channels.delivery.orders import OrderCourier
from marginbot.channels.delivery.sender import Sender
from marginbot.channels.delivery.sms import SmsCourier
from marginbot.desk.calls import phoning, release
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact import links
from marginbot.desk.daily import calendar
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import Desk
from marginbot.scheduler.tick import tick
from marginbot.views.verification import verify
from tests.broker import on_telegram
from tests.simulation.channels import Gateway, OrderSystem, Telegram
from tests.simulation.comparing import accounts_now
from tests.simulation.facts import OPENING_DAY, minutes, on
from tests.simulation.knowledge import Knowledge
from tests.simulation.referee import Referee, expect
from tests.simulation.world import LAST_DAY, World

_MOST_ROUNDS = 200


class Crash(BaseException):
    """The process dies here. It is no `Exception`, so nothing can tidy up after it."""


def _books(book):
    called = [call.client for call in current_calls(book) if call.called_for]
    return book.last_close.day, accounts_now(book), called


class Simulation:
    """`database` is empty and migrated. `tell` hears a line for each thing that happens."""

    def __init__(self, seed, database, home, tell=None):
        self.world = world = World(seed, tell)
        self.known = Knowledge(world.opening)
        self.referee = Referee(world, self.known)
        self.counts = world.counts
        self.database, self.say = database, world.say
        self.policy = Policy(
            home,
            language=world.random.choice(("fa", "en")),
            posts_orders=True,
            releases_automatically=world.chance(0.6),
        )
        self.clock = Clock(world.now, runs=False)
        self.telegram = Telegram(world)
        self.gateway = Gateway(world)
        self.order_system = OrderSystem(world)
        self._down_until = world.now
        self._commits_to_live = self._set_back = None
        self._order_files, self._released, self._alarms = set(), set(), set()
        self._errands, self._is_tick_due = [], True

    async def run(self):
        engine = self.database.engine.sync_engine
        event.listen(engine, "commit", self._on_commit)
        try:
            await self._open()
            while self.world.advance():
                has_work = self._is_tick_due or self._errands or self.world.inbox
                if has_work and self.world.now >= self._down_until:
                    await self._wake()
            self._commits_to_live = None
            await self.desk.read(verify)
        finally:
            event.remove(engine, "commit", self._on_commit)
        truth = self.world.books
        for client, (figures, _) in (await self.desk.read(accounts_now)).items():
            expect(figures == truth.figures(client), "balances agree", f"{client}, in the end")
        self.referee.count_duties()
        return self.counts

    # The service

    async def _open(self):
        self._start()
        await self._take(self.world.opening_files())
        for client in self.world.clients:
            if client.chat:
                code = (await self.desk.write(links.invite, client.code)).code
                await self.desk.write(
                    links.link_by_code, on_telegram(client.chat), code, client.code
                )
        for offset in range(1, (LAST_DAY - OPENING_DAY).days + 1):
            self._plan_trouble(OPENING_DAY + timedelta(days=offset))
        await self._wake()

    def _start(self):
        """Nothing is remembered but the database and the data folder."""
        self._is_tick_due = True
        self.desk = desk = Desk(self.database, self.policy, self.clock)
        self.couriers = (
            Sender(desk, self.telegram, PRESENTER),
            SmsCourier(desk, self.gateway),
            OrderCourier(desk, self.order_system),
        )

    async def _survive(self, work):
        """Does `work`, restarting at once if it crashes."""
        while True:
            try:
                return await work()
            except* Crash:
                self.say("crashes")
                await self.database.close()
                self._start()

    async def _wake(self):
        """The service's jobs, each until it has nothing more to do, and then the checks."""
        world, known = self.world, self.known
        self.clock.set(world.now)
        has_news, closed_day = bool(world.inbox), known.closed_day
        while world.inbox:
            await self._survive(partial(self._take, world.inbox.pop(0)))
            self._read_orders()
        known.close_days(world.now)
        has_news |= known.closed_day != closed_day
        # A tick with nothing due is the commonest and the dearest, so most are left out.
        if self._is_tick_due or known.closed_day != closed_day or world.chance(0.1):
            await self._survive(lambda: tick(self.desk))
            self._is_tick_due = False
            self._read_orders()
        if has_news:
            self.referee.check_books(*await self.desk.read(_books))
        self.referee.check_orders()

        while self._errands:
            await self._survive(self._errands.pop(0))
        await self._deliver_and_look()
        if self.order_system.has_worked_since(world.now - minutes(1)):
            self.referee.check_order_system(self.order_system.working(world.now))
        await self._follow_calls()
        if self._set_back and has_news and known.closed_day == closed_day:
            await self._live_through_jump_back()

    async def _take(self, delivery):
        if delivery.is_closure:
            self.say(f"closure of {delivery.day}")
            await self.desk.write(calendar.close_day, delivery.day)
        else:
            self.say(f"import for {delivery.day}\n{''.join(delivery.files.values())}".rstrip())
            uploads = [
                Upload(f"{kind}.csv", text.encode(), delivery.day)
                for kind, text in delivery.files.items()
            ]
            files = read_all(self.policy.home, uploads)
            await self.desk.write(import_files, files)
        self.known.learn(delivery)

    async def _deliver_and_look(self):
        await self._survive(self._deliver)
        for channel, look_at in (
            (self.telegram, self._on_chat),
            (self.gateway, self._on_sms),
            (self.order_system, self._on_post),
        ):
            while channel.taken:
                look_at(*channel.taken.pop(0))

    async def _deliver(self):
        for courier in self.couriers:
            for _ in range(_MOST_ROUNDS):
                if not await courier.round():
                    break
            else:
                expect(False, "couriers come to rest", courier)

    def _read_orders(self):
        for path in sorted(set((self.policy.home / "orders").glob("*.csv")) - self._order_files):
            self._order_files.add(path)
            for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
                self.say(
                    "filed: {action} {number} {client} {side} {quantity} {symbol}".format(**row)
                )
                self.referee.saw_instruction(row)
                if row["action"] == "place":
                    self.world.after(0, 10, partial(self._errands.append, self._release))

    async def _follow_calls(self):
        """Checks who has been reached, and wakes the service at the times that matter to a call."""
        world, known = self.world, self.known
        times = [on(known.session_day, "13:30")]
        if known.owing(world.now):
            listed = {row.client for row in await self.desk.read(phoning.to_phone)}
            self.referee.check_reach(listed, self.telegram, self.gateway)
            for client in sorted(listed):
                if world.chance(0.05):
                    world.after(1, 20, partial(self._errands.append, partial(self._phone, client)))
            clocks = "08:45", "11:00", "11:29:59", "11:30", "12:30"
            times += [on(known.session_day, clock) for clock in clocks]
            times += [known.cutoff + minutes(16), known.cutoff + minutes(31)]
        for instant in times:
            if instant > world.now and instant not in self._alarms:
                self._alarms.add(instant)
                world.at(instant, self._ring)

    def _ring(self):
        self._is_tick_due = True

    # People

    async def _release(self):
        if waiting := {o.uid for o in await self.desk.read(release.unfilled) if not o.released_at}:
            self.say("the desk releases the orders")
            self._released |= waiting
            await self.desk.write(release.release)
            self._read_orders()

    async def _phone(self, client):
        self.say(f"the desk phones {client}")
        await self.desk.write(phoning.phoned, client)
        if client in self.known.owing(self.world.now):
            self.referee.reached(client, "phone")

    async def _acknowledge(self, client, number):
        self.say(f"{client} acknowledges notice {number}")
        await self.desk.write(phoning.acknowledge, number, [client])
        self.counts["acknowledgements"] += 1

    # The channels' far ends

    def _on_chat(self, client, text, buttons):
        self.say(f"Telegram to {client.code}: {text.splitlines()[0]}")
        self.referee.saw_message(client, text, "Telegram")
        for _, data in (button for row in buttons for button in row):
            if client.acknowledges and data.startswith(Acknowledge.__prefix__):
                press = partial(self._acknowledge, client.code, Acknowledge.unpack(data).notice)
                self.world.after(1, 40, partial(self._errands.append, press))

    def _on_sms(self, client, text, arrives):
        self.say(f"SMS to {client.code}{'' if arrives else ', lost'}: {text.splitlines()[0]}")
        self.referee.saw_message(client, text, "SMS", arrives=arrives)

    def _on_post(self, body):
        self.say("posted: {action} {client} {side} {quantity} {symbol}".format(**body))
        self.referee.saw_post(body, is_automatic=body["order"] not in self._released)
        if body["action"] == "place":
            self.world.after(0.5, 20, partial(self.order_system.fill, body["order"]))

    # Trouble

    def _plan_trouble(self, day):
        world = self.world
        troubles = [
            (0.1, self._stop),
            (0.08, self._jump_forward),
            (0.15, self._jump_back),
            (0.25, self._crash_at_a_commit),
            *(
                (0.15, partial(self._disturb, c))
                for c in (self.telegram, self.gateway, self.order_system)
            ),
            *(
                (0.1, partial(self._crash_in, c))
                for c in (self.telegram, self.gateway, self.order_system)
            ),
        ]
        for probability, trouble in troubles:
            if world.chance(probability):
                near = on(day, world.random.choice(("08:40", "11:20", "11:40", "13:20")))
                world.at(near + minutes(world.random.uniform(-15, 15)), trouble)

    def _lose_time(self):
        lost = minutes(self.world.random.choice((3, 20, 90, 600, 3000)))
        self._down_until = max(self._down_until, self.world.now + lost)
        self._ring()
        self.world.at(self._down_until, self._ring)
        return lost

    def _stop(self):
        self.say(f"the service is down for {self._lose_time()}")
        self.counts["restarts after downtime"] += 1
        self._start()

    def _jump_forward(self):
        self.say(f"the clock jumps {self._lose_time()} forward")
        self.counts["clock jumps forward"] += 1

    def _jump_back(self):
        """Just after the next trades or cash are counted, since that is what it could undo."""
        self._set_back = minutes(self.world.random.choice((1, 5, 15)))

    async def _live_through_jump_back(self):
        """A small deposit is reported before the clock is put right."""
        world, lag, self._set_back = self.world, self._set_back, None
        self.say(f"the clock jumps {lag} back")
        self.counts["clock jumps back"] += 1
        self.clock.set(world.now - lag)
        deposit = world.reported_deposit(world.now - lag)
        await self._survive(partial(self._take, deposit))
        await self._survive(lambda: tick(self.desk))
        self._read_orders()
        await self._deliver_and_look()
        self.clock.set(world.now)
        self._ring()
        await self._wake()

    def _crash_at_a_commit(self):
        self._commits_to_live = self.world.random.randint(0, 3)

    def _on_commit(self, _connection):
        if self._commits_to_live == 0:
            self._commits_to_live = None
            self.counts["crashes"] += 1
            raise Crash
        if self._commits_to_live:
            self._commits_to_live -= 1

    def _crash_in(self, channel):
        def die_before_recording():
            self.counts[f"crashes between sending and recording, {channel.name}"] += 1
            channel.after_next_message, self._commits_to_live = None, 0

        channel.after_next_message = die_before_recording

    def _disturb(self, channel):
        def mend():
            self.say(f"{channel.name} works again")
            channel.failure_rate = 0
            self.world.after(6, 6, self._ring)

        channel.failure_rate = self.world.random.choice((0.5, 1))
        self.say(f"{channel.name} fails at a rate of {channel.failure_rate}")
        self.world.after(5, self.world.random.choice((30, 200, 1600)), mend)
