"""Clients, their chats, and what is on its way to them."""

from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Index
from sqlmodel import Field, SQLModel

from marginbot.db.tables.columns import big, key, named, table_of, where_set


class Client(SQLModel, table=True):
    __table_args__ = (where_set("client", "close_last"),)
    id: int = key()
    code: str = Field(unique=True)
    name: str
    phone: str | None = Field(index=True)
    is_company: bool
    close_last: str | None  # JSON: the symbols to liquidate last


class Chat(SQLModel, table=True):
    __table_args__ = (Index("ix_chat_address", "platform", "address", unique=True),)
    id: int = key()
    platform: str
    address: int = big()
    language: str | None
    muted: bool
    daily_statement: bool
    awaiting: str | None  # the step that the next typed text answers


class Link(SQLModel, table=True):
    id: int = key()
    chat_id: int = big(foreign_key="chat.id", index=True)
    client: str = Field(foreign_key="client.code", index=True)
    phone: str | None  # the number that vouched for it, if one did
    at: datetime
    ended_at: datetime | None


class LinkRevocation(SQLModel, table=True):
    """The desk ended this chat's link, so sharing the client's number must not bring it back."""

    __tablename__ = "link_revocation"
    id: int = key()
    chat_id: int = big(foreign_key="chat.id", index=True)
    client: str = Field(foreign_key="client.code")
    at: datetime


class PendingImport(SQLModel, table=True):
    """The files that an officer has sent in one chat and has yet to confirm."""

    __tablename__ = "pending_import"
    __table_args__ = (Index("ix_pending_import_chat", "platform", "address", unique=True),)
    id: int = key()
    platform: str
    address: int = big()
    day: date | None  # for the files that carry none
    is_refused: bool
    ticket: str  # changes with every change, so that a button confirms only what was shown
    changed_at: datetime


class PendingFile(SQLModel, table=True):
    """The content stays with the messenger, under `file_id`."""

    __tablename__ = "pending_file"
    id: int = key()
    pending_import_id: int = big(foreign_key="pending_import.id")
    file_id: str
    unique_id: str
    name: str
    size_bytes: int = big()
    day: date | None  # as its caption gave it


class Invite(SQLModel, table=True):
    id: int = key()
    hash: str = Field(unique=True)
    client: str = Field(foreign_key="client.code")
    phone: str | None
    expires_at: datetime
    used_at: datetime | None


class NoticeOutcome(StrEnum):
    """What became of a notice in the chats. Its SMS has an outcome of its own."""

    QUEUED = "queued"
    DELIVERED = "delivered"
    UNREACHABLE = "unreachable"
    SUPERSEDED = "superseded"
    MUTED = "muted"
    FAULTY = "faulty"
    WITHHELD = "withheld"


class SmsOutcome(StrEnum):
    SENT = "sent"
    DELIVERED = "delivered"
    FAILED = "failed"
    RETRY = "retry"
    OUT_OF_SERVICE = "out-of-service"
    REPEAT = "repeat"  # not sent, since an earlier SMS of that day said the same


class Notice(SQLModel, table=True):
    """With no client it is for the desk. Each `…due_at` is cleared once its step is over."""

    __table_args__ = (
        Index("ix_notice_client", "client", "topic"),
        where_set("notice", "due_at"),
        where_set("notice", "sms_due_at"),
        where_set("notice", "phone_due_at"),
        where_set("notice", "sms_sent_at"),
    )
    id: int = key()
    client: str | None
    kind: str
    topic: str | None
    priority: int
    message: str
    call_id: int | None = big()
    at: datetime
    expires_at: datetime | None
    outcome: NoticeOutcome = named(NoticeOutcome)
    due_at: datetime | None
    tries: int
    progress: str | None  # JSON: what each chat has been sent so far
    sms_due_at: datetime | None
    sms_local_id: int | None = big()
    sms_message_id: str | None
    sms_outcome: str | None
    phone_due_at: datetime | None
    delivered_at: datetime | None
    acknowledged_at: datetime | None
    sms_sent_at: datetime | None
    sms_failing_since: datetime | None
    sms_unanswered: int | None  # tries by template that may each have sent it


class NoticeLeg(SQLModel, table=True):
    """Where a notice stands on one messenger, while it is still due on any.

    The notice's own `due_at` governs every messenger. A leg only holds one of them back further:
    until its `due_at`, or with none, for good.
    """

    __tablename__ = "notice_leg"
    __table_args__ = (Index("ix_notice_leg_notice", "notice_id", "platform", unique=True),)
    id: int = key()
    notice_id: int = big(foreign_key="notice.id")
    platform: str
    due_at: datetime | None
    tries: int


clients = table_of(Client)
chats = table_of(Chat)
links = table_of(Link)
link_revocations = table_of(LinkRevocation)
pending_imports = table_of(PendingImport)
pending_files = table_of(PendingFile)
invites = table_of(Invite)
notices = table_of(Notice)
notice_legs = table_of(NoticeLeg)
