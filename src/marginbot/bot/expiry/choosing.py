"""From a draft to its receipt, and withdrawing it again."""

from marginbot.bot.buttons import Button, Rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.expiry.positions import Held, button, find, is_own, naming
from marginbot.bot.expiry.steps import (
    AskWithdraw,
    Change,
    Confirm,
    Draft,
    Positions,
    Quantity,
    View,
    Withdraw,
)
from marginbot.bot.routes import Routes
from marginbot.core import expiry
from marginbot.core.expiry import Method
from marginbot.core.messages import Message
from marginbot.desk.expiry import choices
from marginbot.files import cells
from marginbot.views.expiry import wording

routes = Routes()


@routes.button(Draft)
async def show_draft(chat: Conversation, draft: Draft) -> None:
    await _show_draft(chat, await find(chat, draft), draft)


@routes.button(Quantity)
async def ask_quantity(chat: Conversation, step: Quantity) -> None:
    position = (await find(chat, step)).position
    key = "expiry-ask-split" if step.is_split else "expiry-ask-quantity"
    most = abs(position.quantity) - step.is_split
    await chat.ask(Message(key, symbol=position.symbol, most=most), step)


@routes.answer(Quantity)
async def take_quantity(chat: Conversation, step: Quantity) -> None:
    held, quantity = await find(chat, step), cells.quantity(cells.clean(chat.text))
    await _show_draft(chat, held, step.to(Draft, quantity=quantity))


@routes.button(Confirm)
async def confirm(chat: Conversation, step: Confirm) -> None:
    held = await find(chat, step)
    client, position = held.client, held.position
    receipt = await chat.desk.write(
        choices.choose,
        client.code,
        position.symbol,
        step.request,
        step.version,
        is_split=step.is_split,
        is_phoned=not is_own(chat, client.id),
    )
    rows = [[button("change", step.to(Change)), button("withdraw", step.to(AskWithdraw))]]
    if held.has_others:
        rows.append([button("others", Positions(account=client.id, is_new=True))])
    await chat.show(naming(chat, client, wording.receipt(receipt)), rows)


@routes.button(AskWithdraw)
async def ask_withdraw(chat: Conversation, step: AskWithdraw) -> None:
    held = await find(chat, step)
    client, position = held.client, held.position
    await chat.desk.read(choices.check_withdrawal, position)
    question = naming(chat, client, Message("expiry-ask-withdraw", symbol=position.symbol))
    sure = button("sure", step.to(Withdraw, version=held.version))
    await chat.say(question, [[sure, button("back", step.to(View))]])


@routes.button(Withdraw)
async def withdraw(chat: Conversation, step: Withdraw) -> None:
    held = await find(chat, step)
    client, position = held.client, held.position
    is_phoned = not is_own(chat, client.id)
    done = await chat.desk.write(
        choices.withdraw, client.code, position.symbol, step.version, is_phoned=is_phoned
    )
    await chat.show(
        naming(chat, client, wording.withdrawal(done)), [[button("again", step.to(Change))]]
    )


async def _show_draft(chat: Conversation, held: Held, draft: Draft) -> None:
    client, position = held.client, held.position
    lacks_consent = (
        expiry.needs_consent(position.quote, position.is_long, draft.method)
        and not draft.out_of_the_money
    )
    checked = draft.to(Draft, out_of_the_money=True) if lacks_consent else draft
    preview = await chat.desk.read(
        choices.preview, client.code, position.symbol, checked.request, is_split=draft.is_split
    )
    if lacks_consent:
        headline = wording.headline(position)
        text = Message("expiry-ask-consent", symbol=position.symbol, headline=headline)
        rows: Rows = [[button("consent", checked), button("back", draft.to(View))]]
    else:
        text, rows = wording.preview(preview), _draft_buttons(held, draft)
    await chat.show(naming(chat, client, text), rows)


def _draft_buttons(held: Held, draft: Draft) -> Rows:
    position, every = held.position, abs(held.position.quantity)
    quantities = [button("type", draft.to(Quantity))]
    if not draft.is_split and draft.quantity is not None:
        quantities.append(button("maximum", draft.to(Draft, quantity=None)))
    if not draft.is_split and draft.quantity != every:
        quantities.append(button("every", draft.to(Draft, quantity=every), quantity=every))
    consents: list[Button] = []
    if expiry.takes_consents(position.quote.contract, position.is_long):
        if draft.method is Method.CASH:
            flipped = draft.to(Draft, fraction=not draft.fraction)
            consents.append(button("fraction", flipped, is_on=draft.fraction))
        elif not expiry.is_out_of_the_money(position.quote):
            flipped = draft.to(Draft, out_of_the_money=not draft.out_of_the_money)
            consents.append(button("out-of-the-money", flipped, is_on=draft.out_of_the_money))
    sure = button("confirm", draft.to(Confirm, version=held.version))
    return [[sure], quantities, consents, [button("back", draft.to(View))]]
