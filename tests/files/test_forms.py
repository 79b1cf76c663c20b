"""Trades, cash and positions give the same rows in every form."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.forms import (
    delimited,
    excel_2003,
    page,
    read,
    read_whole,
    refused,
    values,
    windows_1256,
    xls,
    xlsx,
)

DAY = date(2023, 12, 27)  # 1402/10/06
MIDNIGHT = datetime(2023, 12, 27, tzinfo=ZoneInfo("Asia/Tehran"))
MORNING = MIDNIGHT.replace(hour=9, minute=30)

PLAIN = {
    "trades": [
        ["date", "time", "client", "symbol", "side", "quantity", "price", "fee"],
        ["1402/10/06", "09:30", "کیا00042", "ضپیک2022", "buy", 1200, 10740, 132746],
        ["1402/10/06", "", "00731", "جهرم0301", "sell", 3, 23150, 0],
    ],
    "cash": [
        ["date", "client", "amount"],
        ["1402/10/06", "کیا00042", 12500000],
        ["1402/10/06", "00731", -384000],
    ],
    "positions": [
        ["date", "client", "symbol", "quantity"],
        ["1402/10/06", "کیا00042", "ضپیک2022", 1200],
        ["1402/10/06", "00731", "جهرم0301", -3],
    ],
}
PERSIAN = {
    "trades": [
        "تاریخ معامله،ساعت،نوع معامله،کد بورسی،عنوان مشتری،نماد،تعداد،قیمت،ارزش معامله،کارمزد",
        "1402/10/06،09:30،خرید،کیا 00042،کیان،ضپیک2022،1,200،10,740،12,888,000,000،132,746",
        "1402/10/06،،فروش،00731،مینا،جهرم0301،3،23,150،69,450,000،0",
    ],
    "cash": [
        "تاریخ،کد بورسی،شرح تراکنش،بدهکار (ریال)،بستانکار (ریال)،مانده (ریال)",
        "1402/10/06،کیا00042،واریز،0،12,500,000،12,500,000",
        "1402/10/06،00731،جمع برداشت روز،384,000،،(384,000)",
    ],
    "positions": [
        "تاریخ،نماد،کد بورسی،موقعیت،تعداد موقعیت باز،محل تضمین",
        "1402/10/06،ضپیک2022،کیا00042،خرید،1,200،",
        "1402/10/06،جهرم0301،00731،فروش،3،وجه نقد",
    ],
}
EXPECTED = {
    "trades": [
        (None, MORNING, "کیا00042", "ضپیک2022", 1200, 10740, 132746, None, None),
        (None, MIDNIGHT, "00731", "جهرم0301", -3, 23150, 0, None, None),
    ],
    "cash": [(None, MIDNIGHT, "کیا00042", 12500000), (None, MIDNIGHT, "00731", -384000)],
    "positions": [
        (DAY, "کیا00042", "ضپیک2022", 1200, None, None),
        (DAY, "00731", "جهرم0301", -3, None, None),
    ],
}
TRADE_VALUES = (12_888_000_000, 69_450_000)


def assert_reads_as_expected(content, kind, language):
    """The Persian trades also state their values, and its positions that the short has no cover."""
    found, *others = read_whole(content)
    expected, covers = EXPECTED[kind], []
    if (kind, language) == ("trades", "fa"):
        expected = [(*row, value) for (*row, _), value in zip(expected, TRADE_VALUES, strict=True)]
    if (kind, language) == ("positions", "fa"):
        covers = [("covers", [(DAY, "00731", "جهرم0301", 0, "shares")])]
    assert (found.kind, [row[1:] for row in found.rows]) == (kind, expected)
    assert [(other.kind, [row[1:] for row in other.rows]) for other in others] == covers


def each_cell(change, only=object):
    return lambda rows: [[change(c) if isinstance(c, only) else c for c in row] for row in rows]


def letters(old, new):
    return each_cell(lambda cell: str(cell).translate(str.maketrans(old, new)))


def day_as(spelling):
    return each_cell(lambda cell: spelling if cell == "1402/10/06" else cell)


def dressed(rows):
    width = len(rows[0])
    totals = ["جمع کل", *[""] * (width - 2), 999]
    return [
        ["گزارش روزانه, شعبه; مرکزی"],
        [],
        rows[0],
        rows[1],
        [""] * width,
        *rows[2:],
        totals,
        [],
    ]


SAVES = {
    "csv": delimited,
    "unix": lambda rows: delimited(rows, ending="\n").rstrip(),
    "old mac": lambda rows: delimited(rows, ending="\r"),
    "marked": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "semicolons": lambda rows: b"sep=;\n" + delimited(rows, ";"),
    "bars": lambda rows: delimited(rows, "|"),
    "unicode text": lambda rows: delimited(rows, "\t", "utf-16"),
    "unmarked little end": lambda rows: delimited(rows, "\t", "utf-16-le"),
    "unmarked big end": lambda rows: delimited(rows, ",", "utf-16-be"),
    "page": page,
    "page in 1256": lambda rows: page(rows, "cp1256"),
}
BINARY_SAVES = {"1256": windows_1256, "xlsx": xlsx, "xls": xls, "xml": excel_2003}
REWRITES = {
    "upper case": each_cell(str.upper, str),
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "extra column": lambda rows: [["ردیف", *rows[0]]] + [[1, *row] for row in rows[1:]],
    "title, gaps and totals": dressed,
    "headings on each page": lambda rows: [rows[0], rows[1], rows[0], rows[2]],
    "Persian digits": letters("0123456789", "۰۱۲۳۴۵۶۷۸۹"),
    "Arabic digits and letters": letters("0123456789یک", "٠١٢٣٤٥٦٧٨٩يك"),
    "direction marks": each_cell(lambda cell: f"\u202b {cell}\u200f\u202c"),
    "spaced codes": each_cell(lambda cell: cell.replace("کیا", "کیا\u200c "), str),
    "guarded codes": each_cell(lambda cell: cell.replace("00731", '="00731"'), str),
    "commas": each_cell("{:,}".format, int),
    "Persian separators": each_cell(lambda n: f"{n:,}".replace(",", "٬"), int),
    "European": each_cell(lambda n: f"{n:,}".replace(",", ".") + ",00", int),
    "brackets": each_cell(lambda n: f"({-n:,})" if n < 0 else n, int),
    "trailing minus": each_cell(lambda n: f"{-n}-" if n < 0 else n, int),
    **{
        spelling: day_as(spelling)
        for spelling in (
            *("1402-10-6", "14021006", "1402.10.06", "چهارشنبه 6 دی 1402", "2023-12-27"),
            *("20231227", "27/12/2023", "12/27/2023", "27-Dec-2023", "2023-12-27T00:00:00"),
        )
    },
}


def table(kind, language):
    return PLAIN[kind] if language == "en" else [line.split("،") for line in PERSIAN[kind]]


@pytest.mark.parametrize("kind", PLAIN)
@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize("form", SAVES | BINARY_SAVES)
def test_every_format_gives_the_same_rows(kind, language, form):
    content = (SAVES | BINARY_SAVES)[form](dressed(table(kind, language)))
    assert_reads_as_expected(content, kind, language)


@pytest.mark.parametrize("kind", PLAIN)
@pytest.mark.parametrize("rewrite", REWRITES)
def test_every_spelling_gives_the_same_rows(kind, rewrite):
    for language in ("en", "fa"):
        assert_reads_as_expected(
            delimited(REWRITES[rewrite](table(kind, language))), kind, language
        )


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    st.sampled_from(list(PLAIN)),
    st.sampled_from(["en", "fa"]),
    st.sets(st.sampled_from([name for name in REWRITES if name != "extra column"]), max_size=4),
    st.sampled_from(list(SAVES)),
)
def test_spellings_and_formats_mix_freely(kind, language, rewrites, form):
    rows = table(kind, language)
    for name in sorted(rewrites, key=lambda name: (REWRITES[name] is dressed, name)):
        rows = REWRITES[name](rows)
    assert_reads_as_expected(SAVES[form](rows), kind, language)


def test_a_workbooks_own_date_time_and_number_cells_are_read():
    headings = PLAIN["trades"][0]
    first = [DAY, time(9, 30), "کیا00042", "ضپیک2022", "buy", 1200.0, 10740, 132746]
    second = [45287, None, "00731", "جهرم0301", "sell", 3, 23150, 0]
    assert values(xlsx([headings, first, second])) == EXPECTED["trades"]


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    rows = [[], [], *([None, *row] for row in PLAIN["cash"])]
    for content in (xlsx(rows), delimited(rows)):
        assert [row.row for row in read(content).rows] == [4, 5]


def test_a_number_cell_of_sixteen_digits_has_lost_some():
    def cash(ref):
        return xlsx([["id", "date", "client", "amount"], [ref, DAY, "A", 1]])

    assert values(cash(999_999_999_999_999))[0][0] == "999999999999999"
    assert "lost digits" in refused(cash(1_234_567_890_123_456))


def test_a_workbook_with_two_tables_is_not_read_by_half():
    assert values(xlsx([["notes"]], PLAIN["cash"])) == EXPECTED["cash"]
    headings, first, second = PLAIN["cash"]
    assert values(xlsx([headings, first], [headings, second])) == EXPECTED["cash"]
    assert values(xlsx([headings, first], [second])) == EXPECTED["cash"]
    both = read_whole(xlsx(PLAIN["cash"], PLAIN["trades"]))
    assert {each.kind: [row[1:] for row in each.rows] for each in both} == {
        kind: EXPECTED[kind] for kind in ("cash", "trades")
    }
    assert "repeats an earlier one" in refused(xlsx(PLAIN["cash"], PLAIN["cash"]))


def test_a_continued_sheet_may_be_narrower_but_its_words_must_be_known():
    first = [["date", "client", "amount", "type", "note"], [DAY, "A", 5, "deposit", "x"]]
    assert [row.amount for row in read(xlsx(first, [[DAY, "B", 6, "debit"]])).rows] == [5, -6]
    assert "came in or went out" in refused(xlsx(first, [[DAY, "B", 6, "other"]]))


def test_letters_lost_to_windows_1256_are_restored_in_headings_but_not_in_codes():
    def saved(client):
        return f"تاریخ,کد بورسی,مبلغ\n1402/10/06,{client},5".encode("cp1256", "replace")

    assert values(saved("رضا1")) == [(None, MIDNIGHT, "رضا1", 5)]
    assert "lost letters" in refused(saved("علی1"))


@pytest.mark.parametrize("client", ["علی1", "Zoë-é"])
def test_a_stray_byte_does_not_make_a_utf8_file_windows_1256(client):
    assert "UTF-8" in refused(f"date,client,amount\n1402/10/06,{client},5".encode() + b"\xff")


def test_a_cell_of_a_page_that_spans_rows_serves_each():
    content = (
        "<table><tr><th>date<th>client<th>amount"
        "<tr><td rowspan=2>1402/10/06<td>کیا00042<td>12500000<tr><td>00731<td>-384000"
        "<tr><td colspan=2>Total<td>12116000</table>"
    )
    assert values(content) == EXPECTED["cash"]
    assert "cut short" in refused(content.removesuffix("</table>"))
