"""Taking in files: those named on the command line, and those of the exchange's site."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import DryRun, day_option
from marginbot.cli.output import in_words, show
from marginbot.cli.settings import Settings
from marginbot.core.messages import Conflict, Message
from marginbot.desk.book import Book
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.previews import with_effects
from marginbot.desk.intake.sources import Upload, read_all
from marginbot.desk.runner import Desk
from marginbot.files.reader import day_in_name
from marginbot.files.records import Feed, Kind, Table
from marginbot.views.wording import changes

# Shorter than the scheduler's, since somebody is waiting.
_FETCH_PAUSES_SECONDS = (3.0, 10.0)

Force = Annotated[bool, typer.Option("--force", help="Take figures that look wrong or outdated.")]


def import_(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE", help="In any order.")],
    kind: Annotated[
        Kind | None,
        typer.Option(metavar="KIND", help=f"If the columns do not tell: {', '.join(Kind)}."),
    ] = None,
    day: Annotated[date | None, day_option("--date", "For files that carry no day.")] = None,
    dry_run: DryRun = False,
    force: Force = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="These trades or cash are the whole of their days.")
    ] = False,
) -> None:
    """Read the broker's and the exchange's files, all or nothing.

    Example: marginbot import trades.csv cash.xlsx MarketWatch.xlsx
    """
    show(*office.at_desk(lambda desk: _take(desk, paths, kind, day, dry_run, force, replace)))


def fetch(dry_run: DryRun = False, force: Force = False) -> None:
    """Get the closing prices of the latest session from the exchange's site.

    Example: marginbot fetch
    """
    from marginbot.files.exchange_site import DEFAULT_BASE_URL, fetch_closing_prices

    settings = Settings.load()

    async def work(desk: Desk) -> list[Message]:
        day, site = await desk.read(_day_on_the_site), settings.exchange_api or DEFAULT_BASE_URL
        with _progress(1) as begin:
            begin(Message("cli-fetching", site=site))
            files = await fetch_closing_prices(site, pauses_seconds=_FETCH_PAUSES_SECONDS)
        uploads = [Upload(name, content, day) for name, content in files]
        return await _take(desk, uploads, None, day, dry_run, force)

    show(*office.at_desk(work, settings))


async def _take(
    desk: Desk,
    sources: Sequence[Path | Upload],
    kind: Kind | None,
    day: date | None,
    dry_run: bool,
    force: bool,
    replace: bool = False,
) -> list[Message]:
    with _progress(len(sources) + 1) as begin:
        files = read_all(
            desk.policy.home,
            sources,
            kind,
            day,
            guess_day=day_in_name,
            progress=lambda name: begin(Message("cli-reading", file=name)),
        )
        begin(Message("cli-entering", rows=sum(map(_rows, files))))
        run = desk.dry_run if dry_run else desk.write
        reports, effects = await run(with_effects, import_files, files, force, replace)
    return [
        *changes.imported(reports),
        *changes.effect_lines(effects),
        *[Message("cli-dry-run")] * dry_run,
    ]


def _rows(file: Table | Feed) -> int:
    return len(file.rows if isinstance(file, Table) else file.prices)


def _day_on_the_site(book: Book) -> date:
    """The site shows the latest session that has opened, and does not say which that is."""
    calendar = book.calendar
    day = calendar.on_or_before(book.today)
    if book.now < calendar.session(day).opens_at:
        day = calendar.shift(day, -1)
    if book.now < (ends_at := calendar.session(day).ends_at):
        raise Conflict.because("cli-fetch-early", ends_at=ends_at)
    return day


@contextmanager
def _progress(steps: int) -> Iterator[Callable[[Message], None]]:
    """Yields the function that begins each step. Only a terminal shows anything."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(SpinnerColumn(), *columns, console=Console(stderr=True), transient=True) as bar:
        task, done = bar.add_task("", total=steps), iter(range(steps))
        yield lambda step: bar.update(
            task, description=in_words(step), completed=next(done), refresh=True
        )
