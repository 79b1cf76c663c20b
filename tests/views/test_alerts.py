from marginbot.db import tables
from marginbot.desk.contact.notices import Kind
from marginbot.views.alerts import as_they_stand
from tests.views.books import DAY, open_crowd, read


def acknowledge(book):
    book.db.update(tables.calls, tables.calls.c.client == "C01", acknowledged_at=book.now)


def reminders(book):
    queued = book.db.find(tables.Notice, tables.notices.c.kind == Kind.REMINDER)
    return list(as_they_stand(book, queued).values())


async def test_a_reminder_is_completed_like_the_call_that_it_follows(broker):
    await open_crowd(broker, called=1)
    await broker.desk.write(acknowledge)
    await broker.take(cash=[f"{DAY},13:30,C01,900000"])
    [reminder] = await broker.desk.read(reminders)
    assert "4,000,000" in read(reminder)
    assert reminder.values["balance"] == 8_800_000
