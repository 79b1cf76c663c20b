import asyncio
import logging
import socket
import sys
from datetime import timedelta

import aiohttp
from prometheus_client.parser import text_string_to_metric_families

from marginbot.channels.polling import Pauses
from marginbot.channels.telegram import Telegram
from marginbot.cli.logs import RedactingFormatter, secrets_of
from marginbot.cli.settings import Settings
from marginbot.scheduler.jobs import Job, Scheduler
from marginbot.scheduler.monitoring import Monitor
from tests.rig import health, texts, until

ANY_PORT = "127.0.0.1:0"


async def metrics(url):
    async with aiohttp.request("GET", f"{url}/metrics") as response:
        families = text_string_to_metric_families(await response.text())
    return {
        ":".join([sample.name, *sample.labels.values()]): sample.value
        for family in families
        for sample in family.samples
    }


def test_health_is_on_loopback_by_default():
    assert Settings().health_address.host == "127.0.0.1"


async def test_a_service_that_keeps_up_is_healthy(either):
    await either.broker.call_ali()
    await either.start(health_address=ANY_PORT, sms_key=None)
    url = either.service.monitor.url
    status, body = await health(url)
    assert (status, body["healthy"], body["problems"]) == (200, True, [])
    assert "ALI" not in repr(body)
    found = await metrics(url)
    assert found["marginbot_healthy"] == 1
    assert found["marginbot_active_calls"] == found["marginbot_clients_to_phone"] == 1


async def test_the_days_sms_are_counted(rig):
    await rig.broker.call_ali()
    await rig.start(health_address=ANY_PORT)
    for moment, count in (("1402/10/06 23:59", 1), ("1402/10/07 00:00", 0)):
        await rig.reach(moment)
        _, body = await health(rig.service.monitor.url)
        assert body["sms_sent_today"] == count


async def test_a_late_close_shows(rig):
    await rig.open_book(["ALI"])
    await rig.start(health_address=ANY_PORT)
    url = rig.service.monitor.url
    await rig.reach("1402/10/06 13:45")
    assert (await metrics(url))["marginbot_close_late_seconds"] == 900
    assert (await health(url))[0] == 200
    await rig.reach("1402/10/06 13:45:01")
    status, body = await health(url)
    assert (status, body["problems"]) == (503, ["late-close"])


async def test_the_oldest_unsent_notice_shows(rig, ali):
    rig.telegram.down = True
    await rig.start(health_address=ANY_PORT)
    url = rig.service.monitor.url
    await rig.reach("1402/10/06 13:50")
    assert (await metrics(url))["marginbot_oldest_unsent_notice_seconds"] == 1_200
    assert "unsent-notice" in (await health(url))[1]["problems"]

    rig.telegram.down = False
    await rig.reach("1402/10/06 13:52")
    assert (await metrics(url))["marginbot_oldest_unsent_notice_seconds"] == 0


async def test_the_desk_hears_of_a_second_poller(rig):
    async def ignore(update):
        pass

    async def is_told():
        rig.broker.desk.clock.set(rig.broker.desk.clock.now() + timedelta(minutes=1))
        await rig.settle()
        return texts(rig.officer, "The bot is not receiving messages. Telegram answered 409")

    await rig.start()
    eager = Pauses(first_retry_seconds=0.05, longest_retry_seconds=0.05)
    async with Telegram(rig.telegram.token, rig.telegram.url, pauses=eager) as rival:
        polling = asyncio.create_task(rival.poll(ignore, lambda problem: None))
        try:
            await until(is_told)
        finally:
            polling.cancel()
            await asyncio.wait([polling])


async def test_a_job_that_hangs_shows_as_stalled(broker):
    may_end = asyncio.Event()

    async def hang():
        await may_end.wait()

    scheduler = Scheduler(broker.desk)
    monitor = Monitor(broker.desk, scheduler, "127.0.0.1", 0)
    await monitor.listen()

    async def problems_are(expected):
        return (await health(monitor.url))[1]["problems"] == expected

    try:
        async with scheduler.running(Job("slow", hang, 0.05, stalled_after_seconds=0.5)):
            await until(lambda: problems_are(["stalled:slow"]))
            assert (await metrics(monitor.url))["marginbot_job_stalled:slow"] == 1
            may_end.set()
            await until(lambda: problems_are([]))
    finally:
        await monitor.close()


async def test_a_taken_port_stops_no_call_and_is_taken_up_when_free(rig, ali):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        await rig.start(health_address=f"127.0.0.1:{taken.getsockname()[1]}")
        assert texts(ali, "11,904,000") and rig.service.monitor.url is None
    await rig.settle()
    assert (await health(rig.service.monitor.url))[0] == 200


def logged(settings, text):
    """As a message and again in a traceback."""
    try:
        raise ValueError(text)
    except ValueError:
        record = logging.LogRecord("library", logging.ERROR, "", 0, "%s", (text,), sys.exc_info())
    return RedactingFormatter(secrets_of(settings)).format(record)


def test_the_log_hides_every_secret_in_the_settings():
    settings = Settings(
        telegram_token="1234:tiny-token",
        sms_key="6B4A/key=",
        order_secret="signing-words",
        order_webhook="https://orders.example/hook?key=in-the-query",
        database_url="postgresql://desk:p%40ss-word@db/book",
        proxy="socks5://me:proxy-pass@host:1080",
    )
    secrets = ["tiny-token", "6B4A/key=", "6B4A%2Fkey%3D", "signing-words", "p@ss-word"]
    for secret in [*secrets, "proxy-pass", settings.order_webhook]:
        line = logged(settings, f"before {secret} after")
        assert secret not in line and line.count("before *** after") == 2


def test_the_log_hides_phone_numbers_and_keeps_other_figures():
    phones = ["09121110001", "+989121110001", "989121110001", "0912 111 0001", "۰۹۱۲۱۱۱۰۰۰۱"]
    for phone in [*phones, "02188776655", "+4915112345678"]:
        assert logged(Settings(), f"({phone})").count("(***)") == 2
    kept = "notice 1042 of 2023-12-27 for 11,904,000 on port 9464"
    assert kept in logged(Settings(), kept)
