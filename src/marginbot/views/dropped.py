"""How the files that wait on the board are read, and what importing them would do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from marginbot.core.messages import Message, NeedsDay, Refusal
from marginbot.desk.accounts.hours import trading_end
from marginbot.desk.book import Book
from marginbot.desk.daily import timetable
from marginbot.desk.intake import dropped, uploads
from marginbot.desk.intake.sources import Upload, failure_as_refusal
from marginbot.desk.intake.uploads import PendingUpload, UploadedFile, UploadResult
from marginbot.files.broker.vocabulary import Mappings
from marginbot.files.layouts.interview import Interview, interview
from marginbot.files.layouts.questions import earlier_answers
from marginbot.files.layouts.samples import samples_of
from marginbot.files.layouts.survey import Role, Survey, survey
from marginbot.files.mappings import FILE_NAME, read_mappings
from marginbot.files.reader import day_in_name, read_file
from marginbot.files.records import Kind, Table

_ROWS_SHOWN = 5


class FirstRows(NamedTuple):
    """The start of a table as it was read, under our own column names."""

    name: str
    kind: Kind
    total: int
    columns: list[str]
    rows: list[list[Any]]


class Reading(NamedTuple):
    """A file that `needs_day` is read as today's."""

    tables: list[FirstRows]
    faults: Sequence[Message]
    needs_day: bool
    is_feed: bool = False  # it is one of the exchange's files


class WaitingFile(NamedTuple):
    file: UploadedFile
    surveys: list[Survey]
    reading: Reading

    @property
    def has_unknowns(self) -> bool:
        return any(
            found.kind is None
            or found.missing
            or any(column.role in (Role.UNKNOWN, Role.AMBIGUOUS) for column in found.columns)
            or any(word.meaning is None for column in found.columns for word in column.words)
            for found in self.surveys
        )


class Trial(NamedTuple):
    """The files' result with what confirms it, or else the faults that stop them."""

    pending: PendingUpload
    files: list[WaitingFile]
    likely_days: list[date]
    is_forced: bool
    result: UploadResult | None = None
    shown: dropped.Shown | None = None
    faults: Sequence[Message] = ()
    may_overrule: bool = False
    overruled: Sequence[Message] = ()

    @property
    def needs_day(self) -> bool:
        return any(each.reading.needs_day for each in self.files)


class MappingStep(NamedTuple):
    """`reading` is set once nothing is left to ask. `version` is that of the saved mappings."""

    name: str
    interview: Interview
    reading: Reading | None
    version: str


class NextClose(NamedTuple):
    """`missing` are the kinds of file that the day has yet to get."""

    closed: date | None
    day: date | None
    missing: list[str]
    has_ended: bool


def next_close(book: Book) -> NextClose:
    day, last = timetable.next_day(book), book.last_close
    if day is None:
        return NextClose(None, None, [], False)
    wait, has_ended = timetable.wait_of(book, day), trading_end(book, day) <= book.now
    return NextClose(last.day if last else None, day, [*wait.missing, *wait.early], has_ended)


def trial(book: Book, force: bool) -> Trial:
    """Try the acting user's files. It belongs in a dry run."""
    pending, mappings = dropped.waiting(book), read_mappings(book.policy.home / FILE_NAME)
    files = [_waiting_file(book, pending, place, mappings) for place in range(len(pending.files))]
    found = Trial(pending, files, uploads.likely_days(book), force)
    if not files or found.needs_day:
        return found
    try:
        with book.attempt(keep=False):
            result, shown = dropped.preview(book, pending.ticket, force)
    except Refusal as refusal:
        found = found._replace(faults=refusal.reasons)
        # Overruling is offered only where it would be enough.
        with suppress(Refusal):
            dropped.preview(book, pending.ticket, True)
            found = found._replace(may_overrule=True)
        return found
    is_held_back = not force and any(report.is_held_back for report in result.reports)
    overruled = _objections(book, pending.ticket) if force else ()
    return found._replace(
        result=result, shown=shown, may_overrule=is_held_back, overruled=overruled
    )


def _objections(book: Book, ticket: str) -> Sequence[Message]:
    try:
        result, _ = dropped.preview(book, ticket, False)
    except Refusal as refusal:
        return refusal.reasons
    return [warning for each in result.reports if each.is_held_back for warning in each.warnings]


def mapping_step(
    book: Book, ticket: str, place: int, answers: Sequence[str], kind: Kind | None
) -> MappingStep:
    upload, version = dropped.upload_at(book, ticket, place), dropped.mappings_version(book)
    mappings = read_mappings(book.policy.home / FILE_NAME)
    with failure_as_refusal(upload.name):
        found = interview(upload.name, upload.content, mappings, answers, kind)
    tried = replace(mappings, layouts=[*mappings.layouts, *found.new_layouts])
    reading = None if found.question else _reading(book, upload, tried)
    return MappingStep(upload.name, found, reading, version)


def _waiting_file(
    book: Book, pending: PendingUpload, place: int, mappings: Mappings
) -> WaitingFile:
    file, surveys = pending.files[place], []
    try:
        upload = dropped.upload_at(book, pending.ticket, place)
    except Refusal as refusal:
        return WaitingFile(file, [], Reading([], refusal.reasons, False))
    with suppress(Refusal), failure_as_refusal(upload.name):  # The reading names the fault.
        samples = samples_of(upload.name, upload.content, mappings)
        surveys = [survey(each, mappings, earlier_answers(each, mappings)) for each in samples]
    return WaitingFile(file, surveys, _reading(book, upload, mappings))


def _reading(book: Book, upload: Upload, mappings: Mappings, guess: date | None = None) -> Reading:
    name, fallback = upload.name, guess or day_in_name(upload.name)
    try:
        with failure_as_refusal(name):
            files = read_file(
                name, upload.content, day=upload.day, fallback_day=fallback, mappings=mappings
            )
    except Refusal as refusal:
        if refusal.of_kind(NeedsDay) and guess is None:
            return _reading(book, upload, mappings, book.today)
        return Reading([], refusal.reasons, guess is not None)
    tables = [_first_rows(file) for file in files if isinstance(file, Table)]
    return Reading(tables, (), guess is not None, len(tables) < len(files))


def _first_rows(table: Table) -> FirstRows:
    first = [row._asdict() for row in table.rows[:_ROWS_SHOWN]]
    names = [n for n in next(iter(first), ()) if any(row[n] is not None for row in first)]
    rows = [[row[name] for name in names] for row in first]
    return FirstRows(table.name, table.kind, len(table.rows), names, rows)
