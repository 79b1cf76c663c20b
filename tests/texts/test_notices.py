"""Notices as a client gets them. The figures continue the example of notice 181/51529."""

import re
from fractions import Fraction
from math import ceil

import pytest

from marginbot.channels.delivery import sms_queue
from marginbot.core.expiry import Method, Request
from marginbot.db import tables
from marginbot.desk.contact import links
from marginbot.desk.daily import calendar
from marginbot.desk.expiry import choices
from marginbot.texts import emphasis, marked, say
from marginbot.views.account_view import account_view
from marginbot.views.alerts import as_they_stand
from marginbot.views.expiry import wording
from marginbot.views.what_if import Scenario, what_if
from marginbot.views.wording import account
from marginbot.views.wording.what_if import outcome
from tests.broker import FUTURE, moment, on_telegram, open_broker

PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
CALL = "ضهرم1005"
IBAN = "IR060170000000100324200001"
SATURDAY = "1402/10/09"


@pytest.fixture
async def broker(tmp_path):
    settings = {
        "broker_name": "کارگزاری نمونه",
        "broker_phone": "02188776655",
        "deposit_instructions": "IR06 0170 0000 0010 0324 2000 01",
    }
    async with open_broker(tmp_path / "home", **settings) as opened:
        yield opened


async def latest(broker, language):
    rows = await broker.rows(tables.notices, tables.notices.c.client == "ALI")
    messages = await broker.desk.read(as_they_stand, rows[-1:])
    return re.sub("[\u200e\u200f]", "", say(messages[rows[-1].id], language))


async def latest_sms(broker):
    """What ALI, who has no chat, is sent once every wait for Telegram is over."""

    def take(book):
        book.db.update(
            tables.notices, tables.notices.c.sms_due_at.is_not(None), sms_due_at=book.now
        )
        return sms_queue.take_due(book, 100, has_gateway=True).to_send

    own = [sms for sms in await broker.desk.write(take) if sms.phone.endswith("1110001")]
    return max(own, key=lambda sms: sms.number).text


async def check(broker, headlines, figures=(), sms_parts=3):
    """The first line in each language, and the figures in both and in the Persian SMS."""
    english, persian = await latest(broker, "en"), await latest(broker, "fa")
    assert headlines[0] in english.split("\n")[0]
    assert headlines[1] in persian.split("\n")[0]
    spelt = [figure.translate(PERSIAN_DIGITS).replace("rials", "ریال") for figure in figures]
    assert [figure for figure in figures if figure not in english] == []
    assert [figure for figure in spelt if figure not in persian] == []
    assert "\n\n\n" not in english + persian
    if sms_parts:
        sms = await latest_sms(broker)
        assert [figure for figure in spelt if figure not in sms] == []
        assert all(part in sms for part in ("ALI", "کارگزاری نمونه", "02188776655"))
        assert ceil(len(sms) / 67) <= sms_parts


def in_order(text, *parts):
    return re.search(".*".join(map(re.escape, parts)), text, re.DOTALL)


async def status(broker, language):
    message = account.status(await broker.desk.read(account_view, "ALI"))
    return re.sub("[\u200e\u200f]", "", say(message, language))


async def test_a_call_gives_the_amount_the_deadline_what_to_do_and_no_more(broker):
    await broker.call_ali()
    english, persian = await latest(broker, "en"), await latest(broker, "fa")
    assert in_order(
        english,
        "Margin call",
        "Shortfall: 11,904,000 rials (1,190,400 tomans)",
        "Deadline: Saturday 1402/10/09 at 11:30",
        "Please deposit",
        "Otherwise your broker must close",
        IBAN,
        "You can also close positions: /status",
    )
    assert in_order(
        persian,
        "کال مارجین",
        "کسری: ۱۱,۹۰۴,۰۰۰ ریال (۱,۱۹۰,۴۰۰\xa0تومان)",
        "مهلت: شنبه ۱۴۰۲/۱۰/۰۹ ساعت ۱۱:۳۰",
        "واریز کنید",
        "کارگزاری موظف است",
        IBAN,
        "/status",
    )
    assert len(persian) < 350 and FUTURE not in persian and "پوشش" not in persian
    await check(broker, ("Margin call", "اخطار"), ["11,904,000 rials", SATURDAY, "11:30"])


async def test_the_status_has_the_trades_and_figures_that_a_call_leaves_out(broker):
    await broker.call_ali()
    assert in_order(
        await status(broker, "en"),
        "Deposit 11,904,000 rials",
        IBAN,
        f"Sell 1 contract of {FUTURE}",
        "Balance: 26,496,000 rials",
        "Required margin: 38,400,000 rials",
        "Minimum margin: 26,880,000 rials",
    )
    assert in_order(
        await status(broker, "fa"),
        f"فروش ۱ قرارداد {FUTURE}",
        "موجودی: ۲۶,۴۹۶,۰۰۰ ریال",
        "وجه تضمین لازم: ۳۸,۴۰۰,۰۰۰ ریال",
        "حداقل وجه تضمین: ۲۶,۸۸۰,۰۰۰ ریال",
    )


async def test_a_calls_amount_is_bold_and_its_bank_number_can_be_copied(broker):
    await broker.call_ali()
    [call] = (
        await broker.desk.read(
            as_they_stand, (await broker.rows(tables.notices, tables.notices.c.kind == "call"))
        )
    ).values()
    plain, spans = emphasis.spans(marked(call, "fa"))
    styled = {(kind, plain[start:end]) for kind, start, end in spans}
    assert {("b", "۱۱,۹۰۴,۰۰۰ ریال (۱,۱۹۰,۴۰۰\xa0تومان)"), ("c", IBAN)} <= styled


async def test_a_part_payment_is_told_with_what_came_and_what_remains(broker):
    await broker.call_ali()
    await broker.take(cash=["1402/10/06,13:30,ALI,4000000"])
    await check(broker, ("part of your shortfall is paid", "واریز شد"), ["7,904,000 rials"])
    broker.set_clock("1402/10/06 13:40")
    await broker.take(cash=["1402/10/06,13:40,ALI,903999"])
    assert in_order(
        await latest(broker, "en"),
        "Received so far: 4,903,999 rials",
        "Still to pay: 7,000,001 rials (700,001 tomans)",
    )


async def test_a_shortfall_that_rises_is_not_told_as_a_payment(broker):
    await broker.call_ali()
    await broker.take(cash=["1402/10/06,13:30,ALI,4000000"])
    broker.set_clock("1402/10/06 13:40")
    await broker.take(cash=["1402/10/06,13:40,ALI,-4500000"])
    await check(broker, ("has changed", "تغییر کرد"), ["12,404,000 rials"])
    assert "Received" not in await latest(broker, "en")


async def test_at_risk_gives_the_notices_figures_and_no_deadline(broker):
    await broker.call_ali()
    first = (await broker.notices("ALI"))[0]
    assert in_order(say(first), "at risk", "3,936,000", "no deadline", "36,456,000", "28,274,400")
    assert in_order(say(first, "fa"), "در خطر", "۳,۹۳۶,۰۰۰", "مهلتی ندارد", "۴۰,۳۹۲,۰۰۰")


@pytest.mark.parametrize(
    ("time", "headlines"),
    [("08:45", ("deadline is today", "امروز")), ("11:00", ("last reminder", "آخرین یادآوری"))],
)
async def test_a_reminder_gives_the_amount_as_it_stands(broker, time, headlines):
    await broker.call_ali()
    await broker.take(cash=["1402/10/06,13:30,ALI,384000"])
    await broker.reach(f"{SATURDAY} {time}")
    await check(broker, headlines, ["11,520,000 rials", "11:30"])


async def test_a_closure_tells_the_new_deadline(broker):
    await broker.call_ali()
    await broker.desk.write(calendar.close_day, moment(f"{SATURDAY} 00:00").date())
    await check(broker, ("deadline has moved", "مهلت شما تغییر کرد"), ["1402/10/10", "11:30"], 4)


async def test_a_cure_is_announced(broker):
    await broker.call_ali()
    broker.set_clock(f"{SATURDAY} 09:00")
    await broker.take(cash=[f"{SATURDAY},09:00,ALI,11904000"])
    await check(broker, ("is covered", "جبران شد"), ["1402/10/06"], sms_parts=2)


async def test_a_liquidation_names_the_order_and_its_end_is_announced(broker):
    await broker.call_ali()
    await broker.reach(f"{SATURDAY} 11:30")
    await check(broker, ("deadline has passed", "بستن اجباری"), ["11,904,000 rials"])
    assert f"فروش ۱ قرارداد {FUTURE}" in await latest(broker, "fa")

    broker.set_clock(f"{SATURDAY} 11:40")
    await broker.take(trades=[f"{SATURDAY},11:35,ALI,{FUTURE},sell,1,8000"])
    await check(broker, ("Positions were closed", "با بستن اجباری"), sms_parts=2)


async def test_a_call_that_outlasts_the_session_still_asks_for_the_amount(broker):
    await broker.call_ali()
    await broker.reach(f"{SATURDAY} 12:30")
    await check(broker, ("still short", "هنوز کسری دارد"), ["11,904,000 rials"])


async def test_with_nothing_to_close_no_order_is_announced(broker):
    await broker.call_ali()
    broker.set_clock(f"{SATURDAY} 09:00")
    await broker.take(prices=f"date,symbol,close,halted\n{SATURDAY},{FUTURE},,yes\n")
    await broker.reach(f"{SATURDAY} 11:30")
    await check(broker, ("still short", "هنوز کسری دارد"), ["11,904,000 rials"])


async def test_where_closing_everything_is_not_enough_the_rest_is_named(broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},6000"], force=True)
    # 3 × 8,000 × 2,000 more is lost, and selling all three costs 0.00108 of 144,000,000.
    balance, fee = 26_496_000 - 48_000_000, 155_520
    english = await status(broker, "en")
    assert in_order(english, f"deposit the {fee - balance:,} rials", "Sell 3", "-21,504,000 rials")

    await broker.reach(f"{SATURDAY} 11:30")
    await check(broker, ("deadline has passed", "بستن اجباری"), [f"{fee - balance:,} rials"], 4)


async def test_a_wrong_call_is_withdrawn_in_so_many_words(broker):
    await broker.call_ali()
    await broker.take(prices=[f"1402/10/06,{FUTURE},8400"])
    withdrawal, correction = (await broker.notices("ALI"))[-2:]
    assert in_order(say(withdrawal), "1402/10/06 is withdrawn", "11,904,000 rials")
    assert in_order(say(withdrawal, "fa"), "۱۴۰۲/۱۰/۰۶ لغو شد", "۱۱,۹۰۴,۰۰۰ ریال")
    # The balance is 36,456,000 − 3 × 8,000 × 15, against 20% of 3 × 8,000 × 8,400.
    assert in_order(say(correction), "corrected", "at risk", "4,224,000 rials", "36,096,000")
    assert in_order(await latest_sms(broker), "۱۱,۹۰۴,۰۰۰ ریال", "لغو شد")


async def test_an_invite_by_sms_has_a_code_that_links(broker):
    await broker.call_ali()
    await broker.desk.write(links.invite_by_sms, ["ALI"])
    [code] = re.findall(r"^/start (\w+)$", await latest_sms(broker), re.MULTILINE)
    await broker.desk.write(links.link_by_code, on_telegram(7), code, "Ali {R}")
    await check(broker, ("linked", "متصل شد"), ["Ali {R}"], sms_parts=0)


async def hold_calls(broker, quantity=4):
    """ALI holds 4 calls of 1,000 shares, 2,000 rials in the money: 8,000,000 at stake."""
    broker.set_clock("1402/10/05 13:30")
    await broker.take(
        clients=["ALI,علی رضایی,09121110001"],
        contracts=[f"{CALL},call,اهرم,1000,20000,1402/10/13,"],
        balances=["1402/10/05,ALI,90000000"],
        positions=[f"1402/10/05,ALI,{CALL},{quantity}"],
    )
    await broker.close_with("1402/10/05", {CALL: 2_100, "اهرم": 22_000})
    await broker.reach("1402/10/06 09:00")


async def test_a_silent_long_reads_the_rials_at_stake_first(broker):
    await hold_calls(broker)
    figures = ["8,000,000 rials", "1402/10/13", "1402/10/12", "15:00"]
    await check(broker, ("8,000,000 rials", "۸,۰۰۰,۰۰۰ ریال"), figures, sms_parts=4)


async def test_a_short_reads_what_to_have_ready(broker):
    await hold_calls(broker, quantity=-4)
    # On 80,000,000 at the strike, the tax is 0.005 and the fee 0.0005.
    await check(broker, ("expire on", "سررسید"), ["440,000 rials", "4,000"], sms_parts=4)
    # The Persian for "in the money" is "in profit", which a writer must not take as their own.
    assert "برای خریدار «در سود»" in await latest(broker, "fa")


async def test_a_choice_entered_by_the_desk_is_told_as_it_is_made_changed_and_withdrawn(broker):
    await hold_calls(broker)
    await broker.desk.write(choices.choose, "ALI", CALL, Request(Method.PHYSICAL, 4))
    await check(broker, ("has recorded", "ثبت کرد"))
    assert "تسویهٔ فیزیکی" in await latest_sms(broker)

    await broker.take(trades=[f"1402/10/06,09:00,ALI,{CALL},sell,1,2100"])
    await check(broker, ("has changed", "تغییر کرد"))
    assert "فیزیکی: ۳ قرارداد" in await latest_sms(broker)

    await broker.desk.write(choices.withdraw, "ALI", CALL)
    await check(broker, ("is withdrawn", "لغو شد"))


async def test_an_adjustment_gives_the_old_terms_and_the_new(broker):
    await hold_calls(broker)
    await broker.take(adjustments=["1402/10/06,اهرم,,2,,,"])
    await broker.close_with("1402/10/06", {CALL: 1_050, "اهرم": 11_000})
    [terms] = [notice for notice in await broker.notices("ALI") if notice.key == "notice-terms"]
    assert "size 2,000 (was 1,000), strike 10,000 rials (was 20,000)" in say(terms)
    assert in_order(say(terms, "fa"), "تعدیل شد", "۲,۰۰۰ (قبلاً ۱,۰۰۰)", "۱۰,۰۰۰ ریال")


async def test_a_result_names_what_was_paid_for_the_shares(broker):
    await hold_calls(broker)
    for day in ("06", "09", "10", "11", "12", "13"):
        await broker.close_with(f"1402/10/{day}", {CALL: 2_100, "اهرم": 22_000})
    broker.set_clock("1402/10/13 17:00")
    await broker.take(results=[f"1402/10/13,ALI,{CALL},0,4,0"])
    figures = ["1402/10/13", "80,000,000 rials", "4,000"]
    await check(broker, ("have been settled", "نتیجهٔ تسویه"), figures, sms_parts=0)


async def test_a_call_names_the_cover_that_would_cure_it(broker):
    broker.set_clock("1402/10/05 13:30")
    await broker.take(
        clients=["ALI,علی رضایی,09121110001"],
        contracts=[f"{CALL},call,اهرم,1000,20000,1402/12/13,"],
        balances=["1402/10/05,ALI,1000000"],
        positions=[f"1402/10/05,ALI,{CALL},-1"],
        holdings=["1402/10/05,ALI,اهرم,1000,0"],
    )
    await broker.close_with("1402/10/05", {CALL: 2_100, "اهرم": 22_000})
    # 20% of 22,000,000 and one step of 10,000, then the option's own 2,100,000.
    assert "declare a cover: /status" in await latest(broker, "en")
    english, persian = await status(broker, "en"), await status(broker, "fa")
    assert in_order(english, "would remove the shortfall", "your shares: 6,510,000 rials")
    assert in_order(persian, "کسری را جبران می‌کند", "سهام خودتان: ۶,۵۱۰,۰۰۰ ریال")


async def test_recovery_and_a_thin_cushion_are_told_with_their_figures(broker):
    await broker.call_ali()
    # At 9,000 the balance of 26,496,000 gains 24,000,000, against 43,200,000 required.
    await broker.close_with(SATURDAY, {FUTURE: 9_000})
    figures = ["50,496,000 rials", "43,200,000 rials"]
    await check(broker, ("back to normal", "عادی برگشت"), figures, sms_parts=0)

    await broker.close_with("1402/10/10", {FUTURE: 8_700})
    figures = ["43,296,000 rials", "41,760,000 rials"]
    await check(broker, ("close to the required", "نزدیک شده است"), figures, sms_parts=0)


async def test_positions_to_close_are_listed_shorts_first_and_then_by_symbol(broker):
    held = {"جب3": -9, "جب1": 2, "جب4": 1, "جب2": -1}
    broker.set_clock("1402/10/05 13:30")
    await broker.take(
        clients=["ALI,علی رضایی,09121110001"],
        contracts=[f"{symbol},future,سبد,1000,,1402/12/28,future-1397" for symbol in held],
        balances=["1402/10/05,ALI,0"],
        positions=[f"1402/10/05,ALI,{symbol},{count}" for symbol, count in held.items()],
    )
    await broker.close_with("1402/10/05", dict.fromkeys(held, 8_000))
    assert re.findall(r"قرارداد (جب\d)", await status(broker, "fa")) == ["جب2", "جب3", "جب1", "جب4"]


@pytest.mark.parametrize(
    ("quantity", "method", "proceeds"),
    [
        (4, Method.CASH, ["8,000,000 rials (800,000 tomans), less a fee of 40,000 rials"]),
        (4, Method.PHYSICAL, ["4,000 shares of اهرم"]),
        (-4, Method.CASH, ["80,000,000 rials (8,000,000 tomans) for the shares"]),
    ],
)
async def test_a_choice_shows_what_the_client_will_receive(broker, quantity, method, proceeds):
    await hold_calls(broker, quantity)
    draft = await broker.desk.read(choices.preview, "ALI", CALL, Request(method, 4))
    receipt = await broker.desk.write(choices.choose, "ALI", CALL, Request(method, 4))
    for message in (wording.preview(draft), wording.receipt(receipt)):
        text = re.sub("[\u200e\u200f]", "", say(message))
        assert (
            re.findall(r"you receive (.*?)(?:, less the fee and tax)?\.$", text, re.M) == proceeds
        )


async def test_a_client_without_futures_reads_nothing_of_them(broker):
    await hold_calls(broker)
    guess = outcome(await broker.desk.read(what_if, "ALI", Scenario(Fraction(5))))
    assert "futures" not in (await status(broker, "en") + say(guess)).lower()
    assert "time value" in say(guess)
