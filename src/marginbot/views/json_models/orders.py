"""The JSON of `orders`."""

from dataclasses import dataclass

from marginbot.desk.book import Book
from marginbot.desk.calls.release import live_orders
from marginbot.desk.liquidation.holds import reasons


@dataclass(frozen=True)
class LiveOrderModel:
    """`quantity` is what is left to execute, and `holds` why it could not go automatically."""

    number: int
    client: str
    symbol: str
    side: str
    quantity: int
    price_limit: int | None
    released: bool
    holds: list[str]


def orders(book: Book) -> list[LiveOrderModel]:
    return [
        LiveOrderModel(
            number=order.id,
            client=order.client,
            symbol=order.symbol,
            side=order.side,
            quantity=order.remaining,
            price_limit=order.price_limit,
            released=not order.awaits_release,
            holds=reasons(holds),
        )
        for order, holds in live_orders(book)
    ]
