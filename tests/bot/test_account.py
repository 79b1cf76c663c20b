"""The figures are those of the example in notice 181/51529 of 1397/09/26, or of `books`."""

import re

from marginbot.db import tables
from tests.bot import books
from tests.bot.harness import open_bot, plain
from tests.broker import FUTURE, moment, open_broker


def lines(shown):
    return plain(shown).splitlines()


async def test_status_leads_with_the_call_its_amount_deadline_and_ways_out(
    tmp_path, database_url, platform
):
    how = "Pay into IR06 0000."
    async with (
        open_broker(tmp_path, database_url, deposit_instructions=how) as broker,
        open_bot(broker, on=platform) as bot,
    ):
        await broker.call_ali()
        status = lines(await (await bot.client("ALI")).say("/status"))

    assert status[0] == "🔴 The account has a margin call"
    assert {
        "Shortfall: 11,904,000 rials (1,190,400 tomans)",
        "Deadline: Saturday 1402/10/09 at 11:30",
        how,
        f"– Sell 1 contract of {FUTURE}",
        "Balance: 26,496,000 rials",
        "Required margin: 38,400,000 rials",
        "Minimum margin: 26,880,000 rials",
        "Can be withdrawn: 0 rials",
        "Futures loss on 1402/10/06: 9,960,000 rials",
        f"• {FUTURE}: long 3, at 8,000 rials",
    } <= set(status)


async def test_status_in_persian_names_rials_and_the_weekday(broker, bot):
    await broker.call_ali()
    status = lines(await (await bot.client("ALI", language="fa")).say("/status"))
    assert "مبلغ کسری: ۱۱,۹۰۴,۰۰۰ ریال (۱,۱۹۰,۴۰۰\xa0تومان)" in status
    assert "مهلت: شنبه ۱۴۰۲/۱۰/۰۹ ساعت ۱۱:۳۰" in status


async def test_the_call_shows_until_the_required_margin_is_restored(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    broker.set_clock("1402/10/09 10:00")
    await broker.take(cash=["1402/10/09,09:00,ALI,11903999"])
    status = lines(await ali.say("/status"))
    assert status[0] == "🔴 The account has a margin call"
    assert "Shortfall: 1 rials (1 tomans)" in status

    await broker.take(cash=["1402/10/09,09:30,ALI,6"])
    status = lines(await ali.say("/status"))
    assert status[0] == "🟢 The account is normal" and "Can be withdrawn: 5 rials" in status


async def test_after_the_deadline_status_shows_the_orders_and_then_what_is_still_owed(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    await broker.reach("1402/10/09 11:30")
    status = plain(await ali.say("/status"))
    assert "The deadline passed" in status and "not yet filled:\n– Sell 1 contract" in status

    await broker.reach("1402/10/09 12:30")
    status = plain(await ali.say("/status"))
    assert "The deadline passed" in status and "11,904,000" in status
    assert "not yet filled" not in status


async def test_an_account_at_risk_is_told_the_restriction_and_a_cover_that_would_help(broker, bot):
    await books.option_writer(broker, 6_000_000)
    status = plain(await (await bot.client("REZA")).say("/status"))
    assert status.startswith("🟠") and "Shortfall: 2,100,000 rials" in status
    assert "only reduce positions" in status and "6,100,000 rials less margin" in status


async def test_an_account_with_no_history_has_an_answer_to_everything(broker, bot):
    await broker.take(clients=["NEW,تازه‌وارد,"])
    user = await bot.client("NEW")
    for command, answer in {
        "/status": "no open positions",
        "/why": "No day has been closed",
        "/statement": "no statement yet",
        "/prices": "No move",
        "/covers": "No new cover",
        "/closelast": "no open positions",
    }.items():
        assert answer in (await user.say(command)).text


async def test_a_position_with_no_price_is_named_and_never_counted_as_zero(broker, bot):
    await books.open_with(
        broker,
        clients=["A,الف,"],
        contracts=["ضالف1,call,الف,1000,2400,1402/11/25,option-1402"],
        prices=["الف,2500"],
        balances=["A,900000"],
        positions=["A,ضالف1,-1"],
    )
    user = await bot.client("A")
    status, why = plain(await user.say("/status")), plain(await user.say("/why"))
    assert "no price for ضالف1" in status and "Can be withdrawn: 0 rials" in status
    assert "no price for ضالف1" in why and "excess" not in why


async def test_sixty_positions_are_split_over_messages_and_none_is_cut(broker, bot):
    await books.sixty_positions(broker, 1_000_000)
    user = await bot.client(books.BIG, language="fa")
    for command in ("/status", "/why"):
        start = len(user.received)
        last = await user.say(command)
        parts = user.received[start:]
        text = "\n".join(map(plain, parts))
        assert len(parts) > 1 and [part for part in parts if part.buttons] == [last]
        assert all(f"• {symbol}:" in text for symbol in books.SIXTY)
        assert "۴۷,۶۰۰,۰۰۰ ریال" in text


async def test_acknowledging_is_recorded_once_confirmed_and_stops_the_sms(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    await bot.deliver()
    alert = await ali.wait_for("11,904,000")
    button = alert.button("I have seen this")
    await bot.restart()

    broker.set_clock("1402/10/06 13:35")
    await ali.press(button, alert)
    assert "It is recorded" in ali.received[-1].text
    broker.set_clock("1402/10/06 13:36")
    await ali.press_data(button.data, alert)

    call = await broker.call("ALI")
    assert (call.state, call.acknowledged_at) == ("open", moment("1402/10/06 13:35"))
    [notice] = await broker.rows(tables.notices, tables.notices.c.call_id == call.id)
    assert notice.sms_due_at is None and notice.phone_due_at is None
    assert len(await broker.rows(tables.trail, tables.trail.c.action == "notice-acknowledged")) == 1
    assert alert.labels == [
        "🧮 Why this amount?",
        "📊 Account status",
        "💳 I have paid",
        "🤝 Other ways",
    ]


async def test_why_on_an_alert_leads_from_yesterday_to_the_shortfall(broker, bot):
    await broker.call_ali()
    ali = await bot.client("ALI")
    await bot.deliver()
    alert = await ali.wait_for("11,904,000")
    why = await ali.press("Why this amount?", alert)

    assert why is not alert
    expected = [
        "At the end of 1402/10/05: 36,456,000 rials",
        f"➖ Loss on {FUTURE}: 9,960,000 rials",
        "(3 × size 8,000 × 415 rials)",
        "At the end of 1402/10/06: 26,496,000 rials",
        "3 × 12,800,000 rials",
        "(each: 20% × size 8,000 × 8,000 rials)",
        "3) The shortfall: 11,904,000 rials",
    ]
    assert [line for line in lines(why) if line in expected] == expected


async def test_the_steps_of_why_add_up_to_each_balance_that_it_states(broker, bot):
    await broker.call_ali()
    broker.set_clock("1402/10/09 10:00")
    await broker.take(cash=["1402/10/09,09:00,ALI,20000000"])
    trades = [f"1402/10/09,10:00,ALI,{FUTURE},sell,5,8100"]
    await broker.close_with("1402/10/09", {FUTURE: 8050}, trades)
    broker.set_clock("1402/10/10 11:00")
    await broker.take(
        trades=[f"1402/10/10,10:00,ALI,{FUTURE},buy,1,8070"], cash=["1402/10/10,09:00,ALI,-1000"]
    )
    why = lines(await (await bot.client("ALI")).say("/why"))

    def rials(line):
        return int(re.search(r": ([\d,]+) rials", line)[1].replace(",", ""))

    steps = [rials(line) * (1 if "➕" in line else -1) for line in why if line[:1] in set("➕➖")]
    stated = [rials(line) for line in why if line.startswith(("At the end", "Now"))]
    # 3 × 8,000 × 50 carried, 5 × 8,000 × 50 on the sale, and 0.00108 of each trade's value.
    assert steps == [1_200_000, 2_000_000, -349_920, 20_000_000, -160_000, -69_725, -1_000]
    assert stated == [26_496_000, 26_496_000 + sum(steps[:4]), 26_496_000 + sum(steps)]


async def test_why_shows_covered_bare_and_long_options_each_at_its_own_margin(broker, bot):
    cover = f"REZA,{books.SHORT_CALL},4,{books.LONG_CALL}"
    await books.option_writer(broker, 6_000_000, covers=[cover])
    assert {
        f"• 4 of {books.SHORT_CALL} covered with {books.LONG_CALL}: 800,000 rials",
        "6 × 810,000 rials",
        "(each: initial margin of 510,000 rials + size 1,000 × 300 rials)",
        f"• {books.LONG_CALL}: a long option needs no margin",
        "In all: 5,660,000 rials",
        "3) The excess: 340,000 rials",
    } <= set(lines(await (await bot.client("REZA")).say("/why")))


async def test_a_statement_pages_back_to_the_first_day_and_has_a_chart(broker, bot):
    await broker.call_ali()
    for day in ("09", "10", "11", "12"):
        await broker.close_with(f"1402/10/{day}", {FUTURE: 8000})
    sara = await bot.client("SARA")
    chart = await sara.say("/statement")
    page = sara.received[-2]

    assert chart.photo.startswith(b"\x89PNG")
    assert re.findall(r"1402/10/(\d\d)", page.text) == ["12", "11", "10", "09", "06"]
    await sara.press("Earlier days")
    assert page.labels == ["Later days"]
    assert lines(page)[2:] == [
        "🟢 1402/10/05: normal",
        "➕ Futures settlement: 4,920,000 rials",
        "➖ Fees: 223,430 rials",
        "➕ Deposits, withdrawals and other cash: 90,000,000 rials",
        "Closing balance: 94,696,570 rials",
        "Required margin: 40,392,000 rials",
    ]
