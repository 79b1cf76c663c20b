import io
import zipfile
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marginbot.core.messages import Refusal
from tests.files.forms import read, read_path, reasons, refused, xls, xlsx

CASH = [["date", "client", "amount"], ["1402/10/06", "A", 5]]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def test_a_path_that_cannot_be_read_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(512 * 2**20 + 1)
    assert "larger than 512 MB" in reasons(read_path, tmp_path / "huge.csv")[0]
    assert "no such file" in reasons(read_path, tmp_path / "gone.csv")[0]
    assert "not a file" in reasons(read_path, tmp_path)[0]


def test_a_workbook_that_unpacks_too_far_is_refused():
    content = io.BytesIO(xlsx(CASH))
    with zipfile.ZipFile(content, "a") as book:
        book.writestr("xl/padding.xml", "")
        book.getinfo("xl/padding.xml").file_size = 513 * 2**20
    assert "unpacks to more than 512 MB" in refused(content.getvalue())


@pytest.mark.parametrize("far_cell", ["XFD1048576", "K1000000"])
def test_a_stray_cell_far_from_the_table_cannot_exhaust_memory(far_cell):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[far_cell] = "x"
    book.save(content)
    assert "stray cells" in refused(content.getvalue())


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_workbook_that_is_cut_short_is_refused(save):
    assert "damaged" in refused(save(CASH)[:1_500])


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: b"[" * 1_000_000, "damaged"),
        (lambda: b"[" + b"{}," * 50_001 + b"{}]", "more than 50,000 rows"),
        (lambda: b'{"a":"' + b"x" * 16 * 2**20, "larger than 16 MB"),
        (lambda: b"date,client,amount" + b"\n" * 6_000_100, "more than 6,000,000 rows"),
        (lambda: b"date,client,amount\n" + b"," * 200_000, "line longer"),
        (lambda: b"date,client,amount\n" + b"x,,\n" * 100_000, "was not checked"),
        (lambda: b"<table><tr><td " + b"a" * 3 * 2**20 + b">x</table>", "damaged"),
        (lambda: b"<html><body>Access denied</body></html>", "block page"),
        (lambda: b"%PDF-1.7\n\x00\x01\x02 stream", "is not CSV"),
    ],
)
def test_what_is_too_large_or_no_table_is_refused(make, why):
    assert why in refused(make())


PIECES = [
    *("date", "client", "symbol", "quantity", "amount", "side", "price", "مبلغ", "جمع", "buy"),
    *(",", ",", ";", "\t", "\n", "\n", "\r", '"', "@", "(", ")", "-", ".", "/", ":", "%", "²"),
    *("1402/10/06", "0", "17", "۹", "e+", "<table>", "<tr>", "<td>", "</table>", "&#", "<!["),
    *("[", "]", "{", "}", '"lva":', '"pcl":', "\u200c"),
]


@seeded
@given(
    st.sampled_from(["", "date,client,amount\n", "date,client,symbol,side,quantity,price\n"]),
    st.lists(st.sampled_from(PIECES), max_size=40),
    st.sampled_from(["utf-8", "utf-16", "cp1256"]),
)
def test_any_text_is_read_or_refused(headings, pieces, encoding):
    with suppress(Refusal):
        read((headings + "".join(pieces)).encode(encoding, "replace"), day=date(2023, 12, 27))


@seeded
@given(st.integers(-(10**16) + 1, 10**16 - 1), st.sampled_from([",", "٬", " ", "'", ""]))
def test_any_amount_survives_its_separators(rials, separator):
    written = f"{abs(rials):,}".replace(",", separator) + "-" * (rials < 0)
    assert read(f"date;client;amount\n1402/10/06;A;{written}").rows[0].amount == rials
