"""The wording of invites, revoked links, phone calls and uploaded files."""

from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.links import Invitation, RevokedLink
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.intake.uploads import MOST_FILES, DaySpan


def invitation(invite: Invitation) -> Message:
    return Message(
        "desk-invite",
        client=invite.client,
        name=invite.name,
        code=invite.code,
        link=_start_link(invite),
        expires_at=invite.expires_at,
    )


def invitation_sms(invite: Invitation) -> Message:
    link = _start_link(invite)
    return Message("notice-invite", link=link, code=invite.code, expires_at=invite.expires_at)


def _start_link(invite: Invitation) -> str:
    """Until the bot's name is known, the client is given the command to type."""
    username = invite.bot_usernames.get(Platform.TELEGRAM)
    return f"https://t.me/{username}?start={invite.code}" if username else f"/start {invite.code}"


def invites_question(invited: Sequence[Client]) -> Message:
    return Message("officer-invite-preview", count=len(invited))


def invites_queued(invited: Sequence[Client]) -> Message:
    return Message("desk-invites-queued", count=len(invited))


def revocation_question(link: RevokedLink) -> Message:
    return Message("officer-revoke-preview", link=str(link.number), client=link.client)


def revocation(link: RevokedLink) -> Message:
    return Message("desk-revoked", link=str(link.number), client=link.client)


def phoned(client: Client) -> Message:
    return Message("desk-phoned", client=client.code)


def upload_lines(report: Sequence[Message], spans: Sequence[DaySpan]) -> list[Message]:
    """List what the files added, and then the days that each covers."""
    days = [
        Message(
            "officer-upload-days", file=s.file, first=s.first, last=s.last, same=s.first == s.last
        )
        for s in spans
    ]
    return [*first_lines(report, 3 * MOST_FILES), *days]
