"""Sets aside the rows of a table that are not data: headings again, titles, totals and footers."""

import re
from collections.abc import Sequence

from marginbot.core.messages import Message
from marginbot.files import cells, limits
from marginbot.files.broker import words
from marginbot.files.broker.checks import Totals
from marginbot.files.broker.findings import Findings, Passed
from marginbot.files.broker.headings import is_in_other_unit
from marginbot.files.broker.layout import Layout, heeds_unit_notes
from marginbot.files.cells import clean, is_blank, is_total

CellFault = tuple[int, str, Message]

_KEYS = ("date", "client", "symbol")
_SPLIT_NUMBER = re.compile(r"(?:^|,)[-(]?\d{1,3},\d{3}\)?,")
_FOOTER = re.compile(
    r"صفحه|گزارش|چاپ|تهیه|تنظیم|امضا|تعداد (?:رکورد|ردیف|کل)|کاربر|کارگزاری|پایان|ادامه"
    r"|\bpage\b|report|print|generated|prepared|signature|record count|\brows?\b|continued|\bend\b",
    re.IGNORECASE,
)
_PAGE_CARRY = re.compile("نقل (?:به|از) صفحه")
_MOST_FOOTER_CELLS = 3


def data_rows(
    layout: Layout,
    numbers: Sequence[int],
    rows: Sequence[list[str]],
    totals: Totals,
    findings: Findings,
) -> tuple[dict[int, list[str]], list[CellFault]]:
    """Return the rows of data by number, and a fault for each of the wrong length."""
    headings = layout.headings
    named = max(place for place, heading in enumerate(headings) if heading) + 1
    above = {_filled(list(map(clean, row))) for row in layout.above} | {()}
    kept, ragged = {}, []
    for number, row in zip(numbers, rows, strict=True):
        if len(row) > limits.COLUMNS:
            ragged.append((number, headings[named - 1], Message("file-row-too-long")))
            continue
        texts = list(map(clean, row))
        if _filled(texts) in above or _is_headings(layout, texts):
            continue
        if _is_totals(layout, texts):
            totals.see(number, texts)
            findings.passed[Passed.TOTAL] += 1
        elif unit := _foreign_unit(layout, _filled(texts)):
            ragged.append((number, headings[0], Message("file-tomans", value=unit[:100])))
        elif _names_a_client(layout, _filled(texts)):
            ragged.append((number, headings[0], Message("file-another-client")))
        elif _is_footer(layout, _filled(texts)):
            findings.passed[Passed.FOOTER] += 1
        elif len(row) < named:
            ragged.append((number, headings[len(row)], Message("file-row-too-short")))
        elif len(row) > len(headings) and _overflows(texts, named):
            ragged.append((number, headings[named - 1], Message("file-row-too-long")))
        else:
            kept[number] = row
    return kept, ragged


def _filled(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(text for text in texts if not is_blank(text))


def _is_headings(layout: Layout, texts: Sequence[str]) -> bool:
    """Recognise the same headings in another language."""
    columns = layout.vocabulary.columns
    return len(layout.places) > 1 and all(
        place < len(texts) and columns(texts[place]).keys() & columns(layout.headings[place]).keys()
        for place in layout.places.values()
    )


def _names_a_client(layout: Layout, filled: Sequence[str]) -> bool:
    labels = (text.partition(":")[0] for text in filled if ":" in text)
    is_title = len(filled) <= _most_footer_cells(layout)
    return is_title and any("client" in layout.vocabulary.columns(label) for label in labels)


def _is_footer(layout: Layout, filled: Sequence[str]) -> bool:
    """A footer has few cells and no figure, unless it carries a sum over to the next page."""
    if len(filled) > _most_footer_cells(layout):
        return False
    if _PAGE_CARRY.match(filled[0]):
        return True
    return bool(_FOOTER.search(filled[0])) and not any(
        words.reads(cells.amount, text) and abs(cells.amount(text)) > 9_999 for text in filled
    )


def _foreign_unit(layout: Layout, filled: Sequence[str]) -> str | None:
    """Return a note among the rows that puts the amounts in another unit, as a title can."""
    if len(filled) > _most_footer_cells(layout) or not heeds_unit_notes(
        layout.kind, layout.headings, layout.vocabulary
    ):
        return None
    return next(filter(is_in_other_unit, filled), None)


def _most_footer_cells(layout: Layout) -> int:
    return min(_MOST_FOOTER_CELLS, len(layout.places) - 1)


def _overflows(texts: Sequence[str], named: int) -> bool:
    """Say whether a row has more cells than the headings allow.

    A trailing separator is harmless, unless an unquoted 1,000 may have pushed it there.
    """
    return any(texts[named:]) or _SPLIT_NUMBER.search(",".join(texts)) is not None


def _is_totals(layout: Layout, texts: Sequence[str]) -> bool:
    """Recognise a totals row by more than its word, which can also begin a description."""
    places = (layout.places[column] for column in _KEYS if column in layout.places)
    keys = [texts[place] if place < len(texts) else "" for place in places]
    if not any(map(is_total, texts)):
        return False
    if all(is_blank(key) or is_total(key) for key in keys):
        return True
    first = next(text for text in texts if text)
    return is_total(first) and any(is_blank(key) or is_total(key) for key in keys)
