"""The JSON of a posted import."""

from collections.abc import Sequence
from dataclasses import dataclass

from marginbot.core.messages import Message
from marginbot.desk.intake.run import FileReport
from marginbot.texts import say


@dataclass(frozen=True)
class ImportModel:
    """`added` rows were new, and `known` were in the book. `number` is null if none was stored."""

    kind: str
    number: int | None
    added: int
    known: int
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class ImportsModel:
    imports: list[ImportModel]


def imports(reports: Sequence[FileReport], language: str) -> ImportsModel:
    def worded(lines: Sequence[Message]) -> list[str]:
        return [say(line, language) for line in lines]

    return ImportsModel(
        [
            ImportModel(r.kind, r.number, r.added, r.known, worded(r.warnings), worded(r.notes))
            for r in reports
        ]
    )
