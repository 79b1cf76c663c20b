"""Everything that falls due with time. Each job is safe to run twice, late, or in two processes."""

import logging
from collections.abc import Callable
from typing import NamedTuple

from marginbot.core.messages import Message, Refusal
from marginbot.db.failures import cause_of
from marginbot.desk.book import Book
from marginbot.desk.calls import phoning, posting, review
from marginbot.desk.contact.notices import alert_desk_daily, first_lines
from marginbot.desk.daily import briefing, closing, timetable, upkeep
from marginbot.desk.daily.doubting import are_doubts_outdated
from marginbot.desk.expiry import reminders
from marginbot.desk.liquidation import instructions
from marginbot.desk.runner import Desk
from marginbot.scheduler import dealing, digest, parallel

log = logging.getLogger(__name__)


class Job(NamedTuple):
    name: str
    is_due: Callable[[Book], bool]
    run: Callable[[Book], object]


# The first that is due runs, and then the list is read again from the top. So after downtime the
# days close in order, each call is settled before the next close, and reminders come last.
JOBS = (
    Job("order-files", instructions.has_unfiled, instructions.write_files),
    Job("facts", upkeep.is_due, upkeep.recompute_after_change),
    Job("doubts", are_doubts_outdated, upkeep.follow_doubts),
    Job("calls", review.is_review_due, review.review_due),
    Job("hand-back", lambda book: bool(posting.overtaken(book)), posting.hand_back),
    Job("worksheet", dealing.is_worksheet_due, dealing.send_worksheet),
    Job("close", timetable.is_ready, closing.close_if_ready),
    Job("lateness", timetable.is_warning_due, timetable.warn_of_lateness),
    Job("expiry", reminders.is_due, reminders.remind),
    Job("briefing", briefing.is_briefing_due, briefing.brief),
    Job("parallel-report", parallel.is_report_due, parallel.send_report),
    Job("phoning", phoning.has_news, phoning.tell_desk),
    Job("digest", digest.is_due, digest.send),
)
_MOST_JOBS = 2_000


async def tick(desk: Desk) -> list[str]:
    """The names of the jobs that ran. If one fails the others still run, and then it is raised."""
    done: list[str] = []
    failures: dict[str, Exception] = {}
    asked: list[Job] = []

    def first_due(book: Book) -> Job | None:
        for job in (job for job in JOBS if job.name not in failures):
            asked.append(job)
            if job.is_due(book):
                return job
        return None

    while len(done) < _MOST_JOBS:
        asked.clear()
        try:
            if (job := await desk.read(first_due)) is None:
                break
            await desk.in_worker.write(job.run)
            done.append(job.name)
        except Exception as error:
            # If the database itself is away, this raises: no job is to blame, and none can run.
            await desk.read(lambda book: book.last_close)
            if not asked:
                raise
            failures[asked[-1].name] = error
    for name, failure in failures.items():
        await report_failure(desk, name, failure)
    if failures:
        raise next(iter(failures.values()))
    return done


def explain(desk: Desk, error: Exception) -> list[Message] | str:
    if isinstance(error, Refusal):
        return first_lines(error.reasons)
    return cause_of(error, desk.database)


async def report_failure(desk: Desk, job: str, error: Exception) -> None:
    message = Message("desk-job-failed", job=job, cause=explain(desk, error))
    try:
        await desk.write(alert_desk_daily, f"failed:{job}", message)
    except Exception as second:
        why = cause_of(second, desk.database)
        log.warning("The desk cannot be told that the job %s failed: %s", job, why)
