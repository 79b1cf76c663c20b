"""Runs the command line with Typer's help and usage errors in the terminal's language."""

from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

from marginbot.cli.output import complain, in_words
from marginbot.cli.usage import recognised
from marginbot.core.messages import Message

_EXAMPLE = "\n\nExample: "


@runtime_checkable
class _UsageError(Protocol):
    """Click's, which Typer does not export: some of its releases have a Click of their own."""

    ctx: Any
    exit_code: int

    def format_message(self) -> str: ...


def run(root: Any, args: Sequence[str]) -> int:
    """Return the exit status, which is the one that Typer would give."""
    _translate_help(root)
    try:
        return int(root(args, prog_name="marginbot", standalone_mode=False) or 0)
    except Exception as error:
        if not isinstance(error, _UsageError):
            raise
        # A group that is given no command has printed its help, and has no more to say.
        if sentence := error.format_message():
            command = error.ctx.command_path if error.ctx else "marginbot"
            complain([recognised(sentence), Message("help-hint", command=command)])
        return error.exit_code


def _translate_help(command: Any, words: Sequence[str] = ()) -> None:
    english, _, example = (command.help or "").partition(_EXAMPLE)
    name = "-".join(words) or "marginbot"
    command.help = in_words(Message("help-summary", command=name, english=english))
    if example:
        command.help += f"\n\n{in_words(Message('help-example'))}\n\n{example}"
    if isinstance(title := command.rich_help_panel, str):
        panel = title.lower().replace(" ", "-")
        command.rich_help_panel = in_words(Message("help-panel", panel=panel, english=title))
    for word, inner in getattr(command, "commands", {}).items():
        _translate_help(inner, [*words, word])
