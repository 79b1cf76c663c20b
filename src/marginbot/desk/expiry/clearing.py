"""The desk's side of an expiry: who is ready, the clearing house's list, and its likely answer."""

import hashlib
from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from marginbot.core import allocation, expiry
from marginbot.core.allocation import Allocation, Interest
from marginbot.core.expiry import Method, Stage
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message, refuse
from marginbot.core.names import key_of
from marginbot.core.rules import Procedure
from marginbot.db import codec
from marginbot.desk.book import Book
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.holders import Holder, holders, sent_mark
from marginbot.desk.expiry.wording import in_brief
from marginbot.desk.views.listing import Listing, names
from marginbot.files import cells
from marginbot.files.saving import save
from marginbot.files.spreadsheet import Sheet, workbook

# The first are those of the exercise notice for Bahman 1395.
_COLUMNS = {
    "three-methods": "symbol name exchange-code client short long method physical",
    "cash-stage": "symbol name exchange-code short long cash maximum fraction",
    "physical-stage": "symbol name exchange-code long physical maximum out-of-the-money",
    "futures": "symbol name exchange-code short long cash physical",
}
Sheets = dict[str, list[list[Any]]]


class ClearingList(NamedTuple):
    """`digest` names this very content, for `mark_sent`."""

    day: date
    path: Path
    digest: str
    is_sent: bool
    note: Message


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


def _flag(holder: Holder) -> str:
    if holder.at_stake_rials:
        return "silent"
    if holder.lacking_shares and holder.free_shares is not None:
        return "shares"
    if holder.lacking_cash_rials:
        return "cash"
    if holder.lacking_shares:
        return "no-holdings"
    if holder.is_long and holder.chosen and holder.verdict.shortfall_rials:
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


def write_list(book: Book, day: date | None = None) -> ClearingList:
    """Always in Persian: it is for the clearing house. Once sent, it is given as it was sent."""
    day, own = _day_and_holders(book, day)
    sent = book.db.mark(_list_mark(day))
    lines = codec.load(sent) if sent else _lines(book, own, day)
    sheets = [
        Sheet(
            Message(f"clearing-{name}"),
            [Message(f"clearing-{column}") for column in _COLUMNS[name].split()],
            rows,
        )
        for name, rows in lines.items()
    ]
    digest = _digest(lines)
    book.db.set_mark(f"expiry-listed:{day}", digest)
    book.record("expiry-list", day=day, digest=digest)
    name = f"expiry-{format_day(day).replace('/', '-')}.xlsx"
    path = save(book.policy.home / "reports" / name, workbook(sheets, "fa"))
    rows = sum(map(len, lines.values()))
    if sent:
        return ClearingList(day, path, digest, True, Message("clearing-sent", day=day, rows=rows))
    note = Message(
        "clearing-unsent",
        day=day,
        rows=rows,
        cutoff=min(w.cutoff for holder in own for w in holder.windows.values() if w.day == day),
        silent=sum(bool(holder.at_stake_rials) for holder in own),
        is_closed=book.close_of(day) is not None,
    )
    return ClearingList(day, path, digest, False, note)


def mark_sent(book: Book, day: date | None = None, digest: str | None = None) -> Message:
    """Freezes that day's choices, provided that the list that was sent is the one that stands.

    The list that was sent is the one whose digest starts so, or else the last one written.
    """
    day, own = _day_and_holders(book, day)
    if book.db.mark(sent_mark(day)):
        raise refuse("error-done-already")
    if book.today < day:
        raise refuse("clearing-too-early", day=day)
    lines = _lines(book, own, day)
    written = digest or book.db.mark(f"expiry-listed:{day}")
    if not written or not _digest(lines).startswith(written):
        raise refuse("error-list-outdated", day=day)
    book.once(sent_mark(day))
    book.db.set_mark(_list_mark(day), codec.dump(lines))
    book.record("expiry-sent", day=day, digest=_digest(lines))
    return Message("desk-list-sent", day=day)


def _list_mark(day: date) -> str:
    return f"expiry-list:{day}"


def _digest(lines: Sheets) -> str:
    return hashlib.sha256(codec.dump(lines).encode()).hexdigest()


def _day_and_holders(book: Book, day: date | None) -> tuple[date, list[Holder]]:
    """By default the day is today or the next that has a cut-off."""
    choices.follow(book)
    everyone = holders(book)
    days = {window.day for holder in everyone for window in holder.windows.values()}
    if book.db.mark(_list_mark(day or book.today)):
        days.add(day or book.today)
    day = day or min((d for d in days if d >= book.today), default=None)
    if day is None or day not in days:
        raise refuse("error-no-expiry")
    return day, [h for h in everyone if any(w.day == day for w in h.windows.values())]


def _lines(book: Book, own: list[Holder], day: date) -> Sheets:
    sheets: Sheets = {}
    name = names(book)
    for holder in sorted(own, key=lambda holder: (holder.symbol, holder.client)):
        [stage] = [stage for stage, window in holder.windows.items() if window.day == day]
        sheet = holder.quote.contract.rules.procedure.value
        if sheet == Procedure.TWO_STAGES:
            sheet = "cash-stage" if stage is Stage.CASH else "physical-stage"
        who = {"symbol": holder.symbol, "name": name[holder.client], "client": holder.client}
        rows = [{**who, "exchange-code": holder.client, **row} for row in _requests(holder, stage)]
        columns = _COLUMNS[sheet].split()
        sheets.setdefault(sheet, []).extend([row[column] for column in columns] for row in rows)
    return sheets


def _requests(holder: Holder, stage: Stage) -> Iterator[dict[str, Any]]:
    held = abs(holder.position)

    def sides(quantity: int) -> dict[str, int]:
        return {"long": quantity * holder.is_long, "short": quantity * (not holder.is_long)}

    if holder.quote.contract.is_future:
        physical = sum(o.part.quantity for o in holder.outcomes if o.part.method is Method.PHYSICAL)
        yield {**sides(held), "cash": held - physical, "physical": physical}
        return
    asked = [(p, c) for p, _, c in holder.outcomes if c and holder.stage_of(c.method) is stage]
    for (method, quantity), choice in asked:
        # The notice's form has no column for a cash quantity, so its position has to carry that.
        is_part = stage is Stage.FINAL and (method is Method.CASH or len(asked) > 1)
        yield {
            **sides(quantity if is_part else held),
            "method": Message("clearing-method-name", method=method),
            "cash": quantity,
            "physical": 0 if method is Method.CASH else quantity,
            "maximum": choice.quantity is None,
            "fraction": choice.fraction,
            "out-of-the-money": choice.out_of_the_money,
        }


def preview(
    book: Book, symbol: str, longs: Interest | None = None, shorts: Interest | None = None
) -> Listing:
    """Given the market's totals, or else as though the broker's clients were the whole market."""
    own = [holder for holder in holders(book) if key_of(holder.symbol) == key_of(symbol)]
    if not own:
        raise refuse("error-no-expiry")
    if (longs is None) != (shorts is None):
        raise refuse("clearing-both-totals")
    quote, sides = own[0].quote, []
    for is_long, totals in ((True, longs), (False, shorts)):
        sides.append({h.client: _interest(h) for h in own if h.is_long == is_long})
        ours = sum(map(sum, sides[-1].values()))
        if totals is not None and sum(totals) < ours:
            raise refuse("clearing-totals-too-small", is_long=is_long, total=sum(totals), ours=ours)
    shares = allocation.allocate(quote.contract.rules.procedure, sides[0], sides[1], longs, shorts)
    if expiry.all_in_cash(quote) and not expiry.is_out_of_the_money(quote):
        shares = {holder.client: Allocation(abs(holder.position), 0, 0) for holder in own}
    rows = [
        {
            "client": holder.client,
            "position": holder.position,
            "in-cash": shares[holder.client].cash,
            "physical": shares[holder.client].physical,
            "unsettled": shares[holder.client].unsettled,
        }
        for holder in own
    ]
    has_totals = longs is not None
    note = Message("list-allocation-note", symbol=own[0].symbol, has_totals=has_totals)
    return Listing("allocation", rows, note)


def read_totals(text: str) -> Interest:
    """One side of the market: cash, either, physical and perhaps silent, between commas."""
    parts = text.replace("،", ",").split(",")
    if len(parts) not in (3, 4):
        raise refuse("clearing-bad-totals")
    return Interest(*(cells.count(cells.clean(part)) for part in parts))


def _interest(holder: Holder) -> Interest:
    asked: Counter[Method] = Counter()
    for outcome in holder.chosen:
        asked[outcome.part.method] += outcome.part.quantity
    # Under two stages, contracts asked for in both are cash first and then physical.
    both = max(0, asked.total() - abs(holder.position))
    cash, physical = asked[Method.CASH] - both, asked[Method.PHYSICAL] - both
    either = asked[Method.CASH_THEN_PHYSICAL] + both
    return Interest(cash, either, physical, abs(holder.position) - cash - either - physical)
