"""Reaching clients: invites, linked chats, and the list of those to phone."""

from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import AsJson, Client, Clients, positive, some_or_all
from marginbot.cli.output import show, show_json, show_listing
from marginbot.desk.calls import phone_turns, phoning
from marginbot.desk.calls.phone_claims import Outcome
from marginbot.desk.contact import links as desk_links
from marginbot.views import contact, lists
from marginbot.views.phone_card import phone_card
from marginbot.views.wording import phoning as wording

links = typer.Typer()
unreached = typer.Typer()
Note = Annotated[str, typer.Option(metavar="TEXT", help="Kept in the client's record.")]


def invite(client: Client, as_json: AsJson = False) -> None:
    """Make a one-time code that links a client's chat through /start CODE.

    Example: marginbot invite A17
    """
    invitation = office.write(desk_links.invite, client)
    if as_json:
        show_json({"code": invitation.code})
    else:
        show(contact.invitation(invitation))


def invite_by_sms(
    clients: Clients = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Every client who has a phone and no chat.")
    ] = False,
) -> None:
    """Queue invites for `run` to send by SMS.

    Example: marginbot invite-by-sms --all
    """
    invited = office.write(desk_links.invite_by_sms, some_or_all(clients, everything, "clients"))
    show(contact.invites_queued(invited))


@links.callback(invoke_without_command=True)
def list_links(
    context: typer.Context,
    client: Annotated[
        str | None, typer.Option("--client", metavar="CLIENT", help="This client's alone.")
    ] = None,
) -> None:
    """List the chats that are linked to clients, or revoke one.

    Example: marginbot links --client A17
    """
    if context.invoked_subcommand is None:
        show_listing(office.read(lists.links, client))


@links.command()
def missing() -> None:
    """List the clients who have no linked chat.

    Example: marginbot links missing
    """
    show_listing(office.read(lists.unlinked))


@links.command()
def revoke(
    number: Annotated[
        int, typer.Argument(parser=positive, metavar="ID", help="As `links` lists it.")
    ],
) -> None:
    """End a link. That chat needs a new invite to see the account again.

    Example: marginbot links revoke 7
    """
    show(contact.revocation(office.write(desk_links.revoke, number)))


@unreached.callback(invoke_without_command=True)
def list_unreached(context: typer.Context) -> None:
    """List the clients to phone, or record a phone call.

    Example: marginbot unreached
    """
    if context.invoked_subcommand is None:
        show_listing(office.read(lists.unreached))


@unreached.command("next")
def next_client() -> None:
    """Claim the most urgent client for five minutes, and show what to tell them.

    Example: marginbot unreached next
    """
    found = office.write(phone_turns.claim_next)
    if found.turn:
        show(wording.card(office.read(phone_card, found.turn), len(found.others)))
    else:
        show(wording.nobody_free(found.others))


@unreached.command()
def unanswered(client: Client, note: Note = "") -> None:
    """Record a phone call that nobody answered. The client comes back after a pause.

    Example: marginbot unreached unanswered A17
    """
    code = office.write(phone_turns.record, client, Outcome.NO_ANSWER, note)
    show(wording.recorded(code, Outcome.NO_ANSWER))


@unreached.command()
def skip(client: Client) -> None:
    """Leave a claimed client to another officer.

    Example: marginbot unreached skip A17
    """
    code = office.write(phone_turns.record, client, Outcome.SKIPPED)
    show(wording.recorded(code, Outcome.SKIPPED))


@unreached.command()
def phoned(client: Client, note: Note = "") -> None:
    """Record that the desk has spoken to a client.

    Example: marginbot unreached phoned A17 --note "Will pay by 10:00"
    """
    show(contact.phoned(office.write(phoning.phoned, client, note)))
