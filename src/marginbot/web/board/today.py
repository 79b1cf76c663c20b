"""Today: the countdown, what needs a decision, how old the data is, and closing the day."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Annotated, NamedTuple

from fastapi import Form, Response

from marginbot.core.account import Status
from marginbot.core.messages import Message
from marginbot.db.tables import DoubtKind, RequestKind
from marginbot.desk.daily.timetable import wait_notice
from marginbot.desk.doubts.register import title_of
from marginbot.desk.intake import closing_by_hand
from marginbot.views.queues.today import Today, today
from marginbot.views.wording import changes
from marginbot.web.board.shell import Screen, Typed, page_router

router = page_router()


class Task(NamedTuple):
    text: Message
    number: int
    href: str
    tone: str = ""


@router.get("/")
async def show_today(screen: Screen) -> Response:
    view, now = await screen.desk.read(today), screen.desk.clock.now()
    return screen.render(
        "today.html",
        view=view,
        late=view.late and wait_notice(view.late),
        tasks=[task for task in _tasks(view, screen.desk.policy.posts_orders) if task.number],
        feeds=[
            (feed, Message(f"import-kind-{feed.kind}"), _age(feed.updated_at, now))
            for feed in view.feeds
        ],
    )


@router.post("/close/preview")
async def preview_close(screen: Screen) -> Response:
    found, seal = await screen.desk.in_worker.dry_run(closing_by_hand.preview)
    (effects, ticket), day, lacks_trades = found
    question = Message("officer-close-preview", day=day, lacks_trades=lacks_trades)
    title, fields = (
        Message("board-close-day", day=day),
        {"day": day, "ticket": ticket, "seal": seal},
    )
    return screen.confirm(title, changes.preview(question, effects), "/close", fields, title)


@router.post("/close")
async def close(
    screen: Screen,
    day: Annotated[date, Form(ge=date(2000, 1, 1), lt=date(2100, 1, 1))],
    ticket: Annotated[Typed, Form()],
    seal: Annotated[Typed, Form()],
) -> Response:
    closed, is_new = await screen.desk.in_worker.write(closing_by_hand.close, day, ticket, seal)
    calls = {"count": closed.totals[Status.MARGIN_CALL], "total": closed.totals["shortfall"]}
    return screen.done(Message("officer-closed", day=day, is_new=is_new, **calls), "/")


def _tasks(view: Today, posts_orders: bool) -> Iterator[Task]:
    """The most pressing come first."""
    claims, orders = view.requests[RequestKind.PAID], view.orders
    yield Task(
        Message("board-task-unresolved"), view.unresolved.calls, "/calls?state=unresolved", "bad"
    )
    yield Task(Message("board-task-claims"), claims, "/requests?kind=paid", "warn")
    if posts_orders:
        yield Task(Message("board-task-release"), orders.waiting, "/orders?state=waiting", "warn")
    else:
        yield Task(Message("board-task-enter"), orders.waiting, "/orders?state=by-hand", "warn")
    yield Task(Message("board-task-expiry"), view.expiring, "/expiry", "warn")
    yield Task(Message("board-task-phone"), view.to_phone, "/phone", "warn")
    yield Task(Message("board-task-requests"), view.requests.total() - claims, "/requests")
    yield Task(Message("board-task-paused"), orders.paused, "/calls?only=paused")
    undelivered = "/calls?state=active&notice=undelivered"
    yield Task(Message("board-task-undelivered"), view.undelivered, undelivered)
    for kind, holds_orders, doubts in view.doubts:
        # The claims have their own line.
        if kind is not DoubtKind.CLAIMED_PAYMENT:
            text = Message("board-task-doubt", title=title_of(kind), holds=holds_orders)
            href = f"/doubts?kind={kind}&holds={'yes' if holds_orders else 'no'}"
            yield Task(text, doubts, href, "warn" * holds_orders)


def _age(updated_at: datetime | None, now: datetime) -> Message:
    if updated_at is None:
        return Message("board-age-none")
    minutes = max(0, int((now - updated_at).total_seconds()) // 60)
    if minutes < 120:
        return Message("board-age-minutes", count=minutes)
    if minutes < 48 * 60:
        return Message("board-age-hours", count=minutes // 60)
    return Message("board-age-days", count=minutes // (24 * 60))
