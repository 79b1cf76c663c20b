"""The columns that a table's kind does not use. Each is harmless, named, doubted or refused."""

import re
from collections.abc import Callable, Sequence
from operator import itemgetter

from marginbot.core.messages import Message
from marginbot.files import cells, days
from marginbot.files.broker import words
from marginbot.files.broker.entries import is_undone
from marginbot.files.broker.findings import Findings, some_of
from marginbot.files.broker.harmless import is_harmless
from marginbot.files.broker.headings import Match, is_in_other_unit
from marginbot.files.broker.layout import Layout
from marginbot.files.cells import clean, is_blank
from marginbot.files.records import Kind, Suspicion, fault

# A column with more distinct cells than this is free text or figures, and not a choice.
_MOST_WORDS = 12
_SIGNS = ("direction", "debit", "debit_balance", "side", "long")
_MONEY = (Kind.CASH, Kind.BALANCES)
_MOVING = (Kind.CASH, Kind.TRADES)
_OF_CLIENTS = (*_MONEY, Kind.TRADES, Kind.POSITIONS, Kind.COVERS, Kind.RESULTS)
_FIGURES = ("balance", "quantity", "close")
# Our own columns that only describe a row, in a kind that does not use them.
_DESCRIBING = {
    "name", "surname", "phone", "underlying", "expiry", "size", "strike", "isin", "description",
    "low", "high", "last", "value", "id", "client", "symbol",
}  # fmt: skip
# The book knows the position that a result is for.
_OF_POSITIONS = {"side", "position_side", "trade_side", "open_quantity"}
_OUTGOING = re.compile("برداشت|withdraw", re.IGNORECASE)
_CODE = re.compile(r"[-+]?\d{1,3}|10+|\D{1,30}|\D{1,8}\d{1,3}")


class Leftovers:
    def __init__(self, name: str, layout: Layout, findings: Findings) -> None:
        self._name, self._layout, self._findings = name, layout, findings
        used, vocabulary = set(layout.places.values()), layout.vocabulary
        self._seen: dict[int, set[str]] = {
            place: set()
            for place, heading in enumerate(layout.headings)
            if place not in used and not vocabulary.passes_over(heading)
        }
        figures = ("amount",) if layout.kind is Kind.CASH else _FIGURES
        self._figure = next((layout.places[c] for c in figures if c in layout.places), None)
        self._fills_gaps: set[int] = set()
        self._undoing: dict[int, str] = {}  # by column: a cell that speaks of a cancellation
        self._has_signs = not layout.places.keys().isdisjoint(_SIGNS)

    def see(self, rows: Sequence[Sequence[str]]) -> None:
        if not self._seen:
            return
        for place, seen in self._seen.items():
            written = {row[place] for row in rows if place < len(row)}
            if len(seen) <= _MOST_WORDS:
                seen.update(map(clean, written))
            if self._layout.kind in _MOVING and is_undone("\n".join(written)):
                self._undoing.setdefault(place, min(filter(is_undone, written)))
        if self._figure is not None:
            figures = list(map(itemgetter(self._figure), rows))
            self._has_signs = self._has_signs or any("-" in each or "(" in each for each in figures)
            for row in (row for row, each in zip(rows, figures, strict=True) if each in ("0", "۰")):
                self._fills_gaps.update(p for p in self._seen if p < len(row) and _number(row[p]))

    def report(self) -> None:
        layout, findings, unknown = self._layout, self._findings, []
        describing = _DESCRIBING | _OF_POSITIONS if layout.kind is Kind.RESULTS else _DESCRIBING
        for place, seen in self._seen.items():
            heading, texts = layout.headings[place], sorted(t for t in seen if not is_blank(t))
            meanings = layout.vocabulary.columns(heading)
            is_known = bool(meanings) and meanings.keys() <= describing
            if not texts:
                continue
            if (not is_known or "description" in meanings) and (
                column := self._looks_like(texts, bool(meanings) or is_harmless(heading))
            ):
                problem = Message("file-unknown-heading", column=column)
                findings.faults.append(fault(self._name, layout.heading_row, heading, problem))
            elif (is_known or is_harmless(heading)) and place not in self._undoing:
                continue
            elif self._may_matter(place, texts):
                shown = [self._undoing[place]] if place in self._undoing else texts
                cause = Message("file-unknown-column", heading=heading, words=some_of(shown))
                findings.suspicions.append(Suspicion(cause, heading=heading))
            else:
                unknown.append(heading or f"#{place + 1}")
        if unknown:
            findings.notes.append(Message("file-columns-unused", headings=", ".join(unknown)))

    def _looks_like(self, texts: Sequence[str], is_familiar: bool) -> str | None:
        """Return our column whose words these are, if leaving it unread would misread rows."""
        layout, kind = self._layout, self._layout.kind
        is_choice = len(texts) <= _MOST_WORDS
        lacks_sign = layout.places.keys().isdisjoint(_SIGNS)

        def meanings(read: Callable[[str], object]) -> list[object]:
            return [read(text) for text in texts if is_choice and words.reads(read, text)]

        if layout.lacks_day and not is_familiar and all(map(_is_written_day, texts)):
            return "date"
        is_other_money = any(is_in_other_unit(text) and len(text.split()) < 3 for text in texts)
        units = meanings(words.is_in_shares)
        found = {
            "side": kind is Kind.POSITIONS
            and lacks_sign
            and (-1 in meanings(words.position_side) and not self._has_signs),
            "direction": kind in _MONEY and not self._has_signs and -1 in meanings(words.direction),
            "status": kind in _MOVING and set(meanings(words.status)) - {words.Status.DONE},
            "cover": kind is Kind.POSITIONS
            and "cover" not in layout.places
            and words.Collateral.SHARES in meanings(words.collateral),
            "currency": (kind in (*_MONEY, Kind.TRADES, Kind.PRICES) and is_other_money)
            or (kind is Kind.TRADES and len(units) == len(texts) and True in units),
            "halted": kind is Kind.PRICES
            and "halted" not in layout.places
            and not {"متوقف", "halted"}.isdisjoint(texts),
        }
        return next((column for column, is_it in found.items() if is_it), None)

    def _may_matter(self, place: int, texts: Sequence[str]) -> bool:
        """Say whether the column could be a choice, the other side's figure, or a second price."""
        layout = self._layout
        if layout.kind is Kind.PRICES:
            is_sure = layout.vocabulary.columns(layout.heading("close"))
            is_unknown = not layout.vocabulary.columns(layout.headings[place])
            return is_unknown and is_sure.get("close") is Match.LIKELY and all(map(_number, texts))
        if layout.kind not in _OF_CLIENTS:
            return False
        heading = layout.headings[place]
        is_outgoing = layout.kind is Kind.CASH and not self._has_signs and _OUTGOING.search(heading)
        if place in self._undoing or is_outgoing or (layout.kind in _MOVING and is_undone(heading)):
            return True
        if place in self._fills_gaps and layout.kind is not Kind.BALANCES:
            return True
        if len(texts) > _MOST_WORDS or not all(map(_CODE.fullmatch, texts)):
            return False
        # One word on every row can still be a unit, or the status or side of them all.
        return not all(_says_nothing_new(text, self._has_signs) for text in texts)


def _says_nothing_new(text: str, has_signs: bool) -> bool:
    """Say whether the word is one that we know, and agrees with how its row was read."""
    plain = (words.is_company, words.rials, words.status, words.collateral)
    if any(words.reads(read, text) for read in plain):
        return (
            not words.reads(words.collateral, text)
            or words.collateral(text) is words.Collateral.CASH
        )
    signs = [
        read(text) for read in (words.position_side, words.direction) if words.reads(read, text)
    ]
    return (has_signs or 1 in signs) if signs else words.reads(words.contract_type, text)


def _number(text: str) -> int:
    return cells.amount(clean(text)) if words.reads(cells.amount, clean(text)) else 0


def _is_written_day(text: str) -> bool:
    """A plain number may pass for a day by chance."""
    return not text.isdigit() and words.reads(days.day, text)
