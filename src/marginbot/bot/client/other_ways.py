"""The other ways to answer a call: a cover, closing positions now, or being phoned."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, request_button, run_button
from marginbot.bot.client.choosing import account_command
from marginbot.bot.conversation import Conversation
from marginbot.bot.routes import Routes
from marginbot.core.messages import Conflict, Message, Outdated
from marginbot.db.tables import Client, RequestKind
from marginbot.desk.requests import asking
from marginbot.desk.requests.offers import offer
from marginbot.views.wording import requests as wording

routes = Routes()


class Ask(CallbackData, prefix="c-ask"):
    """A cover or a closing is first shown. It is asked for with the `digest` of what was."""

    account: int
    kind: RequestKind
    digest: str | None = None


class TakeBack(CallbackData, prefix="c-take-back"):
    account: int
    number: int


@account_command(routes, "ways")
async def ways(chat: Conversation, client: Client) -> None:
    offered = await chat.desk.in_worker.read(offer, client.code)
    if not offered.shortfall_rials:
        raise Conflict.because("request-no-call")
    kinds = [*(kind for kind in RequestKind if offered.terms(kind)), RequestKind.CALL_BACK]
    asks = [
        [Button(Message("request-button-ask", kind=kind), Ask(account=client.id, kind=kind))]
        for kind in kinds
    ]
    await chat.say(wording.ways(offered), [*asks, [request_button("paid", client.id)]])


@routes.button(Ask)
async def ask(chat: Conversation, data: Ask) -> None:
    client = chat.account(data.account)
    if data.digest or data.kind is RequestKind.CALL_BACK:
        made = await chat.desk.in_worker.write(
            asking.ask, client.code, data.kind, data.digest or ""
        )
        undo = Button(Message("request-button-undo"), TakeBack(account=client.id, number=made.id))
        await chat.show(wording.taken(made), [[undo]])
        return
    offered = await chat.desk.in_worker.read(offer, client.code)
    if not offered.terms(data.kind):
        raise Outdated.because("request-offer-changed")
    sure = data.model_copy(update={"digest": offered.digest(data.kind)})
    answers = [Button(Message("request-button-sure"), sure), run_button("cancel")]
    await chat.say(wording.question(offered, data.kind), [answers])


@routes.button(TakeBack)
async def take_back(chat: Conversation, data: TakeBack) -> None:
    await chat.desk.write(asking.withdraw, chat.account(data.account).code, data.number)
    await chat.show(Message("request-taken-back", number=data.number))
