"""The board's users and the API's tokens."""

import getpass
import sys
from collections.abc import Mapping, Sequence
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson
from marginbot.cli.output import in_words, show, show_json, show_table
from marginbot.core.messages import Message, refuse
from marginbot.desk.contact import logins, tokens
from marginbot.desk.contact.credentials import LONGEST_PASSWORD, hash_password

user = typer.Typer(help="Manage who may sign in to the board.", no_args_is_help=True)
token = typer.Typer(help="Manage the tokens of programs that use the API.", no_args_is_help=True)

Name = Annotated[str, typer.Argument(metavar="NAME", help="As the audit trail shows it.")]
ReadOnly = Annotated[bool, typer.Option("--read-only", help="It may read, and change nothing.")]

_HEADINGS = {
    "name": Message("login-name"),
    "read_only": Message("login-column-read-only"),
    "created_at": Message("login-column-created"),
    "revoked_at": Message("login-column-revoked"),
}


@user.command()
def add(name: Name, read_only: ReadOnly = False) -> None:
    """Make a login. The password is asked for, or read from standard input.

    Example: marginbot user add maryam
    """
    name = office.read(logins.free_name, name)
    office.write(logins.add, name, hash_password(_new_password()), is_read_only=read_only)
    show(Message("login-added", name=name))


@user.command("list")
def list_users(as_json: AsJson = False) -> None:
    """List the logins.

    Example: marginbot user list
    """
    entries = [
        {"name": each.name, "read_only": each.is_read_only, "created_at": each.created_at}
        for each in office.read(logins.all_logins)
    ]
    _show_entries(entries, as_json)


@user.command()
def password(name: Name) -> None:
    """Set a new password, and end the user's sessions.

    Example: marginbot user password maryam
    """
    name = office.read(logins.named, name).name
    office.write(logins.change_password, name, hash_password(_new_password()))
    show(Message("login-password-changed", name=name))


@user.command()
def remove(name: Name) -> None:
    """Remove a login, and end its sessions.

    Example: marginbot user remove maryam
    """
    office.write(logins.remove, name)
    show(Message("login-removed", name=name))


@token.command()
def create(name: Name, read_only: ReadOnly = False, as_json: AsJson = False) -> None:
    """Make a token and print it. Only its hash is kept, so it cannot be shown again.

    Example: marginbot token create back-office
    """
    secret = office.write(tokens.create, name, is_read_only=read_only)
    if as_json:
        show_json({"token": secret})
    else:
        print(secret)


@token.command("list")
def list_tokens(as_json: AsJson = False) -> None:
    """List the tokens, without their secrets.

    Example: marginbot token list
    """
    entries = [
        {
            "name": each.name,
            "read_only": each.is_read_only,
            "created_at": each.created_at,
            "revoked_at": each.revoked_at,
        }
        for each in office.read(tokens.all_tokens)
    ]
    _show_entries(entries, as_json)


@token.command()
def revoke(name: Name) -> None:
    """Revoke a token, from its next request.

    Example: marginbot token revoke back-office
    """
    office.write(tokens.revoke, name)
    show(Message("login-token-revoked", name=name))


def _show_entries(entries: Sequence[Mapping[str, object]], as_json: bool) -> None:
    if as_json:
        show_json(entries)
    elif entries:
        headings = [_HEADINGS[name] for name in next(iter(entries))]
        show_table(headings, [list(entry.values()) for entry in entries])
    else:
        show(Message("list-empty"))


def _new_password() -> str:
    """Never take a password as an argument, which other users and the shell's history would see."""
    try:
        if sys.stdin and sys.stdin.isatty():
            typed = getpass.getpass(f"{in_words(Message('login-ask-password'))} ")
            if typed != getpass.getpass(f"{in_words(Message('login-ask-again'))} "):
                raise refuse("login-passwords-differ")
        else:
            line = sys.stdin.readline(2 * LONGEST_PASSWORD) if sys.stdin else ""
            # PowerShell starts what it pipes with a byte-order mark.
            typed = line.removeprefix("\ufeff").rstrip("\r\n")
        typed.encode()
    except EOFError:
        typed = ""
    except UnicodeError:
        raise refuse("login-password-not-text") from None
    if not typed:
        raise refuse("login-no-password")
    return typed
