import io
from datetime import UTC, date, datetime
from fractions import Fraction

import openpyxl
import pytest

from marginbot.core.messages import Message
from marginbot.files.spreadsheet import Sheet, workbook

TITLE = Message("chart-calls")
HEADING = Message("chart-balance")


def opened(rows, language="en", **options):
    content = workbook([Sheet(TITLE, [HEADING], rows)], language, **options)
    return openpyxl.load_workbook(io.BytesIO(content))


def cell(value, language="en"):
    return opened([[value]], language).active["A2"]


@pytest.mark.parametrize("language", ["fa", "en"])
def test_headings_are_bold_frozen_and_filtered_and_persian_runs_right_to_left(language):
    sheet = opened([[1], [2]], language).active
    assert bool(sheet.sheet_view.rightToLeft) == (language == "fa")
    assert sheet["A1"].value == {"fa": "موجودی", "en": "Balance"}[language]
    assert sheet["A1"].font.bold
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:A3")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (-1_250_000, -1_250_000),
        (0, 0),
        (999_999_999_999_999, 999_999_999_999_999),
        (10**15 + 1, "1,000,000,000,000,001"),
        (-(2**53) - 1, "-9,007,199,254,740,993"),
        (Fraction(7, 8), 0.875),
        (None, None),
        (date(2023, 12, 27), "1402/10/06"),
        (datetime(2023, 12, 26, 21, 0, 5, tzinfo=UTC), "1402/10/06 00:30:05"),
        (True, "بله"),
        ([HEADING, Message("chart-required")], "موجودی\nوجه تضمین لازم"),
    ],
)
def test_each_kind_of_value_has_its_form(value, expected):
    assert cell(value, "fa").value == expected


@pytest.mark.parametrize(
    "text", ["=1+1", "{=A1}", "+98912", "007", "1e5", "https://example.com", "<r>a & b</r>"]
)
def test_text_stays_text(text):
    found = cell(text)
    assert (found.value, found.data_type, found.hyperlink) == (text, "s", None)


def test_a_column_is_as_wide_as_its_longest_number():
    sheet = opened([[1]] * 500 + [[-123_456_789_012_345]]).active
    assert sheet.column_dimensions["A"].width > len("-123,456,789,012,345")


@pytest.mark.parametrize(
    ("count", "expected"), [(0, [[]]), (2, [[0, 1]]), (5, [[0, 1], [2, 3], [4]])]
)
def test_rows_past_the_limit_go_on_in_a_further_sheet(count, expected):
    book = opened(([number] for number in range(count)), row_limit=3)
    assert [[row[0] for row in sheet.values] for sheet in book] == [
        ["Balance", *rows] for rows in expected
    ]
    assert book.sheetnames == ["Margin calls", "Margin calls 2", "Margin calls 3"][: len(expected)]
