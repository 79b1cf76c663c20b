"""The `marginbot` command: finds the one that was asked for, and reports how it failed."""

import os
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

import typer

from marginbot.cli.output import complain
from marginbot.core.messages import Message, Refusal

# A command's module is imported only when it runs or is listed, which keeps start-up short.
COMMANDS = {
    "Running": {"demo": "demo:demo", "run": "serving:run"},
    "Expiry": {"expiry": "expiry:app"},
}


def main(args: Sequence[str] | None = None) -> int:
    """Returns the exit status."""
    args = list(sys.argv[1:] if args is None else args)
    mask = os.umask(0o077)
    try:
        build(args[0] if args else None)(args, prog_name="marginbot")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except Refusal as refusal:
        complain(refusal.reasons)
        return 1
    except OSError as error:
        complain([Message("storage-failed", cause=str(error))])
        return 1
    finally:
        os.umask(mask)
    return 0


def build(asked: str | None = None) -> typer.Typer:
    """With the one command that was `asked` for or, if there is no such, with all."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_marginbot)
    known = [(p, name, place) for p, own in COMMANDS.items() for name, place in own.items()]
    for panel, name, place in [entry for entry in known if entry[1] == asked] or known:
        command = resolve_name(f"marginbot.cli.{place}")
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            app.command(name, rich_help_panel=panel)(command)
    return app


def _marginbot() -> None:
    """The margin desk for a brokerage on the Tehran Stock Exchange."""
