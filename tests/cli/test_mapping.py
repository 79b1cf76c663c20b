"""`marginbot map`, with its answers on standard input, and the imports that follow it."""

import csv
import io
import tomllib
import zipfile
from unittest import mock

import openpyxl
import pytest

from tests.usual_book import FUTURE, SATURDAY, SUNDAY, M, opening

# No heading is known, and neither are the words. The amounts are in tomans.
PAYMENTS = f"""Till export
Amounts in tomans
Wann;Wer;Betrag;Art;Kasse
{SUNDAY};A;"1,000,000";Ein;K1
{SUNDAY};B;"250,000";Aus;K2
"""
ANSWERS = ["cash", "date", "client", "amount", "direction", "skip", "deposit", "withdrawal", ""]
CODED = f"date,client,amount,Flag\n{SUNDAY},A,5000,red\n{SUNDAY},B,-7000,blue\n"


@pytest.fixture
def desk(terminal):
    """The usual book on Sunday morning: A has 20m and B has 60m, each with 10 futures."""
    terminal.settings["now"] = f"{SATURDAY} 13:30"
    terminal.take(**opening())
    terminal.ok("close")
    terminal.settings["now"] = f"{SUNDAY} 11:00"
    return terminal


class Keyboard(io.StringIO):
    def isatty(self):
        return True


def mapped(terminal, file, answers, *options, source=io.StringIO):
    with mock.patch("sys.stdin", source("".join(f"{answer}\n" for answer in answers))):
        return terminal.run("map", file, *options)


def settings_of(terminal):
    terminal.home.mkdir(mode=0o700, exist_ok=True)
    return terminal.home / "headings.toml"


def layouts(terminal):
    return tomllib.loads(settings_of(terminal).read_text("utf-8-sig"))["layouts"]


def balances(desk):
    return [desk.account(client)["balance"] for client in "AB"]


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_a_file_with_no_known_heading_is_mapped_and_then_imported(desk):
    file, before = desk.file("till.csv", PAYMENTS), desk.dump()
    assert "no row of known headings" in desk.refused("import", file)

    status, out, err = mapped(desk, file, ANSWERS)

    assert (status, err, desk.dump()) == (0, "", before)
    assert "till.csv: headings in row 3, of no known kind." in out
    assert {
        "Wer (unknown) A, B",
        "Betrag amount tomans 1,000,000, 250,000",
        "Kasse (passed over) K1, K2",
        "Art Aus withdrawal",
        f"5 {SUNDAY} 00:00 B -2,500,000",
    } <= set(lines(out))
    desk.ok("import", file)
    assert balances(desk) == [30 * M, 57_500_000]


def test_passing_over_a_column_settles_its_doubt(desk):
    def kinds():
        return [doubt["kind"] for doubt in desk.json("doubts")]

    desk.ok("import", desk.file("cash.csv", CODED))
    assert "unknown-column" in kinds()
    assert "would raise a doubt" in mapped(desk, "cash.csv", [""]).out
    assert "unknown-column" in kinds()
    assert mapped(desk, "cash.csv", ["skip"]).status == 0
    assert "unknown-column" not in kinds()


def test_a_ledgers_wording_is_asked_once_whatever_its_figures(desk):
    rows = [
        "A,Rollup no 17,0,900",
        "B,Rollup no 18,400,0",
        "A,Zuschuss 5,0,3000",
        "B,واریز وجه,0,70",
    ]
    text = "date,client,description,debit,credit\n" + "".join(f"{SUNDAY},{r}\n" for r in rows)
    status, out, _ = mapped(desk, desk.file("ledger.csv", text), ["skip", "deposit"])
    assert status == 0
    assert {"description Rollup no (unknown)", "description واریز وجه deposit"} <= set(lines(out))
    desk.ok("import", desk.file("next.csv", text.replace("no 1", "no 9")))
    assert balances(desk) == [20 * M + 3000, 60 * M + 70]


def test_quantities_can_be_said_to_be_shares(desk):
    text = f"date,client,symbol,side,quantity,price,branch\n{SUNDAY},B,{FUTURE},V,2000,20000,7\n"
    status, out, _ = mapped(desk, desk.file("fills.csv", text), ["sell", "shares"])
    assert status == 0
    assert "branch (harmless) 7" in lines(out)
    desk.ok("import", "fills.csv")
    assert [each["quantity"] for each in desk.account("B")["positions"]] == [8]


def test_of_two_headings_for_one_column_the_right_one_is_asked(desk):
    text = f"date,client,amount,مبلغ\n{SUNDAY},A,1,5000\n"
    assert mapped(desk, desk.file("two.csv", text), ["skip"]).status == 0
    desk.ok("import", "two.csv")
    assert balances(desk) == [20 * M + 5000, 60 * M]


@pytest.mark.parametrize("form", ["zip", "xlsx"])
def test_each_table_of_a_file_is_asked_about_in_turn(desk, form):
    tables = {
        "first": [["Wann", "Wer", "Betrag"], [SUNDAY, "A", 100]],
        "more": [["Betrag", "Wer", "Wann"], [20, "B", SUNDAY]],
        "other": [["Tag", "Konto", "Summe"], [SUNDAY, "B", 3]],
    }
    path = desk.folder / f"all.{form}"
    if form == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, rows in tables.items():
                archive.writestr(f"{name}.csv", "\n".join("|".join(map(str, r)) for r in rows))
    else:
        workbook = openpyxl.Workbook()
        for name, rows in tables.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(path)
    answers = ["date", "client", "amount"] * 2
    assert mapped(desk, path.name, answers, "--kind", "cash").status == 0
    assert len(layouts(desk)) == 2
    desk.ok("import", path.name)
    assert balances(desk) == [20 * M + 100, 60 * M + 23]


@pytest.mark.parametrize(("text", "status"), [(CODED, 0), (PAYMENTS, 1)])
def test_input_that_ends_early_saves_nothing(terminal, text, status):
    result = mapped(terminal, terminal.file("a.csv", text), ANSWERS[: 2 * status])
    assert result.status == status
    assert "nothing was saved" in result.out
    assert not terminal.home.exists()


def test_interrupting_saves_nothing(terminal):
    class Interrupted(io.StringIO):
        def readline(self):
            if line := super().readline():
                return line
            raise KeyboardInterrupt

    file = terminal.file("a.csv", PAYMENTS)
    assert mapped(terminal, file, ANSWERS[:-1], source=Interrupted).status == 130
    assert not terminal.home.exists()


def test_a_wrong_answer_stops_a_script_but_a_person_is_asked_again(terminal):
    file = terminal.file("a.csv", CODED)
    status, _, err = mapped(terminal, file, ["colour", "skip"])
    assert (status, terminal.home.exists()) == (1, False)
    assert '"colour" is not one of' in err
    assert mapped(terminal, file, ["colour", "skip"], source=Keyboard).status == 0
    assert layouts(terminal)[0]["headings"] == {"Flag": ""}


def test_answers_are_kept_though_a_row_is_still_refused(terminal):
    file = terminal.file("a.csv", PAYMENTS.replace("250,000", "much"))
    status, _, err = mapped(terminal, file, ANSWERS)
    assert status == 1
    assert '"much" is not a whole number' in err
    assert layouts(terminal)[0]["units"] == {"Betrag": "tomans"}


def test_a_file_that_only_lacks_its_day_can_be_read(terminal):
    status, out, _ = mapped(terminal, terminal.file("a.csv", "client,balance\nA,5\n"), [])
    assert status == 0
    assert "Import it with --date" in out
    assert not terminal.home.exists()


def test_an_earlier_entry_is_proposed_and_replaced_and_all_else_is_kept(terminal):
    before = '\ufeff# Ours\r\n"Konto" = "client"  # since spring\r\n\r\n'
    earlier = (
        '[[layouts]]\r\nwhen = [\r\n"FLAG", "date",\r\n"client", "amount"]\r\nkind = "cash"\r\n'
        '[layouts.headings]\r\n"flag" = "id"\r\n'
    )
    after = '# The till\r\n[[layouts]]\r\nwhen = ["x", "y"]\r\n\r\n[words]\r\n"Ein" = "deposit"\r\n'
    settings_of(terminal).write_bytes((before + earlier + after).encode())
    file = terminal.file("a.csv", CODED)

    assert "An empty answer means id." in mapped(terminal, file, ["", ""]).out
    assert settings_of(terminal).read_bytes().decode() == before + earlier + after
    assert mapped(terminal, file, ["", "skip"]).status == 0

    written = settings_of(terminal).read_bytes().decode()
    assert written.startswith(before)
    assert written.endswith(after)
    assert [each.get("headings") for each in layouts(terminal)] == [{"flag": ""}, None]


def test_an_inline_list_of_layouts_is_left_as_it_is(terminal):
    text = 'layouts = [{when = ["x", "y"]}]\n'
    settings_of(terminal).write_text(text)
    status, _, err = mapped(terminal, terminal.file("a.csv", CODED), ["skip"])
    assert (status, settings_of(terminal).read_text()) == (1, text)
    assert "Nothing was saved" in err


@pytest.mark.parametrize(
    "text",
    ['a "b" \\u0041 \\', "[[layouts]] # x = y", "words", "when", "q\x7f\x1b[0m😀", "نیم‌فاصله"],
)
def test_headings_and_words_round_trip_whatever_they_contain(desk, text):
    rows = [["date", "client", "amount", text], [SUNDAY, "B", "900", text]]
    with (desk.folder / "odd.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    status, out, err = mapped(desk, "odd.csv", ["direction", "withdrawal"])
    assert (status, err) == (0, "")
    assert "\x1b" not in out
    desk.ok("import", "odd.csv")
    assert balances(desk) == [20 * M, 60 * M - 900]
