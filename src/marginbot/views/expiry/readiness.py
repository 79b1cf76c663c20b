"""Who has answered, who is silent, and what each must have ready."""

from enum import StrEnum
from typing import Any, NamedTuple

from marginbot.core.after_expiry import AfterExpiry
from marginbot.core.expiry import Method, Stage
from marginbot.core.messages import Message
from marginbot.desk.accounts.directory import names
from marginbot.desk.book import Book
from marginbot.desk.expiry.notices import in_brief
from marginbot.desk.expiry.positions import ExpiringPosition, expiring_positions
from marginbot.views.listing import Listing
from marginbot.views.wording.terms import status_word


class Readiness(StrEnum):
    """The most pressing thing that stands between a position and its settlement."""

    SILENT = "silent"
    LACKS_SHARES = "shares"
    LACKS_CASH = "cash"
    HOLDINGS_UNKNOWN = "no-holdings"
    AT_RISK = "at-risk"
    SHORT_AFTERWARDS = "short-afterwards"
    UNHEDGED = "unhedged"
    READY = "ready"


class OverviewRow(NamedTuple):
    position: ExpiringPosition
    name: str
    readiness: Readiness
    afterwards: AfterExpiry


class OutcomeEntry(NamedTuple):
    """How some of a position's contracts will be settled. `is_default` if nothing was chosen."""

    client: str
    symbol: str
    method: Method
    quantity: int
    is_default: bool
    cash_needed_rials: int
    shares_needed: int

    def as_json(self) -> dict[str, Any]:
        return {
            "client": self.client,
            "symbol": self.symbol,
            "method": self.method,
            "quantity": self.quantity,
            "default": self.is_default,
            "cash_needed": self.cash_needed_rials,
            "shares_needed": self.shares_needed,
        }


def overview_rows(book: Book) -> list[OverviewRow]:
    """List the expiring positions, most money at stake first and those that are ready last."""
    name_of, positions = names(book), expiring_positions(book)
    any_of = {position.client: position for position in positions}
    rows = []
    for position in positions:
        after = any_of[position.client].afterwards
        rows.append(
            OverviewRow(position, name_of[position.client], _readiness(position, after), after)
        )
    return sorted(rows, key=lambda r: (-r.position.at_stake_rials, r.readiness is Readiness.READY))


def overview(book: Book) -> Listing:
    rows = overview_rows(book)
    positions = [row.position for row in rows]
    note = Message(
        "list-expiry-note",
        answered=sum(bool(position.chosen) for position in positions),
        silent=sum(bool(position.at_stake_rials) for position in positions),
        at_stake=sum(position.at_stake_rials for position in positions),
        unready=len({p.client for p in positions if p.lacking_cash_rials or p.lacking_shares}),
        total=sum(position.needs.cash_rials for position in positions),
    )
    return Listing("expiry", [_columns(row) for row in rows], note if rows else None)


def _columns(row: OverviewRow) -> dict[str, Any]:
    position = row.position
    return {
        "client": position.client,
        "name": row.name,
        "symbol": position.symbol,
        "position": position.quantity,
        "expiry": position.windows[Stage.FINAL].day,
        "outcome": in_brief(position),
        "at-stake": position.at_stake_rials,
        "cash-needed": position.needs.cash_rials,
        "shares-needed": position.needs.shares,
        "flag": Message(
            "term-flag",
            flag=row.readiness.value,
            cash=position.lacking_cash_rials,
            shares=position.lacking_shares,
        ),
        "status-afterwards": status_word(row.afterwards.margin.status),
        "shortfall-afterwards": row.afterwards.margin.shortfall_rials,
    }


def _readiness(position: ExpiringPosition, after: AfterExpiry) -> Readiness:
    if position.at_stake_rials:
        return Readiness.SILENT
    if position.lacking_shares and position.free_shares is not None:
        return Readiness.LACKS_SHARES
    if position.lacking_cash_rials:
        return Readiness.LACKS_CASH
    if position.lacking_shares:
        return Readiness.HOLDINGS_UNKNOWN
    if position.is_long and position.chosen and position.judgement.shortfall_rials:
        return Readiness.AT_RISK
    if any(lost.hedge == position.symbol for lost in after.lost_hedges):
        return Readiness.UNHEDGED
    if after.margin.shortfall_rials > position.judgement.shortfall_rials:
        return Readiness.SHORT_AFTERWARDS
    return Readiness.READY


def outcomes(book: Book) -> list[OutcomeEntry]:
    """List one entry for each choice, and one for a position's contracts that have none."""
    return [
        OutcomeEntry(
            client=position.client,
            symbol=position.symbol,
            method=outcome.part.method,
            quantity=outcome.part.quantity,
            is_default=outcome.choice is None,
            cash_needed_rials=outcome.needs.cash_rials,
            shares_needed=outcome.needs.shares,
        )
        for position in expiring_positions(book)
        for outcome in position.outcomes
    ]


def outcomes_listing(entries: list[OutcomeEntry]) -> Listing:
    rows = [{key.replace("_", "-"): v for key, v in entry.as_json().items()} for entry in entries]
    return Listing("expiry", rows)
