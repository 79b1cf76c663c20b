"""Which rows of a file are trades or cash that the book already has. Nothing here reads the book.

A back office sends the same events again in other shapes: with times or ids added, summed, or
split. Rows are compared within a group, which is one client's cash of a day, or that client's
purchases or sales of one contract on that day.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import combinations, islice
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Past this many combinations, the search for the parts of a sum gives up.
_MOST_TRIALS = 5_000
_CLOCKS_APART = timedelta(minutes=5)


class Movement(NamedTuple):
    """A trade or a cash row. `key` is its id in the book, or its row number in the file."""

    key: int
    ref: str | None
    at: datetime | None  # none if it came with no time
    amount: int  # rials, or contracts
    price: int  # 0 for cash
    known_at: datetime  # when the event first reached the book

    @property
    def is_vague(self) -> bool:
        return self.ref is None and self.at is None


class Match(NamedTuple):
    """Rows of the book and rows of the file that are taken for the same events."""

    known: tuple[Movement, ...]
    sent: tuple[Movement, ...]
    is_certain: bool

    @property
    def is_better_described(self) -> bool:
        """Whether the file's rows say more than the book's: more times, ids or parts."""
        return _detail(self.sent) > _detail(self.known)


@dataclass(slots=True)
class Comparison:
    """`absent` are the book's rows that the file lacks, and `new` the file's that the book does."""

    absent: list[Movement]
    new: list[Movement]
    matches: list[Match] = field(default_factory=list)

    @property
    def may_overlap(self) -> bool:
        """Whether the new rows may hold, or be part of, rows that the file seems to lack."""
        return any(_may_overlap(old, row) for row in self.new for old in self.absent)

    def add(self, known: Sequence[Movement], sent: Sequence[Movement], is_certain: bool) -> None:
        self.matches.append(Match(tuple(known), tuple(sent), is_certain))
        for row in known:
            self.absent.remove(row)
        for row in sent:
            self.new.remove(row)


def compare(known: Sequence[Movement], sent: Sequence[Movement]) -> Comparison:
    """Match one group's rows, the surest matches first."""
    found = Comparison(_in_order(known), _in_order(sent))
    _match_identical(found)
    if found.absent and found.new:
        _match_singly(found, only_certain=True)
        _match_sums(found, only_certain=True)
        _match_singly(found, only_certain=False)
        _match_sums(found, only_certain=False)
    return found


def _match_identical(found: Comparison) -> None:
    """Match rows with the same id, and rows with no id that have the same time and figures."""

    def identity(row: Movement) -> object:
        return row.ref or (row.at, row.amount, row.price)

    waiting: dict[object, list[Movement]] = {}
    for old in reversed(found.absent):
        if not old.is_vague:
            waiting.setdefault(identity(old), []).append(old)
    new = []
    for row in found.new:
        if same := waiting.get(identity(row)):
            found.matches.append(Match((same.pop(),), (row,), is_certain=True))
        else:
            new.append(row)
    matched = {match.known[0].key for match in found.matches}
    found.absent, found.new = [old for old in found.absent if old.key not in matched], new


def _match_singly(found: Comparison, *, only_certain: bool) -> None:
    for row in list(found.new):
        for old in found.absent:
            is_alike = (old.amount, old.price) == (row.amount, row.price)
            if is_alike and _can_match([old], [row], only_certain):
                found.add([old], [row], only_certain)
                break


def _match_sums(found: Comparison, *, only_certain: bool) -> None:
    for old in list(found.absent):
        for parts in _parts_of(old, found.new):
            if _can_match([old], parts, only_certain):
                found.add([old], parts, only_certain)
                break
    for row in list(found.new):
        for parts in _parts_of(row, found.absent):
            if _can_match(parts, [row], only_certain):
                found.add(parts, [row], only_certain)
                break
    known, sent = found.absent, found.new
    if known and sent and _add_up_alike(known, sent) and _can_match(known, sent, only_certain):
        found.add(list(known), list(sent), only_certain)


def _parts_of(whole: Movement, rows: Sequence[Movement]) -> Iterator[Sequence[Movement]]:
    return (parts for parts in subsets(rows, least=2) if _add_up_alike([whole], parts))


def subsets(rows: Sequence[T], least: int) -> Iterator[Sequence[T]]:
    """Yield some of the rows: the first so many, which is the likeliest, and then any others."""
    sizes = range(least, len(rows) + 1)
    yield from (rows[:size] for size in sizes)
    yield from islice((some for size in sizes for some in combinations(rows, size)), _MOST_TRIALS)


def _add_up_alike(one: Sequence[Movement], other: Sequence[Movement]) -> bool:
    """A summed trade gives its mean price, which is rounded to the rial."""
    total = sum(row.amount for row in one)
    if total != sum(row.amount for row in other):
        return False
    return _value_apart(one, other) < max(1, abs(total))


def _value_apart(one: Sequence[Movement], other: Sequence[Movement]) -> int:
    values = [sum(row.amount * row.price for row in rows) for rows in (one, other)]
    return abs(values[0] - values[1])


def _can_match(known: Sequence[Movement], sent: Sequence[Movement], only_certain: bool) -> bool:
    """Rows of equal figures are the same events, unless their ids or times say otherwise."""
    if any(row.ref for row in known) and any(row.ref for row in sent):
        return False
    # A mean price that is not the nearest rial may have been cut short, or be another trade's.
    if only_certain and 2 * _value_apart(known, sent) > abs(sum(row.amount for row in sent)):
        return False
    known_times, sent_times = _minutes(known), _minutes(sent)
    if known_times and sent_times:
        if len(known) == len(sent) == 1:
            return _is_same_time(known[0].at, sent[0].at)
        # A sum carries the time of its first part or of its last.
        return min(known_times) == min(sent_times) or max(known_times) == max(sent_times)
    if not only_certain:
        return True
    # The same row with a time or an id added. It cannot have happened after it was first known.
    if sent_times:
        return max(sent_times) <= max(row.known_at for row in known)
    return all(row.ref for row in sent) and not known_times


def _is_same_time(one: datetime | None, other: datetime | None) -> bool:
    """One file may give seconds where the other gives only the minute."""
    earlier, later = sorted(filter(None, (one, other)))
    return earlier in (later, later.replace(second=0, microsecond=0))


def _may_overlap(old: Movement, row: Movement) -> bool:
    if old.amount * row.amount < 0:
        return False
    if old.ref and row.ref:
        return False
    if row.at is None:
        return abs(row.amount) > abs(old.amount) or old.at is None
    if old.at is None:
        return row.at <= old.known_at
    # Another export, which adds ids, may also time the row by another of the back office's clocks.
    is_alike = (old.amount, old.price) == (row.amount, row.price)
    return is_alike and bool(old.ref) != bool(row.ref) and abs(row.at - old.at) <= _CLOCKS_APART


def _minutes(rows: Iterable[Movement]) -> list[datetime]:
    return [row.at.replace(second=0, microsecond=0) for row in rows if row.at]


def _detail(rows: Sequence[Movement]) -> tuple[bool, int, bool]:
    return all(row.at for row in rows), len(rows), all(row.ref for row in rows)


def _in_order(rows: Sequence[Movement]) -> list[Movement]:
    return sorted(rows, key=lambda row: (row.at or row.known_at, row.key))
