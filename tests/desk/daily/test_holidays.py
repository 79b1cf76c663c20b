"""Official holidays, the estimated ones, and Tehran's time on a host with old zone files."""

import json
import pickle
import struct

import pytest

from marginbot.core.calendar import Calendar
from marginbot.core.holidays import Holidays
from marginbot.core.jalali import TEHRAN, at, format_day, parse_day
from marginbot.core.messages import Refusal
from marginbot.desk.daily import calendar
from marginbot.desk.doubts.register import open_doubts
from marginbot.files.rulebook import read_rule_book
from marginbot.texts import say
from marginbot.views.summary import summary
from marginbot.views.wording import summary as wording
from tests.broker import moment, open_broker, table
from tests.cli.terminal import Terminal
from tests.usual_book import AUTOMATIC, CLIENTS, FUTURE, SHARE, UsualBook, prices, snapshot

CONTRACT = f"{FUTURE},future,{SHARE},1000,,1406/12/22,future-1402"
# Eid al-Adha of 1406 is estimated for Monday 02/27.
SATURDAY, SUNDAY, MONDAY, TUESDAY = (f"1406/02/{day}" for day in (25, 26, 27, 28))


def files_of(day):
    return {"clients": CLIENTS, "contracts": [CONTRACT], "prices": prices(day), **snapshot(day)}


@pytest.fixture
async def called_on(tmp_path):
    """Opens the usual book on another day, with A called at its close."""
    async with open_broker(tmp_path, **AUTOMATIC) as broker:

        async def close(day):
            book = UsualBook(broker.desk)
            await book.send(f"{day} 13:30", **files_of(day))
            await book.phone("A")
            return book

        yield close


async def in_doubt(book):
    return [format_day(doubt.day) for doubt in await book.desk.read(open_doubts)]


def closed_days(holidays, first, last):
    days = [parse_day(f"{first[:-2]}{n:02}") for n in range(int(first[-2:]), last + 1)]
    return [int(format_day(day)[-2:]) for day in days if day in holidays]


def test_the_end_of_1405_is_as_its_published_calendar_has_it():
    assert closed_days(Holidays(), "1405/12/01", 29) == [9, 19, 20, 29]
    assert closed_days(Holidays(), "1405/11/01", 30) == [4, 22]
    assert Calendar().estimates(parse_day("1405/01/01"), 365) == []


@pytest.mark.parametrize("year", [1406, 1412])
def test_later_lunar_holidays_are_estimates_and_nowruz_is_not(year):
    """Iran has 17 lunar holidays, and the lunar year is 11 days short of the solar."""
    nowruz = parse_day(f"{year}/01/01")
    assert 17 <= len(Calendar().estimates(nowruz, 365)) <= 20
    assert Holidays().is_official(nowruz)


@pytest.mark.parametrize(
    ("confirmed", "closed", "unconfirmed"),
    [([], [25, 26], 2), ([26], [25, 26], 1), ([26, 27], [26, 27], 0), ([24, 25], [24, 25], 0)],
)
def test_each_confirmed_day_replaces_one_estimate(confirmed, closed, unconfirmed):
    """Tasua and Ashura of 1406 are estimated for 03/25 and 03/26."""
    holidays = Holidays(frozenset(parse_day(f"1406/03/{day}") for day in confirmed))
    assert closed_days(holidays, "1406/03/20", 31) == closed
    assert len(Calendar(holidays=holidays).estimates(parse_day("1406/03/20"), 11)) == unconfirmed


async def test_a_call_before_the_holiday_of_1405_12_09_is_due_the_day_after_it(called_on):
    book = await called_on("1405/12/08")
    await book.reach("1405/12/09 11:30")
    assert (await book.orders(), await book.owed()) == ([], 30_100_000)
    await book.send("1405/12/10 11:30", trades=[], cash=[])
    assert await book.orders() == ["A sell 7 released"]
    await book.end_day("1405/12/10")


@pytest.mark.parametrize(
    ("called", "due", "state"),
    [
        ("1406/02/22", SATURDAY, "released"),
        (SATURDAY, SUNDAY, "held: estimated-holiday"),
        (SUNDAY, TUESDAY, "held: estimated-holiday"),
        (TUESDAY, "1406/02/29", "released"),
    ],
)
async def test_orders_wait_within_a_day_of_an_estimate(called_on, called, due, state):
    book = await called_on(called)
    await book.send(f"{due} 11:30", trades=[], cash=[])
    assert await book.orders() == [f"A sell 7 {state}"]


@pytest.mark.parametrize(("day", "is_asked"), [("1406/02/12", False), ("1406/02/13", True)])
async def test_the_desk_is_asked_two_weeks_ahead(called_on, day, is_asked):
    book = await called_on(day)
    assert any(MONDAY in text for text in await book.desk_heard("calendar-ask")) == is_asked
    briefing = say(wording.summary(await book.desk.read(summary), is_briefing=True))
    assert (f"only estimated: {MONDAY}" in briefing) == is_asked


async def test_confirming_the_estimate_lets_the_order_go(called_on):
    book = await called_on(SATURDAY)
    await book.send(f"{SUNDAY} 11:30", trades=[], cash=[])
    await book.desk.write(calendar.confirm_holiday, parse_day(MONDAY))
    assert (await book.orders(), await in_doubt(book)) == (["A sell 7 released"], ["1406/03/04"])


async def test_a_holiday_that_falls_a_day_early_moves_the_deadline_to_its_estimate(called_on):
    book = await called_on(SATURDAY)
    await book.send(f"{SUNDAY} 11:30", trades=[], cash=[])
    done = await book.desk.write(calendar.confirm_holiday, parse_day(SUNDAY))
    assert done.estimate == parse_day(MONDAY)
    assert await book.orders() == []
    assert (await book.call("A")).deadline == moment(f"{MONDAY} 11:30")
    await book.desk.write(calendar.open_day, parse_day(SUNDAY))
    assert sorted(await in_doubt(book)) == [MONDAY, "1406/03/04"]


async def test_a_day_that_has_closed_cannot_become_a_holiday(called_on):
    book = await called_on(SUNDAY)
    with pytest.raises(Refusal):
        await book.desk.write(calendar.confirm_holiday, parse_day(SUNDAY))


def test_the_terminal_marks_an_estimate_until_it_is_confirmed_or_listed(tmp_path):
    terminal = Terminal(tmp_path, now=f"{SATURDAY} 09:00")
    assert f"only estimated: {MONDAY}, 1406/03/04" in terminal.ok("calendar")
    assert MONDAY in terminal.run("doctor").out
    assert f"in place of the estimate of {MONDAY}" in terminal.ok("calendar", "confirm", TUESDAY)
    (terminal.home / "rules.toml").write_text('[calendar]\nholidays = ["1406/03/05"]')
    assert "only estimated" not in terminal.ok("calendar")


@pytest.mark.parametrize(
    ("value", "named"), [('"1406/03/05"', "list"), ('["1406/13/01"]', "13/01")]
)
def test_a_wrong_list_of_holidays_is_named(tmp_path, value, named):
    (tmp_path / "rules.toml").write_text(f"[calendar]\nholidays = {value}")
    with pytest.raises(Refusal) as refused:
        read_rule_book(tmp_path / "rules.toml")
    assert "calendar.holidays" in (text := say(refused.value.reasons[0])) and named in text


def test_a_time_in_tehran_reaches_a_worker_process():
    assert pickle.loads(pickle.dumps(at(parse_day(MONDAY)))).tzinfo is TEHRAN


def test_the_order_comes_at_its_hour_on_a_host_whose_zone_files_have_summer_time(tmp_path):
    header = b"TZif2" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 6)
    block = header + struct.pack(">lbb", 12_600, 0, 0) + b"+0330\0"
    (zones := tmp_path / "zones" / "Asia").mkdir(parents=True)
    (zones / "Tehran").write_bytes(block * 2 + b"\n<+0330>-3:30<+0430>,J79/24,J263/24\n")
    terminal, host = Terminal(tmp_path, now="1406/01/21 13:30"), {"PYTHONTZPATH": str(zones.parent)}
    for kind, rows in files_of("1406/01/21").items():
        (tmp_path / f"{kind}.csv").write_text(table(kind, rows), encoding="utf-8")
    terminal.ok("import", *tmp_path.glob("*.csv"))
    terminal.ok("close")

    def orders_at(time):
        terminal.settings["now"] = f"1406/01/22 {time}"
        assert terminal.spawn("tick", more=host).status == 0
        return [(o["client"], o["quantity"]) for o in json.loads(terminal.ok("orders", "--json"))]

    assert (orders_at("11:29"), orders_at("11:30")) == ([], [("A", 7)])
    [file] = (terminal.home / "orders").glob("*.csv")
    assert "2027-04-11T12:30:00+03:30" in file.read_text("utf-8-sig")


async def test_a_confirmation_names_the_expiry_that_it_brings_forward_and_holders_hear(tmp_path):
    async with open_broker(tmp_path, **AUTOMATIC) as broker:
        book, expiring = UsualBook(broker.desk), CONTRACT.replace("1406/12/22", MONDAY)
        await book.send(f"{SATURDAY} 13:30", **files_of(SATURDAY) | {"contracts": [expiring]})
        heard = len(await book.notices("B"))
        done = await book.desk.write(calendar.confirm_holiday, parse_day(TUESDAY))
        [moved] = done.cutoffs
        assert (format_day(moved.was.date()), format_day(moved.now.date())) == (TUESDAY, MONDAY)
        await book.reach(f"{SATURDAY} 13:31")
        assert MONDAY in say((await book.notices("B"))[heard])
        again = await book.desk.write(calendar.confirm_holiday, parse_day(MONDAY))
        assert again.beside == [parse_day(TUESDAY)]
