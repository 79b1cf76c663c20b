"""Small pieces of wording that several views share."""

from collections.abc import Sequence

from marginbot.core.account import Judgement, Status
from marginbot.core.market import PriceSource, Quote
from marginbot.core.messages import Message
from marginbot.core.messages import money as money
from marginbot.desk.accounts.extra_margins import ExtraMarginTerms


def status_word(status: Status) -> Message:
    return Message(f"term-status-{status}")


def light(status: Status) -> Message:
    return Message("term-light", status=status)


def paragraphs(*parts: Sequence[Message]) -> list[Message]:
    """Make a paragraph of each group of lines that is not empty."""
    return [Message("term-paragraph", lines=lines) for lines in parts if lines]


def unpriced_note(margin: Judgement) -> list[Message]:
    symbols = ", ".join(margin.unpriced)
    return [Message("account-unpriced", symbols=symbols)] if symbols else []


def extra_margin_note(terms: ExtraMarginTerms) -> list[Message]:
    lines = [Message("account-extra", percent=terms.percent)] if terms.percent else []
    if terms.rises_on:
        lines.append(
            Message("account-extra-coming", percent=terms.latest_percent, day=terms.rises_on)
        )
    return lines


def balance_changes(**amounts: int) -> list[Message]:
    """Give a line to each amount that moved a balance, leaving out those that are zero."""
    return [Message("account-step", what=what, **signed(n)) for what, n in amounts.items() if n]


def signed(amount: int) -> dict[str, object]:
    """Split an amount into sign and size, since people read "loss" more surely than a minus."""
    return {"sign": "plus" if amount > 0 else "minus" if amount else "zero", "amount": abs(amount)}


def priced(quote: Quote) -> dict[str, object]:
    """Name a contract and its price, with the price's source if it was not published."""
    source = PriceSource.PUBLISHED if quote.price is None else quote.source
    return {
        "symbol": quote.contract.symbol,
        "price": Message("term-price", price=quote.price, basis=source),
    }
