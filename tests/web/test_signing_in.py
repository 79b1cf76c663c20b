"""Signing in, how long a session lasts, and the slowing of guesses."""

import asyncio
import re

import pytest

from marginbot.core.messages import Forbidden
from marginbot.db import tables
from marginbot.desk.contact import logins
from marginbot.desk.contact.credentials import hash_password
from marginbot.web.limits import Allowance, Limits, Rate
from tests.broker import open_broker
from tests.web.harness import PASSWORD, open_site

ENGLISH = {"marginbot_language": "en"}
PAGE = "/clients?q=nobody"


async def sign_in(browser, name="maryam", password=PASSWORD, address=None, **more):
    headers = {"X-Forwarded-For": address} if address else {}
    form = {"name": name, "password": password, **more}
    return await browser.post("/login", data=form, headers=headers, allow_redirects=False)


async def is_in(browser):
    return {200: True, 303: False}[(await browser.get(PAGE, allow_redirects=False)).status]


async def signed_in(site, name="maryam"):
    browser = await site.stranger(cookies=ENGLISH)
    assert (await sign_in(browser, name)).status == 303
    return browser


async def csrf_on_page(browser):
    return re.search(r'name="csrf" value="(\w+)"', await (await browser.get(PAGE)).text())[1]


async def test_there_is_no_default_login_and_the_page_says_how_to_make_one(site):
    browser = await site.stranger()
    page = await (await browser.get("/")).text()
    assert "marginbot user add NAME" in page and 'dir="rtl"' in page
    assert (await sign_in(browser, "admin", "admin")).status == 401
    await site.add_user("maryam")
    assert "user add" not in await (await browser.get("/")).text()


async def test_a_stranger_may_choose_the_sign_in_pages_language(site):
    browser = await site.stranger()
    page = await browser.post("/login/language", data={"language": "en", "next": "/login"})
    assert "Sign in to the risk desk" in await page.text()


async def test_signing_in_leads_to_the_page_that_was_wanted(site):
    await site.add_user("Maryam")
    browser = await site.stranger()
    wanted = (await browser.get(PAGE)).url.query["next"]
    answer = await sign_in(browser, " MARYAM", next=wanted)
    assert answer.headers["Location"] == PAGE and await is_in(browser)
    cookie = answer.cookies[f"marginbot_session_{site.port}"]
    assert cookie["httponly"] and cookie["samesite"] == "lax" and not cookie["secure"]
    assert cookie.value not in str(await site.broker.rows(tables.sessions))


async def test_signing_in_never_leads_to_another_site(site):
    await site.add_user("maryam")
    browser = await site.stranger()
    for wanted in ("https://a.invalid/", "//a.invalid", "/\\a.invalid", "/\t/a.invalid", "x"):
        assert (await sign_in(browser, next=wanted)).headers["Location"] == "/"


async def test_a_wrong_name_is_answered_like_a_wrong_password_and_neither_is_logged(site, caplog):
    await site.add_user("maryam")
    browser = await site.stranger()
    known = await sign_in(browser, "maryam", "a near miss")
    unknown = await sign_in(browser, "<b>typed-secret\0", "a near miss")
    assert (known.status, unknown.status) == (401, 401) and not await is_in(browser)
    shown = "&lt;b&gt;typed-secret\0"
    assert (await known.text()).replace("maryam", shown) == await unknown.text()
    assert "maryam" in caplog.text and not re.search("typed-secret|near miss", caplog.text)


async def test_a_session_lasts_twelve_hours(site):
    await site.add_user("maryam")
    site.broker.set_clock("1402/10/06 07:00")
    browser = await signed_in(site)
    site.broker.set_clock("1402/10/06 18:59")
    assert await is_in(browser)
    site.broker.set_clock("1402/10/06 19:00")
    assert not await is_in(browser)
    await signed_in(site)
    assert len(await site.broker.rows(tables.sessions)) == 1


async def test_signing_out_ends_that_session_on_the_server_and_both_are_in_the_trail(site):
    await site.add_user("maryam", read_only=True)
    browser, elsewhere = await signed_in(site), await signed_in(site)
    copy = await site.stranger(cookies={each.key: each.value for each in browser.cookie_jar})
    assert await is_in(copy)
    await browser.post("/logout", data={"csrf": await csrf_on_page(browser)})
    assert not await is_in(copy) and await is_in(elsewhere)
    trail = [(entry.actor, entry.action) for entry in await site.broker.rows(tables.trail)]
    assert trail[-2:] == [("web:maryam", "signed-in"), ("web:maryam", "signed-out")]


async def test_a_new_password_ends_the_users_sessions_and_no_others(site):
    maryam, reza, desk = await site.officer("maryam"), await site.officer("reza"), site.broker.desk
    before = await desk.read(logins.named, "maryam")
    await desk.write(logins.change_password, "maryam", hash_password("گذرواژه‌ای تازه"))
    assert not await is_in(maryam) and await is_in(reza)
    with pytest.raises(Forbidden):
        await desk.write(logins.open_session, before)
    browser = await site.stranger()
    assert (await sign_in(browser)).status == 401
    assert (await sign_in(browser, password="گذرواژه‌ای تازه")).status == 303


async def test_a_removed_users_session_does_not_pass_to_the_next_user(site):
    maryam = await site.officer("maryam")
    await site.broker.desk.write(logins.remove, "maryam")
    await site.add_user("maryam")
    assert not await is_in(maryam)


async def test_a_session_and_a_token_work_and_end_in_every_service(tmp_path, postgres_url):
    async with (
        open_broker(tmp_path / "a", postgres_url) as first,
        open_broker(tmp_path / "b", postgres_url) as second,
        open_site(first, hosts=["desk.example"]) as one,
        open_site(second, hosts=["desk.example"]) as other,
    ):
        await one.add_user("maryam")
        host = {"Host": "desk.example"}
        cookies = (await sign_in(await one.stranger(host))).cookies
        session = {"marginbot_session": cookies["marginbot_session"].value}
        here, there = await one.stranger(host, session), await other.stranger(host, session)
        program = await other.stranger({"Authorization": f"Bearer {await one.token()}"})
        assert await is_in(there) and (await program.get("/api/v1/nothing")).status == 404
        await there.post("/logout", data={"csrf": await csrf_on_page(here)})
        assert not await is_in(here)


async def test_guesses_sent_at_once_are_counted_and_then_even_the_right_one_waits(site):
    await site.add_user("maryam")
    browser = await site.stranger()
    answers = await asyncio.gather(*(sign_in(browser, password=f"no {n}") for n in range(8)))
    assert sorted(answer.status for answer in answers) == [401] * 5 + [429] * 3
    refused = await sign_in(browser)
    assert refused.status == 429 and 0 < int(refused.headers["Retry-After"]) <= 60
    assert (await sign_in(browser, address="192.0.2.7")).status == 303


async def test_right_passwords_spend_no_allowance(site):
    await site.add_user("maryam")
    for _ in range(7):
        await signed_in(site)


async def test_guesses_from_many_addresses_do_not_lock_out_an_officers_own_browser(site):
    await site.add_user("maryam")
    await site.add_user("reza")
    own, rezas = await signed_in(site), await signed_in(site, "reza")
    guesser = await site.stranger()
    statuses = [
        (await sign_in(guesser, password="no", address=f"192.0.2.{n}")).status for n in range(21)
    ]
    assert statuses == [401] * 20 + [429]
    assert await is_in(own) and (await sign_in(own)).status == 303
    assert (await sign_in(rezas)).status == 429
    assert (await sign_in(await site.stranger(), "reza")).status == 303
    passes = [each.key for each in own.cookie_jar if "browser" in each.key]
    [rezas_pass] = [each.value for each in rezas.cookie_jar if "browser" in each.key]
    assert (await sign_in(await site.stranger(cookies={passes[0]: rezas_pass}))).status == 429
    assert [(await sign_in(own, password="no")).status for _ in range(6)] == [401] * 5 + [429]


async def test_one_address_cannot_try_name_after_name(broker):
    async with open_site(broker, limits=Limits(guesses_by_address=Rate(2, 60))) as site:
        guesser = await site.stranger()
        assert [(await sign_in(guesser, name)).status for name in "abc"] == [401, 401, 429]


def test_an_allowance_comes_back_one_event_at_a_time():
    allowance = Allowance(Rate(burst=3, seconds=60))
    for _ in range(3):
        assert allowance.wait("a", 1_000) == 0
        allowance.spend("a", 1_000)
    assert [allowance.wait("a", now) for now in (1_000, 1_059.5, 1_060)] == [60, 1, 0]
    assert allowance.wait("b", 1_000) == 0
    allowance.spend("a", 1_060)
    assert allowance.wait("a", 1_060) == 60
