"""The desk's side of an expiry: who is ready, the clearing house's list, and its likely answer."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from marginbot.core import allocation
from marginbot.core.allocation import Interest
from marginbot.core.expiry import Method, Stage, stage_of
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.core.rules import Procedure
from marginbot.db import codec
from marginbot.desk.book import Book
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.holders import Holder, holders, sent_mark, shortages
from marginbot.desk.expiry.wording import method_name
from marginbot.desk.views.listing import Listing, names
from marginbot.files.saving import save
from marginbot.files.spreadsheet import Sheet, workbook

# The first are those of the exercise notice for Bahman 1395.
_COLUMNS = {
    "three-methods": (
        "symbol",
        "name",
        "exchange-code",
        "client",
        "short",
        "long",
        "method",
        "physical",
    ),
    "cash-stage": (
        "symbol",
        "name",
        "exchange-code",
        "short",
        "long",
        "cash",
        "maximum",
        "fraction",
    ),
    "physical-stage": (
        "symbol",
        "name",
        "exchange-code",
        "long",
        "physical",
        "maximum",
        "out-of-the-money",
    ),
    "futures": ("symbol", "name", "exchange-code", "short", "long", "cash", "physical"),
}


def overview(book: Book) -> Listing:
    """Those who need the desk's attention first."""
    by_client, name = defaultdict(list), names(book)
    for holder in holders(book):
        by_client[holder.client].append(holder)
    rows: list[dict[str, Any]] = []
    for client, own in by_client.items():
        cash, shares = shortages(own)
        rows += [
            {
                "client": client,
                "name": name[client],
                "symbol": holder.symbol,
                "position": holder.position,
                "expiry": holder.windows[Stage.FINAL].day,
                "outcome": [
                    Message(
                        "term-outcome-part",
                        method=method_name(o.part.method),
                        quantity=o.part.quantity,
                        is_chosen=bool(o.choice),
                    )
                    for o in holder.outcomes
                ],
                "at-stake": holder.at_stake_rials,
                "cash-needed": holder.cash_needed_rials,
                "shares-needed": holder.shares_needed,
                "flag": _flag(holder, cash, shares),
            }
            for holder in own
        ]
    rows.sort(key=lambda row: (-row["at-stake"], row["flag"].values["flag"] == "ready"))
    everyone = [holder for own in by_client.values() for holder in own]
    note = Message(
        "list-expiry-note",
        answered=sum(bool(holder.chosen) for holder in everyone),
        silent=sum(bool(holder.at_stake_rials) for holder in everyone),
        at_stake=sum(holder.at_stake_rials for holder in everyone),
        unready=sum(any(shortages(own)) for own in by_client.values()),
        total=sum(holder.cash_needed_rials for holder in everyone),
    )
    return Listing("expiry", rows, note if rows else None)


def _flag(holder: Holder, lacking_cash: int, lacking_shares: int) -> Message:
    flag = "ready"
    if holder.at_stake_rials:
        flag = "silent"
    elif holder.shares_needed and lacking_shares:
        flag = "no-holdings" if holder.free_shares is None else "shares"
    elif holder.cash_needed_rials and lacking_cash:
        flag = "cash"
    elif holder.is_long and holder.chosen and holder.verdict.shortfall_rials:
        flag = "at-risk"
    return Message("term-flag", flag=flag, cash=lacking_cash, shares=lacking_shares)


def _lines(book: Book, everyone: list[Holder], day: date) -> dict[str, list[list[Any]]]:
    sheets: dict[str, list[list[Any]]] = {}
    name = names(book)
    for holder in sorted(everyone, key=lambda holder: (holder.symbol, holder.client)):
        for stage, window in holder.windows.items():
            if window.day == day:
                procedure = holder.quote.contract.rules.procedure
                two_stages = "cash-stage" if stage is Stage.CASH else "physical-stage"
                sheet = two_stages if procedure is Procedure.TWO_STAGES else procedure.value
                who = {
                    "symbol": holder.symbol,
                    "name": name[holder.client],
                    "client": holder.client,
                }
                rows = [
                    {**who, "exchange-code": holder.client, **row}
                    for row in _requests(holder, stage)
                ]
                sheets.setdefault(sheet, []).extend(
                    [row[c] for c in _COLUMNS[sheet]] for row in rows
                )
    return sheets


def _requests(holder: Holder, stage: Stage) -> Iterator[dict[str, Any]]:
    contract = holder.quote.contract

    def sides(quantity: int) -> dict[str, int]:
        return {"long": quantity * holder.is_long, "short": quantity * (not holder.is_long)}

    if contract.is_future:
        physical = sum(o.part.quantity for o in holder.outcomes if o.part.method is Method.PHYSICAL)
        yield {
            **sides(abs(holder.position)),
            "cash": abs(holder.position) - physical,
            "physical": physical,
        }
        return
    for (method, quantity), _, choice in holder.outcomes:
        if choice and stage_of(contract, method) is stage:
            # The notice's form has no column for a cash quantity, so a split takes a row a part.
            is_form = contract.rules.procedure is Procedure.THREE_METHODS
            yield {
                **sides(quantity if is_form else abs(holder.position)),
                "method": Message("clearing-method-name", method=method),
                "cash": quantity,
                "physical": 0 if method is Method.CASH else quantity,
                "maximum": choice.quantity is None,
                "fraction": choice.fraction,
                "out-of-the-money": choice.out_of_the_money,
            }


def _listed(book: Book, day: date | None) -> tuple[date, dict[str, list[list[Any]]], str]:
    """By default the day is that of the next cut-off."""
    choices.follow(book)
    everyone = holders(book)
    days = {window.day for holder in everyone for window in holder.windows.values()}
    day = day or min((d for d in days if d >= book.today), default=None)
    if day is None or day not in days:
        raise refuse("error-no-expiry")
    sheets = _lines(book, everyone, day)
    return day, sheets, hashlib.sha256(codec.dump(sheets).encode()).hexdigest()


def write_list(book: Book, day: date | None = None) -> tuple[date, Path]:
    """Always in Persian: it is for the clearing house."""
    day, lines, digest = _listed(book, day)
    sheets = [
        Sheet(Message(f"clearing-{name}"), [Message(f"clearing-{c}") for c in _COLUMNS[name]], rows)
        for name, rows in lines.items()
    ]
    book.db.set_mark(f"expiry-listed:{day}", digest)
    book.record("expiry-list", day=day, digest=digest)
    name = f"expiry-{format_day(day).replace('/', '-')}.xlsx"
    return day, save(book.policy.home / "reports" / name, workbook(sheets, "fa"))


def mark_sent(book: Book, day: date | None = None) -> Message:
    """Freezes that day's choices, provided that the list that was sent is the one that stands."""
    day, _, digest = _listed(book, day)
    if book.db.mark(sent_mark(day)):
        raise refuse("error-done-already")
    if book.db.mark(f"expiry-listed:{day}") != digest:
        raise refuse("error-list-outdated", day=day)
    book.once(sent_mark(day))
    book.record("expiry-sent", day=day, digest=digest)
    return Message("desk-list-sent", day=day)


def preview(
    book: Book, symbol: str, longs: Interest | None = None, shorts: Interest | None = None
) -> Listing:
    """Given the market's totals, or else as though the broker's clients were the whole market."""
    own = [holder for holder in holders(book) if key_of(holder.symbol) == key_of(symbol)]
    if not own:
        raise refuse("error-no-expiry")
    sides = [
        {h.client: _interest(h) for h in own if h.is_long == is_long} for is_long in (True, False)
    ]
    shares = allocation.allocate(
        own[0].quote.contract.rules.procedure, sides[0], sides[1], longs, shorts
    )
    rows = [
        {
            "client": h.client,
            "position": h.position,
            "in-cash": share.cash,
            "physical": share.physical,
            "unsettled": share.unsettled,
        }
        for h in own
        for share in [shares[h.client]]
    ]
    return Listing(
        "allocation",
        rows,
        Message("list-allocation-note", symbol=own[0].symbol, has_totals=bool(longs or shorts)),
    )


def _interest(holder: Holder) -> Interest:
    asked: Counter[Method] = Counter()
    for outcome in holder.chosen:
        asked[outcome.part.method] += outcome.part.quantity
    # Under two stages, contracts asked for in both are cash first and then physical.
    both = max(0, asked.total() - abs(holder.position))
    cash, physical = asked[Method.CASH] - both, asked[Method.PHYSICAL] - both
    either = asked[Method.CASH_THEN_PHYSICAL] + both
    return Interest(cash, either, physical, abs(holder.position) - cash - either - physical)
