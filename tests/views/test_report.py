import openpyxl

from marginbot.db import tables
from marginbot.views import report
from tests.broker import FUTURE, open_broker
from tests.views.books import DAY, open_crowd, plain

FORMULA = "=HYPERLINK(1)"


async def workbook_of(broker, language):
    return openpyxl.load_workbook(await broker.desk.read(report.report, language))


def records(sheet):
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


async def test_the_report_has_every_sheet_with_the_books_figures(tmp_path, database_url):
    async with open_broker(tmp_path, database_url) as broker:
        await broker.call_ali()
        await broker.reach("1402/10/09 11:30")
        book = await workbook_of(broker, "en")
        head = (await broker.rows(tables.trail))[-1].hash

    assert book.sheetnames == [
        "Summary",
        "Accounts",
        "Margin calls",
        "Liquidation orders",
        "Expiry",
        "Notices",
        "Exposure by underlying",
        "Doubts about the data",
    ]
    totals = {row["Item"]: row["Value"] for row in records(book["Summary"])}
    assert totals["Their shortfall (rials)"] == 11_904_000
    assert totals["Audit trail hash"] == head
    ali = records(book["Accounts"])[0]
    figures = [ali[f"{name} (rials)"] for name in ("Balance", "Required", "Minimum", "Shortfall")]
    assert figures == [26_496_000, 38_400_000, 26_880_000, 11_904_000]
    [order] = records(book["Liquidation orders"])
    assert (order["Client"], order["Symbol"], order["Quantity"]) == ("ALI", FUTURE, 1)
    assert {row["Client"] for row in records(book["Notices"])} == {"ALI"}


async def test_every_persian_sheet_runs_right_to_left_with_frozen_filtered_headings(broker):
    await open_crowd(broker)
    book = await workbook_of(broker, "fa")
    assert len(book.worksheets) == 8
    for sheet in book:
        assert sheet.sheet_view.rightToLeft
        assert sheet.freeze_panes == "A2"
        assert sheet.auto_filter.ref.replace("A1:A1", "A1") == sheet.dimensions.replace(
            "A1:A1", "A1"
        )


async def test_a_name_that_looks_like_a_formula_stays_text_and_a_debt_stays_a_number(broker):
    await open_crowd(broker, called=1, names=[FORMULA])
    await broker.take(cash=[f"{DAY},13:30,C01,-9000000"])
    book = await workbook_of(broker, "fa")
    _, name, _, balance, *_ = book["حساب‌ها"][2]
    assert (plain(name.value), name.data_type) == (FORMULA, "s")
    assert (balance.value, balance.data_type) == (-1_100_000, "n")


async def test_the_expiry_sheet_shows_what_a_silent_holder_stands_to_lose(broker):
    broker.set_clock(f"{DAY} 13:30")
    await broker.take(
        clients=["ALI,علی,"],
        contracts=["CALL,call,اهرم,1000,20000,1402/10/12,"],
        positions=[f"{DAY},ALI,CALL,5"],
        prices=[f"{DAY},اهرم,22000", f"{DAY},CALL,2100"],
    )
    await broker.close()
    [row] = records((await workbook_of(broker, "en"))["Expiry"])
    assert (row["Client"], row["At stake (rials)"]) == ("ALI", 5 * 1_000 * 2_000)


async def test_an_empty_book_still_gives_a_report(broker):
    book = await workbook_of(broker, "en")
    assert [cell.value for cell in book["Accounts"][1]] == ["Nothing to show."]


async def test_a_client_code_cannot_steer_the_record_out_of_its_folder(broker):
    await broker.take(clients=["../A/B,علی,"])
    path = await broker.desk.read(report.client_record, "../A/B", None, None, "en")
    assert path.parent == broker.desk.policy.home / "reports"
