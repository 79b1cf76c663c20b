"""What any route gets from the guards, shown on routes that have no checks of their own."""

import pytest
from fastapi import Request
from sqlalchemy.exc import OperationalError

from marginbot.core import messages
from marginbot.db import tables
from marginbot.web.access import ApiVisitor, BoardVisitor
from marginbot.web.limits import Limits, Rate
from tests.web.harness import PASSWORD, open_site

MEGABYTE = 2**20
PRIVATE = "/var/private/book.db"


async def act(visitor):
    await visitor.desk.write(lambda book: book.audit("probed"))


def add_probes(site):
    @site.app.post("/probe")
    async def on_board(visitor: BoardVisitor):
        await act(visitor)

    @site.app.post("/api/v1/probe")
    async def in_api(visitor: ApiVisitor, count: int = 0):
        await act(visitor)

    async def measure(request: Request):
        return len(await request.body())

    for path in ("/size", "/api/v1/size", "/api/v1/imports/size", "/files/a/b/c/size"):
        site.app.post(path)(measure)


@pytest.fixture
def probed(site):
    add_probes(site)
    return site


async def actors(site):
    return [e.actor for e in await site.broker.rows(tables.trail) if e.action == "probed"]


async def test_an_action_is_in_the_trail_under_its_user_or_token(probed):
    await (await probed.officer("مریم")).post("/probe")
    await (await probed.program(name="back-office")).post("/api/v1/probe")
    assert await actors(probed) == ["web:مریم", "api:back-office"]


async def test_a_session_does_not_open_the_api_nor_a_token_the_board(probed):
    officer, program = await probed.officer(), await probed.program()
    answer = await officer.post("/api/v1/probe")
    assert (answer.status, answer.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert (await program.post("/probe")).status == 401
    assert await actors(probed) == []


async def test_an_action_needs_the_anti_forgery_value_of_its_own_session(probed):
    officer, other = await probed.officer(), await probed.officer()
    own = officer.headers.pop("X-CSRF-Token")
    for form in ({}, {"csrf": ""}, {"csrf": "نه"}, {"csrf": other.headers["X-CSRF-Token"]}):
        assert (await officer.post("/probe", data=form)).status == 403
    assert await actors(probed) == []
    assert (await officer.post("/probe", data={"csrf": own})).status == 200


async def test_another_site_can_neither_act_nor_sign_a_browser_in(probed):
    officer, form = await probed.officer(), {"name": "maryam", "password": PASSWORD}
    for headers in (
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Origin": "http://other.invalid"},
        {"Origin": f"http://127.0.0.1:{probed.port + 1}"},
        {"Origin": "null"},
    ):
        assert (await officer.post("/probe", headers=headers)).status == 403
        assert (await officer.post("/login", data=form, headers=headers)).status == 403
    assert await actors(probed) == []
    for headers in ({"Sec-Fetch-Site": "same-origin"}, {"Origin": probed.url}):
        assert (await officer.post("/probe", headers=headers)).status == 200


async def test_only_addresses_and_the_named_hosts_are_answered(broker):
    expected = {
        "localhost:9465": 200, "[::1]:9465": 200, "192.0.2.1": 200, "Desk.Example": 200,
        "other.invalid": 421, "desk.example.other.invalid": 421, "127.0.0.1.other.invalid": 421,
        "other.invalid@localhost": 421, "localhost/login": 421, "localhost:port": 421, "[": 421,
    }  # fmt: skip
    async with open_site(broker, hosts=["desk.example"]) as site:
        browser = await site.stranger()
        found = {h: (await browser.get("/login", headers={"Host": h})).status for h in expected}
    assert found == expected


async def test_behind_a_tls_proxy_cookies_are_secure_and_redirects_stay_on_tls(broker):
    async with open_site(broker, hosts=["desk.example"]) as site:
        await site.add_user("maryam")
        proxy = await site.stranger({"Host": "desk.example", "X-Forwarded-Proto": "https"})
        form = {"name": "maryam", "password": PASSWORD}
        answer = await proxy.post("/login", data=form, allow_redirects=False)
    assert (answer.status, answer.headers["Location"]) == (303, "/")
    assert [bool(cookie["secure"]) for cookie in answer.cookies.values()] == [True, True]


async def test_only_the_named_origins_may_frame_the_board(broker, site):
    async def policy(of):
        return (await (await of.stranger()).get("/login")).headers["Content-Security-Policy"]

    assert (await policy(site)).endswith("frame-ancestors 'none'")
    async with open_site(broker, framed_by=["http://127.0.0.1:8000"]) as framed:
        assert (await policy(framed)).endswith("frame-ancestors http://127.0.0.1:8000")


@pytest.mark.parametrize("is_chunked", [False, True])
async def test_a_body_may_reach_its_limit_and_not_pass_it(broker, is_chunked):
    async def status(client, path, size):
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        chunked = is_chunked or None
        return (await client.post(path, data=b"x" * size, headers=headers, chunked=chunked)).status

    limits = Limits(stranger_bytes=100, body_bytes=200, import_bytes=300, upload_bytes=400)
    async with open_site(broker, limits=limits) as site:
        add_probes(site)
        officer, program = await site.officer(), await site.program()
        for client, path, most in (
            (officer, "/size", 200),
            (program, "/api/v1/size", 200),
            (program, "/api/v1/imports/size", 300),
            (officer, "/files/a/b/c/size", 400),
        ):
            assert [await status(client, path, most + n) for n in (0, 1)] == [200, 413], path
        assert [await status(officer, "/login/language", n) for n in (100, 101)] == [422, 413]


async def test_a_body_far_over_the_limit_is_told_so_in_json(probed):
    answer = await (await probed.program()).post("/api/v1/size", data=b"x" * MEGABYTE + b"x")
    assert answer.status == 413 and "1,048,576 bytes" in await answer.text()


async def test_each_visitor_has_a_rate_of_their_own(broker):
    async with open_site(broker, limits=Limits(requests=Rate(2, 60))) as site:
        add_probes(site)
        busy, other = await site.program(), await site.program()
        answers = [await busy.post("/api/v1/probe") for _ in range(3)]
        assert [answer.status for answer in answers] == [200, 200, 429]
        assert 0 < int(answers[-1].headers["Retry-After"]) <= 60
        assert (await other.post("/api/v1/probe")).status == 200
        assert len(await actors(site)) == 3


async def test_an_error_becomes_its_status_and_a_fault_is_told_only_to_the_log(site, caplog):
    reason = messages.Message("login-unknown", name="<b>")
    told = {
        messages.Refusal(reason): 422,
        messages.NotFound(reason): 404,
        messages.Forbidden(reason): 403,
        messages.Conflict(reason): 409,
        messages.Outdated(reason): 409,
    }
    hidden = {
        messages.Unavailable.because("storage-failed", cause=PRIVATE): 503,
        OperationalError("SELECT 1", None, OSError(PRIVATE)): 503,
        KeyError(PRIVATE): 500,
    }
    errors = [*told, *hidden]

    @site.app.get("/fail/{number}")
    @site.app.get("/api/v1/fail/{number}")
    async def fail(number: int):
        raise errors[number]

    officer, program = await site.officer(), await site.program()
    for number, (error, status) in enumerate((told | hidden).items()):
        caplog.clear()
        page, api = (
            await officer.get(f"/fail/{number}"),
            await program.get(f"/api/v1/fail/{number}"),
        )
        assert (page.status, api.status) == (status, status)
        text = await page.text()
        assert ("There is no user called &lt;b&gt;." in text) == (error in told)
        assert ("There is no user called <b>." in await api.text()) == (error in told)
        assert PRIVATE not in text + await api.text()
        assert (PRIVATE in caplog.text) == (error in hidden)
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
