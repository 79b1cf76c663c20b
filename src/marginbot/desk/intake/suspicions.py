"""Raising a doubt for each reason to think that a file which was taken was misread."""

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.contact.notices import alert_desk, first_lines
from marginbot.desk.doubts import register
from marginbot.desk.doubts.register import Finding
from marginbot.desk.intake.counting import clients_having
from marginbot.desk.intake.movements import days_of
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.broker.findings import some_of
from marginbot.files.records import Kind, Suspicion, Table


def record(file: ImportedFile, table: Table) -> None:
    """A doubt keeps its import's number in `ours`, so that it can end with a reversal."""
    book = file.run.book
    if file.run.faults:
        return
    found = [*table.suspicions, *file.suspicions, *_cancelled_since(file, table)]
    file.warnings += [each.cause for each in found]
    if not found or file.is_known_file:
        return
    everybody = {row.client for row in table.rows if hasattr(row, "client")}
    for cause, clients, heading in found:
        kind = DoubtKind.FAILED_CHECK if heading is None else DoubtKind.UNKNOWN_COLUMN
        finding = Finding(kind, book.today, file=file.name, ours=file.store())
        register.add_with_cause(book, finding.about(clients or everybody or None), [cause])
    lines = first_lines([each.cause for each in found])
    alert_desk(book, Message("doubt-file-suspect", file=file.name, lines=lines))


def _cancelled_since(file: ImportedFile, table: Table) -> list[Suspicion]:
    """A row that this file calls cancelled may have been counted from an earlier one."""
    if not table.cancelled:
        return []
    facts = tables.trades if table.kind is Kind.TRADES else tables.cash
    # A payment that failed is often made again, and then the book rightly has its figures.
    again = {row._replace(row=0, ref=None, at=None) for row in table.rows}
    rows = [row for row in table.cancelled if row._replace(row=0, ref=None, at=None) not in again]
    counted = clients_having(file.run.book, facts, rows, days_of(rows))
    cause = Message("import-cancelled-since", clients=some_of(sorted(counted)))
    return [Suspicion(cause, frozenset(counted))] if counted else []
