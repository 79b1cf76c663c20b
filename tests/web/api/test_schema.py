"""Schemathesis sends the API right and wrong requests, made from its own description."""

import asyncio
import os
import re

import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from marginbot.files.broker.shapes import columns_of
from marginbot.files.records import Kind
from tests.usual_book import FUTURE, SATURDAY, SHARE, SUNDAY

# A longer run sets this, and then tries other requests each time.
LONG_RUN = int(os.environ.get("MARGINBOT_TEST_REQUESTS", "0"))
BOUNDED = settings(
    max_examples=LONG_RUN or 25,
    derandomize=not LONG_RUN,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
# Random text never names a client or a contract, and so would never get past the readers.
LIKELY = {
    "date": [SUNDAY, SATURDAY, "1300/01/01", "1499/12/29"],
    "expiry": ["1403/10/30", SATURDAY],
    "client": ["A", "B"],
    "symbol": [FUTURE, SHARE],
    "underlying": [SHARE],
    "side": ["buy", "sell"],
    "type": ["future", "call"],
    "cover": ["shares", FUTURE],
}
NUMBERS = st.sampled_from([1, 7, 20_000, 0, -1, 10**9 - 1, 10**16 - 1])
FIGURES = {
    "name",
    "size",
    "close",
    "balance",
    "quantity",
    "price",
    "amount",
    "shares",
    "cash",
    "physical",
}


def rows_of(kind):
    columns = sorted(columns_of(kind))
    usual = {c: st.sampled_from(LIKELY[c]) for c in columns if c in LIKELY}
    usual |= {c: NUMBERS for c in columns if c in FIGURES}
    odd = st.dictionaries(st.sampled_from(columns), NUMBERS | st.text(max_size=8), max_size=1)
    return st.lists(st.builds(dict.__or__, st.fixed_dictionaries(usual), odd), max_size=2)


LIKELY_BODIES = {
    "/api/v1/imports": st.one_of(st.fixed_dictionaries({k.value: rows_of(k)}) for k in Kind),
    "/api/v1/checks": st.fixed_dictionaries(
        {name: st.sampled_from(LIKELY[name]) for name in ("client", "symbol", "side")}
        | {"quantity": NUMBERS, "price": NUMBERS}
    ),
}


def exercise(url, headers):
    """Return the statuses that each route answered with."""
    schema, seen = schemathesis.openapi.from_url(f"{url}/api/v1/openapi.json"), {}
    for result in schema.get_all_operations():
        operation = result.ok()
        ways = [operation.as_strategy(generation_mode=m) for m in schemathesis.GenerationMode]
        if operation.path in LIKELY_BODIES:
            ways.append(st.builds(operation.Case, body=LIKELY_BODIES[operation.path]))
        for cases in ways:

            @BOUNDED
            @given(cases)
            def send(case):
                response = case.call_and_validate(headers=headers, checks=CHECKS)
                seen.setdefault(case.operation.path, set()).add(response.status_code)

            send()
    return seen


async def test_no_request_meets_a_server_error_or_an_undescribed_answer(
    usual, monkeypatch, tmp_path, caplog
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    await usual.book.reach("11:30")
    headers = {"Authorization": f"Bearer {await usual.site.token()}"}
    seen = await asyncio.to_thread(exercise, usual.site.url, headers)
    assert 404 in seen.pop("/api/v1/accounts/{client}")
    assert len(seen) == 6
    assert all(statuses >= {200, 422} for statuses in seen.values()), seen
    # A fault of ours in an import is answered as a refusal, and shows only in the log.
    assert [record for record in caplog.records if record.levelname == "ERROR"] == []


async def test_the_reference_needs_no_token_no_inline_script_and_no_other_server(site):
    stranger = await site.stranger()
    page = await (await stranger.get("/api/v1/docs")).text()
    sources = re.findall(r'(?:src|href)="(?!data:)(.*?)"', page)
    assert len(sources) == 3
    assert not re.search(r"<script[^>]*>[^<]|<style|style=", page)
    for source in sources:
        response = await stranger.get(f"/api/v1/{source}")
        assert response.status == 200
        assert response.content_type == ("text/css" if "css" in source else "text/javascript")
