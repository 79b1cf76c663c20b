"""`marginbot run` as a real process, from the outside."""

import csv
import re

from marginbot.desk.contact import links
from tests.broker import FUTURE
from tests.rig import ALI_PHONE, health, texts, until


async def test_a_client_is_followed_from_linking_to_call_to_order(rig):
    await rig.open_book(["ALI"])
    code = (await rig.broker.desk.write(links.invite, "ALI")).code
    service = await rig.spawn("1402/10/06 13:31", health_address="127.0.0.1:0")
    await service.logs("Polling Telegram works")

    ali = rig.telegram.user(5_000_000_001, "Ali")
    await ali.say(f"/start {code}")
    await rig.officer.wait_for("1402/10/06 is not closed yet", 60)
    rig.drop("prices.csv", "prices", [f"1402/10/06,{FUTURE},8000"])
    rig.drop("trades.csv", "trades", [])
    call = await ali.wait_for("Shortfall: 11,904,000 rials", 60)
    assert "Saturday 1402/10/09 at 11:30" in call.text
    await ali.press(call.buttons[0][0], call)
    assert (await rig.broker.call("ALI")).acknowledged_at
    assert "26,496,000" in (await ali.say("/status")).text
    await until(lambda: texts(rig.officer, "Summary: the book as of 1402/10/06"))
    assert (await health(re.search(r"(http://\S+)/health", service.log)[1]))[0] == 200

    assert await service.end() == 0
    assert service.log.rstrip().endswith("Stopped") and "Traceback" not in service.log
    for private in (rig.telegram.token, rig.sms.key, rig.orders.secret, ALI_PHONE[1:]):
        assert private not in service.log

    service = await rig.spawn("1402/10/09 11:29:57")
    told = await ali.wait_for("The deadline has passed", 90)
    assert f"Sell 1 contract of {FUTURE}" in told.text
    [file] = await until(lambda: list((rig.home / "orders").glob("*.csv")))
    [row] = csv.DictReader(file.read_text(encoding="utf-8-sig").splitlines())
    assert (row["client"], row["side"], row["quantity"]) == ("ALI", "sell", "1")
    assert row["issued_at"] >= "2023-12-30T11:30:00+03:30" and rig.orders.received == []

    await rig.command("1402/10/09 11:30", "orders", "release", row["number"])
    await until(lambda: rig.orders.working == {row["id"]: 1})
    assert await service.end() == 0
    assert len(texts(ali, "Margin call: your account is below")) == 1
    assert rig.telegram.rejections == []


async def test_a_second_service_on_sqlite_is_refused(rig):
    await rig.start()
    second = await rig.spawn("1402/10/05 14:00")
    assert await second.ended() == 1
    assert "SQLite allows one service at a time" in second.log and "Traceback" not in second.log
