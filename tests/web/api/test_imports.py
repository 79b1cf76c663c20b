import csv
import json

import pytest

from marginbot.db import tables
from tests.broker import table
from tests.rig import open_rig, texts, until
from tests.usual_book import FUTURE, SATURDAY, SUNDAY, M, opening
from tests.web.api.caller import calling


def deposit(client="A", amount=31 * M, **more):
    return {"id": "D1", "date": SUNDAY, "time": "09:05", "client": client, "amount": amount} | more


def sale(**more):
    terms = {"symbol": FUTURE, "side": "sell", "quantity": 1, "price": 20_000}
    return {"id": "T1", "date": SUNDAY, "time": "09:05", "client": "B", **terms} | more


async def test_an_empty_book_is_opened_by_one_request_with_every_kind_that_it_needs(api):
    api.book.set_clock(f"{SATURDAY} 13:30")
    lists = {k: list(csv.DictReader(table(k, rows).splitlines())) for k, rows in opening().items()}
    added = {"clients": 2, "contracts": 1, "prices": 1, "balances": 2, "positions": 2}
    assert await api.post(**lists) == {kind: (count, 0) for kind, count in added.items()}
    await api.book.reach(f"{SATURDAY} 13:31")
    assert (await api.get("/accounts/A"))["shortfall"] == 30_100_000
    assert await api.post(**lists) == {kind: (0, count) for kind, count in added.items()}


@pytest.mark.parametrize("blank", [{}, {"id": None}, {"id": None, "time": None}])
async def test_a_request_that_is_sent_again_counts_once(usual, blank):
    assert await usual.post(cash=[deposit(**blank)]) == {"cash": (1, 0)}
    assert await usual.post(cash=[deposit(**blank)]) == {"cash": (0, 1)}
    assert await usual.book.balance() == 51 * M
    assert await usual.book.owed() is None
    assert await usual.book.doubts() == []
    assert (await usual.book.rows(tables.imports))[-1].actor == "api:program1"


async def test_equal_deposits_with_their_own_ids_both_count(usual):
    await usual.post(cash=[deposit(amount=M, id=1)])
    await usual.post(cash=[deposit(amount="۱,۰۰۰,۰۰۰", id=2), deposit(amount=1e6, id=3)])
    assert await usual.book.balance() == 23 * M
    assert await usual.refused(cash=[deposit(amount=2 * M, id="1")]) == [("cash", 0, "id")]


async def test_the_brokers_mappings_do_not_turn_posted_rials_into_tomans(usual):
    (usual.book.home / "headings.toml").write_text('[units]\namount = "tomans"\n')
    await usual.book.send("09:10", cash=[f"{SUNDAY},09:00,B,100"])
    await usual.post(cash=[deposit(amount=100)])
    assert (await usual.book.balance("B"), await usual.book.balance()) == (
        60 * M + 1_000,
        20 * M + 100,
    )


async def test_every_fault_is_given_with_its_place_and_nothing_is_taken(usual):
    cash = [deposit(), deposit(amount=1.5, id="D2"), deposit("Z", id="D3"), {"client": "A"}, 7]
    trades = [sale(), sale(id="T2", side="hold"), sale(id=["T3"])]
    assert set(await usual.refused(cash=cash, trades=trades, loans=[], covers={})) == {
        ("cash", 1, "amount"),
        ("cash", 2, "client"),
        ("cash", 3, "date"),
        ("cash", 3, "amount"),
        ("cash", 4),
        ("trades", 1, "side"),
        ("trades", 2, "id"),
        ("loans",),
        ("covers",),
    }
    assert (await usual.book.balance(), await usual.book.contracts("B")) == (20 * M, 10)


async def test_a_row_is_never_passed_over_as_a_footer(usual):
    assert await usual.refused(cash=[deposit(), {"id": "end"}]) == [("cash",)]


async def test_a_refused_deposit_holds_its_clients_order_until_it_comes(usual):
    for _ in range(2):
        await usual.refused(cash=[deposit(amount="1m?")])
    assert len(await usual.book.desk_heard("api-refused")) == 1
    await usual.post(cash=[deposit("B", id="D2")], trades=[])
    await usual.book.reach("11:30")
    assert await usual.book.doubts() == [("refused-file", ["A"])]
    assert await usual.book.orders() == ["A sell 7 held: refused-file"]
    await usual.post(cash=[deposit()])
    assert (await usual.book.doubts(), await usual.book.orders()) == ([], [])


async def test_a_sound_list_that_is_refused_with_another_is_in_doubt_unless_it_is_known(usual):
    await usual.refused(cash=[deposit()], trades=[sale(price="?")])
    assert await usual.book.doubts() == [("refused-file", ["A"]), ("refused-file", ["B"])]
    await usual.post(cash=[deposit()], trades=[sale()])
    assert await usual.book.doubts() == []
    await usual.refused(cash=[deposit()], trades=[sale(id="T2", price="?")])
    assert await usual.book.doubts() == [("refused-file", ["B"])]


async def test_no_part_of_a_refused_request_is_taken_later_unasked(usual):
    lists = {"cash": [deposit("NEW")], "trades": [sale()]}
    await usual.refused(**lists)
    await usual.post(clients=[{"client": "NEW", "name": "Nima"}])
    assert await usual.book.balance("NEW") == 0
    await usual.post(**lists)
    assert (await usual.book.balance("NEW"), await usual.book.doubts()) == (31 * M, [])


@pytest.mark.parametrize(
    "body",
    [
        b'{"cash": [{"cli',
        b'{"cash": [], "cash": []}',
        b'{"cash": [{"amount": NaN}]}',
        b'{"cash": [{"name": "\\ud800"}]}',
        b"\xff\xfe\xff",
        b"[" * 5_000,
        b"[]",
    ],
    ids=["cut", "key twice", "nan", "surrogate", "bytes", "deep", "list"],
)
async def test_a_body_that_cannot_be_read_and_names_nobody_holds_the_book_for_ten_minutes(
    usual, body
):
    await usual.ask("POST", "/imports", 422, data=body)
    usual.book.set_clock("09:19")
    await usual.post(cash=[deposit()])
    assert await usual.book.doubts() == [("refused-file", None)]
    usual.book.set_clock("09:20")
    await usual.post(cash=[])
    assert await usual.book.doubts() == []


async def test_empty_lists_keep_the_feeds_fresh_and_close_no_position(usual):
    await usual.book.reach("11:30")
    assert await usual.book.orders() == ["A sell 7 held: old-feed"]
    assert await usual.post(trades=[], cash=[], positions=[]) == {"trades": (0, 0), "cash": (0, 0)}
    assert await usual.book.orders() == ["A sell 7 released"]
    assert await usual.refused() == [()]


async def test_a_day_can_be_given_for_rows_that_have_none(usual):
    undated = {"cash": [{"client": "A", "amount": 31 * M}]}
    assert await usual.refused(**undated) == [("cash", 0, "date")]
    await usual.ask("POST", "/imports", 422, json=undated, params={"date": "soon"})
    await usual.ask("POST", "/imports", json=undated, params={"date": SUNDAY})
    assert (await usual.book.balance(), await usual.book.doubts()) == (51 * M, [])


async def test_a_posted_deposit_wakes_the_service_which_tells_the_client(tmp_path):
    async with open_rig(tmp_path / "home") as rig:
        await rig.broker.call_ali()
        ali = await rig.link("ALI")
        rig.broker.set_clock("1402/10/09 09:10")
        await rig.start()
        rig.broker.desk, before = rig.service.desk, len(texts(ali))
        async with calling(rig.broker) as api:
            await api.post(cash=[deposit("ALI", 11_904_000, date="1402/10/09")])
        [told] = await until(lambda: texts(ali)[before:])
        assert "The margin call of 1402/10/06 has ended" in told
        assert (await rig.broker.call("ALI")).state == "cured"


HELD = [("refused-file", ["A"])]


async def refusals(api):
    """A withdrawal from A's called account raises a doubt of another kind."""
    return [(kind, scope) for kind, scope in await api.book.doubts() if kind == "refused-file"]


@pytest.mark.parametrize(
    ("fault", "ids"),
    [({"time": "9.75"}, True), ({"time": "9.75"}, False), ({"amount": "?"}, False)],
)
async def test_no_other_row_of_its_client_stands_in_for_a_refused_deposit(usual, fault, ids):
    lost = deposit(id="D1" if ids else None)
    await usual.refused(cash=[lost | fault])
    for amount in (-1_000, 1_000):
        await usual.post(cash=[deposit(amount=amount, id=amount if ids else None, time="09:07")])
        assert await refusals(usual) == HELD
    await usual.post(cash=[lost])
    assert await refusals(usual) == []


async def test_refused_rows_may_come_one_at_a_time(usual):
    rows = [deposit(), deposit(id="D2", time="09:06"), deposit("B", id="D3")]
    await usual.refused(cash=[rows[0] | {"time": "?"}, rows[1] | {"time": "?"}, rows[2]])
    for row, held in zip(rows[::-1], (HELD, HELD, []), strict=True):
        await usual.post(cash=[row])
        assert await refusals(usual) == held


async def test_a_row_with_no_client_holds_the_book_until_its_id_comes(usual):
    await usual.refused(cash=[deposit(client=None)])
    await usual.post(cash=[deposit("B", id="D2", amount=5)])
    assert await refusals(usual) == [("refused-file", None)]
    await usual.post(cash=[deposit()])
    assert await refusals(usual) == []


@pytest.mark.parametrize(
    ("body", "at_first"),
    [('{"Deposits": [%s]}', ["A"]), ('{"cash": %s}', ["A"]), ('{"cash": [%s,]}', None)],
)
async def test_an_unreadable_request_holds_the_clients_that_it_names(usual, body, at_first):
    await usual.ask("POST", "/imports", 422, data=body % json.dumps(deposit()))
    await usual.post(cash=[deposit("B", id="D2"), deposit(id="D3", amount=-1_000)])
    assert await refusals(usual) == [("refused-file", at_first)]
    usual.book.set_clock("09:20")
    await usual.post(cash=[])
    assert await refusals(usual) == HELD
    await usual.post(cash=[deposit()])
    assert await refusals(usual) == []


async def test_a_deposit_by_a_fast_clock_is_warned_of_and_holds_the_order_until_its_time(usual):
    await usual.book.refresh("11:29")
    [report] = (await usual.ask("POST", "/imports", json={"cash": [deposit(time="11:38")]}))[
        "imports"
    ]
    assert "later than the desk's clock" in report["warnings"][0]
    await usual.book.reach("11:30")
    assert await usual.book.orders() == ["A sell 7 held: postdated-deposit"]
    await usual.book.reach("11:38")
    assert (await usual.book.doubts(), await usual.book.orders()) == ([], [])
