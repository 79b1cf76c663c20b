"""Reading the board's pages and sending their forms as a browser would, and a day to do it on."""

import io
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin

import openpyxl

from marginbot.texts.direction import without_marks
from tests.usual_book import CLIENTS, FUTURE, SATURDAY, M, balances, positions, usual_book
from tests.web.harness import open_site

_VOID = {"meta", "link", "input", "br", "img"}


@asynccontextmanager
async def open_day(home, url=None, *, clients=0, names=None, **policy):
    """Beside A and B, client `Cn` is long 10 with 20m less n thousand, and has not been told.

    So he is called for 30.1m and n thousand, and like A must sell 7. A person releases the orders.
    """
    codes, names = {f"C{n:03}": n for n in range(1, clients + 1)}, names or {}
    files = {
        "clients": CLIENTS
        + [f"{c},{names.get(c, f'Client {n}')},0912222{n:04}" for c, n in codes.items()],
        "balances": balances(SATURDAY)
        + [f"{SATURDAY},{code},{20 * M - 1000 * n}" for code, n in codes.items()],
        "positions": positions(SATURDAY) + [f"{SATURDAY},{code},{FUTURE},10" for code in codes],
    }
    policy = {"releases_automatically": False} | policy
    async with usual_book(home, url, files=files, **policy) as book, open_site(book) as site:
        await book.refresh()
        yield Day(book, site, Browser(await site.officer("maryam")))


@dataclass
class Element:
    tag: str
    attributes: dict
    parent: "Element | None" = field(default=None, repr=False)
    children: list = field(default_factory=list, repr=False)

    def all(self, *tags):
        for child in self.children:
            if isinstance(child, Element):
                yield from [child] * (not tags or child.tag in tags)
                yield from child.all(*tags)

    @property
    def text(self):
        def raw(node):
            return node if isinstance(node, str) else " ".join(map(raw, node.children))

        return " ".join(without_marks(raw(self)).split())

    @property
    def name(self):
        return without_marks(self.attributes.get("aria-label", "")) or self.text

    @property
    def form(self):
        """The id of the form that it is sent with, or else the form around it."""
        if self.tag == "form":
            return self.attributes.get("id", id(self))
        return self.attributes.get("form") or (self.parent and self.parent.form)


class Page(HTMLParser):
    def __init__(self, client, url, status, html):
        super().__init__()
        self.client, self.url, self.status, self.html = client, url, status, html
        self.root = self._open = Element("", {})
        self.feed(html)
        [self.main] = self.root.all("main")

    def handle_starttag(self, tag, attributes):
        self._open.children.append(element := Element(tag, dict(attributes), self._open))
        if tag not in _VOID:
            self._open = element

    def handle_endtag(self, tag):
        assert self._open.tag == tag, f"</{tag}> closes <{self._open.tag}>"
        self._open = self._open.parent

    def handle_data(self, data):
        self._open.children.append(data)

    @property
    def text(self):
        return self.main.text

    @property
    def rows(self):
        """The rows of the page's lists, each by its headings."""
        return [
            dict(zip(headings, (cell.text for cell in row.all("td")), strict=True))
            for table in self.main.all("table")
            if (headings := [th.text for head in table.all("thead") for th in head.all("th")])
            for body in table.all("tbody")
            for row in body.all("tr")
        ]

    def column(self, heading):
        return [row[heading] for row in self.rows]

    def control(self, name):
        controls = self.main.all("a", "button", "input", "select", "textarea")
        found = [each for each in controls if each.name == name]
        assert found, f"no control is named {name!r} in: {self.text}"
        return found[0]

    def tick(self, *names):
        for name in names:
            self.control(name).attributes["checked"] = None
        return self

    def fill(self, name, text):
        self.control(name).attributes["value"] = text
        return self

    async def click(self, name):
        control = self.control(name)
        if control.tag == "a":
            return await Browser(self.client).open(urljoin(self.url, control.attributes["href"]))
        [form] = (each for each in self.main.all("form") if each.form == control.form)
        fields = [
            (each.attributes["name"], _value(each))
            for each in self.main.all("input", "select", "textarea", "button")
            if each.form == control.form and "name" in each.attributes
            if each is control or each.tag != "button"
            if each.attributes.get("type") != "checkbox" or "checked" in each.attributes
        ]
        action = control.attributes.get("formaction") or form.attributes["action"]
        return await Browser(self.client).post(action, fields)


def _value(control):
    first = next(control.all("option"), None)
    return control.attributes.get("value", first.attributes["value"] if first else "")


@dataclass
class Browser:
    client: object

    async def open(self, path):
        return await self._page(await self.client.get(path))

    async def post(self, path, fields=()):
        return await self._page(await self.client.post(path, data=fields))

    async def export(self, page):
        answer = await self.client.get(
            urljoin(page.url, page.control("Export to Excel").attributes["href"])
        )
        return list(openpyxl.load_workbook(io.BytesIO(await answer.read())).active.rows)

    async def _page(self, answer):
        return Page(self.client, answer.url.raw_path_qs, answer.status, await answer.text())


@dataclass
class Day:
    book: object
    site: object
    maryam: Browser

    async def colleague(self, name="reza", **options):
        return Browser(await self.site.officer(name, **options))

    async def released(self):
        return [line.split()[0] for line in await self.book.orders() if line.endswith("released")]
