"""What would happen to one client, or to the whole book. Nothing is changed."""

import re
from fractions import Fraction

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import typed
from marginbot.bot.buttons import Button, in_rows, tag, untag
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import Task, button, task_button
from marginbot.bot.officer.paging import read_page, to_clients, turning
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message, NotFound, refuse
from marginbot.core.names import key_of, tidy
from marginbot.db.tables import Client
from marginbot.desk.accounts import directory
from marginbot.desk.accounts.markets import market_now
from marginbot.views.lists import stress
from marginbot.views.what_if import Scenario, what_if
from marginbot.views.wording import what_if as wording

routes = Routes()

_USUAL_PERCENTS = (-3, -5, -10, 3, 5, 10)
_HUNDREDTHS = 100
_CASH_SIGNS = {"deposit": 1, "واریز": 1, "withdraw": -1, "برداشت": -1}
_TRADE_SIGNS = {"buy": 1, "خرید": 1, "sell": -1, "فروش": -1}
_MOVE = re.compile(r"([-−+\d./٫%٪ ]+(?:درصد)?)(.*)")


class Suppose(CallbackData, prefix="o-if"):
    """A price move for one account. As a pending question, it awaits a typed scenario."""

    account: int
    percent: int = 0


class Stress(CallbackData, prefix="o-stress"):
    """A price move for the whole book. As a pending question, it awaits a typed move."""

    hundredths: int = 0
    underlying: str | None = None
    page: int = 0


async def begin(chat: Conversation, client: Client) -> None:
    moves = [_move_button(n, Suppose(account=client.id, percent=n)) for n in _USUAL_PERCENTS]
    others = [task_button(task, client) for task in (Task.PRICES, Task.COVERS)]
    question = Message("officer-if-what", client=client.code, name=client.name)
    await chat.ask(question, Suppose(account=client.id), [*in_rows(moves, 3), others])


@routes.button(Suppose)
async def chosen_move(chat: Conversation, data: Suppose) -> None:
    client = await chat.desk.read(directory.client_at, data.account)
    await _answer(chat, client, Scenario(Fraction(data.percent)))


@routes.answer(Suppose)
async def on_text(chat: Conversation, step: Suppose) -> None:
    await typed_scenario(chat, await chat.desk.read(directory.client_at, step.account), chat.text)


async def typed_scenario(chat: Conversation, client: Client, text: str) -> None:
    await _answer(chat, client, _scenario(tidy(text)))


async def _answer(chat: Conversation, client: Client, scenario: Scenario) -> None:
    further = [task_button(task, client) for task in (Task.WHAT_IF, Task.CARD)]
    await chat.say(wording.outcome(await chat.desk.read(what_if, client.code, scenario)), [further])


def _scenario(text: str) -> Scenario:
    verb, _, rest = text.partition(" ")
    if sign := _CASH_SIGNS.get(verb.lower()):
        return Scenario(deposit=sign * abs(typed.amount(rest)))
    if sign := _TRADE_SIGNS.get(verb.lower()):
        words = rest.split()
        if len(words) < 2:
            raise refuse("officer-if-unclear")
        quantity, price = typed.order(" ".join([words[0], *words[2:]]))
        return Scenario(symbol=words[1], quantity=sign * quantity, price=price)
    if not _MOVE.match(text):
        raise refuse("officer-if-unclear")
    return Scenario(*_move(text))


def _move(text: str) -> tuple[Fraction, str | None]:
    """A percentage, and perhaps the one underlying that moves."""
    found = _MOVE.fullmatch(text)
    if not found:
        raise refuse("error-bad-percent")
    return typed.percent(found[1]), found[2].strip() or None


def _move_button(percent: int, data: CallbackData) -> Button:
    return button("move", data, percent=abs(percent), is_fall=percent < 0)


@routes.command("stress")
async def on_stress(chat: Conversation) -> None:
    if chat.text:
        await typed_stress(chat, Stress())
    else:
        moves = [_move_button(n, Stress(hundredths=n * _HUNDREDTHS)) for n in _USUAL_PERCENTS]
        await chat.ask(Message("officer-stress-what"), Stress(), in_rows(moves, 3))


@routes.answer(Stress)
async def typed_stress(chat: Conversation, _: Stress) -> None:
    percent, underlying = _move(tidy(chat.text))
    if underlying and key_of(underlying) not in await _underlyings(chat):
        raise NotFound.because("error-unknown-underlying", symbol=underlying)
    tagged = underlying and tag(key_of(underlying))
    await show_stress(chat, Stress(hundredths=int(percent * _HUNDREDTHS), underlying=tagged))


@routes.button(Stress)
async def show_stress(chat: Conversation, data: Stress) -> None:
    underlying = untag(data.underlying, await _underlyings(chat)) if data.underlying else None
    scenario = Scenario(Fraction(data.hundredths, _HUNDREDTHS), underlying)
    page = await read_page(chat, data.page, stress, scenario)
    await chat.show(page.message, [*await to_clients(chat, page), turning(page, data)])


async def _underlyings(chat: Conversation) -> set[str]:
    market = await chat.desk.read(market_now)
    return {key_of(quote.contract.underlying) for quote in market.values()}
