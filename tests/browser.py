"""`marginbot demo --web` as a process, and visitors to it in Chromium."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.async_api import async_playwright, expect

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
PATIENCE_MS = 60_000
_REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation", (event) =>
    console.error(`${event.violatedDirective} refused ${event.blockedURI}`))"""

expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def rehearsal_process(temporary, *options):
    """Yield the page's address. The process must end well, and leave nothing in `temporary`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("MARGINBOT_")}
    program = shutil.which("marginbot", path=Path(sys.executable).parent)
    with subprocess.Popen(
        [program, "demo", "--web", "--language", "en", *options],
        env={**kept, "TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.terminate()
    assert process.returncode == 0
    assert list(temporary.iterdir()) == []


@asynccontextmanager
async def visitors(url, *, width=1360):
    """Yield a function that opens the page, or a path of it, in a browser with cookies of its own.

    No visitor may meet an error or a breach of a content policy, or ask for anything but the page
    and the board to which it leads.
    """
    if not CHROMIUM:
        pytest.skip("Neither chromium nor chromium-browser is on the PATH")
    errors, asked, own = [], set(), {origin_of(url)}

    def note_board(response):
        if response.url.startswith(f"{url}board/") and response.status == 303:
            own.add(origin_of(response.headers["location"]))

    async def visit(path=""):
        page = await browser.new_page(viewport={"width": width, "height": 860})
        page.set_default_timeout(PATIENCE_MS)
        await page.add_init_script(_REPORT_VIOLATIONS)
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("request", lambda request: asked.add(origin_of(request.url)))
        page.on("response", note_board)
        await page.goto(url + path)
        await expect(page.locator("#veil")).to_be_hidden()
        return page

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM)
        yield visit
        await browser.close()
    assert errors == [], errors
    assert asked <= own, asked - own
    assert {urlsplit(origin).hostname for origin in own} == {"127.0.0.1"}


def origin_of(address):
    return "{0.scheme}://{0.netloc}".format(urlsplit(address))


async def click(page, where, label):
    """Press a button of the page itself, and wait for the rehearsal's answer."""
    await page.locator(where).get_by_role("button", name=label).last.click()
    await expect(page.locator("body")).to_have_attribute("aria-busy", "false")


async def write(page, phone, text):
    await page.locator(f"{phone} [name=text]").fill(text)
    await click(page, f"{phone} form", "Send")


def newest(page, phone):
    return page.locator(f"{phone} .received").last
