"""A file's questions, replayed from the answers so far, for a front end that keeps no state."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from marginbot.files.broker.vocabulary import Mappings, SavedLayout
from marginbot.files.layouts.questions import (
    Question,
    Topic,
    answered,
    earlier_answers,
    next_question,
)
from marginbot.files.layouts.samples import samples_of
from marginbot.files.layouts.survey import Survey, survey
from marginbot.files.records import Kind


class Interview(NamedTuple):
    """`question` is about the last of `surveys`, and is `None` once nothing is left to ask."""

    surveys: list[Survey]
    question: Question | None
    new_layouts: list[SavedLayout]


def interview(
    name: str, content: bytes, mappings: Mappings, answers: Sequence[str], kind: Kind | None = None
) -> Interview:
    """Give the answers in the order of the questions. `kind` says what the tables hold."""
    left, surveys, layouts = iter(answers), list[Survey](), list[SavedLayout]()
    for sample in samples_of(name, content, mappings):
        earlier = earlier_answers(sample, mappings)
        found = survey(sample, mappings, replace(earlier, kind=kind or earlier.kind))
        asked = {Question(Topic.KIND)} if kind else set()
        while question := next_question(found, asked):
            if (answer := next(left, None)) is None:
                return Interview([*surveys, found], question, layouts)
            found = survey(sample, mappings, answered(found, question, answer))
            asked.add(question)
        surveys.append(found)
        layouts += [found.answers] * (found.answers != earlier)
    return Interview(surveys, None, layouts)
