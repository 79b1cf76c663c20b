"""The wording of invites, revoked links, phone calls and uploaded files."""

from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.desk.chat_key import Platform
from marginbot.desk.contact.links import Invitation, RevokedLink
from marginbot.desk.contact.notices import first_lines
from marginbot.desk.intake.uploads import MOST_FILES, DaySpan

_SITES = {Platform.TELEGRAM: "https://t.me", Platform.BALE: "https://ble.ir"}


def invitation(invite: Invitation) -> Message:
    return Message(
        "desk-invite",
        client=invite.client,
        name=invite.name,
        code=invite.code,
        link=_start_links(invite),
        expires_at=invite.expires_at,
    )


def invitation_sms(invite: Invitation) -> Message:
    """The first wording names Telegram, and brokers have had it approved as a template."""
    key = "notice-invite-bale" if Platform.BALE in invite.bot_usernames else "notice-invite"
    return Message(key, link=_start_links(invite), code=invite.code, expires_at=invite.expires_at)


def _start_links(invite: Invitation) -> str:
    """Return a line for each messenger. Until a bot's name is known, it is the command to type."""
    links = [
        f"{_SITES[platform]}/{username}?start={invite.code}"
        for platform, username in invite.bot_usernames.items()
    ]
    return "\n".join(links) or f"/start {invite.code}"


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
