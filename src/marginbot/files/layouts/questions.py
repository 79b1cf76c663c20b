"""What a person must say about a surveyed table, and what each answer does to its layout."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

from marginbot.core.messages import refuse
from marginbot.files.broker import shapes
from marginbot.files.broker.findings import some_of
from marginbot.files.broker.headings import is_in_other_unit
from marginbot.files.broker.vocabulary import (
    RIALS_IN,
    Mappings,
    SavedLayout,
    Unit,
    key_of_text,
    signature,
)
from marginbot.files.layouts.samples import Sample
from marginbot.files.layouts.survey import SKIP, Column, Role, Survey
from marginbot.files.records import Kind

T = TypeVar("T")

# A column with more unknown words than this is free text, or is taken for the wrong column.
_MOST_WORDS_ASKED = 30
_AMOUNTS = {
    "amount", "debit", "credit", "balance", "debit_balance", "credit_balance", "running_balance",
    "price", "fee", "value", "margin", "required_margin", "strike", "dividend", "rounding", "close",
    "bid", "ask", "last", "low", "high", "underlying_close",
}  # fmt: skip
_QUANTITIES = ("quantity", "long", "short")
# Billions, and thousands of tomans, are no unit of ours and get no proposal.
_UNIT_WORDS = {
    Unit.TOMANS: re.compile(r"توما?ن|toman|\birt\b", re.IGNORECASE),
    Unit.THOUSAND_RIALS: re.compile("هزار|thousand", re.IGNORECASE),
    Unit.MILLION_RIALS: re.compile("میلیون|million", re.IGNORECASE),
    None: re.compile("میلیارد|billion", re.IGNORECASE),
}


class Topic(StrEnum):
    KIND = "kind"
    COLUMN = "column"
    WORD = "word"
    AMOUNTS = "amounts"
    QUANTITIES = "quantities"


@dataclass(frozen=True, slots=True)
class Question:
    """Two questions are equal if they ask about the same thing."""

    topic: Topic
    heading: str = ""
    word: str = ""
    choices: Sequence[str] = field(default=(), compare=False)
    proposal: str | None = field(default=None, compare=False)
    cells: Sequence[str] = field(default=(), compare=False)


def earlier_answers(sample: Sample, mappings: Mappings) -> SavedLayout:
    """Return what was saved for these headings, or a layout with no answers."""
    saved = {signature(each.when): each for each in mappings.layouts}
    when = [heading for heading in sample.headings if heading]
    return saved.get(signature(when), SavedLayout(when, Mappings()))


def next_question(survey: Survey, asked: Collection[Question]) -> Question | None:
    """Return the next thing that is open, or that has a saved answer, which is then proposed.

    An answer changes the later questions, so survey the table again after each.
    """
    if not asked and (survey.answers.kind or survey.kind is None or survey.missing):
        return Question(Topic.KIND, choices=list(Kind), proposal=survey.kind)
    return next((each for each in _about_table(survey) if each not in asked), None)


def answered(survey: Survey, question: Question, answer: str) -> SavedLayout:
    """Return the layout with this answer in it. An empty one takes the proposal, if there is one.

    Any answer also fixes the table's kind, since it was given for that kind.
    """
    choice = answer.strip().lower() or question.proposal
    if choice is None:
        return survey.answers
    if choice not in question.choices:
        known = ", ".join(question.choices)
        raise refuse("mapping-bad-answer", answer=some_of([answer.strip()]), choices=known)
    own, heading = survey.answers.mappings, question.heading
    match question.topic:
        case Topic.KIND:
            return replace(survey.answers, kind=choice)
        case Topic.COLUMN:
            own = replace(own, headings=_with(own.headings, heading, choice * (choice != SKIP)))
        case Topic.WORD:
            words = _with(_under(own.words, heading) or {}, question.word, choice)
            own = replace(own, words=_with(own.words, heading, words))
        case Topic.AMOUNTS | Topic.QUANTITIES:
            own = replace(own, units=_with(own.units, heading, Unit(choice)))
    return replace(survey.answers, mappings=own, kind=survey.kind)


def _about_table(survey: Survey) -> Iterator[Question]:
    if survey.kind is not None:
        named = [column for column in survey.columns if column.heading]
        yield from _about_columns(survey, survey.kind, named)
        for column in named:
            yield from _about_words(survey, column)
        for column in named:
            yield from _about_unit(survey, column)


def _about_columns(survey: Survey, kind: Kind, columns: Sequence[Column]) -> Iterator[Question]:
    """The harmless ones come last, and only while the kind lacks a column."""
    choices = [*sorted(shapes.columns_of(kind)), SKIP]
    for column in sorted(columns, key=lambda each: each.role is Role.HARMLESS):
        given = _under(survey.answers.mappings.headings, column.heading)
        is_open = column.role in (Role.UNKNOWN, Role.AMBIGUOUS)
        could_be_missing = column.role is Role.HARMLESS and survey.missing
        is_refused = column.ours == "currency" and any(map(is_in_other_unit, column.cells))
        if given is not None or is_open or could_be_missing or is_refused:
            # A line that was written by hand may name a column by a synonym.
            proposal = SKIP if given == "" else given if given in choices else None
            yield Question(Topic.COLUMN, column.heading, "", choices, proposal, column.cells)


def _about_words(survey: Survey, column: Column) -> Iterator[Question]:
    if not column.words:
        return
    choices = column.words[0].choices
    given = _under(survey.answers.mappings.words, column.heading) or {}
    unknown = [word.text for word in column.words if word.meaning is None]
    for text in [*given, *unknown[:_MOST_WORDS_ASKED]]:
        proposal = given.get(text) if given.get(text) in choices else None
        yield Question(Topic.WORD, column.heading, text, choices, proposal)


def _about_unit(survey: Survey, column: Column) -> Iterator[Question]:
    """Quantities get no proposal: until they have a unit, each import checks which it is."""
    if column.ours in _QUANTITIES and survey.kind in (Kind.POSITIONS, Kind.TRADES):
        choices = [Unit.CONTRACTS, Unit.SHARES]
        given = column.unit if column.unit in choices else None
        yield Question(Topic.QUANTITIES, column.heading, "", choices, given, column.cells)
    elif column.ours in _AMOUNTS and ((hints := _hints(survey, column)) or column.unit):
        choices = [Unit.RIALS, *RIALS_IN]
        proposal = column.unit if column.unit in choices else _unit_named(hints)
        yield Question(Topic.AMOUNTS, column.heading, "", choices, proposal, column.cells)


def _hints(survey: Survey, column: Column) -> Sequence[str]:
    """Return the nearest texts that name another unit than rials for this column's amounts."""
    unit_columns = (
        other.cells for other in survey.columns if all(len(c.split()) < 3 for c in other.cells)
        if not any(letter.isdigit() for cell in other.cells for letter in cell)
    )  # fmt: skip
    titles = list(filter(is_in_other_unit, survey.sample.titles))
    nearest_first = ([column.heading], column.cells, *unit_columns, titles)
    return next((texts for texts in nearest_first if any(map(is_in_other_unit, texts))), ())


def _unit_named(texts: Sequence[str]) -> Unit | None:
    """Return the unit that every one of the texts names."""
    named = {unit for unit, word in _UNIT_WORDS.items() if any(map(word.search, texts))}
    return named.pop() if len(named) == 1 and all(map(is_in_other_unit, texts)) else None


def _under(table: Mapping[str, T], text: str) -> T | None:
    return {key_of_text(key): value for key, value in table.items()}.get(key_of_text(text))


def _with(table: Mapping[str, T], text: str, value: T) -> dict[str, T]:
    """Set a text's value, under the spelling that the table already has for it."""
    spelt = next((key for key in table if key_of_text(key) == key_of_text(text)), text)
    return {**table, spelt: value}
