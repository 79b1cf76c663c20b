"""Before an expiry, client and desk see the account as it will stand afterwards."""

import pytest

from marginbot.core.expiry import Method, Request
from marginbot.core.messages import Message
from marginbot.desk.expiry import choices
from marginbot.desk.expiry.positions import expiring_positions
from marginbot.views.account_view import client_card
from marginbot.views.expiry import readiness, wording
from marginbot.views.listing import page_of
from marginbot.views.wording import account
from tests.expiry_book import (
    CALL_18,
    CALL_24,
    LATER_CALL,
    PRICES,
    PUT_16,
    PUT_22,
    open_with,
    request,
    status_lines,
)
from tests.usual_book import FUTURE, MONDAY, SATURDAY, SHARE, SUNDAY, TUESDAY, M
from tests.views.books import read

WARNING, ALERT = "notice-after-expiry", "desk-after-expiry"


async def afterwards(broker):
    return (await broker.desk.read(expiring_positions, ["A"]))[0].afterwards


async def heard(broker, client, key):
    return [message for message in await broker.notices(client) if message.key == key]


async def test_a_delivery_that_he_cannot_pay_for_shows_on_every_screen(broker):
    await open_with(broker, 100 * M, {PUT_22: -10, FUTURE: 1}, day=SATURDAY)
    view = broker.desk.read
    [position] = await view(expiring_positions, ["A"])
    for text in (
        "\n".join(await status_lines(broker)),
        read(account.client_card(await view(client_card, "A"))),
        read(wording.expiring_position(position)),
    ):
        # 220,110,000 for the shares, and the future still needs 5,010,000.
        assert "Balance then: -120,110,000 rials\nRequired margin then: 5,010,000 rials" in text
        assert "Shortfall then: 125,120,000 rials" in text
    page = await view(page_of, 6, 0, readiness.overview)
    assert "After the expiry: margin call, 125,120,000 rials short" in read(page.message)
    assert "۱۲۵,۱۲۰,۰۰۰" in read(page.message, "fa")


async def test_nothing_is_shown_or_sent_before_requests_open(broker):
    await open_with(broker, 100 * M, {PUT_22: -10}, day="1403/07/29")
    await broker.reach("1403/07/30 12:00")
    assert "After the expiry" not in "".join(await status_lines(broker))
    assert await heard(broker, "A", WARNING) == []
    await broker.reach("1403/08/01 08:45")
    assert len(await heard(broker, "A", WARNING)) == 1


@pytest.mark.parametrize(("balance", "warnings"), [(220_109_999, 1), (220_110_000, 0)])
async def test_client_and_desk_are_warned_once_if_he_will_be_short(broker, balance, warnings):
    await open_with(broker, balance, {PUT_22: -10}, day=SATURDAY)
    await broker.reach(f"{SATURDAY} 13:31")
    assert len(await heard(broker, "A", WARNING)) == warnings
    for day in (SUNDAY, MONDAY, TUESDAY):
        await broker.close_with(day, PRICES)
        await broker.reach(f"{day} 13:31")
    told, alerts = await heard(broker, "A", WARNING), await heard(broker, None, ALERT)
    assert (len(told), len(alerts)) == (warnings, warnings)
    for warning, alert in zip(told, alerts, strict=True):
        short = "1 rials (1 tomans) short"
        assert f"After the expiry of {TUESDAY} your account will be {short}" in read(warning)
        assert f"A, after {TUESDAY}: 1 rials short" in read(alert)
        assert "۱ ریال (۱\xa0تومان) کسری" in read(warning, "fa")
        assert "۱ ریال کسری" in read(Message("sms-after-expiry", **warning.values), "fa")


async def test_a_request_shows_its_effect_first_and_brings_the_warning(broker):
    await open_with(broker, 100 * M, {CALL_18: 10})
    await broker.reach(f"{TUESDAY} 09:00")
    assert (await afterwards(broker)).margin.balance_rials == 100 * M
    draft = await broker.desk.read(choices.preview, "A", CALL_18, Request(Method.PHYSICAL, None))
    assert "Shortfall then: 80,090,000 rials" in read(wording.preview(draft))
    assert await heard(broker, "A", WARNING) == []

    receipt = await request(broker, CALL_18)
    assert "Shortfall then: 80,090,000 rials" in read(wording.receipt(receipt))
    await broker.reach(f"{TUESDAY} 09:01")
    assert len(await heard(broker, "A", WARNING)) == 1


@pytest.mark.parametrize(("time", "warnings"), [("14:59", 1), ("15:00", 0)])
async def test_a_trade_brings_the_warning_until_the_cutoff(broker, time, warnings):
    await open_with(broker, 100 * M, {PUT_16: -1})
    await broker.reach(f"{TUESDAY} 09:00")
    assert await heard(broker, "A", WARNING) == []
    broker.set_clock(f"{TUESDAY} 10:01")
    await broker.take(trades=[f"{TUESDAY},10:00,A,{PUT_22},sell,10,3000"])
    await broker.reach(f"{TUESDAY} {time}")
    assert len(await heard(broker, "A", WARNING)) == warnings


@pytest.mark.parametrize(
    ("covers", "hedges"), [([], 1), ([f"{MONDAY},A,{LATER_CALL},10,shares"], 0)]
)
async def test_a_hedge_that_expires_before_its_short_is_named(broker, covers, hedges):
    declared = {"covers": covers, "holdings": [f"{MONDAY},A,{SHARE},10000,0"]} if covers else {}
    await open_with(broker, 100 * M, {CALL_24: 10, LATER_CALL: -10}, **declared)
    await broker.reach(f"{MONDAY} 13:31")
    line = f"Your long {CALL_24} ends before your short {LATER_CALL}"
    assert [line in read(w) for w in await heard(broker, "A", WARNING)] == [True] * hedges
    assert sum(line in shown for shown in await status_lines(broker)) == hedges
    [row] = await broker.desk.read(readiness.overview_rows)
    assert row.readiness == ("unhedged" if hedges else "ready")


async def test_taking_cash_for_a_spreads_long_leg_uncovers_the_short_a_day_early(broker):
    spread = [f"{SUNDAY},A,{CALL_24},10,{CALL_18}"]
    await open_with(broker, M, {CALL_18: 10, CALL_24: -10}, day=SUNDAY, covers=spread)
    assert (await afterwards(broker)).margin.shortfall_rials == 0
    await request(broker, CALL_18, "cash")
    after = await afterwards(broker)
    # He gets 10m less 90,000. Each short then needs 10% of its strike, a step, and its price.
    assert (after.margin.balance_rials, after.margin.required_rials) == (10_910_000, 24_200_000)
    assert f"After the expiry of {MONDAY}" in "".join(await status_lines(broker))


@pytest.mark.parametrize(
    ("shares", "balance"),
    [
        (10_000, 100 * M + 180 * M - 90_000 - 900_000),  # less the fee and the tax
        (0, 100 * M - 10 * M - 90_000 - 1_800_000),  # settled in cash, with the penalty
    ],
)
async def test_a_short_call_is_paid_for_its_shares_or_defaults(broker, shares, balance):
    await open_with(broker, 100 * M, {CALL_18: -10}, holdings=[f"{MONDAY},A,{SHARE},{shares},0"])
    after = await afterwards(broker)
    assert (after.margin.balance_rials, after.margin.required_rials) == (balance, 0)
