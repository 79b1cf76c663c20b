"""`marginbot demo --web` as a process, and a visitor in Chromium."""

import re
import shutil
import subprocess
from urllib.parse import urlsplit

import aiohttp
import openpyxl
import pytest
from playwright.async_api import async_playwright, expect

from marginbot.cli.main import main
from marginbot.texts import word

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
PATIENCE_MS = 60_000
MARKUP = "<img src=x onerror=alert(1)>"

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def url(environment, tmp_path_factory):
    temporary = tmp_path_factory.mktemp("temporary")
    with subprocess.Popen(
        ["marginbot", "demo", "--web", "--language", "en"],
        env={**environment, "TMPDIR": str(temporary)},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.terminate()
    assert process.returncode == 0
    assert list(temporary.iterdir()) == []


@pytest.fixture
async def page(url):
    """It must raise no error, and ask for nothing but the rehearsal."""
    if not CHROMIUM:
        pytest.skip("Neither chromium nor chromium-browser is on the PATH")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM)
        opened = await browser.new_page(viewport={"width": 1360, "height": 860})
        opened.set_default_timeout(PATIENCE_MS)
        errors, asked = [], []
        opened.on("pageerror", lambda error: errors.append(error))
        opened.on("request", lambda request: asked.append(request.url))
        await opened.goto(url)
        await expect(opened.locator("#veil")).to_be_hidden()
        yield opened
        await browser.close()
    assert errors == []
    assert [address for address in asked if not address.startswith(url)] == []


async def click(page, where, label):
    await page.locator(where).get_by_role("button", name=label).last.click()
    await expect(page.locator("body")).to_have_attribute("aria-busy", "false")


async def write(page, phone, text):
    await page.locator(f"{phone} [name=text]").fill(text)
    await click(page, f"{phone} form", "Send")


def newest(page, phone):
    return page.locator(f"{phone} .received").last


async def test_a_visitor_clicks_from_a_call_to_its_cure_and_through_an_exercise(page):
    await expect(newest(page, "#client")).to_contain_text("11,904,000 rials")
    await click(page, "#client", word("chat-button-acknowledge"))
    await expect(newest(page, "#client")).to_contain_text("you have seen")

    await page.get_by_label("Amount in rials").fill("384,000")
    await click(page, "#controls", "Deposit")
    await expect(newest(page, "#client")).to_contain_text("11,520,000 rials")
    await expect(page.locator("#clients [value=ALI]")).to_contain_text("margin call")

    await click(page, "#controls", "Deposit")
    await expect(page.locator("#balance")).to_have_text("38,400,000")
    await expect(page.locator("#clients [value=ALI]")).to_contain_text("normal")
    await expect(newest(page, "#client")).to_contain_text("Your shortfall is covered")

    await page.locator("#clients [value=NEDA]").click()
    await expect(page.locator("#client h2")).to_have_text("ندا موسوی")
    await click(page, "#client .keyboard", word("chat-button-expiry"))
    await click(page, "#client", "Physical: all 10")
    await expect(newest(page, "#client")).to_contain_text("100,050,000 rials")
    await click(page, "#client", word("expiry-button-confirm"))
    await expect(newest(page, "#client")).to_contain_text("Receipt 1")

    for stop in ("cash stage", "last day", "result"):
        await click(page, "#jumps", f"Expiry: {stop}")
    await expect(newest(page, "#client")).to_contain_text("receive 10,000 shares")

    await click(page, ".top", "Start again")
    await expect(page.locator("#shortfall")).to_have_text("11,904,000")


async def test_pictures_and_files_travel_both_ways_and_text_stays_text(page, tmp_path):
    chart = page.locator("#desk .photo img").last
    await expect(chart).to_have_js_property("complete", True)
    assert await chart.evaluate("picture => picture.naturalWidth") > 0

    await write(page, "#desk", MARKUP)
    await expect(page.locator("#desk .sent p").last).to_have_text(MARKUP)

    await write(page, "#desk", "/report")
    async with page.expect_download() as started:
        await page.locator("#desk .received .file").last.click()
    download = await started.value
    saved = tmp_path / download.suggested_filename
    await download.save_as(saved)
    rows = [row for sheet in openpyxl.load_workbook(saved) for row in sheet.values]
    assert any("ALI" in row and 11_904_000 in row for row in rows)

    table = f"client,name\nMINA,{MARKUP}\n".encode()
    upload = {"name": "clients.csv", "mimeType": "text/csv", "buffer": table}
    await page.locator("#desk [type=file]").set_input_files(upload)
    await click(page, "#desk .received", "Import th")
    await expect(page.locator("#clients [value=MINA] > bdi")).to_have_text(MARKUP)
    await expect(page.locator("img[src=x]")).to_have_count(0)


async def test_a_client_without_a_chat_links_by_sharing_their_number(page):
    await page.locator("#clients [value=ARYA]").click()
    await click(page, "#client .keyboard", word("chat-button-share"))
    await click(page, "#client .keyboard", word("chat-button-status"))
    await expect(newest(page, "#client")).to_contain_text("ضپویا1201")


def test_a_port_that_is_taken_is_named(url, capsys):
    port = str(urlsplit(url).port)
    assert main(["demo", "--web", "--port", port, "--language", "en"]) == 1
    assert f"Port {port} cannot be used" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("method", "headers", "status"),
    [
        ("GET", {}, 200),
        ("GET", {"Host": "localhost:8000"}, 200),
        ("GET", {"Host": "rebound.example:8000"}, 403),
        ("GET", {"Host": "127.0.0.1.example"}, 403),
        ("GET", {"Sec-Fetch-Site": "cross-site"}, 403),
        ("POST", {"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 400),
        ("POST", {"Host": "localhost:8000", "Origin": "http://localhost:9000"}, 403),
        ("POST", {"Origin": "null"}, 403),
        ("POST", {}, 403),
    ],
)
async def test_only_the_pages_own_requests_are_taken(url, method, headers, status):
    path = "state" if method == "GET" else "act"
    async with aiohttp.request(method, url + path, headers=headers) as response:
        assert response.status == status
