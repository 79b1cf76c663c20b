"""Every route that the application has, tried by everyone who should be kept out.

The routes are read from the application, so a new one is walked without being named here.
"""

import re
from contextlib import closing
from sqlite3 import connect
from typing import NamedTuple

import pytest
from fastapi.routing import iter_route_contexts

from marginbot.desk.contact import logins, tokens
from marginbot.desk.requests import asking
from marginbot.web.access import LANGUAGE_COOKIE, csrf_of, session_cookie
from tests.broker import FUTURE
from tests.web.harness import CHEAP_HASH

OPEN_TO_ALL = {
    "GET /login",
    "POST /login",
    "POST /login/language",
    "GET /static/{name}",
    "GET /api/v1/openapi.json",
    "GET /api/v1/docs",
    "GET /api/v1/docs/{name}",
}
OPEN_TO_READERS = {"POST /logout", "POST /language", "POST /api/v1/checks"}
# ALI's name, phone and shortfall, and the contract that he holds.
PRIVATE = re.compile(f"رضایی|9121110001|11,?904,?000|{FUTURE}")
INLINE_CODE = re.compile(r"<style|<script(?![^>]* src=)|<[^>]* (style|on[a-z]+)=")
FIELDS = {"client": "ALI", "code": "ALI", "symbol": FUTURE, "amount": "5000", "note": "a note"}


class Route(NamedTuple):
    method: str
    pattern: str

    def __str__(self):
        return f"{self.method} {self.pattern}"

    @property
    def is_api(self):
        return self.pattern.startswith("/api/")

    async def ask(self, client):
        """Return the answer and its text. The request names things that the book has."""
        path = re.sub(r"\{(\w+)[^}]*\}", lambda found: FIELDS.get(found[1], "1"), self.pattern)
        content = {"params" if self.method == "GET" else "json" if self.is_api else "data": FIELDS}
        answer = await client.request(self.method, path, allow_redirects=False, **content)
        assert "default-src 'none'" in answer.headers["Content-Security-Policy"], self
        return answer, await answer.text(errors="replace")


@pytest.fixture
async def routes(site):
    """The routes, over a book with a call, an order and a claim of payment."""
    await site.broker.call_ali()
    await site.broker.reach("1402/10/09 11:30")
    await site.broker.desk.write(asking.claim_payment, "ALI", 5_000)
    await site.broker.reach("1402/10/09 11:31")
    found = [
        Route(method, route.path)
        for route in iter_route_contexts(site.app.routes)
        for method in sorted(route.methods - {"HEAD"})
    ]
    assert set(map(str, found)) > OPEN_TO_ALL | OPEN_TO_READERS
    return found


def closed(routes):
    return [route for route in routes if str(route) not in OPEN_TO_ALL]


def everything_kept(site):
    """Every row of the book, and every other file in the data folder."""
    desk = site.broker.desk
    with closing(connect(desk.database.file)) as connection:
        rows = list(connection.iterdump())
    files = (path for path in desk.policy.home.rglob("*") if "marginbot.db" not in path.name)
    return rows, {path: path.is_file() and path.read_bytes() for path in files}


async def holding(site, session, token):
    """A client that sends both, with the session's anti-forgery value."""
    headers = {"Authorization": f"Bearer {token}", "X-CSRF-Token": csrf_of(session)}
    return await site.stranger(headers, {session_cookie(site.port): session, LANGUAGE_COOKIE: "en"})


async def shut_out(site):
    desk, valid_token, valid_session = site.broker.desk, await site.token(), await site.session("a")
    revoked = await site.token(name="revoked")
    ended = {name: await site.session(name) for name in ("removed", "changed", "left")}
    await desk.write(tokens.revoke, "revoked")
    await desk.write(logins.remove, "removed")
    await desk.write(logins.change_password, "changed", CHEAP_HASH)
    await desk.write(logins.end_session, ended["left"])
    ended["expired"] = await desk.write(logins.open_session, await site.add_user("expired"))
    site.broker.set_clock("1402/10/09 23:31")
    return {
        "stranger": await site.stranger(),
        "swapped": await holding(site, valid_token, valid_session),
        **{name: await holding(site, session, revoked) for name, session in ended.items()},
    }


async def test_with_no_login_or_a_revoked_one_nothing_leaks_or_changes(site, routes):
    clients = await shut_out(site)
    before = everything_kept(site)
    for who, client in clients.items():
        for route in routes:
            answer, text = await route.ask(client)
            if str(route) in OPEN_TO_ALL:
                # The API's description has examples, which may name the same contract.
                assert answer.status < 500 and not PRIVATE.search(text.replace(FUTURE, "")), route
                continue
            if route.method == "GET" and not route.is_api:
                assert answer.status == 303, (who, route)
                assert answer.headers["Location"].startswith("/login?next="), (who, route)
            else:
                assert answer.status == 401, (who, route)
            assert not PRIVATE.search(text), (who, route)
    assert everything_kept(site) == before


async def test_a_read_only_login_reads_everything_and_changes_nothing(site, routes):
    reader = await holding(site, await site.session("a", True), await site.token(read_only=True))
    before, telling = everything_kept(site), set()
    for route in closed(routes):
        if str(route) == "POST /logout":
            continue
        answer, text = await route.ask(reader)
        if route.method == "GET" or str(route) in OPEN_TO_READERS:
            assert answer.status in (200, 303, 404, 409, 422), route
        else:
            assert answer.status == 403 and "is read-only" in text, route
        if answer.content_type == "text/html":
            assert not INLINE_CODE.search(text), route
        if PRIVATE.search(text):
            telling.add(str(route))
        assert everything_kept(site) == before, route
    assert telling > {"GET /calls", "GET /api/v1/calls"}


async def test_no_action_on_the_board_can_be_forged(site, routes):
    without_value, from_elsewhere = await site.officer(), await site.officer()
    del without_value.headers["X-CSRF-Token"]
    from_elsewhere.headers["Origin"] = "http://other.invalid"
    before = everything_kept(site)
    for route in closed(routes):
        if route.method != "GET" and not route.is_api:
            for client in (without_value, from_elsewhere):
                answer, text = await route.ask(client)
                assert answer.status == 403 and "current page of the board" in text, route
    assert everything_kept(site) == before
