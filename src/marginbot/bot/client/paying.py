"""A client says that he has paid: by a button, by `/paid`, or in words or a photo after asking."""

import json
from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from aiogram import F, types
from aiogram.filters.callback_data import CallbackData

from marginbot.bot import typed
from marginbot.bot.buttons import Button, Open, Rows, request_button
from marginbot.bot.conversation import Conversation, who
from marginbot.bot.routes import Routes
from marginbot.channels.failures import ChannelFailure
from marginbot.core.messages import Conflict, Message, Outdated, Refusal, Unavailable
from marginbot.db.tables import Client
from marginbot.desk.book import Book
from marginbot.desk.contact import chats
from marginbot.desk.requests import asking
from marginbot.desk.requests.asking import Claim
from marginbot.files.typed_amounts import split_amount
from marginbot.views.wording import requests as wording
from marginbot.views.wording.terms import money

routes = Routes()

# Until the client says what they are, only the messenger's ids of his pictures are kept.
_UNCLAIMED = "c-unclaimed"


class _File(NamedTuple):
    id: str
    size_bytes: int


class Paid(CallbackData, prefix="c-paid"):
    account: int
    amount: int | None = None


class Correct(CallbackData, prefix="c-correct"):
    account: int
    amount: int


class NotPaid(CallbackData, prefix="c-unpaid"):
    pass


class Field(StrEnum):
    AMOUNT = "amount"
    REFERENCE = "reference"
    RECEIPT = "receipt"


class Detail(CallbackData, prefix="c-detail"):
    account: int
    field: Field


@routes.command("paid")
async def on_command(chat: Conversation) -> None:
    """An amount that cannot be read must not stop the claim, so it is asked for afterwards."""
    amount = _amount_in(chat.text)
    match await _answering(chat):
        case []:
            raise Conflict.because("request-no-call")
        case [client]:
            await _claim(chat, client, amount)
        case several:
            await chat.say(Message("request-which-account"), _choices(several, amount))


@routes.button(Open, F.command == "paid")
async def on_button(chat: Conversation, pressed: Open) -> None:
    await _claim(chat, chat.account(pressed.account), None)


@routes.button(Paid)
async def on_yes(chat: Conversation, pressed: Paid) -> None:
    await _claim(chat, chat.account(pressed.account), pressed.amount)


@routes.button(NotPaid)
async def on_no(chat: Conversation, _: NotPaid) -> None:
    onward = [[request_button("ways", client.id)] for client in await _answering(chat)]
    await chat.show(Message("request-not-paid"), onward)


@routes.button(Detail)
async def ask_for(chat: Conversation, step: Detail) -> None:
    chat.account(step.account)
    await chat.say(Message("request-ask", field=step.field))
    await _await(chat, step.pack())


@routes.answer(Detail)
async def on_detail(chat: Conversation, step: Detail) -> None:
    client = chat.account(step.account)
    if (claim := await chat.desk.read(asking.open_claim, client.code)) is None:
        chat.is_answer = False
        raise Outdated.because("request-no-claim")
    if step.field is Field.AMOUNT and (amount := _amount_in(chat.text)):
        claim = await chat.desk.write(asking.give_amount, client.code, amount)
        await _go_on(chat, client, claim, amount, is_new=False)
    elif step.field is not Field.AMOUNT and asking.references_in(chat.text):
        await _add_to(chat, client, claim)
    else:
        unread = "chat-bad-amount" if step.field is Field.AMOUNT else "request-bad-reference"
        await chat.say(Message(unread), [[request_button("ways", client.id)]])
        chat.has_asked = True


@routes.button(Correct)
async def on_correction(chat: Conversation, pressed: Correct) -> None:
    client = chat.account(pressed.account)
    claim = await chat.desk.write(asking.give_amount, client.code, pressed.amount)
    await chat.show(wording.claim(claim, is_new=False), _details(client))


async def take_as_claim(chat: Conversation) -> bool:
    """Take whatever is sent during a call for word of a payment, and say whether it was taken."""
    file, awaiting = _attachment(chat.message), chat.person.awaiting or ""
    if awaiting.startswith(f"{Detail.__prefix__}:"):
        clients = [chat.account(Detail.unpack(awaiting).account)]
    elif not (clients := await _answering(chat)):
        return False
    claim = await chat.desk.read(asking.open_claim, clients[0].code) if len(clients) == 1 else None
    if claim:
        await _add_to(chat, clients[0], claim)
        return True
    amount = _amount_in(chat.text)
    question = Message("request-ask-paid", amount=money(amount) if amount else None)
    no = Button(Message("request-button-no"), NotPaid())
    await chat.say(question, [*_choices(clients, amount), [no]])
    if kept := [*_unclaimed(chat), *filter(None, [file])][-asking.MOST_RECEIPTS :]:
        await _await(chat, f"{_UNCLAIMED} {json.dumps(kept)}")
    return True


async def _claim(chat: Conversation, client: Client, amount: int | None) -> None:
    claim = await chat.desk.in_worker.write(asking.claim_payment, client.code, amount)
    for file in _unclaimed(chat):
        try:
            claim = await _attach(chat, client, file)
        except Refusal as refusal:
            await chat.say(Message("chat-refused", reasons=refusal.reasons, may_retry=False))
    await _go_on(chat, client, claim, amount, is_new=True)


async def _add_to(chat: Conversation, client: Client, claim: Claim) -> None:
    """Take from a message whatever it adds: a receipt, an amount with its unit, a number."""
    amount, rest = split_amount(chat.text)
    if file := _attachment(chat.message):
        claim = await _attach(chat, client, file)
    if amount and not claim.request.amount:
        claim = await chat.desk.write(asking.give_amount, client.code, amount)
    if asking.references_in(rest):
        claim = await chat.desk.write(asking.give_reference, client.code, rest)
    await _go_on(chat, client, claim, amount, is_new=False)


async def _attach(chat: Conversation, client: Client, file: _File) -> Claim:
    asking.check_receipt_size(file.size_bytes)
    try:
        content = await chat.messenger.download(file.id, file.size_bytes)
    except ChannelFailure:
        raise Unavailable.because("request-receipt-lost") from None
    return await chat.desk.write(asking.give_receipt, client.code, content)


async def _go_on(
    chat: Conversation, client: Client, claim: Claim, named: int | None, *, is_new: bool
) -> None:
    """Show the claim, and ask what another amount means or for what the desk would miss."""
    request, said = claim.request, wording.claim(claim, is_new=is_new)
    if named and request.amount and named != request.amount:
        meanings = {"instead": named, "besides": named + request.amount}
        choices = [
            [Button(Message("request-button-mean", how=how), Correct(account=client.id, amount=n))]
            for how, n in meanings.items()
        ]
        question = Message("request-ask-second", first=money(request.amount), second=money(named))
        await chat.say(question, choices)
    elif request.amount and (request.reference or claim.receipts):
        await chat.say(said, _details(client))
    else:
        field = Field.REFERENCE if request.amount else Field.AMOUNT
        question = Message("request-ask", field=field)
        await chat.say(Message("request-then", said=said, question=question))
        await _await(chat, Detail(account=client.id, field=field).pack())


async def _await(chat: Conversation, step: str) -> None:
    """Unlike `Conversation.ask` it offers no way to cancel, which would read as taking it back."""
    await chat.desk.write(chats.await_answer, chat.person.chat_key, step)
    chat.has_asked = True


def _details(client: Client) -> Rows:
    def button(field: Field) -> Button:
        label = Message("request-button-detail", field=field)
        return Button(label, Detail(account=client.id, field=field))

    return [[button(field) for field in Field], [request_button("ways", client.id)]]


def _choices(clients: Sequence[Client], amount: int | None) -> Rows:
    def label(client: Client) -> Message:
        return Message("request-button-yes", account=who(client) if len(clients) > 1 else None)

    return [[Button(label(c), Paid(account=c.id, amount=amount))] for c in clients]


async def _answering(chat: Conversation) -> list[Client]:
    """Return the chat's accounts that have a call to meet."""

    def among(book: Book) -> list[Client]:
        return [client for client in chat.person.clients if asking.unmet_call(book, client.code)]

    return await chat.desk.read(among)


def _unclaimed(chat: Conversation) -> list[_File]:
    step, _, files = (chat.person.awaiting or "").partition(" ")
    return list(map(_File._make, json.loads(files))) if step == _UNCLAIMED else []


def _attachment(message: types.Message | None) -> _File | None:
    """Return a document, or the largest size of a photo that is small enough, if one is."""
    sent = [*(message.photo or ()), *filter(None, [message.document])] if message else []
    files = [_File(file.file_id, file.file_size or 0) for file in sent]
    fitting = [file for file in files if file.size_bytes <= asking.RECEIPT_BYTES]
    return (fitting or files)[-1] if files else None


def _amount_in(text: str) -> int | None:
    """Find an amount that is all of the text, or that has its unit."""
    with suppress(Refusal):
        return max(0, typed.amount(text)) or None
    return split_amount(text)[0]
