"""Tables as an Excel workbook, written a row at a time."""

import io
import re
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from marginbot.core.jalali import TEHRAN, format_day
from marginbot.core.messages import Message
from marginbot.texts import Language, say

EXCEL_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_TITLE_CHARACTERS = 31
# Excel keeps 15 digits, and would show zeros in place of the rest.
_EXACT_BELOW = 10**15
_NARROWEST, _WIDEST = 5, 68
_LINE_POINTS, _TALLEST_POINTS = 18, 409
_A4 = 9
_STARTS_LATIN = re.compile(r"[^\w\u200f]*[A-Za-z]")


@dataclass(frozen=True, slots=True)
class Sheet:
    title: Message
    headings: Sequence[Message]
    rows: Iterable[Sequence[Any]]


def workbook(sheets: Sequence[Sheet], language: str, *, row_limit: int = EXCEL_ROWS) -> bytes:
    """A table longer than `row_limit`, headings included, goes on in a further sheet."""
    import xlsxwriter

    content = io.BytesIO()
    # Rows wait on disk. In a folder of our own, none outlives a failure.
    with (
        tempfile.TemporaryDirectory(prefix="marginbot-") as folder,
        xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": folder}) as book,
    ):
        writer = _Writer(book, language)
        for sheet in sheets:
            rows = iter(sheet.rows)
            writer.add(sheet, islice(rows, row_limit - 1))
            for first in rows:
                writer.add(sheet, chain([first], islice(rows, row_limit - 2)))
    return content.getvalue()


class _Writer:
    def __init__(self, book: Any, language: str) -> None:
        self.book = book
        self.language = language
        self.is_persian = language == Language.FA
        self.titles: set[str] = set()
        # A report repeats a few days and states on every row, and spelling them is the slow part.
        self.day = lru_cache(4_096)(format_day)
        self.word = lru_cache(4_096)(lambda key: say(Message(key), language))

        def style(**more: Any) -> Any:
            return book.add_format({"valign": "top", **more})

        side = {"align": "right" if self.is_persian else "left", "indent": 1}
        words = {**side, "reading_order": 2 if self.is_persian else 1, "num_format": "@"}
        self.words = style(**words)
        # Excel shows a text-formatted cell of more than 255 characters as ####.
        # A record quotes each notice in its client's language, so a long text sets its own order.
        self.lines = {
            is_persian: style(**side, reading_order=2 if is_persian else 1, text_wrap=True)
            for is_persian in (False, True)
        }
        # Read right to left, a minus sign would trail its number and a time lead its day.
        self.latin = style(**side, reading_order=1, num_format="@")
        number = {"align": "right", "indent": 1, "reading_order": 1}
        self.whole = style(**number, num_format="#,##0;[Red]-#,##0")
        self.part = style(**number, num_format="#,##0.00##;[Red]-#,##0.00##")
        self.digits = style(**number, num_format="@")
        self.heading = style(
            bold=True, bg_color="#DDE6F0", bottom=1, align="center", text_wrap=True
        )

    def add(self, sheet: Sheet, rows: Iterable[Sequence[Any]]) -> None:
        page = self.book.add_worksheet(self._title(say(sheet.title, self.language)))
        headings = [say(heading, self.language) for heading in sheet.headings]
        for column, heading in enumerate(headings):
            page.write_string(0, column, heading, self.heading)
        # The filter's button covers the end of a heading.
        widths = {column: len(heading) + 2 for column, heading in enumerate(headings)}
        last = 0
        for last, row in enumerate(rows, 1):
            height = 1
            for column, value in enumerate(row):
                if value is not None:
                    width, lines = self._write(page, last, column, value)
                    widths[column] = max(width, widths.get(column, 0))
                    height = max(height, lines)
            if height > 1:
                # Not every viewer grows a row to fit its lines.
                page.set_row(last, min(height * _LINE_POINTS, _TALLEST_POINTS))
        for column, width in widths.items():
            page.set_column(column, column, min(max(width, _NARROWEST), _WIDEST) * 1.1 + 3)
        if self.is_persian:
            page.right_to_left()
        if widths:
            page.autofilter(0, 0, last, max(widths))
            page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        page.freeze_panes(1, 0)
        _set_up_printing(page, is_wide=sum(min(each, _WIDEST) for each in widths.values()) > 70)

    def _write(self, page: Any, row: int, column: int, value: Any) -> tuple[int, int]:
        """Returns the characters across and the lines down that the cell needs."""
        if isinstance(value, int | Fraction) and not isinstance(value, bool):
            is_whole = value.denominator == 1
            shown = f"{int(value):,}"
            if is_whole and abs(int(value)) >= _EXACT_BELOW:
                page.write_string(row, column, shown, self.digits)
            else:
                page.write_number(row, column, float(value), self.whole if is_whole else self.part)
            return len(shown) + (0 if is_whole else 6), 1
        text = self._text(value)
        if len(text) > _CELL_CHARACTERS:
            text = text[: _CELL_CHARACTERS - 1] + "…"
        lengths = [len(line) for line in text.split("\n")]
        lines = sum(length // _WIDEST + 1 for length in lengths)
        style = self.latin if text.isascii() else self.words
        if lines > 1:
            style = self.lines[not _STARTS_LATIN.match(text)]
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and write it unescaped.
            page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
        elif text:
            page.write_string(row, column, text, style)
        return max(lengths), lines

    def _text(self, value: Any) -> str:
        match value:
            case bool():
                return self.word("term-yes" if value else "term-no")
            case Message():
                return say(value, self.language) if value.values else self.word(value.key)
            case datetime():
                local = value.astimezone(TEHRAN)
                return f"{self.day(local.date())} {local:%H:%M:%S}"
            case date():
                return self.day(value)
            case list() | tuple():
                return "\n".join(self._text(line) for line in value if line is not None)
            case _:
                return str(value)

    def _title(self, wanted: str) -> str:
        """Within Excel's rules for a sheet's name, and unlike those before it."""
        wanted = re.sub(r"[\[\]:*?/\\'\n]", " ", wanted).strip()
        title, number = wanted[:_TITLE_CHARACTERS], 1
        while title.lower() in self.titles:
            number += 1
            title = f"{wanted[: _TITLE_CHARACTERS - 5]} {number}"
        self.titles.add(title.lower())
        return title


def _set_up_printing(page: Any, *, is_wide: bool) -> None:
    if is_wide:
        page.set_landscape()
    page.set_paper(_A4)
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.hide_gridlines(0)
    page.set_margins(left=0.4, right=0.4)
    page.set_header("&C&A")
    page.set_footer("&C&P / &N")
