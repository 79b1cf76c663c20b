"""Arguments and options that several commands take."""

from datetime import date
from typing import Annotated, Any

import typer

from marginbot.core.jalali import parse_day


def day_option(flag: str, meaning: str) -> Any:
    return typer.Option(flag, parser=parse_day, metavar="DAY", help=meaning)


Client = Annotated[str, typer.Argument(metavar="CLIENT", help="The client's code.")]
Day = Annotated[date, typer.Argument(parser=parse_day, metavar="DAY", help="Like 1402/10/06.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
