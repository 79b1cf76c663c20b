"""Balances, positions and prices alone run the whole desk."""

import pytest

from marginbot.desk.policy import BookSource
from marginbot.texts import say
from marginbot.views import arithmetic
from marginbot.views.account_view import account_view
from marginbot.views.wording import arithmetic as wording
from tests.usual_book import (
    AFTER_FILL,
    CALL,
    CLIENTS,
    CONTRACT,
    FUTURE,
    MONDAY,
    NEXT_SATURDAY,
    NEXT_WEDNESDAY,
    SATURDAY,
    SHARE,
    SUNDAY,
    TUESDAY,
    M,
    balances,
    positions,
    prices,
    snapshot,
    usual_book,
    with_column,
)

SNAPSHOTS = {"book_source": BookSource.SNAPSHOTS}


def as_of(time, files):
    return {k: with_column(k, rows, "as_of", f"{SUNDAY} {time}") for k, rows in files.items()}


@pytest.fixture
async def book(tmp_path):
    async with usual_book(tmp_path, **SNAPSHOTS) as opened:
        yield opened


async def test_a_day_closes_on_snapshots_and_calls_whom_they_show_short(tmp_path, database_url):
    async with usual_book(tmp_path / "home", database_url, **SNAPSHOTS) as book:
        # At 19,000 each loses 10m and needs 47.6m. A has paid 40m, and B has withdrawn 30m.
        await book.drop("13:00", prices=prices(SUNDAY, 19_000), positions=positions(SUNDAY))
        await book.reach("13:30")
        assert not await book.is_closed(SUNDAY)
        assert "balances have not come" in (await book.desk_heard("doubt-close-waits"))[-1]
        await book.drop("13:40", balances=balances(SUNDAY, 50 * M, 20 * M))
        assert (await book.owed("A"), await book.owed("B")) == (None, 27_600_000)
        assert (await book.balance("A"), await book.doubts()) == (50 * M, [])
        why = say(wording.why(await book.desk.read(arithmetic.why, "B")))
        for figure in ("60,000,000", "10,000,000", "30,000,000", "47,600,000", "27,600,000"):
            assert figure in why


@pytest.mark.parametrize(
    ("balance", "orders"),
    [(51 * M, []), (50_100_000, []), (50_099_999, ["A sell 1 held: unpaired-snapshot"])],
)
async def test_a_morning_balance_cures_the_call(book, balance, orders):
    await book.send("11:00", balances=balances(SUNDAY, balance))
    await book.reach("11:30")
    assert await book.orders() == orders
    assert (await book.call("A")).state == ("liquidating" if orders else "cured")


async def test_a_part_payment_with_its_positions_lets_the_rest_be_sold(book):
    await book.send("11:00", **snapshot(SUNDAY, 50_099_999))
    await book.reach("11:30")
    assert await book.orders() == ["A sell 1 released"]


async def test_without_a_snapshot_that_morning_the_order_is_held(book):
    await book.send("09:00", **snapshot(SATURDAY))
    await book.reach("11:30")
    assert await book.orders() == ["A sell 7 held: old-feed"]


async def test_positions_show_the_fills_part_by_part(book):
    await book.refresh()
    await book.reach("11:30")
    assert await book.orders() == ["A sell 7 released"]
    for when in ("11:40", "11:45"):
        await book.send(when, **snapshot(SUNDAY, 20 * M - 64_800, 7))
        assert await book.orders() == ["A sell 4 released"]
    await book.send("11:50", **snapshot(SUNDAY, AFTER_FILL, 3))
    assert (await book.orders(), (await book.call("A")).state) == ([], "liquidated")
    await book.send("13:30", prices=prices(SUNDAY), **snapshot(SUNDAY, AFTER_FILL, 3))
    assert await book.is_closed(SUNDAY)
    assert (await book.contracts(), await book.owed(), await book.doubts()) == (3, None, [])


@pytest.mark.parametrize(("time", "closes"), [("12:29", False), ("12:30", True)])
@pytest.mark.parametrize("is_stated", [True, False])
async def test_only_snapshots_from_the_sessions_end_close_the_day(book, time, closes, is_stated):
    if is_stated:
        await book.send("13:00", **as_of(time, snapshot(SUNDAY)))
    else:
        await book.send(time, **snapshot(SUNDAY))
    await book.send("13:30", prices=prices(SUNDAY))
    assert await book.is_closed(SUNDAY) is closes


async def test_the_mornings_files_close_the_day_when_sent_again_after_it(book):
    await book.refresh()
    await book.send("13:30", prices=prices(SUNDAY), **snapshot(SUNDAY))
    assert await book.is_closed(SUNDAY)


async def test_an_older_snapshot_that_comes_late_does_not_undo_a_newer(book):
    await book.send("11:00", **as_of("10:55", snapshot(SUNDAY, 51 * M)))
    await book.send("11:10", **as_of("09:00", snapshot(SUNDAY)))
    await book.reach("11:30")
    assert (await book.balance(), await book.orders()) == (51 * M, [])


async def test_yesterdays_files_sent_again_do_not_undo_a_cure(book):
    await book.send("10:00", **snapshot(SUNDAY, 51 * M))
    await book.send("11:00", **snapshot(SATURDAY))
    await book.reach("11:30")
    assert (await book.balance(), await book.orders()) == (51 * M, [])


async def test_balances_that_leave_out_a_called_client_hold_his_order(book):
    await book.send("11:00", balances=balances(SUNDAY, a=None), positions=positions(SUNDAY))
    await book.reach("11:30")
    assert await book.orders() == ["A sell 7 held: left-out"]
    await book.send("11:35", **snapshot(SUNDAY))
    assert await book.orders() == ["A sell 7 released"]


async def test_a_positions_file_cut_short_closes_nobody_out(tmp_path):
    others = [f"C{number}" for number in range(30)]

    def whole(day):
        return {
            "balances": [*balances(day), *(f"{day},{code},{60 * M}" for code in others)],
            "positions": [*positions(day), *(f"{day},{code},{FUTURE},1" for code in others)],
        }

    files = {"clients": [*CLIENTS, *(f"{code},{code}," for code in others)], **whole(SATURDAY)}
    async with usual_book(tmp_path, files=files, **SNAPSHOTS) as book:
        await book.drop("11:00", **whole(SUNDAY) | {"positions": positions(SUNDAY, a=0)})
        await book.reach("11:30")
        assert await book.orders() == ["A sell 7 held: partial-snapshot"]
        await book.drop("11:35", **whole(SUNDAY))
        assert (await book.orders(), await book.doubts()) == (["A sell 7 released"], [])


@pytest.mark.parametrize(
    ("time", "owed", "doubts"),
    [("13:00", None, []), ("15:00", 24_100_000, []), (None, 24_100_000, ["untimed-payment"])],
)
async def test_a_higher_balance_undoes_a_call_only_if_it_predates_it(book, time, owed, doubts):
    await book.send("13:30", prices=prices(SUNDAY), **as_of("12:45", snapshot(SUNDAY)))
    assert await book.owed() == 30_100_000
    files = {"balances": balances(SUNDAY, 26 * M)}
    await book.send("15:00", **as_of(time, files) if time else files)
    assert (await book.balance(), await book.owed()) == (26 * M, owed)
    assert [kind for kind, _ in await book.doubts()] == doubts


@pytest.mark.parametrize("has_results", [True, False])
@pytest.mark.parametrize("booked_on", [NEXT_WEDNESDAY, NEXT_SATURDAY])
async def test_an_expiry_is_paid_once_with_or_without_results(tmp_path, has_results, booked_on):
    """B pays 18m for one call's shares, with a fee of 0.0005 of that."""

    def files(day):
        holds_call = day <= TUESDAY
        option = [f"{day},{SHARE},20000", *[f"{day},{CALL},2000"] * holds_call]
        return {
            "prices": [*prices(day), *option],
            "balances": balances(day, 60 * M, 80 * M - 18_009_000 * (day >= booked_on)),
            "positions": [*positions(day), *[f"{day},B,{CALL},1"] * holds_call],
        }

    contracts = [CONTRACT, f"{CALL},call,{SHARE},1000,18000,{TUESDAY},option-1402"]
    opening = {"contracts": contracts, **files(SATURDAY)}
    async with usual_book(tmp_path, files=opening, **SNAPSHOTS) as book:
        for day in (SUNDAY, MONDAY, TUESDAY):
            await book.send(f"{day} 13:30", **files(day))
        if has_results:
            await book.send("17:00", results=[f"{TUESDAY},B,{CALL},0,1,0"])
        await book.send(f"{NEXT_WEDNESDAY} 13:30", **files(NEXT_WEDNESDAY))
        await book.reach(f"{NEXT_SATURDAY} 09:00")
        is_known = has_results or booked_on == NEXT_WEDNESDAY
        assert await book.balance("B") == (61_991_000 if is_known else 80 * M)
        await book.send("13:30", **files(NEXT_SATURDAY))
        assert await book.is_closed(NEXT_SATURDAY)
        account = await book.account("B")
        assert (account.balance_rials, account.positions) == (61_991_000, {FUTURE: 10})
        assert await book.doubts() == []


async def test_positions_of_two_times_that_wait_together_are_taken_in_turn(book):
    for time, held in (("10:00", 8), ("11:00", 5)):
        rows = as_of(time, {"positions": positions(SUNDAY, held)})["positions"]
        (book.home / "inbox" / f"{held}.csv").write_text(rows, encoding="utf-8")
    await book.drop("11:05")
    assert await book.contracts() == 5
    assert not list((book.home / "inbox").glob("refused/*"))


async def test_a_client_who_is_back_after_the_close_of_the_same_day_keeps_his_cover(tmp_path):
    def closes(day):
        return [*prices(day), f"{day},{SHARE},20000", f"{day},{CALL},500"]

    def held(day):
        return [*positions(day, b=0), f"{day},B,{CALL},-3"]

    files = {
        "contracts": [CONTRACT, f"{CALL},call,{SHARE},1000,20000,1403/10/30,option-1402"],
        "prices": closes(SATURDAY),
        "positions": held(SATURDAY),
        "covers": [f"{SATURDAY},B,{CALL},3,shares"],
    }
    async with usual_book(tmp_path, files=files, **SNAPSHOTS) as book:
        cut = positions(SUNDAY, b=0)
        await book.drop("13:30", prices=closes(SUNDAY), balances=balances(SUNDAY), positions=cut)
        assert await book.is_closed(SUNDAY) and not (await book.account("B")).positions
        await book.drop("15:00", **as_of("14:00", {"positions": held(SUNDAY)}))
        assert (await book.account("B")).positions == {CALL: -3}
        assert (await book.verdict("B")).required_rials == 0


@pytest.mark.parametrize("last_listed_on", [MONDAY, TUESDAY])
@pytest.mark.parametrize(("balance", "is_doubted"), [(27_049_999, True), (27_050_000, False)])
async def test_a_writer_whom_assignment_would_put_in_call_is_in_doubt_until_the_results(
    tmp_path, balance, is_doubted, last_listed_on
):
    """B's call is 2m in the money, and his futures need a minimum of 25.05m."""

    def files(day, held_by_b=90 * M):
        is_written = day <= last_listed_on
        option = [f"{day},{SHARE},20000", *[f"{day},{CALL},2000"] * (day <= TUESDAY)]
        return {
            "prices": [*prices(day), *option],
            "balances": balances(day, 60 * M, held_by_b),
            "positions": [*positions(day), *[f"{day},B,{CALL},-1"] * is_written],
        }

    contracts = [CONTRACT, f"{CALL},call,{SHARE},1000,18000,{TUESDAY},option-1402"]
    opening = {"contracts": contracts, **files(SATURDAY)}
    async with usual_book(tmp_path, files=opening, **SNAPSHOTS) as book:
        for day in (SUNDAY, MONDAY, TUESDAY):
            await book.send(f"{day} 13:30", **files(day))
        await book.send(f"{NEXT_WEDNESDAY} 09:00", **files(NEXT_WEDNESDAY) | {"prices": []})
        view = await book.desk.read(account_view, "B")
        assert view.withdrawable_rials == 90 * M - 50_100_000 - 2 * M
        await book.send("13:30", **files(NEXT_WEDNESDAY, balance))
        doubt = "unreported-expiry", ["B"]
        assert (doubt in await book.doubts()) == is_doubted
        await book.send("14:00", results=[f"{TUESDAY},B,{CALL},1,0,0"])
        assert doubt not in await book.doubts()


async def test_a_premium_does_not_hide_a_typed_deposit_of_the_same_size(tmp_path):
    """A pays in 4m, and buys back two calls for as much. His balance is as it was."""
    contracts = [CONTRACT, f"{CALL},call,{SHARE},1000,18000,1403/10/30,option-1402"]
    opening = {
        "contracts": contracts,
        "prices": [*prices(SATURDAY), f"{SATURDAY},{SHARE},20000", f"{SATURDAY},{CALL},2000"],
        "positions": [*positions(SATURDAY), f"{SATURDAY},A,{CALL},-2"],
    }
    async with usual_book(tmp_path, files=opening, **SNAPSHOTS) as book:
        await book.type_in("09:00", "A", 4 * M)
        await book.send("11:00", **snapshot(SUNDAY))
        assert (await book.balance(), await book.doubts()) == (20 * M, [])


async def test_a_closing_balance_stands_where_it_cannot_be_told_to_lack_a_typed_deposit(tmp_path):
    """A pays in 4m, and sells all 10 at a loss of 9m. He seems to lack the deposit, and more."""
    async with usual_book(tmp_path, **SNAPSHOTS) as book:
        await book.type_in("09:00", "A", 4 * M)
        after = snapshot(SUNDAY, 15 * M, contracts=0)
        await book.send("11:00", **after)
        assert await book.balance() == 19 * M
        await book.send("13:30", prices=prices(SUNDAY), **after)
        assert await book.balance() == 15 * M
