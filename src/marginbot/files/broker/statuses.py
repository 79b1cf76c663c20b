"""The status column of trades and cash, which says whether a row counts."""

from collections.abc import Sequence
from typing import Any

from marginbot.core.messages import Message
from marginbot.files.broker import words
from marginbot.files.broker.batch import Batch
from marginbot.files.broker.findings import Findings, Passed, some_of
from marginbot.files.broker.layout import Layout
from marginbot.files.broker.words import Status
from marginbot.files.records import Suspicion, fault

_MOST_WORDS = 100


class Statuses:
    def __init__(self, name: str, layout: Layout, findings: Findings) -> None:
        self._name, self._layout, self._findings = name, layout, findings
        self.cancelled: list[Any] = []
        self._pending: set[str] = set()
        self._first_rows: dict[Status | str, int] = {}

    def counting(self, batch: Batch, rows: Sequence[Any]) -> list[bool]:
        """Say of each row whether it counts. One with a word that we do not know does, for now."""
        found = batch.column("status", _status_or_word, Status.DONE)
        for row, status in zip(rows, found, strict=True):
            if len(self._first_rows) < _MOST_WORDS:
                self._first_rows.setdefault(status, row.row)
            if status is Status.CANCELLED:
                self.cancelled.append(row)
                self._findings.passed[Passed.CANCELLED] += 1
            elif status is Status.PENDING:
                self._pending.add(row.client)
                self._findings.passed[Passed.PENDING] += 1
        return [status not in (Status.CANCELLED, Status.PENDING) for status in found]

    def report(self) -> None:
        """One unknown word on every row most likely means done. Among others it is a fault."""
        heading, findings = self._layout.heading("status"), self._findings
        unknown = {word: row for word, row in self._first_rows.items() if isinstance(word, str)}
        if len(self._first_rows) > 1:
            findings.faults += [
                fault(self._name, row, heading, Message("file-bad-status", value=some_of([word])))
                for word, row in unknown.items()
            ]
        elif unknown:
            cause = Message("file-unknown-column", heading=heading, words=some_of(unknown))
            findings.suspicions.append(Suspicion(cause, heading=heading))
        if self._pending:
            cause = Message("file-rows-pending", count=findings.passed[Passed.PENDING])
            findings.suspicions.append(Suspicion(cause, frozenset(self._pending)))


def _status_or_word(text: str) -> Status | str:
    return words.status(text) if words.reads(words.status, text) else text
