"""Which sheets of a file are tables, which go on with one, and which are neither."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain, islice

from marginbot.core.messages import Message, refuse
from marginbot.files import limits
from marginbot.files.broker.findings import some_of
from marginbot.files.broker.heading_rows import heading_rows
from marginbot.files.broker.labels import check_labels
from marginbot.files.broker.layout import Layout, layout_of
from marginbot.files.broker.table import TableReader
from marginbot.files.broker.vocabulary import Vocabulary
from marginbot.files.broker.words import reads
from marginbot.files.cells import amount, clean
from marginbot.files.formats.sheets import RawSheet
from marginbot.files.records import Kind, Suspicion, Table


class Sheet:
    """A sheet whose first rows have been read, to find its headings among them."""

    def __init__(self, raw: RawSheet) -> None:
        self.title, self.is_hidden = raw.title, raw.is_hidden
        self.start, self._rest = list(islice(raw.rows, limits.TITLE_ROWS)), raw.rows

    def below(self, row: int) -> Iterator[list[str]]:
        return chain(self.start[row:], self._rest)

    def has_figures(self) -> bool:
        """Say whether it starts with a row that could be a table's, and not a label and a sum."""
        filled = ([text for text in map(clean, row) if text] for row in self.start)
        return any(len(row) > 2 and any(reads(amount, text) for text in row) for row in filled)

    def is_empty(self) -> bool:
        """This uses the sheet up, if its first rows are blank."""
        return not any(cell.strip() for row in self.below(0) for cell in row)


def read_sheets(
    name: str,
    digest: str,
    sheets: Sequence[Sheet],
    vocabulary: Vocabulary,
    kind: Kind | None,
    day: date | None,
) -> list[Table]:
    """Return the file's tables. There are none only if it is empty."""
    readers: list[TableReader] = []
    starts: list[list[list[str]]] = []
    unread = []
    for sheet in sheets:
        found, last = heading_rows(sheet.start, vocabulary), readers[-1] if readers else None
        if found and last and _is_data(found.headings, last):
            found = None
        if found and sheet.start in starts:
            raise refuse("file-sheet-twice", file=name, sheet=sheet.title)
        if found:
            starts.append(sheet.start)
            own_name = f"{name}: {sheet.title}" if readers else name
            layout = layout_of(own_name, sheet.start, found, kind, vocabulary)
            check_labels(own_name, sheet.title, layout, sheet.start[layout.heading_row :])
            if last is None or not _is_alike(last.layout, layout):
                readers.append(TableReader(own_name, layout, day))
            readers[-1].read(sheet.below(layout.heading_row), layout.heading_row)
        elif last and last.can_read(list(_widened(sheet.start, last.layout))):
            last.read(_widened(sheet.below(0), last.layout), 0)
            last.findings.notes.append(Message("file-sheet-continues", sheet=sheet.title))
        elif sheet.is_hidden or not sheet.is_empty():
            unread.append(sheet)
    if not readers and any(not sheet.is_hidden for sheet in unread):
        raise refuse("file-no-headings", file=name)
    tables = [
        table
        for place, reader in enumerate(readers)
        for table in reader.tables(f"{place}:{digest}" if place else digest)
    ]
    if tables and unread:
        note = Message("file-sheets-unread", sheets=some_of(sheet.title for sheet in unread))
        tables[0] = replace(tables[0], notes=[*tables[0].notes, note])
    if tables and (titles := [sheet.title for sheet in unread if sheet.has_figures()]):
        suspicion = Suspicion(Message("file-sheets-with-figures", sheets=some_of(titles)))
        tables[0] = replace(tables[0], suspicions=[*tables[0].suspicions, suspicion])
    return tables


def _is_data(row: list[str], reader: TableReader) -> bool:
    """A row of data may hold words, such as "debit", that are headings too. It has a figure."""
    has_figure = any(reads(amount, text) for text in row)
    return has_figure and reader.can_read(list(_widened([row], reader.layout)))


def _widened(rows: Iterable[list[str]], layout: Layout) -> Iterator[list[str]]:
    """A sheet without headings ends at its last filled column, which may be before the table's."""
    return (row + [""] * (len(layout.headings) - len(row)) for row in rows)


def _is_alike(one: Layout, other: Layout) -> bool:
    return (one.kind, one.headings, one.from_title) == (
        other.kind,
        other.headings,
        other.from_title,
    )
