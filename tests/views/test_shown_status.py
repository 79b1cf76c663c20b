"""A call lasts until required margin is restored, and every view says so."""

import json
from fractions import Fraction

import openpyxl
import pytest

from marginbot.core.account import Status
from marginbot.sandbox.web import state
from marginbot.views import lists, report
from marginbot.views.account_view import headlines
from marginbot.views.json_models import to_json
from marginbot.views.json_models.accounts import accounts
from marginbot.views.portfolio import portfolio
from marginbot.views.triggers import trigger_prices
from marginbot.views.what_if import Scenario, stress, what_if
from marginbot.views.wording import account
from tests.views.books import DAY, MINIMUM, REQUIRED, open_crowd, read

CALLED_BALANCE = 7_900_000


@pytest.mark.parametrize(
    ("balance", "status", "words"),
    [
        (MINIMUM + 1, "margin_call", "margin call"),
        (REQUIRED - 1, "margin_call", "margin call"),
        (REQUIRED, "normal", "normal"),
    ],
)
async def test_a_client_who_paid_has_one_status_everywhere(broker, balance, status, words):
    await open_crowd(broker, called=1)
    await broker.take(cash=[f"{DAY},13:30,C01,{balance - CALLED_BALANCE}"])
    view = broker.desk.read

    [as_json] = json.loads(to_json(await view(accounts, "C01")))["accounts"]
    listed = {row.client: row.status for row in (await view(lists.accounts)).records}
    rehearsed = {c["code"]: c["status"] for c in (await view(state.controls, "C01", {}))["clients"]}
    unmoved = await view(what_if, "C01", Scenario(Fraction(0)))
    stressed = {row.client: row.status for row in await view(stress, Scenario(Fraction(-50)))}
    assert as_json["balance"] == balance
    assert {
        as_json["status"],
        listed["C01"],
        rehearsed["C01"],
        stressed["C01"],
        unmoved.before.shown_status,
        unmoved.shown_status,
        (await view(portfolio, "C01")).status.shown_status,
        (await view(trigger_prices, "C01")).status,
    } == {status}

    sheet = openpyxl.load_workbook(await view(report.report, "en"))["Accounts"]
    in_workbook = {code: word for code, _, word, *_ in sheet.iter_rows(values_only=True)}
    [headline] = map(account.headline, await view(headlines, ["C01"]))
    assert in_workbook["C01"] == words
    assert read(headline).endswith(words)
    assert [row.client for row in (await view(lists.at_risk)).records] == ["RISK"]


async def test_a_stress_test_counts_a_call_that_the_move_would_not_end(broker):
    await open_crowd(broker, called=1)
    # Both now have 10,000,000, but only C01 has a call.
    await broker.take(cash=[f"{DAY},13:30,C01,2100000"])
    rows = await broker.desk.read(stress, Scenario(Fraction(0)))
    assert [(row.client, row.status, row.shortfall_rials) for row in rows] == [
        ("C01", Status.MARGIN_CALL, 2_800_000)
    ]
    assert await broker.desk.read(stress, Scenario(Fraction(10))) == []
