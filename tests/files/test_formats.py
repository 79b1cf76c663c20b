import io
import struct
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from xlwt.CompoundDoc import XlsDoc

from marginbot.files.formats.archive import members
from marginbot.files.formats.number_formats import unit_of
from marginbot.files.formats.spreadsheet_xml import is_spreadsheet_xml, xml_sheets
from marginbot.files.formats.workbook import workbook_sheets
from tests.files.forms import reasons, refused, xls, xlsx

TOMANS = '#,##0 "تومان"'
SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def sheets(content, read=workbook_sheets):
    return [(sheet.title, list(sheet.rows), sheet.is_hidden) for sheet in read("f", content)]


def zipped(files, method=zipfile.ZIP_DEFLATED, **claims):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, held in files.items():
            archive.writestr(name, held)
            for field, claim in claims.items():
                setattr(archive.getinfo(name), field, claim)
    return content.getvalue()


def xml(rows, styles="", after=""):
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="وجوه"><Table>{rows}</Table></Worksheet>'
        f"{after}</Workbook>"
    )


def cell(cell_type, text, attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{cell_type}">{text}</Data></Cell>'


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [
        (TOMANS, " تومان"),
        (r"#,##0\ \ت\و\م\ا\ن", " تومان"),
        ("[$Toman-429] 0", " تومان"),
        ('#,##0 "هزار ريال"', " هزار ریال"),
        ('0 "million rials"', " میلیون ریال"),
        ('0 "هزار تومان"', " هزار تومان"),
        ('#,##0, "هزار تومان"', " تومان"),
        ('#,##0, "هزار ریال"', ""),
        ('#,##0.0,, "میلیون ریال"', ""),
        ("#,##0 [$ريال-429]", ""),
        ("#,##0,", ""),
        ("General", ""),
    ],
)
def test_a_format_gives_the_unit_of_the_number_that_is_stored(number_format, unit):
    assert unit_of(number_format) == unit


def test_an_xlsx_shows_its_errors_units_and_hidden_sheets():
    book = openpyxl.Workbook()
    book.active.append(["#N/A", "=1+1", -500_000, "e", 7, None, "#DIV/0!"])
    for place in ("C1", "D1", "F1"):
        book.active[place].number_format = TOMANS
    for title in ("old", "blank", "vast"):
        book.create_sheet(title).sheet_state = "hidden"
    book["old"]["A1"] = book["vast"]["A1"] = book["vast"]["CZ1000000"] = 1
    row = ["#N/A", "#NOT-CALCULATED", "-500000 تومان", "e", "7", "", "#DIV/0!"]
    assert sheets(saved(book)) == [("Sheet", [row], False), ("old", [], True), ("vast", [], True)]


def test_a_calculated_formula_gives_its_result_even_far_down_a_sheet():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, range(30_000))
        for across, result in enumerate([12, "BLANK", "#REF!"], 1):
            sheet.write_formula(29_999, across, "=A1", None, result)
    with zipfile.ZipFile(content) as book:
        parts = {part: book.read(part).replace(b"BLANK", b"") for part in book.namelist()}
    [(_, rows, _)] = sheets(zipped(parts))
    assert rows == [[str(n), "", "", ""] for n in range(29_999)] + [["29999", "12", "", "#REF!"]]


def test_an_xls_shows_its_errors_units_and_hidden_sheets():
    book, tomans = xlwt.Workbook(encoding="utf-8"), xlwt.easyxf(num_format_str=TOMANS)
    hidden, sheet = book.add_sheet("old"), book.add_sheet("cash")
    hidden.write(0, 0, "x")
    hidden.visibility = 1
    for across, value in enumerate([5, 6, "text", 12_345_678_901, "text", 8], 2):
        sheet.write(1, across, value, tomans)
    sheet.row(1).set_cell_error(8, 0x07)
    sheet.write(1, 9, 9)
    row = ["5 تومان", "6 تومان", "text", "12345678901 تومان", "text", "8 تومان", "#DIV/0!", "9"]
    assert sheets(saved(book)) == [("cash", [[""] * 8, row], False), ("old", [], True)]


def test_an_encrypted_xlsx_is_refused_for_its_password():
    plain, encrypted = (n.encode("utf-16-le") for n in ("Workbook" + "\0" * 8, "EncryptedPackage"))
    assert "has a password" in refused(xls([["x"]]).replace(plain, encrypted))


def test_an_encrypted_xls_is_refused_for_its_password():
    begin = struct.pack("<4H12x", 0x0809, 16, 0x0600, 5)
    password = struct.pack("<5H", 0x002F, 54, 1, 1, 1) + bytes(48)
    content = io.BytesIO()
    XlsDoc().save(content, begin + password)
    assert "has a password" in refused(content.getvalue())


def test_a_snapshot_with_no_rows_is_refused_as_empty():
    assert "holds no prices" in refused("0,0,0@@@7,1,0,0,0,0,0,0@5", day=date(2023, 12, 27))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1256"])
def test_excel_2003_xml_keeps_every_cell_in_its_place(encoding):
    styles = (
        '<Style ss:ID="t"><NumberFormat ss:Format="0 &quot;تومان&quot;"/></Style>'
        '<Style ss:ID="child" ss:Parent="t"/><Style ss:ID="plain"/>'
    )
    rows = [
        '<Column ss:Index="3" ss:StyleID="t"/><Row>',
        cell("String", "<B>A</B> &amp; B", 'ss:MergeAcross="1" ss:MergeDown="1"'),
        cell("Number", "5"),
        '<Cell><Comment><Data>note</Data></Comment></Cell></Row><Row ss:Index="3">',
        cell("Number", "1.5E+3", 'ss:Index="2" ss:StyleID="child"'),
        cell("Number", "7.0", 'ss:StyleID="plain"'),
        cell("Error", "#N/A"),
        '<Cell ss:Formula="=R1C1"/></Row><Row>',
        *(
            cell("DateTime", f"{moment}:00.000")
            for moment in ("2023-12-27T00:00", "2023-12-27T09:30", "1899-12-31T09:30")
        ),
        "</Row>",
    ]
    hidden = (
        f'<Worksheet ss:Name="old"><Table><Row>{cell("Number", 1)}</Row></Table><WorksheetOptions>'
        '<Visible>SheetHidden</Visible></WorksheetOptions></Worksheet><Worksheet ss:Name="blank"/>'
    )
    text = xml("".join(rows), styles, hidden)
    table = [
        ["A & B", "", "5 تومان", ""],
        [],
        ["", "1500 تومان", "7", "#N/A", "#NOT-CALCULATED"],
        ["2023-12-27", "2023-12-27 09:30:00", "09:30:00"],
    ]
    assert is_spreadsheet_xml(text)
    assert sheets(text.encode(encoding), xml_sheets) == [("وجوه", table, False), ("old", [], True)]


def test_a_web_page_saved_by_excel_is_not_excel_2003_xml():
    assert not is_spreadsheet_xml(f'<html xmlns:ss="{SPREADSHEET}"><x:ExcelWorkbook><table>')


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: xml("<Row/>")[:-5], "damaged"),
        (lambda: xml("&a;").replace("\n", '<!DOCTYPE Workbook [<!ENTITY a "b">]>'), "damaged"),
        (lambda: xml('<Row><Cell/><Cell ss:Index="1"/></Row>'), "damaged"),
        (lambda: xml('<Row><Cell ss:MergeAcross="999999999"/></Row>'), "damaged"),
        (lambda: xml('<Row ss:Index="999999999"/>'), "6,000,000 rows"),
        (lambda: xml('<Row><Cell ss:Index="16000"/></Row>' * 700), "10,000,000 cells"),
        (lambda: xml("<a>" * 100 + "</a>" * 100), "damaged"),
        (lambda: xml(f'<Row a="{"x" * 3 * 2**20}"/>'), "damaged"),
    ],
)
def test_xml_that_is_broken_or_boundless_is_refused(make, why):
    assert why in reasons(xml_sheets, "f", make().encode())[0]


def test_a_zip_gives_its_files_by_base_name_without_litter():
    book = xlsx([["x"]])
    litter = dict.fromkeys(["day/", "__MACOSX/day/._a.csv", "day/.DS_Store", "~$وجوه.xlsx"], b"")
    content = zipped({"day/a.csv": b"1", "day\\وجوه.xlsx": book, **litter})
    assert members("f", content) == [("a.csv", b"1"), ("وجوه.xlsx", book)]
    assert [members("f", other) for other in (book, xls([["x"]]), b"PK,client")] == [None] * 3


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("معاملات", "utf-8"), ("معاملات", "cp1256"), ("معاملات", "cp720"), ("café", "cp437")],
)
def test_a_name_is_read_in_an_unstated_encoding(name, encoding):
    written = name.encode(encoding)
    content = zipped({"Q" * len(written): b"1"}).replace(b"Q" * len(written), written)
    assert members("f", content) == [(name, b"1")]


@pytest.mark.parametrize(
    ("make", "why"),
    [
        (lambda: zipped({"a": b"1"}, flag_bits=1), "has a password"),
        (lambda: zipped({"in.zip": zipped({"a": b"1"})}), "another archive, in.zip"),
        (lambda: zipped({"in.rar": b"Rar!\x1a\x07\0"}), "another archive, in.rar"),
        (lambda: zipped({str(n): b"" for n in range(101)}), "more than 100 files"),
        (lambda: zipped({"05/a.csv": b"1", "06/a.csv": b"2"}), "two files named a.csv"),
        (lambda: zipped({"a": b"1"}, zipfile.ZIP_BZIP2), "Deflate"),
        (lambda: zipped({"a": b"1"}, CRC=0), "damaged"),
        (lambda: zipped({"a": b"1"})[:-9], "damaged"),
        (lambda: zipped({}), "no files"),
        (lambda: zipped(dict.fromkeys("abcdefghi", bytes(57 * 2**20)), file_size=1), "512 MB"),
    ],
)
def test_a_zip_that_cannot_be_taken_is_refused_with_the_cause(make, why):
    assert why in reasons(members, "f", make())[0]


def test_a_zip_may_hold_a_hundred_files():
    assert len(members("f", zipped({str(n): b"" for n in range(100)}))) == 100
