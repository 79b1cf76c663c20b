"""What the buttons of an expiry choice carry. Nothing else remembers how far a flow has got."""

from typing import Any, TypeVar

from aiogram.filters.callback_data import CallbackData

from marginbot.core.expiry import Method, Request

Step = TypeVar("Step", bound="Target")


class Positions(CallbackData, prefix="xl"):
    account: int
    page: int = 0
    is_new: bool = False  # in a new message


class Target(CallbackData, prefix="xt"):
    """A position: a client's row id, and a symbol's tag."""

    account: int
    symbol: str

    def to(self, step: type[Step], **changes: Any) -> Step:
        """Another step, with whatever of this one it can carry."""
        return step(**self.model_dump() | changes)


class View(Target, prefix="xv"):
    pass


class Change(Target, prefix="xn"):
    """`View` in a new message, which leaves a receipt in the chat."""


class Draft(Target, prefix="xd"):
    method: Method
    quantity: int | None
    out_of_the_money: bool = False
    fraction: bool = False
    is_split: bool = False

    @property
    def request(self) -> Request:
        return Request(self.method, self.quantity, self.out_of_the_money, self.fraction)


class Quantity(Draft, prefix="xq"):
    pass


class Confirm(Draft, prefix="xc"):
    version: int


class AskWithdraw(Target, prefix="xa"):
    pass


class Withdraw(Target, prefix="xw"):
    version: int
