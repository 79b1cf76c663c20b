"""The queue of clients' requests, and deciding each."""

from contextlib import suppress
from enum import StrEnum

from aiogram.filters.callback_data import CallbackData

from marginbot.bot import typed
from marginbot.bot.buttons import Button, Rows, in_rows, requests_button
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import Task, task_button
from marginbot.bot.paging import paged
from marginbot.bot.routes import Routes
from marginbot.channels.failures import Rejected
from marginbot.core.messages import Message
from marginbot.db.tables import RequestKind, RequestState
from marginbot.desk.requests import deciding
from marginbot.views import requests
from marginbot.views.requests import RequestCard
from marginbot.views.wording import requests as wording
from marginbot.views.wording.terms import money

routes = Routes()


class Queue(CallbackData, prefix="o-requests"):
    page: int = 0


class Step(StrEnum):
    SHOW = "show"
    RECEIPTS = "receipts"
    AMOUNT = "amount"
    RECORDED = "recorded"
    ACCEPT = "accept"
    REASON = "reason"
    DECLINE = "decline"


class Decide(CallbackData, prefix="o-request"):
    number: int
    step: Step


class Confirm(CallbackData, prefix="o-claim"):
    """It carries the amount that was shown, since the client can change his own."""

    number: int
    amount: int
    may_repeat: bool = False


@routes.command("requests")
async def on_command(chat: Conversation) -> None:
    await queue(chat, Queue())


@routes.button(Queue)
async def queue(chat: Conversation, data: Queue) -> None:
    rows = await chat.desk.in_worker.read(requests.open_requests)
    page = paged(rows, data.page, lambda number: Queue(page=number))
    lines = [wording.line(row) for row in page.items] or None
    opening = [_button(row.request.id, Step.SHOW) for row in page.items]
    await chat.show(
        Message("request-queue", count=len(rows), lines=lines), [*in_rows(opening, 4), page.turns]
    )


@routes.button(Decide)
async def decide(chat: Conversation, data: Decide) -> None:
    desk, number = chat.desk.in_worker, data.number
    match data.step:
        case Step.SHOW:
            card = await desk.read(requests.card, number)
            await chat.say(wording.card(card), _choices(card))
        case Step.RECEIPTS:
            await _send_receipts(chat, number)
        case Step.AMOUNT:
            await chat.ask(Message("request-ask-amount", number=number), data)
        case Step.REASON:
            question = Message("request-ask-reason", number=number)
            await chat.ask(question, data, [[_button(number, Step.DECLINE)]])
        case Step.RECORDED:
            await desk.write(deciding.confirm_recorded, number)
            await _report(chat, number)
        case Step.ACCEPT | Step.DECLINE:
            await desk.write(
                deciding.accept if data.step is Step.ACCEPT else deciding.decline, number
            )
            await _report(chat, number)


@routes.answer(Decide)
async def on_answer(chat: Conversation, data: Decide) -> None:
    if data.step is Step.AMOUNT:
        amount = typed.amount(chat.text)
        question = Message("request-sure-amount", number=data.number, amount=money(amount))
        await chat.say(question, [[_confirming(data.number, amount)]])
    else:
        await chat.desk.in_worker.write(deciding.decline, data.number, chat.text)
        await _report(chat, data.number)


@routes.button(Confirm)
async def confirm(chat: Conversation, data: Confirm) -> None:
    try:
        await chat.desk.in_worker.write(
            deciding.confirm_payment, data.number, data.amount, may_repeat=data.may_repeat
        )
    except deciding.MayBeRecorded as doubt:
        again = Button(
            Message("request-button-another"), data.model_copy(update={"may_repeat": True})
        )
        await chat.say(doubt.reasons[0], [[_button(data.number, Step.RECORDED)], [again]])
    else:
        await _report(chat, data.number)


async def _report(chat: Conversation, number: int) -> None:
    row = (await chat.desk.in_worker.read(requests.card, number)).row
    await chat.show(wording.decided(row), [[requests_button(), task_button(Task.CARD, row.client)]])


async def _send_receipts(chat: Conversation, number: int) -> None:
    caption = Message("request-receipt", number=number)
    for receipt in await chat.desk.read(deciding.receipts_of, number):
        if receipt.media_type.startswith("image/"):
            with suppress(Rejected):
                await chat.picture(receipt.content, caption)
                continue
        await chat.file(deciding.file_name(receipt), receipt.content, caption)


def _choices(card: RequestCard) -> Rows:
    request, client = card.row.request, card.row.client
    receipts = [_button(request.id, Step.RECEIPTS)] * bool(card.row.receipts)
    if request.state is not RequestState.OPEN:
        return [receipts]
    if request.kind is RequestKind.PAID:
        accepting = [
            [_confirming(request.id, request.amount)] if request.amount else [],
            [_button(request.id, Step.AMOUNT)],
            [_button(request.id, Step.RECORDED)] * bool(card.recorded),
        ]
    elif request.kind is RequestKind.CALL_BACK:
        accepting = [[task_button(Task.PHONE, client)]]
    else:
        accepting = [[_button(request.id, Step.ACCEPT)]]
    return [
        receipts,
        *accepting,
        [_button(request.id, Step.REASON), task_button(Task.CARD, client)],
    ]


def _button(number: int, step: Step) -> Button:
    label = Message("request-button-step", step=step)
    if step is Step.SHOW:
        label = Message("request-button-open", number=number)
    return Button(label, Decide(number=number, step=step))


def _confirming(number: int, amount: int) -> Button:
    label = Message("request-button-confirm", amount=amount)
    return Button(label, Confirm(number=number, amount=amount))
