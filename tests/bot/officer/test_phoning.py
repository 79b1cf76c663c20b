import asyncio
import re
from collections import Counter

import pytest

from marginbot.db import tables
from marginbot.desk.calls import phoning
from marginbot.desk.chat_key import ChatKey
from tests.bot.harness import plain
from tests.broker import DESK_USER, FUTURE, open_broker
from tests.texts.test_notices import hold_calls
from tests.views.books import CONTRACT, DAY, open_crowd

COLLEAGUE = DESK_USER + 1


@pytest.fixture
async def broker(tmp_path, platform):
    admins = ChatKey(platform, DESK_USER), ChatKey(platform, COLLEAGUE)
    async with open_broker(tmp_path / "home", admins=admins) as opened:
        yield opened


@pytest.fixture
async def officers(bot):
    return await bot.officer(), await bot.stranger(address=COLLEAGUE)


async def call_three(broker):
    """C03 owes 5,100,000 rials, C02 5,000,000 and C01 4,900,000, by 11:30 on 1402/10/09."""
    await open_crowd(broker, called=3)
    await broker.reach(f"{DAY} 15:00")


def number_on(shown):
    found = re.search(r"^09\d{9}$", plain(shown), re.MULTILINE)
    return found and found[0]


async def test_two_officers_phone_300_clients_once_each_with_a_tap_apiece(broker, officers):
    phones = {f"K{n}": f"0912111{n:04}" for n in range(300)}
    broker.set_clock(f"{DAY} 13:30")
    await broker.take(
        clients=[f"{code},مشتری,{phone}" for code, phone in phones.items()],
        contracts=[CONTRACT],
        balances=[f"{DAY},{code},{8_000_000 - n * 1_000}" for n, code in enumerate(phones)],
        positions=[f"{DAY},{code},{FUTURE},1" for code in phones],
        prices=[f"{DAY},{FUTURE},8000"],
    )
    await broker.close(DAY)
    await broker.reach(f"{DAY} 15:00")
    silent = set(list(phones.values())[::10])

    async def work(officer):
        dialled, shown = [], await officer.say("/next")
        while (number := number_on(shown)) and len(dialled) <= len(phones):
            dialled.append(number)
            shown = await officer.press("No answer" if number in silent else "I spoke", shown)
        return dialled

    first, second = await asyncio.gather(*map(work, officers))

    # Each number in these lists took one tap.
    assert Counter(first + second) == Counter(phones.values())
    assert min(len(first), len(second)) > 50
    assert first == sorted(first, reverse=True), "the largest shortfall comes first"
    left = await broker.desk.read(phoning.to_phone)
    assert {phoning.dialled(entry.phone) for entry in left} == silent
    assert sum(bool(call.acknowledged_at) for call in await broker.rows(tables.calls)) == 270


async def test_the_card_has_the_amount_the_deadline_and_earlier_attempts(broker, officers):
    await call_three(broker)
    one, two = officers
    await broker.desk.write(phoning.record_no_answer, "C03", "His office says after four")
    broker.set_clock(f"{DAY} 15:10")
    card = plain(await one.say("/next"))
    for part in (
        "09121110003",
        "5,100,000 rials\n(510,000 tomans)",
        "1402/10/09",
        "11:30",
        '1402/10/06 15:00: no answer\n"His office says after four"',
        "yours until 15:15",
        "Others on the queue: 2",
    ):
        assert part in card

    await one.press("add a note")
    assert number_on(await two.say("/next")) == "09121110002"
    assert number_on(await one.say("Pays on Saturday")) == "09121110001"
    await two.say("/client C03")
    assert '15:10: spoke\n"Pays on Saturday"' in plain(await two.press("Phone call"))


async def test_a_claimed_client_is_refused_from_the_list_and_his_card(broker, officers):
    await call_three(broker)
    one, two = officers
    await one.say("/unreached")
    assert number_on(await one.press("C03")) == "09121110003"

    assert "being phoned" in (await two.say("/unreached")).text
    assert "A colleague is phoning C03" in (await two.press("C03")).text
    await two.say("/client C03")
    broker.set_clock(f"{DAY} 15:04")
    assert "theirs until 15:05" in (await two.press("Phone call")).text
    broker.set_clock(f"{DAY} 15:05")
    assert number_on(await two.press("Phone call")) == "09121110003"


async def test_the_alert_to_several_officers_gives_amounts_and_no_numbers(broker, bot, officers):
    await call_three(broker)
    await bot.deliver()
    for officer in officers:
        [alert] = [plain(shown) for shown in officer.received if "/next" in shown.text]
        assert "5,100,000 rials" in alert and "0912" not in alert


async def test_a_repeated_tap_records_one_call_and_claims_one_more_client(broker, officers):
    await call_three(broker)
    one, _ = officers
    card = await one.say("/next")
    spoke = card.button("I spoke")
    assert [number_on(await one.press_data(spoke.data, card)) for _ in "12"] == ["09121110002"] * 2
    assert len(await broker.rows(tables.trail, tables.trail.c.action == "phoned")) == 1


async def test_skipping_or_stopping_hands_the_client_to_a_colleague(broker, officers):
    await call_three(broker)
    one, two = officers
    await one.say("/next")
    assert number_on(await one.press("Skip")) == "09121110002"
    assert number_on(await two.say("/next")) == "09121110003"
    assert number_on(await one.press("Stop")) is None
    assert number_on(await two.press("No answer")) == "09121110002"
    rest = await two.press("No answer")
    assert number_on(rest) == "09121110001"
    nobody = plain(await one.say("/next"))
    assert "With a colleague: 1\n• Did not answer: 2\nThe next try is due at 15:10" in nobody


async def test_the_buttons_of_release_one_still_record_a_call(broker, officers):
    await call_three(broker)
    one, _ = officers
    await one.press_data("o-phoned:1:spoke")
    await one.press_data("o-phoned:2:no-answer")
    await one.press_data("o-phoned:3:note")
    await one.say("Will pay")
    assert [entry.client for entry in await broker.desk.read(phoning.to_phone)] == ["C02"]


async def test_a_silent_holders_request_is_taken_from_his_card(broker, officers):
    await hold_calls(broker)
    await broker.reach("1402/10/13 14:31")
    one, _ = officers
    await one.say("/expiries")
    card = plain(await one.press("Next client"))
    assert "8,000,000 rials\n(800,000 tomans)" in card and "15:00" in card
    assert "(ALI)" in plain(await one.press("Expiry request"))
    assert "Nobody is waiting" in (await one.press("I spoke")).text
