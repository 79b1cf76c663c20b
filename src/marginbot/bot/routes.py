"""How a module declares its handlers.

An aiogram router can join only one dispatcher, once. A module therefore lists its handlers in a
`Routes`, and `router_of` makes a new router from them for each dispatcher.
"""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from aiogram import F, Router
from aiogram.filters import Filter
from aiogram.filters.callback_data import CallbackData
from aiogram.types import TelegramObject
from magic_filter import MagicFilter

from marginbot.bot.conversation import Conversation

Data = TypeVar("Data", bound=CallbackData)
Plain = Callable[[Conversation], Awaitable[None]]
WithData = Callable[[Conversation, Data], Awaitable[None]]


@dataclass
class Commanded(Filter):
    name: str

    async def __call__(self, _: TelegramObject, chat: Conversation) -> bool:
        return chat.command == self.name


@dataclass
class Answered(Filter):
    step: type[CallbackData]

    async def __call__(self, _: TelegramObject, chat: Conversation) -> bool | dict[str, Any]:
        if chat.person.awaiting and chat.command is None and chat.message and chat.message.text:
            with suppress(TypeError, ValueError):
                return {"callback_data": self.step.unpack(chat.person.awaiting)}
        return False


class Routes:
    """A handler may be run twice for one message or press, and must do no harm then."""

    def __init__(self) -> None:
        self.entries: list[tuple[str, Filter | MagicFilter, Callable[..., Awaitable[None]]]] = []

    def command(self, name: str) -> Callable[[Plain], Plain]:
        """Typed as /name, chosen from the menu, or pressed as `Run(command=name)`."""
        return partial(self._add, ("message", "callback_query"), Commanded(name))

    def button(
        self, data: type[Data], rule: MagicFilter | None = None
    ) -> Callable[[WithData[Data]], WithData[Data]]:
        return partial(self._add, ("callback_query",), data.filter(rule))

    def answer(self, step: type[Data]) -> Callable[[WithData[Data]], WithData[Data]]:
        """The text typed after `Conversation.ask`."""
        return partial(self._add, ("message",), Answered(step))

    def message(self, condition: Filter | MagicFilter) -> Callable[[Plain], Plain]:
        """Any other message, such as `F.document`."""
        return partial(self._add, ("message",), condition)

    def otherwise(self, event: str) -> Callable[[Plain], Plain]:
        """Every event of that kind that gets this far."""
        return partial(self._add, (event,), F)

    def _add(self, events: tuple[str, ...], condition: Filter | MagicFilter, handler: Any) -> Any:
        self.entries += [(event, condition, handler) for event in events]
        return handler


def router_of(name: str, *modules: Routes) -> Router:
    router = Router(name=name)
    for routes in modules:
        for event, condition, handler in routes.entries:
            router.observers[event].register(partial(_call, handler, condition), condition)
    return router


async def _call(
    handler: Callable[..., Awaitable[None]],
    condition: Filter | MagicFilter,
    _: TelegramObject,
    chat: Conversation,
    callback_data: CallbackData | None = None,
) -> None:
    chat.is_answer = isinstance(condition, Answered)
    await (handler(chat) if callback_data is None else handler(chat, callback_data))
