"""One seed: the real desk, database and couriers in a world that keeps going wrong."""

import csv
from contextlib import suppress
from dataclasses import asdict
from functools import partial

from sqlalchemy import event

from marginbot.bot.buttons import Acknowledge
from marginbot.bot.dispatcher import PRESENTER
from marginbot.channels.delivery.orders import OrderCourier
from marginbot.channels.delivery.sender import Sender
from marginbot.channels.delivery.sms import SmsCourier
from marginbot.core.calls import ACTIVE, CallState
from marginbot.core.messages import Conflict
from marginbot.desk.calls import phoning, steering
from marginbot.desk.calls.status import current_calls
from marginbot.desk.contact import links
from marginbot.desk.daily import calendar
from marginbot.desk.doubts.register import open_doubts
from marginbot.desk.intake import deposits
from marginbot.desk.policy import Clock, Policy
from marginbot.desk.runner import FOLDERS, Desk
from marginbot.scheduler.inbox import Inbox
from marginbot.scheduler.tick import tick
from marginbot.views.json_models.orders import orders
from marginbot.views.verification import verify
from tests.broker import on_telegram
from tests.simulation import tables
from tests.simulation.back_office import BackOffice
from tests.simulation.channels import Gateway, OrderSystem, Telegram
from tests.simulation.comparing import accounts_now
from tests.simulation.facts import CLOSE, SNAPSHOT_KINDS, Flaw, minutes, next_trading_day, on
from tests.simulation.harm import HarmReferee
from tests.simulation.notices import NoticeReferee
from tests.simulation.officer import Officer
from tests.simulation.received import Received
from tests.simulation.referee import Referee, Shown, expect
from tests.simulation.world import World

_MOST_ROUNDS = 200
_accounts = partial(accounts_now, with_pending=True)


class Crash(BaseException):
    """The process dies here. It is no `Exception`, so nothing can tidy up after it."""


def _shown(book):
    calls = [call for call in current_calls(book) if call.called_for]
    is_liquidating = any(call.state is CallState.LIQUIDATING for call in calls)
    return Shown(
        closed_day=book.last_close.day,
        cutoff=book.last_close.cutoff,
        called=frozenset(call.client for call in calls),
        owing={call.client: call.shortfall for call in calls if call.state in ACTIVE},
        doubts=open_doubts(book),
        orders=[asdict(order) for order in orders(book)] if is_liquidating else [],
    )


def _outline(shown):
    doubts = [" ".join(filter(None, (d.kind, d.client, d.clients, d.file))) for d in shown.doubts]
    return f"closed {shown.closed_day}, calls {shown.owing}, doubts {doubts}"


def _clashes(export, waiting):
    """Whether an undated snapshot waits beside a different one, so that neither is the later."""
    is_undated = export.kind in SNAPSHOT_KINDS and not export.has_as_of and export.is_readable
    return is_undated and any(
        (other.kind, other.day) == (export.kind, export.day) and other.content != export.content
        for other in waiting
    )


class Simulation:
    """`database` is empty and migrated. `tell` hears a line for each thing that happens."""

    def __init__(self, seed, source, database, home, tell=None):
        self.world = world = World(seed, tell)
        self.counts = world.counts
        self.database, self.say = database, world.say
        self.policy = policy = Policy(
            home,
            language=world.random.choice(("fa", "en")),
            posts_orders=True,
            releases_automatically=True,
            book_source=source,
            fresh_within=minutes(90) if world.chance(0.3) else None,
        )
        self.clock = Clock(world.now, runs=False)
        self.telegram = Telegram(world)
        self.gateway = Gateway(world)
        self.order_system = OrderSystem(world)
        self.back_office = BackOffice(world, sends_movements=not policy.runs_from_snapshots)
        self.received = Received(world, policy.runs_from_snapshots)
        self.officer = Officer(self.back_office, self.received)
        self.referee = Referee(world, self.received, policy, self.order_system.filled)
        self.notices = NoticeReferee(self.referee)
        self.harm = HarmReferee(self.referee, self.order_system)
        self.order_system.on_fill = self.harm.saw_fill
        world.on_day += [self._plan_rounds, self._plan_trouble]
        world.on_closure, world.on_receipt = self._hear_of_closure, self._hear_of_payment
        self._down_until = self._troubled_until = world.now
        self._commits_to_live = self._set_back = None
        self._order_files, self._alarms, self._days = set(), set(), set()
        self._entries, self._errands, self._is_tick_due = [], [], True

    async def run(self):
        engine = self.database.engine.sync_engine
        event.listen(engine, "commit", self._on_commit)
        try:
            await self._open()
            while self.world.advance():
                has_work = self._is_tick_due or self._entries or self._errands
                if (has_work or self.back_office.outbox) and self.world.now >= self._down_until:
                    await self._wake()
            self._commits_to_live = None
            await self._finish()
        finally:
            event.remove(engine, "commit", self._on_commit)
        self.notices.count_duties()
        return self.counts

    # The service

    async def _open(self):
        for folder in FOLDERS:
            (self.policy.home / folder).mkdir()
        self._start()
        for kind, table in tables.opening(self.world).items():
            (self.policy.home / "inbox" / f"{kind}.csv").write_bytes(table.encode())
        await Inbox(self.desk).look(at_once=True)
        for client in self.world.clients:
            if client.chat:
                code = (await self.desk.write(links.invite, client.code)).code
                await self.desk.write(
                    links.link_by_code, on_telegram(client.chat), code, client.code
                )
        await self._wake()

    async def _finish(self):
        world = self.world
        world.now = max(world.now, on(max(world.closes), "18:00"))
        self._entries.append(lambda: self.officer.replace(self.desk))
        self._ring()
        await self._wake()
        self.referee.check_end(await self.desk.read(_accounts))
        await self.desk.read(verify)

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
        world, referee = self.world, self.referee
        self.clock.set(world.now)
        has_news = bool(self._entries or self.back_office.outbox)
        while self._entries:
            await self._survive(self._entries.pop(0))
            await self._look()
        if self.back_office.outbox:
            await self._take_files()
        if has_news or self._is_tick_due:
            await self._survive(lambda: tick(self.desk))
            self._is_tick_due = False
            await self._look()
            referee.check_day()
        if has_news:
            referee.check_books(await self.desk.read(_accounts))
        referee.check_orders()

        while self._errands:
            await self._survive(self._errands.pop(0))
        await self._deliver_and_look()
        if self.order_system.has_worked_since(world.now - minutes(1)):
            referee.check_order_system(self.order_system.working(world.now))
        await self._follow_calls()
        if (
            self._set_back
            and has_news
            and on(world.now.date(), "09:00") < world.now
            and world.is_trading()
        ):
            await self._live_through_jump_back()

    async def _take_files(self):
        exports, self.back_office.outbox[:] = list(self.back_office.outbox), []
        inbox = self.policy.home / "inbox"
        for export in exports:
            text = export.content.decode(errors="ignore").replace("\0", "")
            self.say(f"{export.name} {export.flaw or ''}\n{text}".rstrip())
            (inbox / export.name).write_bytes(export.content)
        await self._survive(lambda: Inbox(self.desk).look(at_once=True))
        for place, export in enumerate(exports):
            if _clashes(export, exports) and any(inbox.glob(f"refused/*_{export.name}.txt")):
                exports[place] = export._replace(flaw=Flaw.CLASHING)
                self.counts[f"files {Flaw.CLASHING}"] += 1
                self.back_office.send_again(export)
                doubts = await self.desk.read(open_doubts)
                expect(doubts, "a refused file raises a doubt", export.name)
        self.received.add(exports)
        for export in filter(self.received.is_sound, exports):
            for reasons in inbox.glob(f"refused/*_{export.name}.txt"):
                expect(export.flaw, "a sound file is taken", reasons.read_text("utf-8-sig"))

    async def _look(self):
        """Shows the referee what the desk shows, and the orders that it has filed."""
        before, shown = self.referee.shown, await self.desk.read(_shown)
        if not before or _outline(before) != _outline(shown):
            self.say(f"the desk shows: {_outline(shown)}")
        self.referee.see(shown)
        for path in sorted(set((self.policy.home / "orders").glob("*.csv")) - self._order_files):
            self._order_files.add(path)
            for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
                self.say(
                    "filed: {action} {number} {client} {side} {quantity} {symbol}".format(**row)
                )
                self.referee.saw_instruction(row)
        self.referee.judge_new_orders()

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

    async def _follow_calls(self):
        """Checks who has been reached, and wakes the service at the times that matter to a call."""
        world, referee = self.world, self.referee
        day = referee.session_day
        times = [on(day, "18:00")] if world.now >= on(day, CLOSE) else []
        if referee.shown.owing:
            listed = {row.client for row in await self.desk.read(phoning.to_phone)}
            self.notices.check_reach(listed, self.telegram, self.gateway)
            for client in sorted(listed):
                if world.chance(0.3) and world.now < on(day, "10:00"):
                    world.after(1, 20, partial(self._errands.append, partial(self._phone, client)))
            times += [referee.shown.cutoff + minutes(31), on(day, "12:30")]
        for instant in times:
            is_in_story = instant.date() in self._days or instant < on(day)
            if is_in_story and instant > world.now and instant not in self._alarms:
                self._alarms.add(instant)
                world.at(instant, self._ring)

    def _ring(self):
        self._is_tick_due = True

    # People

    def _plan_rounds(self, day):
        world = self.world
        self._days.add(day)
        for clock in ("11:30", CLOSE):
            world.at(on(day, clock), self._ring)
        world.at(on(day, "08:45"), partial(self._entries.append, partial(self._begin_day, day)))
        if day not in world.clean_days and self.back_office.sends_movements and world.chance(0.6):
            adopt = partial(self._entries.append, lambda: self.officer.adopt(self.desk))
            world.at(on(day, "14:01"), adopt)

    async def _begin_day(self, day):
        """A day is clean only if it also starts with nothing left over from the days before."""
        world = self.world
        if day in world.clean_days or world.chance(0.5):
            await self.officer.replace(self.desk)
            await self.officer.dismiss(self.desk)
        is_calm = self._troubled_until < world.now and self.back_office.has_sent_all
        is_calm &= not any(c.failure_rate for c in (self.telegram, self.gateway))
        if day in world.clean_days and is_calm and self.referee.session_day == day:
            self.say("a clean day begins")
            self.referee.clean_days.add(day)

    def _hear_of_closure(self, day):
        self.say(f"closure of {day}")
        self._entries.insert(0, partial(self._enter, calendar.close_day, day))

    def _hear_of_payment(self, client, amount):
        """The desk types in a receipt. The bank books it as one row or two, then or next day."""
        world, today = self.world, self.world.now.date()
        if world.now < self._down_until or today in world.clean_days:
            return False
        booked_at, tomorrow = None, next_trading_day(today, world.closures)
        if world.chance(0.5) and (today == min(world.closes) or len(world.closes) < 2):
            booked_at = on(tomorrow, "03:45")
        first = amount // 3 if world.chance(0.25) else 0
        parts = [world.deposit(client, part, booked_at) for part in (first, amount - first) if part]
        self.counts[f"typed deposits booked {'next' if booked_at else 'that'} day"] += 1
        self.say(f"the desk types in {amount} for {client}")
        self.received.add_typed(parts)
        ticket = f"receipt {client} {world.now}"
        self._entries.append(
            partial(self._enter, deposits.enter, client, amount, may_repeat=True, ticket=ticket)
        )
        return True

    async def _enter(self, job, *terms, **options):
        """After a crash the desk enters it again, and may be told that it is done already."""
        with suppress(Conflict):
            await self.desk.write(job, *terms, **options)

    async def _pause(self, client):
        """The pause ends by itself, or the desk resumes the client."""
        world, length = self.world, self.world.random.choice((2, 5, 20))
        key, is_timed = (self.referee.shown.closed_day, client), world.chance(0.5)
        if self.referee.is_paused(client):
            return
        with suppress(Conflict):
            await self.desk.write(steering.pause, client, length if is_timed else None)
            self.say(f"the desk pauses {client} for {length} minutes")
            self.counts["pauses"] += 1
            self.referee.paused_until[key] = until = world.now + minutes(length)
            resume = partial(self._entries.append, partial(self._enter, steering.resume, client))
            world.at(until, self._ring if is_timed else resume)

    async def _phone(self, client):
        self.say(f"the desk phones {client}")
        await self.desk.write(phoning.phoned, client)
        if client in self.referee.shown.owing:
            self.notices.reached(client, "phone")

    async def _acknowledge(self, client, number):
        self.say(f"{client} acknowledges notice {number}")
        await self.desk.write(phoning.acknowledge, number, [client])
        self.counts["acknowledgements"] += 1

    # The channels' far ends

    def _on_chat(self, client, text, buttons):
        self.say(f"Telegram to {client.code}: {text.splitlines()[0]}")
        self.notices.saw_message(client, text, "Telegram")
        for _, data in (button for row in buttons for button in row):
            if client.acknowledges and data.startswith(Acknowledge.__prefix__):
                press = partial(self._acknowledge, client.code, Acknowledge.unpack(data).notice)
                self.world.after(1, 40, partial(self._errands.append, press))

    def _on_sms(self, client, text, arrives):
        self.say(f"SMS to {client.code}{'' if arrives else ', lost'}: {text.splitlines()[0]}")
        had_notice = self.referee.had_notice(client.code)
        self.notices.saw_message(client, text, "SMS", arrives=arrives)
        is_morning = self.world.now.date() == self.referee.session_day
        if is_morning and not had_notice and self.referee.had_notice(client.code):
            # The courier must have a turn in which to learn that it arrived.
            self.world.after(6, 6, self._ring)

    def _on_post(self, body):
        self.say("posted: {action} {client} {side} {quantity} {symbol}".format(**body))
        self.referee.saw_post(body)
        self.harm.saw_post(body)
        if body["action"] != "place":
            return
        world, client = self.world, body["client"]
        world.after(0.5, 20, partial(self.order_system.fill, body["order"]))
        if world.chance(0.3):
            world.after(0.2, 8, partial(world.race, client, body["symbol"], body["quantity"]))
            world.after(8, 12, self.back_office.export_in_session)
        elif world.chance(0.4):
            world.after(15, 25, self.back_office.export_in_session)
        if world.chance(0.15):
            world.after(1, 20, partial(self._entries.append, partial(self._pause, client)))

    # Trouble

    def _plan_trouble(self, day):
        world = self.world
        if day in world.clean_days:
            return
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
        lost = minutes(self.world.random.choice((3, 20, 90, 600, 1500)))
        self._down_until = max(self._down_until, self.world.now + lost)
        self._troubled_until = max(self._troubled_until, self._down_until)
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
        if self.back_office.sends_movements:
            world.deposit(world.random.choice(world.clients).code, 10_000)
            self.back_office.export(world.now.date())
            await self._take_files()
        await self._survive(lambda: tick(self.desk))
        await self._look()
        await self._deliver_and_look()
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
