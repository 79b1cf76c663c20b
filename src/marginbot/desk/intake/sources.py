"""Files on their way in: named on the command line, dropped in `inbox/`, or sent to the bot."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from marginbot.core.messages import Refusal
from marginbot.files.reader import read_file, read_path
from marginbot.files.records import Feed, Kind, Table
from marginbot.files.rulebook import read_headings


class Upload(NamedTuple):
    name: str
    content: bytes
    day: date | None = None


def read_all(
    home: Path,
    sources: Sequence[Path | Upload],
    kind: Kind | None = None,
    day: date | None = None,
    guess_day: Callable[[str], date | None] = lambda name: None,
    progress: Callable[[str], object] = lambda name: None,
) -> list[Table | Feed]:
    """Read every file, and refuse with the faults of them all, each keeping its kind."""
    headings = read_headings(home / "headings.toml")
    files, refusals = [], []
    for source in sources:
        progress(source.name)
        guess = guess_day(source.name)
        try:
            if isinstance(source, Path):
                file = read_path(source, kind=kind, day=day, fallback_day=guess, headings=headings)
            else:
                name, content, given = source
                file = read_file(
                    name, content, kind=kind, day=given, fallback_day=guess, headings=headings
                )
            files.append(file)
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals:
        raise Refusal.of_all(*refusals)
    return files
