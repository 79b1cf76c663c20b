"""Saves one table in the ways that back offices do."""

import csv
import html
import io
import zipfile

import openpyxl
import pytest
import xlwt

from marginbot.core.messages import Refusal
from marginbot.files.broker.vocabulary import Mappings
from marginbot.files.reader import content_of, read_file
from marginbot.texts import say


def delimited(rows, separator=",", encoding="utf-8", ending="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    return text.getvalue().encode(encoding)


def windows_1256(rows):
    """As Windows saves it: the code page has only the Arabic yeh."""
    return delimited(rows).decode().replace("ی", "ي").encode("cp1256")


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xls(rows):
    book = xlwt.Workbook(encoding="utf-8")
    sheet = book.add_sheet("table")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def page(rows, encoding="utf-8"):
    lines = ("".join(f"<td>{html.escape(str(cell))}&nbsp;</td>" for cell in row) for row in rows)
    table = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f"<html><body><table>{table}</table></body></html>".encode(encoding, "xmlcharrefreplace")


def excel_2003(*sheets):
    def cell(value):
        kind = "Number" if isinstance(value, int) else "String"
        return f'<Cell><Data ss:Type="{kind}">{html.escape(str(value))}</Data></Cell>'

    def sheet(number, rows):
        table = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
        return f'<Worksheet ss:Name="Page {number}"><Table>{table}</Table></Worksheet>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(sheet(number, rows) for number, rows in enumerate(sheets, 1))
    start = f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
    return f"{start}{body}</Workbook>".encode()


def zip_of(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, held in files.items():
            archive.writestr(name, held)
    return content.getvalue()


def read_whole(content, headings=None, **options):
    options.setdefault("mappings", Mappings(headings or {}))
    return read_file("f", content.encode() if isinstance(content, str) else content, **options)


def read(content, **options):
    [only] = read_whole(content, **options)
    return only


def read_path(path, **options):
    [only] = read_file(path.name, content_of(path), **options)
    return only


def values(content, **options):
    """A table's rows without their numbers."""
    return [row[1:] for row in read(content, **options).rows]


def reasons(action, *arguments, **options):
    """Why it is refused, in English, once each reason has been said in Persian too."""
    with pytest.raises(Refusal) as refusal:
        action(*arguments, **options)
    assert all(say(reason, "fa") for reason in refusal.value.reasons)
    return [say(reason) for reason in refusal.value.reasons]


def refused(content, **options):
    return "\n".join(reasons(read, content, **options))
