import asyncio
import json
import re
from pathlib import Path

import openpyxl
import pytest

from marginbot.desk.contact import links
from tests.broker import FUTURE, on_telegram, open_broker
from tests.cli.terminal import row_of


def cells_of(printed_path):
    workbook = openpyxl.load_workbook(Path(printed_path.strip()))
    return [cell for sheet in workbook for row in sheet.values for cell in row]


def link(terminal, chat, code):
    async def start():
        async with open_broker(terminal.home, now="1402/10/06 14:01") as broker:
            return await broker.desk.write(links.link_by_code, on_telegram(chat), code, "Ali")

    return asyncio.run(start())


def test_the_tables_show_the_figures_of_the_json(called):
    figures = ["26,496,000", "38,400,000", "26,880,000", "11,904,000", "0"]
    assert row_of(called.ok("status"), "ALI") == ["ALI", "علی", "رضایی", "margin", "call", *figures]
    one = called.ok("status", "ALI")
    assert figures in [line.split() for line in one.splitlines()]
    assert row_of(one, FUTURE) == [FUTURE, "3", "8,000"]
    assert {"11,904,000", "1402/10/09", "11:30"} <= set(row_of(called.ok("calls"), "ALI"))
    assert "11,904,000" in called.ok("summary")


def test_a_name_is_never_markup_and_a_file_name_never_commands_the_terminal(called):
    called.take(clients=["X,[bold red]A[/] :smile: [/x],"])
    for args in (["status"], ["status", "X"], ["links", "missing"]):
        assert "[bold red]A[/] :smile: [/x]" in called.ok(*args)
    assert "\x1b" not in called.refused("import", "\x1b[2Jgone.csv")


def test_a_narrow_terminal_cuts_no_figure(called):
    shown = called.spawn("statement", "ALI", more={"TTY_COMPATIBLE": "1", "COLUMNS": "40"}).out
    assert {"-9,960,000", "26,496,000", "38,400,000", "26,880,000"} <= set(shown.split())


def test_a_very_long_list_is_printed_whole(called):
    called.take(clients=[f"C{n},Client {n}," for n in range(2_500)])
    assert len(re.findall(r"^C\d+\t", called.ok("status"), re.MULTILINE)) == 2_500


@pytest.mark.parametrize(
    "command", ["status", "why", "statement", "triggers", "record", "invite", "client"]
)
def test_an_unknown_client_is_named(called, command):
    assert "NOBODY" in called.refused(command, "NOBODY")


def test_a_client_is_found_by_code_phone_or_name(called):
    for text in ("ali", "+98 912 111 0001", "رضايي"):
        assert "11,904,000" in called.ok("client", text)
    several = called.ok("client", "ر")
    assert row_of(several, "ALI")[-1] == "09121110001"
    assert row_of(several, "SARA")[-1] == "09121110002"


def test_why_and_the_statement_show_the_days_loss(called):
    assert "9,960,000" in called.ok("why", "ALI")  # 3 × 8,000 × 415
    statement = called.ok("statement", "ALI", "--days", "1")
    assert "-9,960,000" in row_of(statement, "1402/10/06")
    assert "1402/10/05" not in statement


def test_a_what_if_changes_nothing(called):
    before = called.dump()
    assert "38,400,000" in row_of(called.ok("what-if", "ALI", "--deposit", "11,904,000"), "Balance")
    # 26,496,000 less 3 × 8,000 × 400, against 20% of 3 × 8,000 × 7,600.
    assert "19,584,000" in called.ok("what-if", "ALI", "--move", "-5")
    assert "25,600,000" in called.ok("what-if", "ALI", "--sell", FUTURE)
    assert "64,000,000" in called.ok("what-if", "ALI", "--buy", FUTURE, "--quantity", "2")
    stress = called.ok("stress", "--move", "-۵٪", "--underlying", "سبد")
    assert row_of(stress, "ALI")[-1] == "19,584,000"
    assert "SARA" not in stress
    assert "سبد" in called.ok("triggers", "SARA")
    assert called.dump() == before


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--buy", FUTURE, "--sell", FUTURE],
        ["--move", "5", "--quantity", "2"],
        ["--deposit", "5", "--underlying", "سبد"],
        ["--move", "-100"],
        ["--move", "1/0"],
        ["--buy", FUTURE, "--quantity", "0"],
        ["--buy", "NOTHING"],
    ],
)
def test_a_what_if_that_makes_no_sense_is_refused(called, options):
    called.refused("what-if", "ALI", *options)


def test_close_last_is_set_and_cleared_only_in_so_many_words(called):
    called.ok("close-last", "ALI", FUTURE)
    assert "--clear" in called.refused("close-last", "ALI")
    [(kept,)] = called.sql("SELECT close_last FROM client WHERE code = 'ALI'")
    assert json.loads(kept) == [FUTURE]
    called.ok("close-last", "ALI", "--clear")
    assert called.sql("SELECT close_last FROM client WHERE code = 'ALI'") == [(None,)]


def test_an_invite_links_a_chat_which_the_desk_can_revoke(called):
    invitation = called.json("invite", "ALI")
    assert list(invitation) == ["code"]
    assert link(called, 4242, invitation["code"]) == ["ALI"]
    assert row_of(called.ok("links"), "1")[:3] == ["1", "ALI", "4242"]
    assert "4242" not in called.ok("links", "--client", "SARA")
    assert "ALI" not in called.ok("links", "missing")
    called.ok("links", "revoke", "1")
    assert "ALI" in called.ok("links", "missing")
    called.refused("links", "revoke", "1")


def test_invites_by_sms_need_a_key_and_skip_those_who_are_linked(called):
    assert "MARGINBOT_SMS_KEY" in called.refused("invite-by-sms", "--all")
    link(called, 4242, called.json("invite", "ALI")["code"])
    called.ok("invite-by-sms", "--all", sms_key="key")
    assert called.sql("SELECT client FROM notice WHERE kind = 'invite'") == [("SARA",)]


def test_a_phone_call_takes_a_client_off_the_list_and_enters_their_record(called):
    assert "09121110001" in row_of(called.ok("unreached"), "ALI")
    called.ok("unreached", "phoned", "ALI", "--note", "pays on Saturday", now="1402/10/07 10:00")
    assert "ALI" not in called.ok("unreached")
    that_day = cells_of(called.ok("record", "ALI", "--from", "1402/10/07", "--to", "1402/10/07"))
    assert "cli:mina" in that_day
    assert "pays on Saturday" in str(that_day)
    assert "pays on Saturday" not in str(cells_of(called.ok("record", "ALI", "--to", "1402/10/06")))
    called.refused("record", "ALI", "--from", "1402/10/07", "--to", "1402/10/06")


def test_the_report_is_a_workbook_in_the_brokers_language(called):
    assert {11_904_000, "Client"} <= set(cells_of(called.ok("report", language="en")))
    assert "Client" not in cells_of(called.ok("report"))


def test_a_price_that_did_not_come_is_a_doubt(called):
    called.settings["now"] = "1402/10/09 14:00"
    called.take(prices=["1402/10/09,OTHER,100"])
    called.ok("close")
    assert called.ok("doubts").count(FUTURE) == 1


def test_the_next_client_is_claimed_and_comes_back_after_no_answer(called):
    def run(*words, at):
        return called.ok("unreached", *words, now=f"1402/10/07 {at}")

    assert "09121110001" in run("next", at="10:00")
    run("unanswered", "ALI", "--note", "line busy", at="10:01")
    assert "due at 10:11" in run("next", at="10:10")
    assert "line busy" in run("next", at="10:11")
    run("skip", "ALI", at="10:12")
    assert "Skipped by you: 1" in run("next", at="10:12")
