"""Arguments and options that several commands take."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any, TypeVar

import typer

from marginbot.core.jalali import parse_day
from marginbot.core.messages import refuse
from marginbot.files import cells

T = TypeVar("T")


def day_option(flag: str, meaning: str) -> Any:
    return typer.Option(flag, parser=parse_day, metavar="DAY", help=meaning)


def rials(text: str) -> int:
    """As people type it: with commas, or in Persian digits."""
    return cells.amount(cells.clean(text))


def positive(text: str) -> int:
    return cells.positive(cells.clean(str(text)))


def some_or_all(named: Sequence[T] | None, everything: bool, what: str) -> Sequence[T] | None:
    """`None` stands for all. Forgetting to name any must never mean all of them."""
    if bool(named) == everything:
        raise refuse("cli-either", what=what, flag="--all")
    return named or None


Client = Annotated[str, typer.Argument(metavar="CLIENT", help="The client's code.")]
Clients = Annotated[list[str] | None, typer.Argument(metavar="CLIENT", help="Clients' codes.")]
Day = Annotated[date, typer.Argument(parser=parse_day, metavar="DAY", help="Like 1402/10/06.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would happen; change nothing.")]
