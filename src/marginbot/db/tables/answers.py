"""How clients answer a call: what they ask of the desk, and what they say on the phone."""

from datetime import datetime
from enum import StrEnum

from sqlmodel import Field, SQLModel

from marginbot.db.tables.columns import big, key, named, table_of


class RequestKind(StrEnum):
    PAID = "paid"
    COVER = "cover"
    CLOSE = "close"
    CALL_BACK = "call-back"


class RequestState(StrEnum):
    """A request lapses when there is nothing left for it to do."""

    OPEN = "open"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"


class ClientRequest(SQLModel, table=True):
    """Something that a client has asked of the desk. Its id is the number that he is given."""

    __tablename__ = "client_request"
    id: int = key()
    client: str = Field(foreign_key="client.code", index=True)
    call_id: int | None = big(foreign_key="margin_call.id")
    kind: RequestKind = named(RequestKind)
    state: RequestState = named(RequestState)
    amount: int | None = big()
    reference: str | None  # the bank's tracking number
    terms: str | None  # JSON: the covers or the trades that he was shown
    at: datetime
    actor: str
    decided_at: datetime | None
    decided_by: str | None
    note: str | None
    deposit: int | None = big(foreign_key="file_import.id")  # the import that a claim entered


class Receipt(SQLModel, table=True):
    id: int = key()
    request_id: int = big(foreign_key="client_request.id", index=True)
    media_type: str
    content: bytes
    at: datetime


class PhoneCall(SQLModel, table=True):
    """An officer's turn with one client. Until it has an `outcome` it is a claim on that client."""

    __tablename__ = "phone_call"
    id: int = key()
    client: str = Field(foreign_key="client.code", index=True)
    officer: str
    at: datetime
    claimed_until: datetime
    outcome: str | None
    note: str | None


requests = table_of(ClientRequest)
receipts = table_of(Receipt)
phone_calls = table_of(PhoneCall)
