"""The ways to cover a shortfall, in words."""

from marginbot.core.account import Judgement
from marginbot.core.messages import Message
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.liquidation.orders import order_line
from marginbot.views.cures import ClosingTrade, CoverOptions, CureOptions


def call_notice(queued: Message, margin: Judgement, options: CureOptions) -> Message:
    latest = {**figures(margin), "ways": cure_lines(options)}
    return Message("notice-call", **{**queued.values, **latest})


def cure_lines(options: CureOptions) -> list[Message]:
    lines = [Message("notice-way-deposit", shortfall=options.deposit_rials)]
    if options.deposit_instructions:
        lines.append(Message("notice-deposit-how", how=options.deposit_instructions))
    if orders := trade_lines(options.closing):
        lines.append(Message("notice-way-close", orders=orders, owing=options.owing_rials))
    return lines + covers_in_brief(options.covers)


def trade_lines(trades: list[ClosingTrade]) -> list[Message]:
    return [order_line(trade.symbol, trade.side, trade.quantity) for trade in trades]


def covers_in_brief(covers: CoverOptions) -> list[Message]:
    lines = _cover_lines(covers)
    return [Message("notice-way-cover", lines=lines, cures=not covers.left_rials)] if lines else []


def covers_in_full(covers: CoverOptions) -> Message:
    if not covers.suggestions:
        return Message("account-no-covers")
    left = covers.left_rials
    return Message(
        "account-covers",
        client=covers.client,
        lines=_cover_lines(covers),
        saves=covers.saves_rials,
        effect="nothing" if not covers.shortfall_rials else "reduces" if left else "cures",
        left=left,
    )


def _cover_lines(covers: CoverOptions) -> list[Message]:
    return [
        Message("notice-cover-line", short=short, other=other, quantity=count, saves=saves)
        for (short, other), count, saves in covers.suggestions
    ]
