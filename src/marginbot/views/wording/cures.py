"""The ways to cover a shortfall, in words."""

import re

from marginbot.core.account import Judgement
from marginbot.core.covers import SHARES
from marginbot.core.messages import Message
from marginbot.desk.calls.status_notices import figures
from marginbot.desk.liquidation.orders import order_line
from marginbot.views.cures import ClosingTrade, CoverOptions, CureOptions
from marginbot.views.wording.terms import paragraphs

# An IBAN or a card number, however it is grouped, and then any other run of digits.
_BANK_NUMBER = re.compile(
    r"(?<![A-Za-z\d])(?:"
    r"(?P<standard>IR(?:[ -]?\d){24}|\d{4}(?P<gap>[ -])\d{4}(?:(?P=gap)\d{4}){2})(?![-.]?\d)"
    r"|(?:IR ?)?(?:\d{1,4}(?: \d{1,4}){2,}(?!\d)|\d+(?:[-.]\d+)*))",
    re.IGNORECASE,
)
_FEWEST_DIGITS = 8


def call_notice(
    queued: Message, margin: Judgement, options: CureOptions, paid_rials: int = 0
) -> Message:
    """Complete a call. To fit a phone's screen, it only names the ways other than a deposit."""
    how = deposit_instructions(options.deposit_instructions or "")
    can_close, can_cover = bool(options.closing), bool(options.covers.suggestions)
    which = "both" if can_close and can_cover else "close" if can_close else "cover"
    others = [Message("notice-other-ways", which=which)] if can_close or can_cover else []
    latest = {**figures(margin), "paid": paid_rials, "ways": paragraphs(how, others) or None}
    return Message("notice-call", **{**queued.values, **latest})


def deposit_instructions(text: str) -> list[Message]:
    """Return the broker's lines, in which a tap copies a bank number whole and in Latin digits."""
    return [_with_numbers_to_copy(line) for line in text.splitlines()]


def _with_numbers_to_copy(line: str) -> Message:
    for found in _BANK_NUMBER.finditer(line):
        if sum(map(str.isdecimal, found[0])) >= _FEWEST_DIGITS:
            whole = re.sub("[ -]" if found["standard"] else " ", "", found[0]).upper()
            return Message(
                "notice-deposit-number",
                before=line[: found.start()],
                digits=re.sub(r"\d", lambda digit: str(int(digit[0])), whole),
                after=_with_numbers_to_copy(line[found.end() :]),
            )
    return Message("notice-deposit-how", how=line)


def cure_lines(options: CureOptions) -> list[Message]:
    lines = [Message("notice-way-deposit", shortfall=options.deposit_rials)]
    lines += deposit_instructions(options.deposit_instructions or "")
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
        has_shares=any(other == SHARES for (_, other), _, _ in covers.suggestions),
    )


def _cover_lines(covers: CoverOptions) -> list[Message]:
    return [
        Message("notice-cover-line", short=short, other=other, quantity=count, saves=saves)
        for (short, other), count, saves in covers.suggestions
    ]
