"""Files on their way in: named on the command line, dropped in `inbox/`, or sent to the bot."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import NamedTuple

from marginbot.core.messages import Refusal
from marginbot.files.mappings import FILE_NAME, read_mappings
from marginbot.files.reader import as_text, content_of, read_file
from marginbot.files.records import Feed, Kind, Table


class Upload(NamedTuple):
    name: str
    content: bytes
    day: date | None = None
    written_ns: int = 0  # when it was last changed, where that is known


@contextmanager
def failure_as_refusal(name: str) -> Iterator[None]:
    """Refuse a file that meets a fault of ours, so that it is in doubt like any other refused one.

    A failure of the database or the disk is not the file's, and passes through.
    """
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as failure:
        logging.getLogger(__name__).exception("A file could not be taken")
        raise Refusal.because(
            "error-file-failed", file=name, cause=type(failure).__name__
        ) from failure


def read_all(
    home: Path,
    sources: Sequence[Path | Upload],
    kind: Kind | None = None,
    day: date | None = None,
    guess_day: Callable[[str], date | None] = lambda name: None,
    progress: Callable[[str], object] = lambda name: None,
) -> list[Table | Feed]:
    """Read every file, and refuse with the faults of them all, each keeping its kind."""
    mappings = read_mappings(home / FILE_NAME)
    files: list[Table | Feed] = []
    refusals = []
    for source in sources:
        progress(source.name)
        guess = guess_day(source.name)
        try:
            with failure_as_refusal(source.name):
                name, content, given, _ = _as_upload(source, day)
                files += read_file(
                    name, content, kind=kind, day=given, fallback_day=guess, mappings=mappings
                )
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals:
        raise Refusal.of_all(*refusals)
    return files


def _as_upload(source: Path | Upload, day: date | None) -> Upload:
    if isinstance(source, Path):
        return Upload(as_text(source.name), content_of(source), day)
    return source
