"""Awkward but ordinary files, each compared with the book that it must give.

On Saturday D1 has 80m and is short 6 calls at 18,000, priced 2,400 with the share at 19,000.
00456 has 90m and is long 4 futures at 20,000. An option's fee is 0.00103 of its value.
"""

import io

import openpyxl
import pytest

from marginbot.core.jalali import parse_day
from marginbot.core.messages import Refusal
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.db.tables import DoubtKind
from marginbot.desk.accounts.price_history import latest_closes
from marginbot.desk.daily import upkeep
from marginbot.desk.intake.sources import Upload
from marginbot.scheduler.inbox import Inbox
from tests.broker import refusal_keys
from tests.files.forms import excel_2003, xls, xlsx, zip_of
from tests.files.true_day import CALL, DEFINITIONS, FUTURE
from tests.usual_book import SATURDAY, SHARE, SUNDAY, M, usual_book

C, F, OTHER = CALL.symbol, FUTURE.symbol, "00456"
OPENING = {
    "clients": ["D1,داریوش,09121110001", f"{OTHER},نگار,09121110002"],
    "contracts": DEFINITIONS["contracts"],
    "prices": [f"{SATURDAY},{SHARE},19000", f"{SATURDAY},{C},2400", f"{SATURDAY},{F},20000"],
    "balances": [f"{SATURDAY},D1,{80 * M}", f"{SATURDAY},{OTHER},{90 * M}"],
    "positions": [f"{SATURDAY},D1,{C},-6", f"{SATURDAY},{OTHER},{F},4"],
}
UNCHANGED = {"D1": (80 * M, {C: -6}), OTHER: (90 * M, {F: 4})}
CASH = [["تاریخ", "کد بورسی", "مبلغ"], [SUNDAY, "D1", 7 * M], [SUNDAY, OTHER, -3 * M]]
PAID = {"D1": (87 * M, {C: -6}), OTHER: (87 * M, {F: 4})}
# D1 sells 5 more at 2,000: 10m, less a fee of 10,300.
SOLD = UNCHANGED | {"D1": (89_989_700, {C: -11})}
SALE = f"فروش تعداد 5,000 سهم اختیارخ فولاد({C}1) به نرخ 2,000"
OF_D1 = "کد بورسی: D1"
LEDGER = "تاریخ|عملیات|شرح تراکنش|بدهکار (ریال)|بستانکار (ریال)|مانده (ریال)"


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def upload(content, name="export", day=SUNDAY):
    return Upload(name, content.encode() if isinstance(content, str) else content, parse_day(day))


async def accounts(book):
    found = {client: await book.account(client) for client in UNCHANGED}
    return {client: (own.balance_rials, dict(own.positions)) for client, own in found.items()}


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path / "home", files=OPENING) as opened:
        opened.set_clock("13:00")
        yield opened


def with_format(number_format):
    workbook, content = openpyxl.load_workbook(io.BytesIO(xlsx(CASH))), io.BytesIO()
    for cell in workbook.worksheets[-1]["C"][1:]:
        cell.number_format = number_format
    workbook.save(content)
    return content.getvalue()


def with_password():
    plain, encrypted = (n.encode("utf-16-le") for n in ("Workbook" + "\0" * 8, "EncryptedPackage"))
    return xls(CASH).replace(plain, encrypted)


MOVEMENTS = {
    "direction in two words": (
        lines(
            "تاریخ,کد بورسی,نوع سند,مبلغ",
            f"{SUNDAY},D1,واریز نقدی,{7 * M}",
            f"{SUNDAY},{OTHER},برداشت وجه,{3 * M}",
        ),
        PAID,
    ),
    "rejected deposit": (
        lines(
            "date,client,amount,وضعیت", f"{SUNDAY},D1,{4 * M},موفق", f"{SUNDAY},{OTHER},{M},رد شده"
        ),
        UNCHANGED | {"D1": (84 * M, {C: -6})},
    ),
    "second sheet": (xlsx(CASH[:2], CASH[2:]), PAID),
    "page footer": (xlsx([*CASH, [], ["صفحه 2 از 2"]]), PAID),
    "two rows of headings": (
        xlsx(
            [
                ["تاریخ", "کد بورسی", "گردش", ""],
                ["", "", "بدهکار", "بستانکار"],
                [SUNDAY, "D1", 0, 7 * M],
                [SUNDAY, OTHER, 3 * M, 0],
            ]
        ),
        PAID,
    ),
    "Excel 2003": (excel_2003(CASH), PAID),
    "zip": (zip_of({"cash.xlsx": xlsx(CASH)}), PAID),
    "brought forward": (
        lines(
            OF_D1,
            LEDGER,
            f"{SUNDAY}||نقل از قبل|0|{80 * M}|{80 * M}",
            f"{SUNDAY}|واریز وجه|درگاه|0|{2 * M}|{82 * M}",
        ),
        UNCHANGED | {"D1": (82 * M, {C: -6})},
    ),
    "volume in shares": (
        lines(
            "date,side,client,symbol,quantity,price,ارزش معامله",
            f"{SUNDAY},sell,D1,{C},5000,2000,{10 * M}",
        ),
        SOLD,
    ),
    "options in shares and futures in contracts": (
        lines(
            "date,side,client,symbol,quantity,price,fee",
            f"{SUNDAY},sell,D1,{C},5000,2000,10300",
            f"{SUNDAY},buy,{OTHER},{F},1,20000,21600",
        ),
        SOLD | {OTHER: (89_978_400, {F: 5})},
    ),
    "reducing side": (
        lines(
            OF_D1, "نماد,سمت,تعداد انجام شده,قیمت,زمان", f"{C},خرید کاهنده,1,2000,{SUNDAY} 09:40"
        ),
        UNCHANGED | {"D1": (77_997_940, {C: -5})},
    ),
    "a share among the trades": (
        lines(
            "date,client,symbol,side,quantity,price",
            f"{SUNDAY},D1,{SHARE},buy,300,19000",
            f"{SUNDAY},D1,{C},sell,5,2000",
        ),
        SOLD,
    ),
    "board digit": (
        lines("date,client,symbol,side,quantity,price", f"{SUNDAY},D1,{C}1,sell,5,2000"),
        SOLD,
    ),
    "Tadbir trades": (
        lines(
            "client,TradeId,TradeNumber,TradeDate,Symbol,TradeSideTitle,Volume,Price,TotalCommision",
            f"D1,5501,17,2024-10-27T10:05:00,{C}1,فروش,5000,2000,10300",
        ),
        SOLD,
    ),
    "Tadbir ledger": (
        lines(
            OF_D1,
            "TransactionDate|Description|Debitor|Creditor|Remain|MarketInstrumentISIN|Price|Volume",
            f"2024-10-27T00:00:00|مانده از قبل|0|{80 * M}|{80 * M}||0|0",
            f"2024-10-27T00:00:00|{SALE}|0|9989700|89989700|{CALL.isin}|2000|5000",
        ),
        SOLD,
    ),
    "Rayan statement": (
        lines(
            OF_D1,
            "transactionDate|comments|csTypeId|qty|price|debtor|creditor|remaining|insMaxLCode|bourseAccount",
            f"{SUNDAY}|فروش اختیار|2|5000|2000|0|9989700|89989700|{CALL.isin}|{C}1",
            f"{SUNDAY}|برداشت وجه||0|0|{M}|0|88989700||",
        ),
        UNCHANGED | {"D1": (88_989_700, {C: -11})},
    ),
    "trades on a screen": (
        lines(
            "تاریخ معامله,نوع معامله,کد بورسی,عنوان مشتری,نماد,تعداد,قیمت,ارزش معامله,کارمزد",
            f"{SUNDAY},فروش فزاینده,D1,داریوش,{C},5,2000,{10 * M},10300",
        ),
        SOLD,
    ),
    "a ledger on a screen": (
        lines(OF_D1, LEDGER, f"{SUNDAY}|فروش|{SALE}|0|9,989,700|89,989,700"),
        SOLD,
    ),
}


@pytest.mark.parametrize("case", MOVEMENTS)
async def test_trades_and_cash_give_the_true_book_with_no_doubt(book, case):
    content, expected = MOVEMENTS[case]
    await book.take(upload(content))
    assert await accounts(book) == expected
    assert await book.doubts() == []


REFUSALS = {
    "odd grouping": (lines("date;client;amount", f"{SUNDAY};D1;7200,000"), "file-bad-number"),
    "tomans in the cells' format": (with_format('#,##0 "تومان"'), "file-tomans"),
    "tomans in a footer": (xlsx([*CASH, ["ارقام گزارش به تومان"]]), "file-tomans"),
    "error cell": (xlsx([*CASH[:2], [SUNDAY, OTHER, "#REF!"]]), "file-bad-number"),
    "password": (with_password(), "file-locked"),
    "empty snapshot": ("0,0,0@@@7,1,0,0,0,0,0,0@5", "file-empty-feed"),
    "zeros lost": (lines("client,name", "456,نگار"), "error-client-twin"),
    "side under an unknown heading": (
        lines(
            "date,client,symbol,وضعیت,quantity",
            f"{SUNDAY},D1,{C},فروش,6",
            f"{SUNDAY},{OTHER},{F},خرید,4",
        ),
        "file-unknown-heading",
    ),
    "cancelled in a description": (
        lines(
            "date,client,symbol,side,quantity,price,شرح", f"{SUNDAY},D1,{C},sell,5,2000,ابطال شده"
        ),
        "file-unknown-heading",
    ),
    "a future at a tenth of its price": (
        lines("date,client,symbol,side,quantity,price", f"{SUNDAY},{OTHER},{F},buy,1,2010"),
        "error-trade-price",
    ),
    "a sum that overflows": (
        lines("date,client,amount", *(f"{SUNDAY},D1,{9 * 10**15 + n}" for n in range(1_100))),
        "error-sum-too-large",
    ),
}


@pytest.mark.parametrize("case", REFUSALS)
async def test_a_file_that_would_be_misread_is_refused_with_its_cause(book, case):
    content, cause = REFUSALS[case]
    with pytest.raises(Refusal) as refused:
        await book.take(upload(content))
    assert set(refusal_keys(refused)) == {cause}
    assert await accounts(book) == UNCHANGED
    assert len(await book.rows(tables.clients)) == 2


POSITIONS = {
    "long and short": lines(
        "کد بورسی,نماد,موقعیت باز خرید,موقعیت باز فروش", f"D1,{C},0,6", f"{OTHER},{F},4,0"
    ),
    "OMEX": lines(
        "client,instrumentId,instrumentName,orderSide,count,cSize,strikePrice,blockedAmount",
        f"D1,{CALL.isin},اختیارخ فولاد-18000-1403/10/30,Sell,6,1000,18000,37260000",
        f"{OTHER},{FUTURE.isin},آتی فولاد-1403/10/30,Buy,4,1000,0,20040000",
    ),
    "Tadbir": lines(
        "client,Symbol,NSCCode,BuyPositionCount,SellPositionCount,MarginValue,CSize,StrikePrice",
        f"D1,{C}1,{CALL.isin},0,6,37260000,1000,18000",
        f"{OTHER},{F}1,{FUTURE.isin},4,0,20040000,1000,0",
    ),
    "Mofid": lines(
        "client,symbolIsin,symbolName,side,executedQuantity,totalMargin",
        f"D1,{CALL.isin},{C},sell,6,37260000",
        f"{OTHER},{FUTURE.isin},{F},buy,4,20040000",
    ),
    "Sahra": lines(
        "client,isin,buyVolume,sellVolume,optionMarginBlockAmount",
        f"D1,{CALL.isin},0,6,37260000",
        f"{OTHER},{FUTURE.isin},4,0,20040000",
    ),
    "a dealer's station": lines(
        "نماد,کد بورسی,موقعیت,تعداد موقعیت باز,محل تضمین",
        f"{C},D1,فروش,6,وجه نقد",
        f"{F},{OTHER},خرید,4,وجه نقد",
    ),
}


async def open_with(broker, positions, **files):
    broker.set_clock(f"{SATURDAY} 13:30")
    await broker.take(day=SATURDAY, **OPENING | {"positions": positions} | files)
    await broker.close(SATURDAY)


@pytest.mark.parametrize("layout", POSITIONS)
async def test_positions_need_no_mapping(broker, layout):
    await open_with(broker, POSITIONS[layout])
    assert await accounts(broker) == UNCHANGED
    # Six of 20% of 19,000,000, raised to the next 10,000, and of the premium of 2,400,000.
    assert (await broker.verdict("D1")).required_rials == 37_260_000
    assert await broker.rows(tables.doubts) == []


async def test_a_call_that_positions_show_covered_by_shares_needs_no_margin(broker):
    await open_with(broker, POSITIONS["a dealer's station"].replace("وجه نقد", "سهم پایه", 1))
    assert await accounts(broker) == UNCHANGED
    assert (await broker.verdict("D1")).required_rials == 0


@pytest.mark.parametrize(
    ("content", "phones"),
    [
        (
            lines("client,name,phone", "E,e,0", "G,g,نامشخص", "H,h,09351234567"),
            {"E": None, "G": None, "H": "+989351234567"},
        ),
        (lines("کد بورسی,نام مشتری,تلفن همراه مشتری", "E,e,09357654321"), {"E": "+989357654321"}),
    ],
)
async def test_clients_are_taken_with_the_phone_numbers_that_can_be_read(book, content, phones):
    await book.take(upload(content))
    stored = await book.rows(tables.clients)
    assert {row.code: row.phone for row in stored if row.code not in UNCHANGED} == phones


@pytest.mark.parametrize("order", ["together", "ledger first", "trades first"])
async def test_a_trade_in_both_a_ledger_and_a_trades_file_counts_once(book, order):
    rows = f"{SUNDAY}||{SALE}|0|9989700|89989700", f"{SUNDAY}||واریز وجه|0|{M}|90989700"
    ledger = upload(lines(OF_D1, LEDGER, *rows), "ledger")
    trades = upload(lines("date,client,symbol,side,quantity,price", f"{SUNDAY},D1,{C},sell,5,2000"))
    imports = {"ledger first": [[ledger], [trades]], "trades first": [[trades], [ledger]]}
    for files in imports.get(order, [[ledger, trades]]):
        await book.take(*files)
    assert await accounts(book) == UNCHANGED | {"D1": (90_989_700, {C: -11})}


async def test_a_futures_daily_loss_in_a_ledger_is_deducted_once(book):
    loss = f"{SUNDAY}||زیان روزانه قرارداد آتی|{2 * M}|0|{88 * M}"
    await book.take(upload(lines(f"کد بورسی: {OTHER}", LEDGER, loss)))
    await book.close_with(SUNDAY, {SHARE: 19_000, C: 2_400, F: 19_500})
    assert await accounts(book) == UNCHANGED | {OTHER: (88 * M, {F: 4})}


@pytest.mark.parametrize(
    "content",
    [
        lines(
            "Date,Open,High,Low,Close,Final,Volume,Ticker",
            f"2024-10-27,19000,19900,19000,19900,19500,70,{SHARE}",
            f"2024-10-27,2400,2900,2400,2900,2600,8,{C}",
        ),
        lines(
            "ticker,ua_ticker,ua_close_price,strike_price,last_price,close_price,option_type",
            f"{C},{SHARE},19500,18000,2900,2600,call",
        ),
    ],
    ids=["last and final", "option chain"],
)
async def test_prices_give_the_closes_of_the_option_and_its_underlying(book, content):
    await book.take(upload(content))
    closes = await book.desk.read(latest_closes, [key_of(SHARE), key_of(C)], parse_day(SUNDAY))
    assert {key: price.close for key, price in closes.items()} == {
        key_of(SHARE): 19_500,
        key_of(C): 2_600,
    }
    await book.close_with(SUNDAY, {F: 20_000})
    assert (await book.verdict("D1")).required_rials == 6 * (3_910_000 + 2_600_000)


def report(day_heading, accepted):
    counts = "تعداد درخواست برای تسویه,تعداد پذیرفته شده,تعداد نکول"
    headings = f"نماد,سمت,تعداد موقعیت باز,{day_heading},{counts}"
    return upload(
        lines(OF_D1, headings, f"{C},فروش,6,{SUNDAY},{accepted},{accepted},0"), day_heading
    )


IN_CASH, DELIVERED = report("تاریخ تسویه نقدی", 2), report("تاریخ تسویه فیزیکی", 4)
OMEX_RESULTS = lines(
    "client,isin,settlementType,side,eValue,penValue",
    f"D1,{CALL.isin},Cash,Sell,2,0",
    f"D1,{CALL.isin},Physical,Sell,4,0",
)


@pytest.mark.parametrize(
    ("imports", "settled"),
    [
        ([[report("تاریخ تسویه فیزیکی", 6)]], (0, 6)),
        ([[IN_CASH, DELIVERED]], (2, 4)),
        ([[IN_CASH], [DELIVERED]], (2, 4)),
        ([[DELIVERED], [IN_CASH], [DELIVERED]], (2, 4)),
        ([[upload(OMEX_RESULTS)]], (2, 4)),
    ],
    ids=["delivery", "both at once", "cash first", "delivery first and again", "OMEX"],
)
async def test_settlement_reports_need_no_mapping(broker, imports, settled):
    expiring = OPENING["contracts"].replace("18000,1403/10/30", f"18000,{SUNDAY}")
    await open_with(broker, OPENING["positions"], contracts=expiring)
    await broker.close_with(SUNDAY, {SHARE: 19_000, C: 1_000, F: 20_000})
    broker.set_clock(f"{SUNDAY} 17:00")
    for files in imports:
        await broker.take(*files)
    *_, result = await broker.rows(tables.results)
    assert (result.client, result.symbol, result.cash, result.physical) == ("D1", C, *settled)
    await broker.close_with("1403/08/07", {SHARE: 19_000, F: 20_000})
    for day in ("1403/08/08", "1403/08/09", "1403/08/12"):
        await broker.close_with(day, {SHARE: 19_000, F: 20_000})
    # Each contract is 18m at the strike and 1m in the money. Settlement costs 0.0005 of the first,
    # and the seller of shares pays a tax of 0.005.
    in_cash, delivered = settled
    balance = 80 * M - in_cash * M + delivered * (18 * M - 90_000) - 6 * 9_000
    assert (await accounts(broker))["D1"] == (balance, {})


async def test_a_zip_in_the_inbox_is_refused_whole_and_then_made_good(book):
    async def drop(client):
        trades = lines(
            "date,client,symbol,side,quantity,price", f"{SUNDAY},{client},{C},sell,5,2000"
        )
        content = zip_of({"cash.xml": excel_2003(CASH), "trades.csv": trades})
        (book.home / "inbox" / "day.zip").write_bytes(content)
        await Inbox(book.desk).look(at_once=True)

    await drop("")
    assert await accounts(book) == UNCHANGED
    assert [kind for kind, _ in await book.doubts()] == [DoubtKind.REFUSED_FILE]
    book.set_clock("13:05")
    await drop("D1")
    assert await accounts(book) == PAID | {"D1": (96_989_700, {C: -11})}
    assert await book.doubts() == []


@pytest.mark.parametrize(("heading", "word"), [("Ledger key", "Q"), ("شرح", "قسط دوم")])
async def test_one_line_of_headings_toml_settles_an_unknown_column(book, heading, word):
    def cash(amount):
        return upload(lines(f"date,client,amount,{heading}", f"{SUNDAY},D1,{amount},{word}"))

    await book.take(cash(M))
    assert await book.balance("D1") == 81 * M
    assert await book.doubts() == [(DoubtKind.UNKNOWN_COLUMN, ["D1"])]
    (book.home / "headings.toml").write_text(f'"{heading}" = ""\n', encoding="utf-8")
    await book.desk.write(upkeep.follow_doubts)
    assert await book.doubts() == []
    await book.take(cash(2 * M))
    assert DoubtKind.UNKNOWN_COLUMN not in dict(await book.doubts())


@pytest.mark.parametrize(
    "content",
    [
        xlsx([*CASH, ["جمع", "", 5 * M]]),
        xlsx(CASH, [["When", "Who", "Kept", "Sum"], [SUNDAY, "D1", "", M]]),
    ],
    ids=["a total that differs", "a sheet that is not read"],
)
async def test_a_reversal_settles_a_failed_check(book, content):
    await book.take(upload(content))
    assert await accounts(book) == PAID
    assert await book.doubts() == [(DoubtKind.FAILED_CHECK, [OTHER, "D1"])]
    await book.reverse_last()
    assert await accounts(book) == UNCHANGED
    assert await book.doubts() == []


async def test_a_deposit_whose_wording_says_that_it_failed_is_in_doubt(book):
    await book.take(upload(lines(OF_D1, LEDGER, f"{SUNDAY}||واریز ناموفق|0|{M}|{80 * M}")))
    assert await book.doubts() == [(DoubtKind.FAILED_CHECK, ["D1"])]


async def test_a_code_whose_number_has_lost_its_zeros_is_no_new_client(broker):
    await broker.take(clients=["رضا01234,Reza,09120000003"])
    with pytest.raises(Refusal) as refused:
        await broker.take(clients=["رضا1234,Reza,09120000003"])
    assert [reason.values["problem"].key for reason in refused.value.reasons] == [
        "error-client-twin"
    ]
