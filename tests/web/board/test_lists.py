"""What all the lists share: search, filters, sorting, export, languages and plain text."""

import pytest

from marginbot.desk.requests import asking
from tests.web.board.browsing import Browser, open_day

LISTS = ["/calls", "/orders", "/orders?by=symbol", "/requests", "/phone", "/doubts", "/clients"]


@pytest.mark.parametrize(("language", "direction"), [("fa", "rtl"), ("en", "ltr")])
async def test_an_empty_book_shows_every_page(site, language, direction):
    officer = Browser(await site.officer(language=language))
    for path in ["/", *LISTS]:
        page = await officer.open(path)
        [html] = page.root.all("html")
        assert (page.status, page.rows) == (200, [])
        assert html.attributes == {"lang": language, "dir": direction}


async def test_a_page_loads_only_the_boards_own_files_and_they_need_no_login(site):
    page, stranger = await Browser(await site.officer()).open("/"), await site.stranger()
    loaded = [
        e.attributes.get("src") or e.attributes["href"] for e in page.root.all("link", "script")
    ]
    for address in [*loaded, "/static/font.ttf"]:
        assert address.startswith("/static/")
        assert (await stranger.get(address, allow_redirects=False)).status == 200
    assert (await stranger.get("/static/..%2Fshell.py")).status == 404


async def test_calls_come_worst_first_and_can_be_searched_filtered_and_sorted(day):
    page = await day.maryam.open("/calls")
    assert page.column("Shortfall (rials)")[:2] == ["30,108,000", "30,107,000"]
    assert (await page.click("Client")).column("Client")[:2] == ["A", "C001"]
    assert (await (await page.click("Client")).click("Client")).column("Client")[0] == "C008"
    for query, clients in {
        "q=aRaSh": ["A"],
        "q=۰۹۱۲۲۲۲۰۰۰۳": ["C003"],
        "q=%25": [],
        "notice=acknowledged": ["A"],
        "state=cured": [],
        "q=C002&page=99": ["C002"],
    }.items():
        assert (await day.maryam.open(f"/calls?{query}")).column("Client") == clients


async def test_a_call_shows_its_claim_its_holds_and_who_is_on_it(day):
    await day.book.desk.write(asking.claim_payment, "A", 31_000_000)
    await day.book.reach("11:30")
    await (await (await day.colleague()).open("/calls")).click("Phone A")
    [row] = (await day.maryam.open("/calls?only=claimed")).rows
    assert (row["Phone"], row["Says he paid (rials)"]) == ("09121110001", "31,000,000")
    assert row["Who is on it"] == "reza, phoning now"
    assert row["Holds"] == (await day.maryam.open("/doubts")).rows[0]["Doubt"]


async def test_a_call_is_paused_once_and_a_newer_pause_is_not_ended_unseen(day):
    asked = await (await day.maryam.open("/calls?q=arash")).click("Pause A")
    paused = await asked.click("Pause")
    assert (paused.url, paused.column("Holds")) == ("/calls?q=arash", ["Paused"])
    assert (await asked.click("Pause")).status == 409
    await day.book.reach("11:06")
    await asked.click("Pause")
    assert (await paused.click("Resume A")).status == 409


@pytest.mark.parametrize(
    "query", ["sort=holds", "sort=x", "page=-1", "page=²", "state=x", "q=%00", "q=" + "x" * 101]
)
async def test_a_bad_parameter_is_named(site, query):
    page = await Browser(await site.officer()).open(f"/calls?{query}")
    assert page.status == 422
    assert f"“{query.partition('=')[0]}”" in page.text


async def test_a_result_is_shown_once_and_an_action_never_leads_to_another_site(day):
    asked = await (await day.maryam.open("/calls")).click("Pause A")
    path = asked.url.partition("?")[0]
    done = await day.maryam.post(f"{path}?back=//elsewhere.invalid/")
    assert (done.url, "is paused" in done.text) == ("/", True)
    assert "is paused" not in (await day.maryam.open("/")).text


async def test_names_stay_text_on_the_page_and_in_an_export_of_every_page(tmp_path):
    names = {"C001": "=1+1", "C002": "<i>Ali</i>\u202e"}
    async with open_day(tmp_path, clients=60, names=names) as day:
        page = await (await day.maryam.open("/calls?q=C0")).click("Next")
        assert page.column("Name")[-2:] == ["<i>Ali</i>", "=1+1"]
        assert (list(page.main.all("i")), "\u202e" in page.html) == ([], False)
        _, *rows = await day.maryam.export(page)
        _, name, phone, shortfall, *_ = rows[-1]
        assert (len(rows), name.value, name.data_type) == (60, "=1+1", "s")
        assert (phone.value, shortfall.value) == ("09122220001", 30_101_000)


async def test_a_reader_sees_and_exports_every_list_but_is_offered_no_action(day):
    await day.book.desk.write(asking.claim_payment, "A", 5)
    await day.book.reach("11:30")
    await (await (await day.maryam.open("/calls")).click("Pause C001")).click("Pause")
    reader = await day.colleague("auditor", read_only=True)
    [doubt] = (await reader.open("/doubts")).column("No.")
    for path in ["/", *LISTS, "/requests/1", f"/doubts/{doubt}"]:
        page = await reader.open(path)
        assert page.status == 200
        assert [f for f in page.main.all("form") if f.attributes.get("method") == "post"] == []
        assert [e for e in page.main.all("input") if e.attributes["type"] == "checkbox"] == []
        if path in LISTS:
            assert len(await reader.export(page)) - 1 == len(page.rows) > 0


async def test_the_search_goes_to_the_only_client_or_lists_the_several(day):
    only = await day.maryam.client.get("/find?q=bita", allow_redirects=False)
    assert only.headers["Location"] == "/clients/B"
    assert len((await day.maryam.open("/find?q=client")).rows) == 8
