"""Counts and figures here were read off the files with awk and grep."""

import json
import re
import zipfile
from collections import Counter
from datetime import date
from fractions import Fraction

import pytest

from marginbot.files.reader import read_path
from tests.files.forms import read, reasons, refused

DAY, NEXT_DAY = date(2023, 12, 27), date(2023, 12, 28)  # 1402/10/06 and 07


def by_symbol(rows):
    return {row.symbol: row for row in rows}


@pytest.mark.parametrize("day", [2, 3, 4, 5, 6, 9, 10])
def test_the_excel_download_gives_every_close_and_no_contract(market, day):
    path = market / f"excel/1402-10-{day:02}.xlsx"
    with zipfile.ZipFile(path) as book:
        sheet = book.read("xl/worksheets/sheet.xml").decode()
    rows = [re.findall("<x:v>(.*?)</x:v>", row) for row in sheet.split("<x:row ")[4:]]
    feed = read_path(path)
    assert feed.day == date(2023, 12, 21 + day)
    assert [price.close for price in feed.prices] == [float(row[10]) for row in rows]
    strikes = [int(row[1].split("-")[1]) for row in rows if row[1].startswith("اختيار")]
    assert [terms.strike for terms in feed.named_terms] == strikes
    assert not (feed.contracts or feed.unread or feed.before_open)


@pytest.mark.parametrize(
    ("name", "prices", "sum_of_closes", "calls", "puts", "futures"),
    [
        ("MarketWatchInit_1400-11-25.txt", 1408, 336_417_432, 214, 39, 0),
        ("MarketWatchPlus_1402-11-21.txt", 1882, 473_749_097, 477, 46, 9),
        ("MarketWatchPlus_1404-08-26_preopen.txt", 3222, 534_675_967, 969, 902, 0),
        ("GetMarketWatch_1404-01-10.json", 2682, 529_506_420, 806, 415, 5),
    ],
)
def test_a_whole_market_snapshot_is_read_in_full(
    market, name, prices, sum_of_closes, calls, puts, futures
):
    feed = read_path(market / "watch" / name, fallback_day=DAY)
    assert (len(feed.prices), sum(price.close for price in feed.prices)) == (prices, sum_of_closes)
    types = Counter(contract.type for contract in feed.contracts)
    assert (types["call"], types["put"], types["future"]) == (calls, puts, futures)
    assert not feed.unread
    assert feed.before_open == ("preopen" in name)


def test_a_snapshot_gives_terms_ids_and_the_best_orders(market):
    feed = read_path(market / "watch/MarketWatchPlus_1402-11-21.txt", day=DAY)
    contracts = by_symbol(feed.contracts)
    assert contracts["ضدار1212"][2:7] == ("call", "دارا یکم", 10, 110_000, date(2024, 3, 13))
    assert contracts["جهرم0301"][2:7] == ("future", "اهرم", 1000, None, date(2024, 4, 9))
    call = contracts["ضهرم3009"]
    assert (call.isin, call.exchange_id) == ("IRO9AHRM2001", "13369851645626082")
    assert by_symbol(feed.prices)["ضهرم3009"][3:6] == (1875, 1400, 1900)


def test_a_snapshots_own_day_beats_a_guess_and_refuses_a_contradiction(market):
    path = market / "watch/MarketWatchInit_1400-11-25.txt"
    assert read_path(path, fallback_day=DAY).day == date(2022, 2, 14)
    assert "is for 1400/11/25, not 1402/10/06" in reasons(read_path, path, day=DAY)[0]


@pytest.mark.parametrize(
    ("name", "wrapper", "counts", "symbol", "terms", "quote"),
    [
        (
            "future_watch_1405-08-13.json",
            "instrumentFtMarketWatch",
            (16, 16 + 7),
            "جهرم0508",
            ("future", "اهرم", 1000, None, date(2026, 11, 18)),
            (76571, 76572, 77341),
        ),
        (
            "option_watch_1405-08-13_excerpt.json",
            "instrumentOptMarketWatch",
            (14, 14 + 3),
            "طهرم1035",
            ("put", "اهرم", 1000, 56000, date(2027, 1, 20)),
            (1, 103, None),
        ),
    ],
)
def test_a_watch_reads_alike_with_or_without_its_wrapper(
    market, name, wrapper, counts, symbol, terms, quote
):
    bare = (market / "api" / name).read_text(encoding="utf-8")
    for feed in (read(bare), read(f'{{"{wrapper}": {bare}}}')):
        assert (len(feed.contracts), len(feed.prices)) == counts
        assert by_symbol(feed.contracts)[symbol][2:7] == terms
        assert by_symbol(feed.prices)[symbol][3:6] == quote
        assert by_symbol(feed.prices)["اهرم"].close == 74054
        assert feed.day == date(2026, 11, 4)
    assert read(bare, day=DAY).day == DAY
    assert read(bare, fallback_day=DAY).day == date(2026, 11, 4)


def test_the_put_half_of_the_sites_export_is_mirrored(market):
    feed = read_path(market / "api/OptionMarketWatch_site_export_1405-06-07_excerpt.csv")
    prices = by_symbol(feed.prices)
    assert (feed.day, len(feed.contracts), len(prices)) == (date(2026, 8, 29), 10, 13)
    assert prices["ضهرم6049"][3:6] == (2275, 2185, 2211)
    assert prices["طهرم6049"][3:6] == (4626, 4630, 5000)
    assert by_symbol(feed.contracts)["طملت6015"][2:7] == (
        "put",
        "وبملت",
        1000,
        704,
        date(2026, 9, 9),
    )


def test_coefficients_need_no_day(market):
    feed = read_path(market / "api/instrument_option_IRO9IKCO6P01.json")
    terms = ("IRO9IKCO6P01", "31459957843277944", 1000, 450, date(2027, 1, 27))
    assert feed.coefficients == [(*terms, Fraction(1, 5), Fraction(1, 10), 10_000)]
    assert feed.day is None


def listing(symbol, name, isin, close=40):
    return {"lva": symbol, "lvc": name, "insID": isin, "pcl": close, "qtj": 1, "ztd": 1000}


def snapshot(*listings):
    share = listing("نمونه", "شركت نمونه", "IRO1NEMO0001")
    return json.dumps({"marketwatch": [share, *listings]})


@pytest.mark.parametrize(
    "terms",
    [
        *("-900-1402/10/06", "-900-02/10/06", "-900-14021006", "-900-021006"),
        *("900-1402/10/06", "-9001402/10/06"),
    ],
)
def test_a_names_terms_are_read_in_each_spelling(terms):
    feed = read(snapshot(listing("ضنمو1", "اختيارخ ص.نمو" + terms, "IRO9NEMO0011")), day=DAY)
    assert feed.contracts[0][1:7] == ("ضنمو1", "call", "نمونه", 1000, 900, DAY)


def test_an_underlying_that_is_not_listed_is_taken_from_the_name():
    feed = read(snapshot(listing("ضدار1", "اختيارخ ص.دارا-900-021006", "IRO9DARA0011")), day=DAY)
    assert feed.contracts[0].underlying == "دارا یکم"


def test_a_row_that_is_not_understood_is_named_and_an_embedded_put_is_not():
    cut = listing("ضنمو1", "اختيارخ نمونه-900-140210", "IRO9NEMO0011")
    embedded = listing("هنمو1", "اختيارف ت نمونه-900-02/10/06", "IRS4NEMO0011")
    feed = read(snapshot(cut, embedded, listing("دیگر", "x", "IRO1DIGR0001", "n/a")), day=DAY)
    assert [(row.row, row.symbol) for row in feed.unread] == [(2, "ضنمو1"), (4, "دیگر")]
    assert [price.symbol for price in feed.prices] == ["نمونه"]


def test_a_symbol_with_two_closes_has_none():
    twins = [listing("دو", "x", "IRO1TWIN0001", close) for close in (40, 41)]
    feed = read(snapshot(*twins), day=DAY)
    assert ([row.symbol for row in feed.unread], len(feed.prices)) == (["دو"], 1)


def test_prices_without_a_day_ask_for_one():
    assert "--date" in refused(snapshot())
    assert read(snapshot(), day=DAY, fallback_day=NEXT_DAY).prices[0].day == DAY


@pytest.mark.parametrize("text", [snapshot()[:-9], "1,2,3@@5,IRO1NEMO0001,نمونه,x,1,0,4"])
def test_a_download_that_broke_off_is_refused(text):
    assert "cut short" in refused(text, day=DAY)
