"""Using the board as a browser without a script does: by its links, forms and buttons."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from io import BytesIO

import aiohttp
from python_calamine import CalamineWorkbook

_UNSEEN = dict.fromkeys(map(ord, "\u200e\u200f\u2066\u2067\u2068\u2069"))


def _plain(text):
    return " ".join(text.translate(_UNSEEN).split())


@dataclass
class Control:
    """A button with its form's address and fields, or a link with no fields."""

    name: str
    address: str
    fields: list | None = None
    own: list = field(default_factory=list)


class Page(HTMLParser):
    """What is in a page's `main`. `rows` are the cells of its list."""

    def __init__(self, user, status, html):
        super().__init__()
        self.user, self.status, self.html = user, status, html
        self.controls, self.rows, self.tags = [], [], set()
        self._words, self._form, self._control, self._in_list = [], None, None, False
        self.feed(html.partition("<main")[2].partition(">")[2])
        self.text = _plain("".join(self._words))

    def handle_starttag(self, tag, attributes):
        given, self._start = dict(attributes), getattr(self, "_start", {})
        self.tags.add(tag)
        self._words += [" "] * (tag not in ("b", "bdi"))
        self._start[tag] = len(self._words)
        own = [(given["name"], given.get("value", ""))] if "name" in given else []
        label = given.get("aria-label", "")
        if tag == "form":
            self._form = (given["action"], []) if given.get("method") == "post" else None
        elif tag == "input" and self._form and given.get("type") == "hidden":
            self._form[1].extend(own)
        elif tag == "button":
            self._control = self._form and Control(label, *self._form, own)
        elif tag == "a":
            self._control = Control(label, given["href"])
        elif tag == "tr":
            self._in_list = "data-row" in given
            self.rows += [[]] * self._in_list

    def handle_data(self, data):
        self._words.append(data)

    def handle_endtag(self, tag):
        if tag in ("a", "button") and self._control:
            self._control.name = _plain(self._control.name) or self._inside(tag)
            self.controls.append(self._control)
        elif tag == "td" and self._in_list:
            self.rows[-1].append(self._inside(tag))

    def _inside(self, tag):
        return _plain("".join(self._words[self._start[tag] :]))

    @property
    def buttons(self):
        return [each.name for each in self.controls if each.fields is not None]

    def column(self, place):
        return [row[place] for row in self.rows]

    def send(self, name, **typed):
        [control] = [each for each in self.controls if each.name == name]
        if control.fields is None:
            return self.user.get(control.address)
        return self.user.post(control.address, data=[*control.fields, *control.own, *typed.items()])

    async def press(self, name, **typed):
        return await _page(self.user, await self.send(name, **typed))


async def _page(user, response):
    return Page(user, response.status, await response.text())


async def visit(user, address):
    """Open a page and, like its script, look again while its figures are being worked out."""
    for _ in range(100):
        page = await _page(user, await user.get(address))
        if "being worked out" not in page.text and "on their way" not in page.text:
            return page
    raise AssertionError(f"{address} never had its figures")


async def drop(user, *files):
    """Each file is a path, or a name and its text."""
    form = aiohttp.FormData(quote_fields=False)
    for file in files:
        name, text = file if isinstance(file, tuple) else (file.name, file.read_text("utf-8"))
        form.add_field("files", text.encode(), filename=name)
    return await _page(user, await user.post("/files", data=form))


async def sheets(response):
    workbook = CalamineWorkbook.from_filelike(BytesIO(await response.read()))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
