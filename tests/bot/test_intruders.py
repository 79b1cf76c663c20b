"""Every registered handler, tried by a stranger and by another client against REZA's account.

The attempts are made from each handler's own filter, so a new command, button or question is
tried without being listed here. A handler that no attempt matches fails the test.
"""

import enum
import typing
from contextlib import suppress

import pytest
from aiogram import F
from aiogram.filters.callback_data import CallbackData, CallbackQueryFilter

from marginbot.bot.buttons import Run, tag
from marginbot.bot.gate import only_for
from marginbot.bot.routes import Answered, Commanded, Routes, router_of
from marginbot.core.names import tidy
from marginbot.db import tables
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.access import Role
from marginbot.desk.contact.chats import await_answer
from marginbot.desk.liquidation import planner
from marginbot.views.account_view import account_view
from marginbot.views.wording import account
from tests.bot import books
from tests.bot.harness import eventually, open_bot

PHONE = "9121110003"
SECRETS = ("رضا احمدی", PHONE, "5,432,100", "8,100,000", "2,667,900", books.LONG_CALL)
TYPED = ("REZA", "1", "REZA 5000000")


@pytest.fixture
async def scene(broker, bot):
    """REZA is row 1 and link 1, with a call, orders and an expiry. EVE's account is empty."""
    await books.option_writer(broker, 5_432_100, expiry="1402/10/11")
    await broker.take(clients=["EVE,حوا,"])
    reza, officer = await bot.client("REZA"), await bot.officer()
    await broker.reach("1402/10/09 11:30")
    await bot.deliver()
    for user, commands in ((reza, "status expiry whatif closelast"), (officer, "orders links")):
        for name in commands.split():
            await user.say(f"/{name}")
    await officer.say("/client REZA")
    await eventually(lambda: officer.commands)
    return reza, officer


@pytest.mark.parametrize("accounts", [(), ("EVE",)], ids=["stranger", "another client"])
async def test_no_handler_leaks_or_changes_anything(bot, scene, accounts):
    walk = Walk(bot, await bot.client(*accounts), scene)
    await walk.run(bot.dispatcher)

    assert walk.untried == []
    assert walk.leaks == []
    assert walk.changed == []


async def test_the_ids_of_an_officer_and_a_client_give_no_rights_on_the_other_messenger(bot, scene):
    [other] = set(Platform) - {bot.platform}
    reza, officer, policy = *scene, bot.desk.policy
    async with open_bot(bot.broker, on=other) as elsewhere:
        bot.desk.policy = policy
        namesake = await elsewhere.stranger(address=reza.id)
        assert "not linked" in (await namesake.say("/status")).text
        walk = Walk(elsewhere, await elsewhere.stranger(address=officer.id), scene)
        await walk.run(elsewhere.dispatcher)

    assert (walk.untried, walk.leaks, walk.changed) == ([], [], [])
    assert "رضا احمدی" in (await officer.say("/client REZA")).text


async def test_the_walk_notices_a_leak_a_change_and_a_handler_that_it_cannot_reach(bot, scene):
    class Careless(CallbackData, prefix="careless"):
        client: str

    routes = Routes()

    @routes.button(Careless)
    async def trusting(chat, pressed):
        await chat.say(account.status(await chat.desk.read(account_view, pressed.client)))
        await chat.desk.write(planner.close_last, pressed.client, [books.SHORT_CALL])

    @routes.message(F.voice)
    async def unheard_of(chat):
        pass

    careless = only_for(Role.ANYONE, router_of("careless", routes))
    bot.dispatcher.include_router(careless)
    bot.dispatcher.sub_routers.reverse()
    walk = Walk(bot, await bot.stranger(), scene)
    await walk.run(careless)

    assert "5,432,100" in walk.leaks
    assert "client" in walk.changed
    assert ["unheard_of" in name for name in walk.untried] == [True]


class Walk:
    def __init__(self, bot, intruder, scene):
        self.bot, self.intruder, self.others = bot, intruder, scene

    async def run(self, root):
        self._unmatched = [
            (name, handler)
            for router in root.chain_tail
            for name, observer in router.observers.items()
            for handler in observer.handlers
            if name != "update"
        ]
        conditions = [f.callback for _, handler in self._unmatched for f in handler.filters]
        for name, observer in self.bot.dispatcher.observers.items():
            if name != "update":
                observer.outer_middleware(self._noting(name))
        before, heard = await self._stored(), [len(user.received) for user in self.others]

        await self._attempt(conditions, is_whole=root is self.bot.dispatcher)

        after, received = await self._stored(), self.intruder.received
        seen = tidy(" ".join([*(f"{m.text} {m.labels}" for m in received), *self.intruder.toasts]))
        self.untried = [f"{name}: {handler.callback}" for name, handler in self._unmatched]
        self.leaks = [secret for secret in SECRETS if secret in seen]
        self.leaks += [shown for shown in received if shown.photo or shown.document]
        self.changed = [name for name in after if after[name] != before[name]]
        assert [len(user.received) for user in self.others] == heard

    def _noting(self, kind):
        """Strikes off each handler whose own filter an attempt passes, whatever the role."""

        async def note(proceed, event, data):
            self._unmatched = [
                (name, handler)
                for name, handler in self._unmatched
                if name != kind or not (await handler.check(event, **data))[0]
            ]
            await proceed(event, data)

        return note

    async def _attempt(self, conditions, is_whole):
        user = self.intruder
        commands = {c.name for c in conditions if isinstance(c, Commanded)}
        presses = {Run(command=name).pack() for name in commands}
        for condition in conditions:
            if isinstance(condition, CallbackQueryFilter):
                presses |= _forgeries(condition.callback_data, condition.rule, commands)
        if is_whole:
            real = [shown for other in self.others for shown in other.received]
            presses |= {button.data for shown in real for row in shown.buttons for button in row}

        for name in sorted(commands):
            await user.say(f"/{name} REZA")
        for data in sorted(presses):
            await user.press_data(data)
        # As though the question had been asked before the sender lost their role or link.
        for step in (c.step for c in conditions if isinstance(c, Answered)):
            for text in TYPED:
                await self.bot.desk.write(await_answer, self.bot.key(user), min(_forgeries(step)))
                await user.say(text)
        await user.say("/cancel")
        await user.share_contact(f"+98{PHONE}", user_id=self.others[0].id)
        await user.upload("cash.csv", b"date,client,amount\n1402/10/09,REZA,9000000\n")
        await user.share_contact(f"+98{PHONE}", is_forwarded=True)
        await user.send_photo(b"\xff\xd8\xff a receipt", "REZA 5000000")
        await self._edit()

    async def _edit(self):
        who, count = self.intruder.id, len(self.intruder.received)
        message = {"message_id": 1, "date": 1, "text": "/status REZA"}
        message |= {"from": {"id": who, "is_bot": False, "first_name": "Eve"}}
        self.bot.api.push_update(
            {"edited_message": {**message, "chat": {"id": who, "type": "private"}}}
        )
        await eventually(lambda: len(self.intruder.received) > count)

    async def _stored(self):
        """Every table and file, less the intruder's own chat settings."""
        stored = await books.everything_stored(self.bot.broker)
        chats = stored[tables.chats.name]
        stored[tables.chats.name] = [chat for chat in chats if chat.address != self.intruder.id]
        stored["files"] = sorted(self.bot.desk.policy.home.glob("*/**/*"))
        return stored


def _forgeries(data, rule=None, commands=()):
    """Packed payloads that point at REZA, with every value of every field in at least one."""
    choices = {
        name: sorted(commands) if name == "command" else _values(name, field.annotation)
        for name, field in data.model_fields.items()
    }
    found = set()
    for turn in range(max(map(len, choices.values()), default=1)):
        with suppress(ValueError):
            forged = data(**{name: values[turn % len(values)] for name, values in choices.items()})
            if rule is None or rule.resolve(forged):
                found.add(forged.pack())
    return found


def _values(name, kind):
    if typing.get_origin(kind) is typing.Literal:
        return typing.get_args(kind)
    if options := [option for option in typing.get_args(kind) if option is not type(None)]:
        return [*_values(name, options[0]), None]
    if issubclass(kind, enum.Enum):
        return list(kind)
    if kind is str:
        return ["14021011"] if "day" in name else [tag(books.LONG_CALL), tag("خودرو"), "REZA"]
    return [True, False] if kind is bool else [1]
