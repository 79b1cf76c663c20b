"""A later release opens the books and backups of an earlier one, and loses nothing in them.

Every expected value is what the release itself answered; `write_book` recorded it.
"""

import asyncio
import json
import re
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.promises.comparing import assert_same_answers, lost_rows, released_part
from tests.promises.driver import (
    CLIENTS_FA,
    DESK_EN,
    DESK_FA,
    REVOKED_CHAT,
    Office,
    deliver_everything,
    numbers_in,
    serving,
    unpack,
)

# Migrations may move its rows to tables of their own. What they mean is tested by its effects.
KEY_VALUE_TABLE = "mark"
# Today's name of each released table that a migration has renamed.
RENAMED = {"batch": "file_import", "move": "position_entry"}
# A difference has become one kind of doubt.
PART_OF = {"difference": "doubt WHERE kind = 'difference' AND settled_at IS NULL"}


def psql(server, url, *arguments):
    command = [server.bin_path / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", "-d", url, *arguments]
    return subprocess.check_output(command, text=True)


def revision_of(file):
    with closing(sqlite3.connect(file)) as connection:
        return connection.execute("SELECT version_num FROM alembic_version").fetchone()[0]


@pytest.fixture(params=["sqlite-book", "sqlite-backup", "postgres-book", "postgres-backup"])
def upgraded(request, release, recorded, tmp_path):
    """An office on the released data, and a function that gives a query's one value."""
    database, _, source = request.param.partition("-")
    if database == "sqlite":
        office = Office(tmp_path, recorded["now"])

        def value(query):
            return str(office.sql(query)[0][0])
    else:
        server, url = map(request.getfixturevalue, ("postgres_server", "postgres_url"))
        office = Office(tmp_path, recorded["now"], url)

        def value(query):
            return psql(server, url, "-c", query).strip()

    if source == "backup":
        office.ok("restore", unpack(release / "backup.db.xz", tmp_path / "backup.db"))
    elif database == "sqlite":
        unpack(release / "book.db.xz", office.book)
    else:
        psql(server, url, "-f", unpack(release / "postgres.sql.xz", tmp_path / "dump.sql"))
    return office, value, source == "book"


def test_released_data_opens_whole_and_the_next_day_closes(upgraded, recorded):
    office, value, is_in_place = upgraded
    office.ok("verify", "--head", recorded["trail_head"])

    was_migrated = value("SELECT version_num FROM alembic_version") != recorded["revision"]
    kept = [revision_of(file) for file in (office.home / "backups").glob("*-before-*.db")]
    assert kept == ([recorded["revision"]] if was_migrated and is_in_place else [])

    rows = {RENAMED.get(table, table): n for table, n in recorded["rows"].items()}
    del rows[KEY_VALUE_TABLE]
    rows["trail"] += not is_in_place  # A restore records itself.
    sources = {table: PART_OF.get(table, f'"{table}"') for table in rows}
    counts = " || ' ' || ".join(f"(SELECT count(*) FROM {sources[table]})" for table in rows)
    assert dict(zip(rows, map(int, value(f"SELECT {counts}").split()), strict=True)) == rows
    assert_same_answers(office, recorded["answers"])
    sent = recorded["sent_list"]
    assert office.clearing_list(sent["day"]) == sent["sheets"]

    next_day = recorded["next_day"]
    office.now = next_day["now"]
    office.take(next_day["files"])
    office.ok("close")
    assert_same_answers(office, next_day["answers"])
    office.ok("verify", "--head", recorded["trail_head"])


def test_calls_left_open_get_the_same_orders_at_their_deadline(release, recorded, tmp_path):
    calls = recorded["open_calls"]
    office = Office(tmp_path, calls["now"])
    office.ok("restore", unpack(release / "open-calls.db.xz", tmp_path / "backup.db"))
    assert_same_answers(office, calls["before"])
    office.now = calls["deadline"]
    office.ok("tick")
    assert_same_answers(office, calls["after"])


def test_a_sent_list_stays_frozen_and_is_given_as_it_was_sent(office, recorded):
    sent, choice = recorded["sent_list"], recorded["frozen_choice"]
    office.take({"clients.csv": ["client,name", f"{choice['client']},Another Name"]})
    assert office.clearing_list(sent["day"]) == sent["sheets"]
    for command in (("sent", "--date", sent["day"]), ("withdraw", *choice.values())):
        status, _, cause = office.run("expiry", *command)
        assert status == 1 and "fault of its own" not in cause

    unsent = recorded["written_list"]
    assert "Another Name" in str(office.clearing_list(unsent["day"]))


def test_a_written_list_can_be_marked_as_sent_without_writing_it_again(office, recorded):
    written = recorded["written_list"]
    office.now = f"{written['day']} 08:00"
    office.ok("expiry", "sent", "--date", written["day"])
    assert office.clearing_list(written["day"]) == written["sheets"]


@pytest.fixture(scope="module")
def delivery(release, recorded, tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("delivery"), recorded["now"])
    unpack(release / "book.db.xz", office.book)
    return asyncio.run(deliver_everything(office))


def test_the_service_sends_what_the_release_would_have_sent(delivery, recorded):
    released = recorded["delivery"]
    assert delivery["current"] == released["current"]
    assert delivery["texted"] == released["texted"]
    assert released_part(delivery["posted"], released["posted"]) == released["posted"]
    assert delivery["rejections"] == []


def test_every_unsent_notice_is_worded_in_both_languages_with_its_amount(delivery, recorded):
    for chat, released in recorded["delivery"]["texts"].items():
        found = delivery["texts"][chat]
        assert sorted(found) == sorted(released)
        for number, parts in released.items():
            text, what = "\n".join(found[number]), recorded["unsent"][number]
            is_persian = bool(re.search("[ا-ی]", text.rpartition("\n")[2]))
            assert is_persian == (int(chat) in (DESK_FA, CLIENTS_FA)), what
            # A call's amount is its first figure, the shortfall, even if that has no comma.
            is_call = what.endswith("notice-call")
            amounts = [n for n in numbers_in("\n".join(parts)) if "," in n or is_call]
            assert set(amounts[:1]) <= set(numbers_in(text)), what


def test_a_partly_sent_notice_goes_on_with_the_rest_of_its_text(office, delivery, recorded):
    [(number, progress)] = office.sql(
        "SELECT id, progress FROM notice WHERE due_at NOT NULL AND progress NOT NULL"
    )
    [chat] = json.loads(progress)
    released = recorded["delivery"]["texts"][chat][str(number)]
    found = delivery["texts"][chat][str(number)]
    assert [part.rpartition("\n")[0] for part in found] == [
        part.rpartition("\n")[0] for part in released
    ]


@pytest.fixture
def quiet_office(office):
    """With nothing to send, so that a chat holds only its own conversation."""
    office.sql("UPDATE notice SET due_at = NULL, sms_due_at = NULL, phone_due_at = NULL")
    return office


async def test_a_revoked_link_does_not_come_back_by_sharing_the_phone(quiet_office, recorded):
    revoked, another_chat = recorded["revoked"], REVOKED_CHAT + 1
    async with serving(quiet_office) as running:
        for chat in (REVOKED_CHAT, another_chat):
            await running.telegram.user(chat).share_contact(revoked["phone"])
    links = await asyncio.to_thread(quiet_office.ok, "links", "--client", revoked["client"])
    assert str(another_chat) in links.replace(",", "")
    assert str(REVOKED_CHAT) not in links.replace(",", "")


def test_a_pending_upload_can_still_be_confirmed(quiet_office, recorded):
    upload = recorded["upload"]

    async def confirm():
        async with serving(quiet_office) as running:
            # Telegram keeps the file, under the id that the book holds.
            held = upload["name"], upload["content"].encode()
            running.telegram._cloud.files[upload["file_id"]] = held
            officer = running.telegram.user(DESK_EN)
            await officer.say("/import")
            preview = await officer.wait_for(upload["name"])
            await officer.press(preview.buttons[0][0], preview)

    asyncio.run(confirm())
    accounts = recorded["answers"]["status --json"]["accounts"]
    [before] = [account["balance"] for account in accounts if account["client"] == upload["client"]]
    [account] = quiet_office.ask(f"status {upload['client']} --json")["accounts"]
    assert account["balance"] == before + upload["amount"]


def test_the_comparison_allows_a_new_layout_and_notices_a_changed_figure():
    released = ["Order  Client  Quantity", "1  ALI  1,200", "2  ALI  1,200"]
    assert lost_rows(["ALI | 1200 | order 2 | held", "ALI | 1200 | order 1"], released) == []
    assert lost_rows(["1 ALI 1,200", "2 ALI -1,200"], released) == [["2", "ALI", "1200"]]
    assert released_part([{"a": 1, "new": 2}], [{"a": 1}]) == [{"a": 1}]
    assert released_part([{"a": 1}, {"a": 1}], [{"a": 1}]) != [{"a": 1}]
