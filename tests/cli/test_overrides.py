"""Every override is in the trail, with who made it and what it overruled."""

import asyncio

from marginbot.db import codec, tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.calls import release, steering
from marginbot.desk.doubts import register
from marginbot.desk.intake import deposits
from marginbot.texts import say
from tests.broker import FUTURE
from tests.cli.test_intake import fetch, whole_market
from tests.usual_book import SUNDAY, prices, usual_book

AFTER_SATURDAY = "1402/10/09 14:00"


def recorded(terminal, action):
    """The details of those entries, having checked that they name the person."""
    rows = terminal.sql(f"SELECT actor, detail FROM trail WHERE action = '{action}' ORDER BY id")
    assert {actor for actor, _ in rows} <= {"cli:mina"}
    return [codec.load(detail) for _, detail in rows]


async def details(book, action):
    rows = await book.rows(tables.trail, tables.trail.c.action == action)
    return [codec.load(row.detail) for row in rows]


def test_a_forced_import_records_the_refusal_that_it_overruled(called):
    called.settings["now"] = AFTER_SATURDAY
    files = called.files(prices=[f"1402/10/09,{FUTURE},800"])
    cause = called.refused("import", *files)
    called.ok("import", *files, "--force", "--dry-run")
    assert recorded(called, "overrule") == []
    called.ok("import", *files, "--force")
    [entry] = recorded(called, "overrule")
    [reason] = entry["despite"]
    assert say(reason) in cause
    [(number,)] = called.sql("SELECT import_id FROM price WHERE close = 800")
    assert (entry["files"], entry["force"], entry["batches"]) == (["prices.csv"], True, [number])
    called.ok("verify")


def test_a_forced_import_records_the_rows_that_would_have_been_held_back(called):
    called.settings["now"] = AFTER_SATURDAY
    for close in (8100, 8200):
        called.take(prices=[f"1402/10/09,{FUTURE},{close}"])
    called.take("--force", prices=[f"1402/10/09,{FUTURE},8100"])
    [entry] = recorded(called, "overrule")
    assert [reason.key for reason in entry["despite"]] == ["import-corrected-since"]


def test_force_that_was_not_needed_is_recorded_as_overruling_nothing(called):
    called.take("--force", cash=["1402/10/06,13:45,ALI,500"])
    [entry] = recorded(called, "overrule")
    assert (entry["force"], entry["despite"]) == (True, None)
    assert called.account("ALI")["balance"] == 26_496_500


async def test_a_forced_fetch_records_what_it_overruled(called):
    result, _ = await fetch(called, whole_market(800), "fetch", "--force", now=AFTER_SATURDAY)
    assert result.status == 0
    [entry] = recorded(called, "overrule")
    assert "too far from" in say(entry["despite"][0])
    await asyncio.to_thread(called.ok, "verify", now=AFTER_SATURDAY)


def test_replacing_records_how_many_rows_it_took_out(called):
    called.settings["now"] = AFTER_SATURDAY
    called.take(cash=["1402/10/09,13:00,ALI,500", "1402/10/09,13:01,ALI,600"])
    called.take("--replace", cash=["1402/10/09,13:02,ALI,700"])
    [entry] = recorded(called, "overrule")
    assert (entry["replace"], entry["force"], entry["superseded"]) == (True, None, 2)


def test_only_a_deposit_that_repeats_another_is_recorded_as_an_override(called):
    for _ in range(2):
        called.ok("deposit", "ALI", "500", "--force")
    assert [entry["despite"] for entry in recorded(called, "deposit")] == [None, ["repeat"]]


async def test_a_repeated_deposit_that_is_confirmed_in_chat_is_recorded_alike(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.type_in("09:00", "B", 500)
        shown, ticket = await book.desk.dry_run(deposits.preview, "B", 500)
        await book.desk.write(deposits.confirm, "B", 500, ticket, shown.is_repeat)
        assert [entry["despite"] for entry in await details(book, "deposit")] == [None, ["repeat"]]


def test_closing_by_hand_records_what_the_day_was_waiting_for(called):
    called.settings["now"] = AFTER_SATURDAY
    earlier = recorded(called, "close-overrule")
    called.take(prices=[f"1402/10/09,{FUTURE},8100"])
    called.ok("close")
    called.ok("close")
    [entry] = recorded(called, "close-overrule")[len(earlier) :]
    assert (entry["day"].isoformat(), entry["missing"]) == ("2023-12-30", ["trades"])


async def test_a_close_records_early_and_refused_files_and_a_clean_one_nothing(tmp_path):
    async with usual_book(tmp_path) as book:
        assert await details(book, "close-overrule") == []
        await book.refresh("11:00")
        await book.drop("13:00", cash=[f"{SUNDAY},09:20,NOBODY,5"])
        await book.send("13:30", prices=prices(SUNDAY))
        await book.close(SUNDAY)
        [entry] = await details(book, "close-overrule")
        assert (entry["missing"], entry["early"], entry["refused"]) == (
            [],
            ["trades"],
            ["cash.csv"],
        )


async def test_closing_by_hand_records_the_calls_that_awaited_approval(tmp_path):
    async with usual_book(tmp_path, most_unapproved_calls=0) as book:
        await book.send("13:30", prices=prices(SUNDAY), trades=[])
        assert not await book.is_closed(SUNDAY)
        await book.close(SUNDAY)
        [entry] = await details(book, "close-overrule")
        assert entry["unapproved_calls"] == 1


async def test_a_release_over_a_hold_and_a_dismissal_name_the_doubt(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.refresh("11:00")
        await book.drop("11:20", cash=[f"{SUNDAY},09:20,A,much"])
        await book.reach("11:30")
        [doubt] = await book.desk.read(register.open_doubts)
        [order] = await book.desk.read(release.unfilled)
        await book.desk.write(release.release, [order.id])
        await book.dismiss(DoubtKind.REFUSED_FILE, "Asked the bank")
        [entry] = await details(book, "order-release")
        assert (entry["despite"], entry["doubts"]) == (["refused-file"], [doubt.id])
        assert await details(book, "doubt-dismissed") == [
            {"doubt": doubt.id, "kind": "refused-file", "note": "Asked the bank"}
        ]


async def test_entering_a_held_order_by_hand_records_its_holds(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: old-feed"]
        [order] = await book.desk.read(release.unfilled)
        await book.desk.write(steering.mark_entered, [order.id])
        [entry] = await details(book, "order-entered")
        assert entry["despite"] == ["old-feed"]


def test_a_restore_records_its_backup_and_where_the_replaced_book_is(called):
    backup = called.home / called.ok("backup").strip()
    called.ok("restore", backup)
    [kept] = (called.home / "backups").glob("*-before-restore.db")
    assert recorded(called, "restore") == [{"backup": backup.name, "kept": kept.name}]
    called.ok("verify")


def test_a_rehearsals_clock_does_not_date_the_restore_of_a_live_book(terminal):
    terminal.ok("status", now=None)
    terminal.ok("restore", terminal.ok("backup", now=None).strip(), now="1470/01/01 09:00")
    assert terminal.sql("SELECT abs(julianday(at) - julianday()) < 1 FROM trail") == [(1,)]


def test_a_move_is_in_the_trail_of_the_copy_alone(called, postgres_url):
    rows = called.ok("move", database_url=postgres_url).split()[1]
    assert recorded(called, "move") == []
    called.ok("restore", called.ok("backup", database_url=postgres_url).strip())
    assert recorded(called, "move") == [{"file": "marginbot.db", "rows": int(rows)}]


def test_the_desks_other_corrections_are_recorded(called):
    called.ok("deposit", "ALI", "500")
    [(number,)] = called.sql("SELECT max(id) FROM file_import")
    called.ok("imports", "reverse", number)
    called.ok("calendar", "close", "1402/10/20")
    called.ok("halts", "add", FUTURE)
    called.ok("halts", "end", FUTURE)
    assert [entry["batch"] for entry in recorded(called, "reverse")] == [number]
    assert [entry["day"].isoformat() for entry in recorded(called, "calendar")] == ["2024-01-10"]
    assert [entry["name"] for entry in recorded(called, "import")[-2:]] == [FUTURE] * 2
