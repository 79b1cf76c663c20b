"""What results have fixed counts towards status, and is shown beside the true balance.

Ten puts at 22,000 cost 220,000,000 to take, and 110,000 in fees.
"""

from fractions import Fraction

import openpyxl
import pytest

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.desk.contact.notices import Kind, notify
from marginbot.desk.intake import deposits
from marginbot.views import arithmetic, lists, report
from marginbot.views.alerts import as_they_stand
from marginbot.views.statement import statement
from marginbot.views.trade_check import Permission
from marginbot.views.triggers import trigger_prices
from marginbot.views.what_if import Scenario, stress, what_if
from marginbot.views.wording import account, changes
from marginbot.views.wording.arithmetic import why
from marginbot.views.wording.what_if import outcome
from tests.broker import moment
from tests.expiry_book import PRICES, PUT_22, as_json, deliver, open_with, status_lines
from tests.usual_book import FUTURE, NEXT_SATURDAY, NEXT_WEDNESDAY, TUESDAY, M
from tests.views.books import read

DEBT = 220_110_000
NO_MARGIN = "Required margin: 0 rials\nMinimum margin: 0 rials"
OWED = "Due from you for an expiry: 220,110,000 rials"


async def assigned(broker, balance, **others):
    await open_with(broker, balance, {PUT_22: -10, **others})
    await deliver(broker, PUT_22)


async def latest_notice(broker, key):
    rows = await broker.rows(tables.notices, tables.notices.c.client == "A")
    sent = await broker.desk.read(as_they_stand, rows)
    return [message for message in sent.values() if message.key == key][-1]


async def test_every_view_gives_the_true_balance_and_the_debt_beside_it(broker):
    await assigned(broker, 30 * M)
    view, found = broker.desk.read, await as_json(broker)
    assert (found.balance, found.pending, found.shortfall) == (30 * M, -DEBT, 190_110_000)
    assert (found.status, found.withdrawable) == ("margin_call", 0)

    await broker.close_with(NEXT_WEDNESDAY, PRICES)
    sheet = openpyxl.load_workbook(await view(report.report, "en"))["Accounts"]
    row = dict(zip(*sheet.iter_rows(values_only=True), strict=True))
    assert (row["Balance (rials)"], row["Pending (rials)"]) == (30 * M, -DEBT)
    latest = (await view(lists.statement, "A")).rows[0]
    assert (latest["balance"], latest["pending"]) == (30 * M, -DEBT)
    assert "پرداختی پیش رو، بابت سررسید: ۲۲۰,۱۱۰,۰۰۰ ریال" in await status_lines(broker, "fa")
    for text in (
        "\n".join(await status_lines(broker)),
        read(account.statement(await view(statement, "A", 1))),
        read(outcome(await view(what_if, "A", Scenario(Fraction(5))))),
    ):
        assert f"alance: 30,000,000 rials\n{OWED}\n" in text
    call = await latest_notice(broker, "notice-call-pending")
    assert "Shortfall: 190,110,000 rials" in read(call) and read(call).endswith(f"\n{OWED}")
    assert (call.values["balance"], call.values["required"]) == (30 * M, 0)
    assert "190,110,000 rials short" in read(Message("sms-call-pending", **call.values))
    typed = changes.deposit_done(await broker.desk.write(deposits.enter, "A", M))
    assert f"Balance: 31,000,000 rials\n{OWED}\nShortfall: 189,110,000" in read(typed)


async def test_why_adds_up_with_the_debt(broker):
    await assigned(broker, 30 * M)
    text = read(why(await broker.desk.read(arithmetic.why, "A")))
    assert f"{TUESDAY}: 30,000,000 rials\n{OWED}\nWith that amount: -190,110,000 rials" in text
    assert "The shortfall: 190,110,000 rials" in text
    assert "(0) less the balance with the expiry's amount (-190,110,000)" in text


async def test_once_it_is_paid_the_debt_is_in_the_balance(broker):
    await assigned(broker, 300 * M)
    broker.set_clock("1403/08/11 23:59")
    before = await as_json(broker)
    broker.set_clock(f"{NEXT_SATURDAY} 00:00")
    after = await as_json(broker)
    assert (before.balance, before.pending, before.withdrawable) == (300 * M, -DEBT, 79_890_000)
    assert (after.balance, after.pending, after.withdrawable) == (79_890_000, 0, 79_890_000)


async def test_the_notices_of_a_close_and_its_correction_give_the_true_balance(broker):
    await assigned(broker, DEBT + 40 * M, **{FUTURE: 10})
    await broker.close_with(NEXT_WEDNESDAY, PRICES)
    at_risk = read(await latest_notice(broker, "notice-at-risk-pending"))
    assert "Balance: 260,110,000 rials\nRequired margin: 50,100,000" in at_risk
    assert at_risk.endswith(OWED)
    await broker.take(cash=[f"{NEXT_WEDNESDAY},10:00,A,{M}"])
    corrected = read(await latest_notice(broker, "notice-correction-pending"))
    assert "Balance: 261,110,000 rials" in corrected
    assert corrected.endswith(OWED)
    assert "9,100,000 rials below" in corrected


@pytest.mark.parametrize("key", ["at-risk", "warning", "recovered", "statement", "correction"])
async def test_a_notice_queued_with_no_pending_amount_is_still_sent(broker, key):
    await open_with(broker, M, {FUTURE: 1})
    figures = {"balance": 7, "required": 9, "minimum": 5, "shortfall": 2}
    day = moment(f"{TUESDAY} 12:00").date()
    old = Message(f"notice-{key}", day=day, status="at_risk", **figures)
    await broker.desk.write(notify, Kind.NEWS, "A", old)
    sent = await latest_notice(broker, old.key)
    assert "Balance: 7 rials\nRequired margin: 9 rials" in read(sent)
    assert "موجودی: ۷ ریال\nوجه تضمین لازم" in read(sent, "fa")


@pytest.mark.parametrize(
    ("balance", "permission"),
    [
        (70 * M, Permission.REDUCE_ONLY),
        # 13 futures need 65,130,000, and 280,800 in fees.
        (DEBT + 65_410_799, Permission.LACKS_FUNDS),
        (DEBT + 65_410_800, Permission.ALLOWED),
    ],
)
async def test_a_purchase_needs_funds_beyond_the_debt(broker, balance, permission):
    await assigned(broker, balance)
    tried = await broker.desk.read(what_if, "A", Scenario(symbol=FUTURE, quantity=13))
    assert tried.trade.permission is permission


async def test_stress_and_triggers_count_the_debt(broker):
    await assigned(broker, DEBT + 60 * M, **{FUTURE: 10})
    # At 16,000 he has lost 40m, and needs 40.1m with a minimum of 20.05m.
    [row] = await broker.desk.read(stress, Scenario(Fraction(-20)))
    assert row.shortfall_rials == 20_100_000
    assert await broker.desk.read(stress, Scenario(Fraction(-19))) == []
    [triggers] = (await broker.desk.read(trigger_prices, "A")).underlyings
    assert [(t.status, round(t.percent)) for t in triggers.prices] == [
        ("at_risk", 7),
        ("margin_call", 20),
    ]
