"""Files that repeat, complete or contradict others."""

import os
import sys

import pytest

from marginbot.core.messages import Refusal
from marginbot.desk.accounts.markets import market_now
from marginbot.desk.intake.corrections import reverse
from marginbot.scheduler.inbox import Inbox
from tests.broker import refusal_keys, table

STRIKES = range(10_000, 16_000, 1_000)
WITH_FEE = "id,date,client,symbol,side,quantity,price,fee\n{},1402/10/05,ALI,F,buy,1,10000,{}\n"


@pytest.fixture
async def broker(broker):
    calls = [f"C{strike},call,U,1000,{strike},1402/12/20," for strike in STRIKES]
    await broker.take(clients=["ALI,Ali,"], contracts=["F,future,U,1000,,1402/12/20,", *calls])
    return broker


@pytest.fixture
def file(tmp_path):
    def write(name, kind, *rows):
        (tmp_path / name).write_text(table(kind, rows), encoding="utf-8")
        return tmp_path / name

    return write


def keys(report):
    return [line.key for line in report]


def prices(day, share, option):
    return [f"{day},U,{share}", *(f"{day},C{strike},{option}" for strike in STRIKES)]


async def price_of(broker, symbol):
    return (await broker.desk.read(market_now))[symbol].price


async def test_the_same_id_with_another_fee_is_a_conflict(broker):
    await broker.take(trades=WITH_FEE.format("T1", 100))
    with pytest.raises(Refusal) as refused:
        await broker.take(trades=WITH_FEE.format("T1", 900))
    assert refusal_keys(refused) == ["error-id-conflict"]


@pytest.mark.parametrize(
    ("ref", "first", "second", "balance", "is_told"),
    [
        ("T1", 100, 100, -100, False),
        ("T1", 100, "", -100, False),
        ("T1", "", 900, -10_800, True),
        ("", 100, 900, -100, True),
    ],
)
async def test_a_repeated_trade_keeps_its_fee(broker, ref, first, second, balance, is_told):
    await broker.take(trades=WITH_FEE.format(ref, first))
    report = await broker.take(trades=WITH_FEE.format(ref, second))
    assert ("import-other-fee" in keys(report)) == is_told
    assert (await broker.verdict("ALI")).balance_rials == balance


async def test_a_row_years_ahead_is_pointed_out(broker):
    report = await broker.take(cash=["1402/10/09,09:00,ALI,5", "1420/10/05,09:00,ALI,7"])
    assert (report[1].key, report[1].values["names"]) == ("import-far-ahead", "3")


async def test_cheap_options_may_move_sevenfold_but_not_with_their_share(broker):
    await broker.take(prices=prices("1402/10/03", 10_000, 100))
    with pytest.raises(Refusal) as refused:
        await broker.take(prices=prices("1402/10/04", 1_000, 10))
    assert refusal_keys(refused) == ["error-prices-tomans"]
    assert keys(await broker.take(prices=prices("1402/10/04", 10_700, 700))) == ["import-batch"]


@pytest.mark.parametrize("more", [[], ["1402/10/06,F,9100"]])
async def test_an_old_price_file_undoes_a_correction_only_when_forced(broker, more):
    old = ["1402/10/05,F,8000", "1402/10/05,U,9000"]
    await broker.take(prices=old)
    await broker.close()
    await broker.take(prices=["1402/10/05,F,9000"])
    assert "import-corrected-since" in keys(await broker.take(prices=old + more))
    assert await price_of(broker, "F") == 9_000
    await broker.take(prices=old + more, force=True)
    assert await price_of(broker, "F") == 8_000


async def test_a_correction_can_be_corrected_back(broker):
    await broker.take(prices=["1402/10/05,F,8000", "1402/10/05,U,9000"])
    await broker.close()
    await broker.take(prices=["1402/10/05,F,9000"])
    await broker.take(prices=["1402/10/05,F,8000"])
    assert await price_of(broker, "F") == 8_000


async def test_a_price_file_sent_again_restores_what_a_reversal_took(broker):
    first = await broker.take(prices=["1402/10/05,F,8000"])
    longer = ["1402/10/05,F,8000", "1402/10/05,U,9000"]
    await broker.take(prices=longer)
    await broker.desk.write(reverse, int(first[0].values["number"]))
    await broker.take(prices=longer)
    await broker.close()
    assert await price_of(broker, "F") == 8_000


@pytest.mark.parametrize("is_one_file", [True, False])
async def test_a_dividend_and_a_capital_increase_announced_apart_both_count(broker, is_one_file):
    rows = ["1402/10/05,U,1000,,,,", "1402/10/05,U,,2,,,"]
    for some in [rows] if is_one_file else [rows[:1], rows[1:]]:
        await broker.take(adjustments=some)
    contract = (await broker.desk.read(market_now))["C10000"].contract
    assert (contract.strike, contract.size) == (4_500, 2_000)


@pytest.mark.parametrize("more", [[], ["1402/10/09,U,500,,,,"]])
@pytest.mark.parametrize(
    ("old", "new", "strikes"), [("1000,", "900,", (9_000, 9_100)), (",1.25", ",2", (8_000, 5_000))]
)
async def test_an_old_adjustment_undoes_a_correction_only_when_forced(
    broker, old, new, strikes, more
):
    await broker.take(adjustments=[f"1402/10/05,U,{old},,,"])
    await broker.take(adjustments=[f"1402/10/05,U,{new},,,"])
    for force, strike in ((False, strikes[1]), (True, strikes[0])):
        report = await broker.take(adjustments=[f"1402/10/05,U,{old},,,", *more], force=force)
        assert ("import-corrected-since" in keys(report)) is not force
        assert (await broker.desk.read(market_now))["C10000"].contract.strike == strike


async def test_two_dividends_for_one_day_in_one_file_are_a_fault(broker):
    with pytest.raises(Refusal) as refused:
        await broker.take(adjustments=["1402/10/05,U,1000,,,,", "1402/10/05,U,900,,,,"])
    assert refusal_keys(refused) == ["error-row-differs"]


async def test_futures_and_options_exported_apart_open_one_account(broker, file):
    futures = file("futures.csv", "positions", "1402/10/05,ALI,F,2")
    options = file("options.csv", "positions", "1402/10/05,ALI,C10000,-1")
    assert keys(await broker.take(futures, options)) == ["import-batch"] * 2
    assert (await broker.account("ALI")).positions == {"F": 2, "C10000": -1}


async def test_a_later_opening_names_the_positions_that_it_drops(broker):
    await broker.take(positions=["1402/10/05,ALI,F,2"])
    report = await broker.take(positions=["1402/10/05,ALI,C10000,-1"])
    assert (report[1].key, report[1].values["names"]) == ("import-positions-dropped", "ALI F")
    assert (await broker.account("ALI")).positions == {"C10000": -1}


@pytest.mark.parametrize(("kind", "start"), [("balances", "ALI"), ("positions", "ALI,F")])
async def test_files_of_one_import_must_agree(broker, file, kind, start):
    with pytest.raises(Refusal) as refused:
        await broker.take(*(file(f"{n}.csv", kind, f"1402/10/05,{start},{n}") for n in (1, 2)))
    assert set(refusal_keys(refused)) == {"error-file-differs"}


async def test_a_day_closed_with_no_accounts_can_still_open_the_book(broker):
    await broker.take(prices=["1402/10/05,F,10000"])
    await broker.close()
    await broker.take(balances=["1402/10/05,ALI,1000000"], positions=["1402/10/05,ALI,F,1"])
    assert (await broker.call("ALI")).called_for == 2_510_000 - 1_000_000


async def drop(broker, name, amount):
    inbox = broker.desk.policy.home / "inbox"
    (inbox / name).write_text(table("cash", [f"1402/10/05,09:00,ALI,{amount}"]), encoding="utf-8")
    await Inbox(broker.desk).look(at_once=True)
    return sorted(str(path.relative_to(inbox)) for path in inbox.rglob("*.csv"))


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems allow only Unicode names")
@pytest.mark.parametrize(("amount", "folder", "balance"), [(5, "done", 5), ("x", "refused", 0)])
async def test_an_inbox_file_may_be_named_in_windows_1256(broker, amount, folder, balance):
    moved = await drop(broker, os.fsdecode("وجوه.csv".encode("cp1256")), amount)
    assert moved == [f"{folder}/1402-10-05_140000_وجوه.csv"]
    assert (await broker.verdict("ALI")).balance_rials == balance


async def test_inbox_files_of_one_long_name_are_all_kept(broker):
    name = "€" * 83 + ".csv"
    await drop(broker, name, 5)
    assert [path[:5] for path in await drop(broker, name, 7)] == ["done/"] * 2
