"""The rehearsal's page, with the examples' five clients alone."""

from urllib.parse import urlsplit

import aiohttp
import openpyxl
import pytest
from playwright.async_api import expect
from yarl import URL

from marginbot.cli.main import main
from marginbot.texts import word
from tests.browser import click, newest, rehearsal_process, visitors, write

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with rehearsal_process(tmp_path_factory.mktemp("temporary"), "--crowd", "0") as address:
        yield address


@pytest.fixture
async def page(url):
    async with visitors(url) as visit:
        yield await visit()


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
    await page.locator("#client").get_by_label("Show or hide the keyboard").click()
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


async def test_the_board_admits_only_whom_the_page_signs_in_and_only_the_page_frames_it(page, url):
    await expect(page.frame_locator("#board").locator(".who")).to_contain_text("leila")
    await page.get_by_label("Officer").select_option("omid")
    await expect(page.frame_locator("#board").locator(".who")).to_contain_text("omid")
    board, port = URL(page.frame("board").url), urlsplit(url).port

    async with aiohttp.request("GET", board) as stranger:
        assert stranger.url.path == "/login"
        _, ancestors = stranger.headers["Content-Security-Policy"].split("frame-ancestors")
        assert ancestors.split() == [f"http://127.0.0.1:{port}", f"http://localhost:{port}"]
    blank = {"name": "leila", "password": ""}
    async with aiohttp.request("POST", board / "login", data=blank) as guess:
        assert guess.status == 401

    for officer, site, status in (
        ("omid", "same-origin", 303),
        ("omid", "cross-site", 403),
        ("nobody", "same-origin", 409),
    ):
        async with aiohttp.request(
            "GET", f"{url}board/{officer}", headers={"Sec-Fetch-Site": site}, allow_redirects=False
        ) as answer:
            assert (answer.status, bool(answer.cookies)) == (status, status == 303)


@pytest.mark.parametrize("option", ["--port", "--crowd"])
def test_an_option_of_the_page_is_refused_without_it(option, capsys):
    assert main(["demo", option, "1"]) == 1
    assert f"{option} goes with --web" in capsys.readouterr().err
