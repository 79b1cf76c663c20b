"""The `marginbot` command: finds the one that was asked for, and reports how it failed."""

import atexit
import gc
import os
import re
import sys
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated, Literal

import typer

from marginbot import system
from marginbot.cli import language
from marginbot.cli.output import complain
from marginbot.core.messages import Message, Refusal, refuse

# A command's module is imported only when it runs or is listed, which keeps start-up short.
COMMANDS = {
    "Starting": {
        "demo": "demo:demo",
        "run": "serving:run",
        "doctor": "doctor:doctor",
    },
    "The book": {
        "import": "intake:import_",
        "map": "mapping:map_",
        "fetch": "intake:fetch",
        "imports": "corrections:imports",
        "deposit": "corrections:deposit",
        "differences": "corrections:differences",
        "close": "closing:close",
        "tick": "serving:tick",
        "calendar": "calendar:calendar",
        "halts": "halts:halts",
    },
    "The desk": {
        "summary": "overview:summary",
        "calls": "calls:calls",
        "orders": "calls:orders",
        "requests": "requests:requests",
        "unreached": "contact:unreached",
        "expiry": "expiry:app",
        "margins": "status:margins",
        "doubts": "doubts:doubts",
        "stress": "outlook:stress",
        "report": "overview:report",
    },
    "One client": {
        "status": "status:status",
        "client": "clients:client",
        "why": "clients:why",
        "statement": "clients:statement",
        "what-if": "outlook:what_if",
        "triggers": "outlook:triggers",
        "close-last": "calls:close_last",
        "extra-margin": "clients:extra_margin",
        "record": "clients:record",
        "invite": "contact:invite",
        "invite-by-sms": "contact:invite_by_sms",
        "links": "contact:links",
    },
    "Access": {
        "user": "logins:user",
        "token": "logins:token",
    },
    "Safekeeping": {
        "verify": "safekeeping:verify",
        "backup": "safekeeping:backup",
        "restore": "safekeeping:restore",
        "move": "safekeeping:move",
    },
}
_UNDECODED = re.compile("[\udc80-\udcff]")
_LONG_RUNNING = frozenset({"run", "demo"})
# Otherwise the amount -500 would be taken for an option.
_TAKE_NEGATIVE_NUMBERS = {"deposit": {"ignore_unknown_options": True}}


def main(args: Sequence[str] | None = None) -> int:
    """Returns the exit status. Without `args` it takes the process's own."""
    spoken, rest = language.choose(sys.argv[1:] if args is None else args)
    if args is None:
        _prepare_process(is_brief=_LONG_RUNNING.isdisjoint(rest[:1]))
    with language.speaking(spoken):
        return _reporting_failure(rest)


def _reporting_failure(args: Sequence[str]) -> int:
    try:
        with system.private_files():
            return _run(args)
    except Refusal as refusal:
        complain(refusal.reasons)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        complain([_explain(error)])
    return 1


def build(asked: str | None = None) -> typer.Typer:
    """With the one command that was `asked` for or, if there is no such, with all."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_marginbot)
    known = [(p, name, place) for p, own in COMMANDS.items() for name, place in own.items()]
    chosen = [entry for entry in known if entry[1] == asked]
    for panel, name, place in chosen if chosen or asked == "--version" else known:
        command = resolve_name(f"marginbot.cli.commands.{place}")
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            parsing = _TAKE_NEGATIVE_NUMBERS.get(name)
            app.command(name, rich_help_panel=panel, context_settings=parsing)(command)
    return app


def _prepare_process(*, is_brief: bool) -> None:
    if is_brief:
        # Start-up and bulk work make many objects and few cycles, and at exit none matters.
        gc.disable()
        atexit.register(gc.freeze)
    threading.excepthook = _report_thread_failure
    system.write_utf8()


def _report_thread_failure(failure: threading.ExceptHookArgs) -> None:
    """When a file cannot be opened, aiosqlite's thread may outlive the loop that it answers to."""
    if str(failure.exc_value) != "Event loop is closed":
        threading.__excepthook__(failure)


def _run(args: Sequence[str]) -> int:
    for arg in filter(_UNDECODED.search, args):
        raise refuse("cli-not-text", value=_UNDECODED.sub("?", arg))
    command, status = typer.main.get_command(build(args[0] if args else None)), 0
    try:
        if language.current() == language.ENGLISH:
            command(args, prog_name="marginbot")
        else:
            from marginbot.cli import translated  # The translations are slow to import.

            status = translated.run(command, args)
    except SystemExit as end:
        status = int(end.code or 0)
    sys.stdout.flush()
    return status


def _explain(error: Exception) -> Message:
    from marginbot.db.failures import FAILURES, cause_of

    if isinstance(error, FAILURES):
        return Message("storage-failed", cause=cause_of(error))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{Path(frame.filename).name}:{frame.lineno}"
    return Message("cli-fault", kind=type(error).__name__, cause=cause_of(error), place=place)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print("marginbot", version("tse-margin-bot"))
        raise typer.Exit


def _marginbot(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release."),
    ] = False,
    # `language.choose` has taken a valid one already. Typer lists the flag, and refuses the rest.
    _language: Annotated[
        Literal["fa", "en"] | None,
        typer.Option(
            language.FLAG,
            help="The terminal's language. By default MARGINBOT_TERMINAL_LANGUAGE, or else en.",
        ),
    ] = None,
) -> None:
    """The margin desk for a brokerage on the Tehran Stock Exchange. Money is in rials.

    Example: marginbot demo
    """
