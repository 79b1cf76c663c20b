"""The board and the API on a real loopback server, with clients that are signed in."""

import itertools
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta

import aiohttp
from argon2 import PasswordHasher, profiles

from marginbot.desk.contact import logins, tokens
from marginbot.web.access import LANGUAGE_COOKIE, csrf_of, session_cookie
from marginbot.web.app import create_app
from marginbot.web.server import WebServer

PASSWORD = "a long enough password"
# A hash carries its own cost, so these logins are checked by the real code, and quickly.
CHEAP_HASH = PasswordHasher.from_parameters(profiles.CHEAPEST).hash(PASSWORD)


@asynccontextmanager
async def open_site(broker, **options):
    """`options` are those of `create_app`."""
    app = create_app(broker.desk, **options)
    server = WebServer(app, "127.0.0.1", 0)
    await server.listen()
    async with AsyncExitStack() as stack:
        stack.push_async_callback(server.close)
        yield Site(broker, app, server, stack)


class Site:
    """Its clients take paths, as in `await officer.get("/calls")`."""

    def __init__(self, broker, app, server, stack):
        self.broker, self.app, self.server, self.url = broker, app, server, server.url
        self.port = int(self.url.rpartition(":")[2])
        self._stack, self._numbers = stack, itertools.count(1)

    async def stranger(self, headers=None, cookies=None):
        jar = aiohttp.CookieJar(unsafe=True)
        client = aiohttp.ClientSession(self.url, headers=headers, cookies=cookies, cookie_jar=jar)
        return await self._stack.enter_async_context(client)

    async def add_user(self, name, read_only=False):
        return await self.broker.desk.write(logins.add, name, CHEAP_HASH, is_read_only=read_only)

    async def session(self, name, read_only=False):
        """The secret of a session that outlasts any move of the test's clock."""
        desk = self.broker.desk
        login = await desk.read(logins.find, name) or await self.add_user(name, read_only)
        return await desk.write(logins.open_session, login, timedelta(days=3_650))

    async def officer(self, name="maryam", read_only=False, language="en"):
        """It acts as `web:NAME`, and sends the header X-CSRF-Token by itself."""
        session = await self.session(name, read_only)
        cookies = {session_cookie(self.port): session, LANGUAGE_COOKIE: language}
        return await self.stranger({"X-CSRF-Token": csrf_of(session)}, cookies)

    async def token(self, read_only=False, name=None):
        name = name or f"program{next(self._numbers)}"
        return await self.broker.desk.write(tokens.create, name, is_read_only=read_only)

    async def program(self, read_only=False, name=None):
        """It acts as `api:NAME`. The first is `api:program1`."""
        return await self.stranger({"Authorization": f"Bearer {await self.token(read_only, name)}"})
