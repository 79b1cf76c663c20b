"""A program that uses the API over real HTTP."""

from contextlib import asynccontextmanager

from tests.web.harness import open_site


@asynccontextmanager
async def calling(book):
    async with open_site(book) as site:
        yield Caller(book, site, await site.program())


class Caller:
    def __init__(self, book, site, http):
        self.book, self.site, self.http = book, site, http

    async def ask(self, method, path, status=200, **options):
        response = await self.http.request(method, f"/api/v1{path}", **options)
        assert response.status == status, await response.text()
        return await response.json()

    async def get(self, path, status=200, **params):
        return await self.ask("GET", path, status, params=params)

    async def post(self, **lists):
        """Each list's kind, with the counts of its new and its known rows."""
        found = await self.ask("POST", "/imports", json=lists)
        return {each["kind"]: (each["added"], each["known"]) for each in found["imports"]}

    async def refused(self, **lists):
        """The place of each fault."""
        found = await self.ask("POST", "/imports", 422, json=lists)
        return [tuple(fault["loc"][1:]) for fault in found["detail"]]

    async def check(self, **question):
        return await self.ask("POST", "/checks", json=question)

    async def events(self, after=0):
        found = await self.get("/events", after=after)
        return [(each["type"], each["client"], each["data"]) for each in found["items"]]

    async def cursor(self):
        return (await self.get("/events", limit=500))["next"]
