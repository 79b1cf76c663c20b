"""Trying a price move, a deposit or a trade on one's own account."""

from fractions import Fraction

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import typed
from marginbot.bot.buttons import Button, in_rows, open_button, tag, untag
from marginbot.bot.client.choosing import account_command
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.paging import paged, per_row
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.accounts.markets import market_now
from marginbot.views.portfolio import positions
from marginbot.views.trade_check import tradeable
from marginbot.views.what_if import Scenario, what_if
from marginbot.views.wording import what_if as wording

routes = Routes()
_USUAL_PERCENTS = (-5, 5, -10, 10, -20, 20)
_EVERY_UNDERLYING = "all"


class Underlyings(CallbackData, prefix="c-underlyings"):
    account: int
    page: int = 0


class Moves(CallbackData, prefix="c-moves"):
    account: int
    underlying: str


class Move(CallbackData, prefix="c-move"):
    """With no percentage, one is to be typed."""

    account: int
    underlying: str
    percent: int | None = None


class Deposit(CallbackData, prefix="c-deposit"):
    account: int


class Symbols(CallbackData, prefix="c-symbols"):
    account: int
    page: int = 0


class Symbol(CallbackData, prefix="c-symbol"):
    """With no symbol, one is to be typed."""

    account: int
    symbol: str | None = None


class Trade(CallbackData, prefix="c-trade"):
    account: int
    symbol: str
    is_buy: bool


@account_command(routes, "whatif")
async def menu(chat: Conversation, client: Client) -> None:
    buttons = [
        Button(Message("chat-button-if-move"), Underlyings(account=client.id)),
        Button(Message("chat-button-if-deposit"), Deposit(account=client.id)),
        Button(Message("chat-button-if-trade"), Symbols(account=client.id)),
        open_button("prices", client.id),
        open_button("covers", client.id),
    ]
    await chat.say(Message("chat-what-if", account=who(client)), in_rows(buttons))


@routes.button(Underlyings)
async def choose_underlying(chat: Conversation, pressed: Underlyings) -> None:
    account = pressed.account
    names = await _underlyings(chat, account)
    if not names:
        await chat.say(Message("account-no-positions"))
    elif len(names) == 1:
        await choose_move(chat, Moves(account=account, underlying=tag(names[0])))
    else:
        page = paged(names, pressed.page, lambda to: Underlyings(account=account, page=to))
        each = [Button(name, Moves(account=account, underlying=tag(name))) for name in page.items]
        every = Moves(account=account, underlying=_EVERY_UNDERLYING)
        rows = [
            [Button(Message("chat-button-all"), every)],
            *in_rows(each, per_row(names)),
            page.turns,
        ]
        await chat.show(Message("chat-which-underlying"), rows)


@routes.button(Moves)
async def choose_move(chat: Conversation, pressed: Moves) -> None:
    underlying, of = await _underlying(chat, pressed), pressed.model_dump()
    buttons = [
        Button(Message("chat-button-move", percent=abs(n), is_fall=n < 0), Move(**of, percent=n))
        for n in _USUAL_PERCENTS
    ]
    buttons.append(Button(Message("chat-button-other-move"), Move(**of)))
    await chat.show(Message("chat-which-move", underlying=underlying), in_rows(buttons))


@routes.button(Move)
async def move(chat: Conversation, pressed: Move) -> None:
    underlying = await _underlying(chat, pressed)
    if pressed.percent is None:
        await chat.ask(Message("chat-ask-percent"), pressed)
    else:
        await _answer(chat, pressed.account, Scenario(Fraction(pressed.percent), underlying))


@routes.answer(Move)
async def typed_move(chat: Conversation, step: Move) -> None:
    underlying = await _underlying(chat, step)
    await _answer(chat, step.account, Scenario(typed.percent(chat.text), underlying))


@routes.button(Deposit)
async def deposit(chat: Conversation, pressed: Deposit) -> None:
    chat.account(pressed.account)
    await chat.ask(Message("chat-ask-amount"), pressed)


@routes.answer(Deposit)
async def typed_deposit(chat: Conversation, step: Deposit) -> None:
    await _answer(chat, step.account, Scenario(deposit=typed.amount(chat.text)))


@routes.button(Symbols)
async def choose_symbol(chat: Conversation, pressed: Symbols) -> None:
    account = pressed.account
    held = await chat.desk.read(positions, chat.account(account).code)
    page = paged(held, pressed.page, lambda to: Symbols(account=account, page=to))
    each = [Button(h.symbol, Symbol(account=account, symbol=tag(h.symbol))) for h in page.items]
    other = Button(Message("chat-button-other-symbol"), Symbol(account=account))
    rows = in_rows(each, per_row(h.symbol for h in held))
    await chat.show(Message("chat-which-symbol"), [*rows, page.turns, [other]])


@routes.button(Symbol)
async def symbol(chat: Conversation, pressed: Symbol) -> None:
    chat.account(pressed.account)
    if pressed.symbol is None:
        await chat.ask(Message("chat-ask-symbol"), pressed)
    else:
        await _choose_side(chat, pressed.account, await _symbol(chat, pressed.symbol))


@routes.answer(Symbol)
async def typed_symbol(chat: Conversation, step: Symbol) -> None:
    await _choose_side(chat, chat.account(step.account).id, chat.text)


@routes.button(Trade)
async def trade(chat: Conversation, pressed: Trade) -> None:
    chat.account(pressed.account)
    quote = await chat.desk.read(tradeable, await _symbol(chat, pressed.symbol))
    terms = {"symbol": quote.contract.symbol, "price": quote.price, "is_buy": pressed.is_buy}
    await chat.ask(Message("chat-ask-order", **terms), pressed)


@routes.answer(Trade)
async def typed_trade(chat: Conversation, step: Trade) -> None:
    count, price = typed.order(chat.text)
    name, quantity = await _symbol(chat, step.symbol), count if step.is_buy else -count
    await _answer(chat, step.account, Scenario(symbol=name, quantity=quantity, price=price))


async def _choose_side(chat: Conversation, account: int, written: str) -> None:
    name = (await chat.desk.read(tradeable, written)).contract.symbol
    trades = (Trade(account=account, symbol=tag(name), is_buy=is_buy) for is_buy in (True, False))
    sides = [Button(Message("chat-button-side", is_buy=each.is_buy), each) for each in trades]
    await chat.show(Message("chat-which-side", symbol=name), [sides])


async def _answer(chat: Conversation, account: int, scenario: Scenario) -> None:
    message = wording.outcome(await chat.desk.read(what_if, chat.account(account).code, scenario))
    await chat.say(message, [[open_button("whatif", account), open_button("status", account)]])


async def _underlyings(chat: Conversation, account: int) -> list[str]:
    held = await chat.desk.read(positions, chat.account(account).code)
    return sorted({each.quote.contract.underlying for each in held})


async def _underlying(chat: Conversation, pressed: Move | Moves) -> str | None:
    names = await _underlyings(chat, pressed.account)
    return None if pressed.underlying == _EVERY_UNDERLYING else untag(pressed.underlying, names)


async def _symbol(chat: Conversation, tagged: str) -> str:
    return untag(tagged, await chat.desk.read(market_now))
