"""The JSON of `requests`."""

from dataclasses import dataclass
from datetime import datetime

from marginbot.db.tables import RequestKind, RequestState
from marginbot.views.requests import RequestRow


@dataclass(frozen=True)
class RequestModel:
    id: int
    client: str
    kind: RequestKind
    state: RequestState
    at: datetime
    amount: int | None
    reference: str | None
    receipts: int
    holds_until: datetime | None


def request_model(row: RequestRow) -> RequestModel:
    q = row.request
    return RequestModel(
        q.id, q.client, q.kind, q.state, q.at, q.amount, q.reference, row.receipts, row.held_until
    )
