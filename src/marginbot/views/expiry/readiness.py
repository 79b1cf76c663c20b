"""Who has answered, who is silent, and what each must have ready."""

from typing import Any

from marginbot.core.expiry import Stage
from marginbot.core.messages import Message
from marginbot.desk.accounts.directory import names
from marginbot.desk.book import Book
from marginbot.desk.expiry.positions import ExpiringPosition, holders
from marginbot.desk.expiry.wording import in_brief
from marginbot.views.listing import Listing


def overview(book: Book) -> Listing:
    """Those who need the desk's attention first."""
    everyone, name = holders(book), names(book)
    everyone.sort(key=lambda holder: (-holder.at_stake_rials, _flag(holder) == "ready"))
    rows = [
        {
            "client": holder.client,
            "name": name[holder.client],
            "symbol": holder.symbol,
            "position": holder.position,
            "expiry": holder.windows[Stage.FINAL].day,
            "outcome": in_brief(holder),
            "at-stake": holder.at_stake_rials,
            "cash-needed": holder.needs.cash_rials,
            "shares-needed": holder.needs.shares,
            "flag": Message(
                "term-flag",
                flag=_flag(holder),
                cash=holder.lacking_cash_rials,
                shares=holder.lacking_shares,
            ),
        }
        for holder in everyone
    ]
    note = Message(
        "list-expiry-note",
        answered=sum(bool(holder.chosen) for holder in everyone),
        silent=sum(bool(holder.at_stake_rials) for holder in everyone),
        at_stake=sum(holder.at_stake_rials for holder in everyone),
        unready=len({h.client for h in everyone if h.lacking_cash_rials or h.lacking_shares}),
        total=sum(holder.needs.cash_rials for holder in everyone),
    )
    return Listing("expiry", rows, note if rows else None)


def _flag(holder: ExpiringPosition) -> str:
    if holder.at_stake_rials:
        return "silent"
    if holder.lacking_shares and holder.free_shares is not None:
        return "shares"
    if holder.lacking_cash_rials:
        return "cash"
    if holder.lacking_shares:
        return "no-holdings"
    if holder.is_long and holder.chosen and holder.judgement.shortfall_rials:
        return "at-risk"
    return "ready"


def outcomes(book: Book) -> list[dict[str, Any]]:
    """One entry for each choice, and one for what silence will bring."""
    return [
        {
            "client": holder.client,
            "symbol": holder.symbol,
            "method": part.method.value,
            "quantity": part.quantity,
            "default": choice is None,
            "cash_needed": needs.cash_rials,
            "shares_needed": needs.shares,
        }
        for holder in holders(book)
        for part, needs, choice in holder.outcomes
    ]
