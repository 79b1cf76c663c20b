"""Asking how to read a layout that is not known, and saving the answers."""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from marginbot.cli.output import complain, show, show_table, text_of
from marginbot.cli.settings import Settings
from marginbot.core.messages import Message, NeedsDay, Refusal
from marginbot.files.broker.findings import some_of
from marginbot.files.broker.vocabulary import Mappings
from marginbot.files.layouts.questions import (
    Question,
    Topic,
    answered,
    earlier_answers,
    next_question,
)
from marginbot.files.layouts.samples import samples_of
from marginbot.files.layouts.survey import Survey, survey
from marginbot.files.layouts.writing import save_layouts
from marginbot.files.mappings import FILE_NAME, read_mappings
from marginbot.files.reader import as_text, content_of, day_in_name, read_file
from marginbot.files.records import Feed, Kind, Table

_CELLS_SHOWN, _ROWS_SHOWN = 3, 5


def map_(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="One of the broker's files.")],
    kind: Annotated[
        Kind | None, typer.Option(metavar="KIND", help=f"What it holds: {', '.join(Kind)}.")
    ] = None,
) -> None:
    """Show how a file would be read, ask about the rest, and save the answers. It imports nothing.

    Example: marginbot map ledger.xlsx
    """
    settings = Settings.load()
    saved_in = settings.home / FILE_NAME
    name, content, mappings = as_text(path.name), content_of(path), read_mappings(saved_in)
    layouts, is_finished = [], True
    for sample in samples_of(name, content, mappings):
        earlier = earlier_answers(sample, mappings)
        first = survey(sample, mappings, replace(earlier, kind=kind or earlier.kind))
        _show_survey(first)
        last, is_finished = _ask_all(first, mappings, kind) if is_finished else (first, False)
        if last != first:
            _show_survey(last)
        layouts += [last.answers] * (last.answers != earlier)
    tried = replace(mappings, layouts=[*mappings.layouts, *layouts])
    is_read = _show_reading(name, content, tried, settings.clock().now().date())
    if not is_finished:
        show(Message("mapping-unfinished"))
    elif layouts:
        save_layouts(saved_in, layouts)
        show(Message("mapping-saved", file=as_text(saved_in)))
    else:
        show(Message("mapping-nothing-new"))
    raise typer.Exit(0 if is_read else 1)


def _ask_all(found: Survey, mappings: Mappings, kind: Kind | None) -> tuple[Survey, bool]:
    """Return the survey with the answers in it, and whether the input lasted to the end."""
    asked = {Question(Topic.KIND)} if kind else set()
    while question := next_question(found, asked):
        show(*_wording(question))
        if (answer := _next_answer()) is None:
            return found, False
        try:
            found = survey(found.sample, mappings, answered(found, question, answer))
            asked.add(question)
        except Refusal as refusal:
            # A script's next line was meant for the next question.
            if not sys.stdin.isatty():
                raise
            complain(refusal.reasons)
    return found, True


def _next_answer() -> str | None:
    print("> ", end="", flush=True)
    line = sys.stdin.readline() if sys.stdin else ""
    if not (line and sys.stdin.isatty()):
        print(text_of(line.strip()))
    return line or None


def _wording(question: Question) -> list[Message]:
    topic, cells = question.topic, some_of(question.cells[:_CELLS_SHOWN])
    return [
        Message(
            "mapping-ask", topic=topic, heading=question.heading, word=question.word, cells=cells
        ),
        Message("mapping-choices", choices=", ".join(question.choices)),
        Message("mapping-proposal", proposal=question.proposal)
        if question.proposal
        else Message("mapping-no-proposal", topic=topic),
    ]


def _show_survey(found: Survey) -> None:
    name, row = found.sample.name, str(len(found.sample.above))
    print()
    show(Message("mapping-table", file=name, row=row, kind=found.kind))
    columns = [
        [
            column.heading,
            Message("mapping-role", role=column.role, ours=column.ours),
            column.unit,
            some_of(column.cells[:_CELLS_SHOWN]),
        ]
        for column in found.columns
    ]
    heading, read_as = Message("mapping-heading"), Message("mapping-read-as")
    show_table([heading, read_as, Message("mapping-unit"), Message("mapping-cells")], columns)
    words = [
        [column.heading, word.text, _meaning(word.meaning)]
        for column in found.columns
        for word in column.words
    ]
    if words:
        print()
        show_table([heading, Message("mapping-word"), read_as], words)
    if found.missing:
        show(Message("mapping-missing", columns=", ".join(found.missing)))
    print()


def _meaning(meaning: str | None) -> Message | str:
    role = "unknown" if meaning is None else "harmless"
    return meaning or Message("mapping-role", role=role, ours=None)


def _show_reading(name: str, content: bytes, mappings: Mappings, today: date) -> bool:
    """Return whether the file can be read. One that only lacks its day can."""
    try:
        try:
            files = read_file(name, content, fallback_day=day_in_name(name), mappings=mappings)
        except Refusal as refusal:
            if not refusal.of_kind(NeedsDay):
                raise
            files = read_file(name, content, fallback_day=today, mappings=mappings)
            show(Message("mapping-no-day"))
    except Refusal as refusal:
        sys.stdout.flush()
        complain(refusal.reasons)
        return False
    for file in files:
        if isinstance(file, Feed):
            show(Message("mapping-feed", file=file.name))
        else:
            _show_rows(file)
    return True


def _show_rows(table: Table) -> None:
    show(Message("mapping-read", file=table.name, kind=table.kind, count=len(table.rows)))
    if first := [row._asdict() for row in table.rows[:_ROWS_SHOWN]]:
        names = [n for n in first[0] if any(row[n] is not None for row in first)]
        headings = [Message("mapping-field", name=name) for name in names]
        show_table(headings, [[row[name] for name in names] for row in first])
    if table.is_in_shares:
        show(Message("mapping-in-shares"))
    show(*table.notes, *(Message("mapping-doubt", cause=each.cause) for each in table.suspicions))
