"""Coverage-guided fuzzing of the file readers. Needs atheris, which is not a dependency.

    python benchmarks/fuzz_readers.py -max_total_time=180

Any input must be read, or refused with reasons that can be said in both languages. Workbooks are
left out: their parser is not ours, and runs in a process of its own.
"""

import json
import sys
import tempfile
from datetime import date
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["marginbot"]):
    from marginbot.core.messages import Refusal
    from marginbot.files.broker import headings
    from marginbot.files.formats.workbook import is_workbook
    from marginbot.files.reader import read_file
    from marginbot.files.records import Feed, Kind
    from marginbot.files.rulebook import read_headings, read_rule_book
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


def try_one(data: bytes, folder: Path) -> None:
    """The first byte chooses the reader and the kind."""
    if not data or is_workbook(data[1:]):
        return
    mode, content = data[0], data[1:]
    headings.heading_key.cache_clear()  # A warm cache would hide paths from the fuzzer.
    try:
        if mode == SETTINGS_MODE:
            (folder / "settings.toml").write_bytes(content)
            read_rule_book(folder / "settings.toml")
            read_headings(folder / "settings.toml")
            return
        read = read_file("fuzz", content, kind=KINDS[mode % len(KINDS)], fallback_day=DAY)
        is_feed = isinstance(read, Feed)
        for row in [*read.prices, *read.contracts] if is_feed else read.rows:
            assert all(abs(value) < 2**63 for value in row if isinstance(value, int))
            "".join(value for value in row if isinstance(value, str)).encode()
        reasons = [unread.reason for unread in read.unread] if is_feed else []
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
        for number, seed in enumerate(SEEDS):
            (corpus / str(number)).write_bytes(b"\0" + seed.encode())
        (corpus / "settings").write_bytes(bytes([SETTINGS_MODE]) + SETTINGS.encode())
        atheris.Setup([*sys.argv, str(corpus)], lambda data: try_one(data, Path(scratch)))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
