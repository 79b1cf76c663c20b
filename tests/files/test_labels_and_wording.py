"""What a label, a note or a ledger's wording says of rows that look ordinary."""

import pytest

from tests.files.forms import read, read_whole, refused

CASH, PAID = "date,client,amount", "1402/10/06,A,2000000"
LEDGER = "کد بورسی: A\nتاریخ,شرح,بدهکار,بستانکار,مانده\n"
BOUGHT = "خرید تعداد 2000 سهم ضنمو100 به نرخ 2500"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"گزارش برداشت های مشتریان\n{CASH}\n{PAID}", "no figure has a sign"),
        (
            "Short positions\ndate,client,symbol,quantity\n1402/10/06,A,X1,10",
            "no figure has a sign",
        ),
        (f"واریزهای ابطالی\n{CASH}\n{PAID}", "may not count"),
        (f"{LEDGER}1402/10/06,واریز,0,5,5\nکد بورسی: B", "another client"),
    ],
)
def test_a_label_that_changes_what_the_rows_mean_refuses_the_file(text, cause):
    assert cause in refused(text)


@pytest.mark.parametrize(
    "text", [f"واریز و برداشت\n{CASH}\n{PAID}", f"برداشت ها\n{CASH}\n1402/10/06,A,-5"]
)
def test_a_label_that_the_rows_agree_with_changes_nothing(text):
    assert len(read(text).rows) == 1


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("ملاحظات", "چک برگشت خورد"),
        ("تاریخ ابطال", "1402/10/07"),
        ("تاریخ برداشت", "1402/10/07"),
        ("description", "opening balance"),
    ],
)
def test_a_payment_that_may_be_none_counts_with_a_doubt(heading, cell):
    table = read(f"{CASH},{heading}\n{PAID},{cell}")
    assert (len(table.rows), len(table.suspicions)) == (1, 1)


@pytest.mark.parametrize("wording", ["انتقال از دوره قبل", "انتقال مانده حساب سال 1402"])
def test_a_balance_that_is_transferred_from_before_is_no_deposit(wording):
    assert read(f"{LEDGER}1402/10/06,{wording},0,500,500").rows == []


def test_a_fee_that_repeats_its_trades_terms_is_no_second_trade():
    rows = f"1402/10/06,{BOUGHT},5000000,0,5150\n1402/10/06,کارمزد {BOUGHT},5150,0,0"
    cash, trades = read_whole(LEDGER + rows)
    assert (cash.rows, [trade.quantity for trade in trades.rows]) == ([], [2_000])
