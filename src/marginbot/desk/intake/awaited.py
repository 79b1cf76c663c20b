"""Which of the rows that were refused have still not come. Another row never stands in for one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from sqlalchemy import Table, select

from marginbot.core.jalali import at, local_day
from marginbot.db import tables
from marginbot.db.store import chunks
from marginbot.desk.book import Book
from marginbot.files.traces import Trace


def stored_since(
    book: Book, facts: Table, traces: Sequence[Trace], first_day: date, since: datetime
) -> list[Trace]:
    """Return the rows of the traces' clients that have been imported since then."""
    c, found = facts.c, []
    size = c.amount if facts is tables.cash else c.quantity
    recent = select(tables.imports.c.id).where(tables.imports.c.at >= since)
    query = select(c.client, c.ref, size, c.at).where(c.day >= first_day, c.import_id.in_(recent))
    for some in chunks(sorted({trace.client for trace in traces if trace.client})):
        for client, ref, figure, instant in book.db.rows(query.where(c.client.in_(some))):
            found.append(
                Trace(client, ref, figure if facts is tables.cash else abs(figure), instant)
            )
    return found


def awaited(traces: Iterable[Trace], come: Counter[Trace], is_resent: bool = False) -> list[Trace]:
    """Return the traces that no row answers to. A row that has `come` answers to only one.

    In a file that `is_resent`, a row that is left over needs less in common with the faulty one.
    """
    by_client, by_ref, left = defaultdict(list), defaultdict(list), Counter(come)
    for row in come:
        by_client[row.client].append(row)
        by_ref[row.ref].append(row)
    lacking = []
    for trace in sorted(traces, key=lambda each: (each.ref is None, each.size is None)):
        own = by_client[trace.client] if trace.client else by_ref[trace.ref] if trace.ref else come
        rows = (row for row in own if left[row] > 0 and _answers(row, trace, is_resent))
        if found := next(rows, None):
            left[found] -= 1
        else:
            lacking.append(trace)
    return lacking


def _answers(row: Trace, trace: Trace, is_resent: bool) -> bool:
    """The id decides, else the size, else the time. A row may be refused for its id alone."""
    if trace.ref and row.ref:
        return row.ref == trace.ref or (row.size, row.at) == (trace.size, trace.at)
    if trace.size is not None and row.size == trace.size:
        return True
    if is_resent and (row.at == trace.at or (trace.at is None and trace.size is None)):
        return True
    if trace.at is None or row.at != trace.at:
        return False
    # The start of a day is the time of every row that gives none.
    is_timed = row.at != at(local_day(row.at))
    return is_timed or (trace.size is None and (row.size or 0) > 0)
