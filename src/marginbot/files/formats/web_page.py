"""An HTML table, which web programs often save under the name of a workbook."""

from collections.abc import Iterator
from html.parser import HTMLParser

from marginbot.core.messages import refuse
from marginbot.files import limits


def page_rows(name: str, content: bytes, encoding: str) -> Iterator[list[str]]:
    """The rows of all the page's tables, one after another."""
    limits.check_size(name, len(content), limits.HTML_BYTES)
    text = content.decode(encoding)
    page = _Page(name)
    try:
        for start in range(0, len(text), limits.MEGABYTE):
            page.feed(text[start : start + limits.MEGABYTE])
            # The parser goes over an unfinished tag again with every piece.
            if len(page.rawdata) > limits.MEGABYTE:
                raise refuse("file-damaged", file=name)
            yield from page.rows
            page.rows.clear()
    except (AssertionError, ValueError):  # How the parser rejects a declaration or an entity.
        raise refuse("file-damaged", file=name) from None
    if page.open_tables:
        raise refuse("file-damaged", file=name)


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.rows: list[list[str]] = []
        self.open_tables = 0
        self._cells_read = 0
        self._row: list[str] = []
        self._cell: list[str] | None = None
        self._spans = (1, 1)
        self._from_above: dict[int, tuple[str, int]] = {}  # by column: text, and rows to go

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self._cell = []
            given = dict(attrs)
            self._spans = (_span(given.get("colspan")), _span(given.get("rowspan")))
        elif tag in ("tr", "table"):
            self._end_row()
            self.open_tables += tag == "table"
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag == "tr":
            self._end_row()
        elif tag == "table" and self.open_tables:
            self._end_row()
            self.open_tables -= 1
            self._from_above.clear()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)

    def _end_cell(self) -> None:
        if self._cell is None:
            return
        self._fill_from_above()
        columns, rows = self._spans
        for text in ["".join(self._cell)] + [""] * (columns - 1):
            if rows > 1:
                self._from_above[len(self._row)] = (text, rows - 1)
            self._add(text)
        self._cell = None

    def _end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._fill_from_above()
            self.rows.append(self._row)
            self._row = []

    def _fill_from_above(self) -> None:
        while (column := len(self._row)) in self._from_above:
            text, rows = self._from_above.pop(column)
            if rows > 1:
                self._from_above[column] = (text, rows - 1)
            self._add(text)

    def _add(self, text: str) -> None:
        self._row.append(text)
        self._cells_read += 1
        if self._cells_read > limits.WORKBOOK_CELLS:
            raise refuse("file-too-many-cells", file=self.name, limit=limits.WORKBOOK_CELLS)


def _span(given: str | None) -> int:
    return max(1, int(given)) if given and given.isdecimal() and len(given) < 5 else 1
