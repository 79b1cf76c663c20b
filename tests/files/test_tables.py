from datetime import date
from fractions import Fraction

import pytest

from marginbot.files.records import Kind
from tests.files.forms import read, reasons, refused, values

DAY, NEXT_DAY = date(2023, 12, 27), date(2023, 12, 28)  # 1402/10/06 and 07
TRADES = "date,client,symbol,side,quantity,price,fee\n"
CONTRACTS = "symbol,type,underlying,size,strike,expiry\n"


@pytest.mark.parametrize(
    ("kind", "text", "row"),
    [
        (
            "clients",
            "client,name,phone,kind\nA 1,علي  راد,0912 123 4567,حقوقی",
            ("A1", "علی راد", "+989121234567", True),
        ),
        ("clients", "کد بورسی,نام,نام خانوادگی\nA,علی,راد", ("A", "علی راد", None, None)),
        (
            "contracts",
            "symbol,type,underlying,size,expiry,margin_rate\nX,آتی,U,10,1402/10/06,25%",
            ("X", "future", "U", 10, None, DAY, None, Fraction(1, 4), *[None] * 8),
        ),
        (
            "prices",
            "date,symbol,close\n1402/10/06,X,5",
            (DAY, "X", 5, None, None, False, *[None] * 7),
        ),
        ("balances", "date,client,name,balance\n1402/10/06,A,Ali,-5", (DAY, "A", -5, None)),
        ("balances", "تاریخ,کد بورسی,مانده,تشخیص\n1402/10/06,A,5,بد", (DAY, "A", -5, None)),
        (
            "positions",
            "date,client,symbol,type,quantity\n1402/10/06,A,X,put,-2",
            (DAY, "A", "X", -2, None, None),
        ),
        (
            "covers",
            "date,client,symbol,quantity,cover\n1402/10/06,A,X,2,سهم پایه",
            (DAY, "A", "X", 2, "shares"),
        ),
        ("holdings", "date,client,symbol,shares\n1402/10/06,A,U,9", (DAY, "A", "U", 9, 0)),
        (
            "adjustments",
            "date,symbol,dividend,ratio\n1402/10/06,U,50,1.5",
            (DAY, "U", 50, Fraction(3, 2), None, None, None),
        ),
        (
            "results",
            "date,client,symbol,cash,physical,defaulted\n1402/10/06,A,X,1,2,-1",
            (DAY, "A", "X", 1, 2, -1, None),
        ),
    ],
)
def test_the_kind_comes_from_the_columns(kind, text, row):
    assert read(text).kind == kind
    assert values(text) == [row]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("id,date,client,symbol,side,quantity\n", "read as trades, lacks the column price"),
        ("date,client,symbol,quantity,price\n", "read as trades, lacks the column side"),
        ("date,symbol,price\n", "could be any of: adjustments, prices"),
        ("date,client,name,sum\n", "lacks a column"),
        ("date,client,amount,مبلغ\n", "could both be the column amount"),
        ("one,two\n1,2", "headings.toml"),
        ("date,client,مبلغ (تومان)\n", "not in rials"),
        ("date,client,مبلغ به هزار ریال\n", "not in rials"),
        ("مبالغ به تومان\ndate,client,amount\n", "must be in rials"),
        ("date,client,amount,currency\n1402/10/06,A,5,تومان", "not in rials"),
        ("date,client,symbol,quantity,وضع\n1402/10/06,A,X,1,فروش", "look like the column side"),
        ("date,client,amount,عملیات\n1402/10/06,A,5,برداشت", "look like the column direction"),
        ("booked,client,amount\n1402/10/07,A,5", "look like the column date"),
        ("date,client,amount,type\n1402/10/06,A,5,پرداخت", "came in or went out"),
        ("date,client,debit,credit\n1402/10/06,A,5,6", "exactly one"),
        ("date,client,symbol,side,quantity\n1402/10/06,A,X,long,-1", "its figure is negative"),
        ("date,client,symbol,side,quantity\n1402/10/06,A,X,,1", "side: the cell is empty"),
        ("date,time,client,amount\n1402/10/06 09:00,10:00,A,5", "another time"),
        (TRADES + "1402/10/06,A,X,buy,-1,5,0", "its figure is negative"),
        (TRADES + "1402/10/06,A,X,buy,0,5,0", "more than zero"),
        (TRADES + "1402/10/06,A,X,buy,1,0,0", "more than zero"),
        (TRADES + "1402/10/06,A,X,buy,1000000000,5,0", "too large"),
        (TRADES + "1402/10/06,A,X,buy,1,5", "column fee: the row ends"),
        (TRADES + "1402/10/06,A,X,buy,1,5,000,", "more cells than"),
        (TRADES + '1402/10/06,"A,X,buy,1,5,0\n1402/10/06,A,X,buy,1,5,0', "quotation mark"),
        (TRADES + "1402/10/06,TOTAL,X,buy,1,5,0", "not a code"),
        (CONTRACTS + "X,call,U,10,,1402/10/06", "needs a strike"),
        (CONTRACTS + "X,future,U,10,5,1402/10/06", "has no strike"),
        ("date,symbol,close\n1402/10/06,X,0", "no close above zero"),
        ("date,symbol,close\n1402/10/06,X,-1", "negative"),
        ("date,symbol,ratio,size\n1402/10/06,X,2,10", "either dividend"),
        ("date,symbol,ratio,size\n1402/10/06,X,,", "either dividend"),
        ("date,client,symbol,shares,blocked\n1402/10/06,A,U,1,2", "more shares are blocked"),
    ],
)
def test_what_could_be_misread_is_refused_with_the_reason(text, why):
    assert why in refused(text, day=DAY)


def test_headings_repeated_on_each_page_are_not_a_client():
    assert [row.client for row in read("client,name\nA,Ali\nclient,name\nB,Bita").rows] == [
        "A",
        "B",
    ]


def test_a_kind_that_is_given_settles_a_doubt():
    assert values("date,symbol,price\n1402/10/06,X,5", kind=Kind.PRICES)[0][:3] == (DAY, "X", 5)


def test_a_column_in_rials_is_taken_over_its_twin_in_tomans():
    assert values("date,client,مبلغ (تومان),مبلغ (ریال)\n1402/10/06,A,5,50")[0][-1] == 50


def test_a_withdrawal_may_be_marked_by_a_word():
    text = "date,client,type,amount\n1402/10/06,A,برداشت وجه,5\n1402/10/06,A,Deposit,7"
    assert [row.amount for row in read(text).rows] == [-5, 7]


def test_one_clients_ledger_may_name_the_client_in_its_title():
    ledger = "تاریخ,شرح تراکنش,بدهکار (ریال),بستانکار (ریال),مانده (ریال)\n1402/10/06,x,5,0,95"
    assert values("کد بورسی: رضا 00042\n" + ledger)[0][2:] == ("رضا00042", -5)
    assert "lacks the column client" in refused(ledger)


def test_a_close_may_be_missing_beside_another_figure():
    text = "date,symbol,close,bid,halted\n1402/10/06,X,,5,\n1402/10/06,Y,0,,yes"
    assert [row[2:6] for row in values(text)] == [(None, 5, None, False), (None, None, None, True)]


def test_the_brokers_own_headings_come_before_ours():
    text = "Booked,Acct No,client,Sum (rials),amount\n1402/10/06,A,Ali,5,6"
    own = {"booked": "date", "ACCT NO": "client", "Sum": "amount", "amount": ""}
    assert values(text, headings=own)[0][2:] == ("A", 5)
    assert "rials" in refused("date,client,Sum (toman)\n", headings=own)


def test_a_given_day_serves_only_a_file_without_dates():
    undated = "client,balance\nA,5"
    assert values(undated, day=DAY, fallback_day=NEXT_DAY)[0][0] == DAY
    assert values(undated, fallback_day=NEXT_DAY)[0][0] == NEXT_DAY
    assert values("date,client,balance\n1402/10/06,A,5", day=NEXT_DAY)[0][0] == DAY
    assert "--date" in refused(undated)


def test_a_day_without_trades_is_an_empty_table():
    for table in (read(TRADES), read(b"", kind=Kind.TRADES, day=DAY)):
        assert (table.kind, table.rows) == ("trades", [])
    assert "--kind and --date" in refused(b"", day=DAY)


def test_every_fault_is_listed_with_its_row_and_column():
    text = TRADES + "1402/10/06,A,X,hold,1,5,0\n\n1402/10/06,A,X,buy,1,5,0\nsoon,,X,buy,1,5,0\n"
    places = [reason.split(":")[0] for reason in reasons(read, text)]
    assert places == ["f, row 2, column side", "f, row 5, column date", "f, row 5, column client"]


def test_faults_past_two_hundred_are_counted():
    listed = reasons(read, TRADES + "1402/10/06,A,X,hold,1,5,0\n" * 1_230)
    assert len(listed) == 201
    assert listed[-1].endswith("1,030.")


def test_a_long_file_keeps_every_row_and_its_number():
    lines = "".join(f"1402/10/06,C{n},{n}\n" + "\n" * (n == 700) for n in range(2_000))
    rows = read("date,client,amount\n" + lines).rows
    assert [(row.row, row.amount) for row in rows] == [(n + 2 + (n > 700), n) for n in range(2_000)]
