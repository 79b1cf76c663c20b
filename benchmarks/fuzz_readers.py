"""Coverage-guided fuzzing of the file readers. Needs atheris, which is not a dependency.

    python benchmarks/fuzz_readers.py -max_total_time=180

Any input must be read, or refused with reasons that can be said in both languages. A zip is mostly
mutated one part at a time and packed again, since its checksums would turn away other changes.
Needs the `dev` extra for its seeds, and a system that can fork.
"""

import io
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import zipfile
from datetime import date
from pathlib import Path
from unittest import mock

import atheris
import openpyxl
import xlwt

with atheris.instrument_imports(include=["marginbot"]):
    from marginbot.core.messages import Message, Refusal
    from marginbot.files.broker import headings
    from marginbot.files.formats import workbook, workbook_process
    from marginbot.files.formats.archive import ZIP
    from marginbot.files.mappings import read_mappings
    from marginbot.files.reader import read_file
    from marginbot.files.records import Feed, Kind
    from marginbot.files.rulebook import read_rule_book
    from marginbot.texts import Language, say

DAY = date(2023, 12, 27)
KINDS = [None, *Kind]
CALL = {"lVal18AFC_C": "ضنمو100", "pClosing_C": 40, "strikePrice": 900, "lval30_UA": "نمو"}
FUTURE = {"lVal18AFC": "جنمو01", "pClosing": 950, "lVal30_UA": "نمو"}
TERMS = {"contractSize": 1000, "endDate": "20240110", "remainedDay": 14, "pClosing_UA": 940}
LISTING = {"lva": "جنمو01", "lvc": "آتي نمو-1402/10/20", "insID": "IRO4NEMO0011", "pcl": 950.0}
COEFFICIENTS = {"aFactor": 0.2, "bFactor": 0.1, "cFactor": 1e4, "strikePrice": 900}
SEEDS = [
    "id,date,time,client,symbol,side,quantity,price,fee\n7,1402/10/06,9:30,A1,X,buy,2,950,0\n",
    'گزارش\nتاریخ;کد بورسی;بدهکار (ریال);بستانکار\n۶ دی ۱۴۰۲;الف ۱;"۱٬۰۰۰";\nجمع;;1000;0\n',
    "date\tclient\ttype\tamount\n2023-12-27T09:00:00+03:30\tA\twithdrawal\t(1.000,00)\n",
    "client,name,phone,kind\nA,Ali,0912 123 4567,person\n",
    "symbol,type,underlying,size,strike,expiry,a,minimum_ratio\nX,put,U,10,9,27/12/2023,20%,0.7\n",
    "date,symbol,close,bid,halted\n45287,X,,5,yes\n",
    "date,symbol,dividend,ratio,strike\n14021006,U,10,1.5,\n",
    "date,client,symbol,shares,blocked\n1402-10-6,A,U,10,5\n",
    "client,symbol,quantity,cover\nA,X,1,shares\n",
    "client,symbol,cash,physical,defaulted\nA,X,1,0,1-\n",
    "<table><tr><th>client<th>symbol<th>quantity<tr><td rowspan=2>A<td>X<td colspan=1>-1</table>",
    "1,2,3@02/10/6 13:00:00,F@5,IRO9NEMO0011,ضنمو100,اختيارخ نمو-900-1402/10/20,"
    "1,0,40,40,1,1,1,1,1,40,,1,1,3,68,9,1,1000,311@5,1,1,1,39,41,1,1@9",
    json.dumps({"instrumentOptMarketWatch": [CALL | TERMS]}, ensure_ascii=False),
    json.dumps([FUTURE | TERMS], ensure_ascii=False),
    json.dumps({"marketwatch": [LISTING | {"qtj": 1, "ztd": 1000}]}, ensure_ascii=False),
    json.dumps({"instrumentOption": COEFFICIENTS | TERMS}),
]
SETTINGS = (
    '[session]\nopens = "09:00"\nends = 12:30:00\n[sets.own]\nbased_on = "option-1402"\n'
    'a = 0.25\nb = "10%"\nrounding = 10\ndefault_from = "1404/01/01"\ncall_floor_on = "strike"\n'
)
SETTINGS_MODE = 255
CASH = [["date", "client", "amount"], ["1402/10/06", "A", 5], [DAY, "B", -2.5]]
TOMANS = '#,##0 "تومان"'
SPREADSHEET_XML = (
    '<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
    '<Styles><Style ss:ID="t"><NumberFormat ss:Format="0, toman"/></Style></Styles>'
    '<Worksheet ss:Name="S"><Table><Column ss:Index="3" ss:Span="1" ss:StyleID="t"/><Row>'
    + "".join(f'<Cell><Data ss:Type="String">{heading}</Data></Cell>' for heading in CASH[0])
    + '</Row><Row ss:Index="3"><Cell><Data ss:Type="DateTime">2023-12-27T00:00:00.000</Data></Cell>'
    '<Cell ss:Formula="=1"><Data ss:Type="Error">#N/A</Data></Cell>'
    '<Cell ss:Index="3" ss:MergeAcross="1"><Data ss:Type="Number">5</Data></Cell></Row></Table>'
    "<WorksheetOptions><Visible>SheetVisible</Visible></WorksheetOptions></Worksheet></Workbook>"
)
LONGEST_INPUT = 16_384


def zipped(parts: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def binary_seeds() -> list[bytes]:
    new, old = openpyxl.Workbook(), xlwt.Workbook(encoding="utf-8")
    sheet = old.add_sheet("cash")
    for down, row in enumerate(CASH):
        new.active.append(row)
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    new.active.append(["#N/A", "=1+1", 7])
    new.active["C4"].number_format = TOMANS
    new.create_sheet("old").sheet_state = "hidden"
    sheet.row(3).set_cell_error(0, 0x2A)
    sheet.write(3, 2, 7, xlwt.easyxf(num_format_str=TOMANS))
    xlsx, xls = io.BytesIO(), io.BytesIO()
    new.save(xlsx)
    old.save(xls)
    archive = zipped({"day/trades.csv": SEEDS[0].encode(), "وجوه.csv": SEEDS[1].encode()})
    return [xlsx.getvalue(), xls.getvalue(), archive, SPREADSHEET_XML.encode()]


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Change one part of a zip, or a part's name. One time in five, change its raw bytes."""
    chance = random.Random(seed)
    if not data.startswith(ZIP, 1) or chance.random() < 0.2:
        return atheris.Mutate(data, max_size)
    try:
        with zipfile.ZipFile(io.BytesIO(data[1:])) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        # A sheet's cells are where most of our own code looks.
        [name] = chance.choices(list(parts), [8 if "sheets/" in n else 1 for n in parts])
    except Exception:
        return atheris.Mutate(data, max_size)
    if chance.random() < 0.1:
        new_name = atheris.Mutate(name.encode(), 100).decode(errors="replace").replace("\0", "")
        parts[new_name or name] = parts.pop(name)
    else:
        parts[name] = atheris.Mutate(parts[name], len(parts[name]) + 256)
    mutated = data[:1] + zipped(parts)
    return mutated if len(mutated) <= max_size else data


def convert(content: bytes) -> subprocess.CompletedProcess[bytes]:
    output = io.BytesIO()
    try:
        status = workbook_process.convert(content, output)
    except MemoryError:
        status = workbook.TOO_LARGE
    except KeyboardInterrupt:
        raise
    except BaseException:  # Whatever ends the real process, the library's panics included.
        status = workbook.DAMAGED
    return subprocess.CompletedProcess([], status, output.getvalue())


def run_in_process(_: object, *, input: bytes, **__: object) -> subprocess.CompletedProcess[bytes]:
    """Stand in for the workbook's process, so that its paths guide the fuzzer.

    The Excel library may abort or exhaust memory, so a capped fork tries the workbook first.
    """
    if (child := os.fork()) == 0:
        for fatal in (signal.SIGABRT, signal.SIGSEGV, signal.SIGALRM):
            signal.signal(fatal, signal.SIG_DFL)
        signal.alarm(5)
        os.close(sys.stderr.fileno())
        workbook_process.cap_memory()
        os._exit(convert(input).returncode)
    _, ending = os.waitpid(child, 0)
    status = os.waitstatus_to_exitcode(ending)
    if status < 0 or status == workbook.TOO_LARGE:
        return subprocess.CompletedProcess([], status, b"")
    return convert(input)


def read_one(name: str, content: bytes, kind: Kind | None) -> list[Message]:
    """Read a file, and return all that would be said of it."""
    said = []
    for read in read_file(name, content, kind=kind, fallback_day=DAY):
        is_feed = isinstance(read, Feed)
        for row in [*read.prices, *read.contracts] if is_feed else read.rows:
            assert all(abs(value) < 2**63 for value in row if isinstance(value, int))
            "".join(value for value in row if isinstance(value, str)).encode()
        if is_feed:
            said += [unread.reason for unread in read.unread]
        else:
            said += [*read.notes, *(each.cause for each in read.suspicions)]
    return said


def try_one(data: bytes, folder: Path) -> None:
    """The first byte chooses the reader and the kind."""
    if not data:
        return
    mode, content = data[0], data[1:]
    headings.heading_key.cache_clear()  # A warm cache would hide paths from the fuzzer.
    try:
        if mode == SETTINGS_MODE:
            (folder / "settings.toml").write_bytes(content)
            read_rule_book(folder / "settings.toml")
            read_mappings(folder / "settings.toml")
            return
        reasons = read_one("fuzz", content, KINDS[mode % len(KINDS)])
    except Refusal as refusal:
        reasons = refusal.reasons
        assert reasons
    for reason in reasons[:3]:
        for language in Language:
            say(reason, language).encode()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch, "corpus")
        corpus.mkdir()
        for number, seed in enumerate([*map(str.encode, SEEDS), *binary_seeds()]):
            (corpus / str(number)).write_bytes(b"\0" + seed)
        (corpus / "settings").write_bytes(bytes([SETTINGS_MODE]) + SETTINGS.encode())
        program, *options = sys.argv
        atheris.Setup(
            [program, f"-max_len={LONGEST_INPUT}", *options, str(corpus)],
            lambda data: try_one(data, Path(scratch)),
            custom_mutator=mutate,
        )
        with mock.patch.object(subprocess, "run", run_in_process):
            atheris.Fuzz()


if __name__ == "__main__":
    main()
