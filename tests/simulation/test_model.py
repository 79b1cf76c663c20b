"""The model is the yardstick for the books, so it is held to the published figures itself."""

from tests.model import RULES, SHARES, Books, Contract


def option(symbol, kind, strike, rules="option-1402"):
    return Contract(symbol, kind, "S", 1000, strike, "1404/12/20", RULES[rules])


def test_the_basket_futures_notice_carried_into_a_call():
    books = Books([Contract("F", "future", "S", 8000, None, "1397/12/20", RULES["future-1397"])])
    books.deposit("ALI", 41_599_430)
    books.trade("ALI", "F", 3, 8620)
    assert books.figures("ALI").status == "unpriced"
    books.close({"F": 8415})
    assert books.figures("ALI") == (36_456_000, 40_392_000, 28_274_400, "at_risk")
    books.close({"F": 8000})
    assert books.figures("ALI") == (26_496_000, 38_400_000, 26_880_000, "margin_call")


def test_the_published_spread():
    books = Books([option("HIGH", "put", 26_000), option("LOW", "put", 24_000)])
    books.close({"S": 25_000, "HIGH": 1500, "LOW": 500})
    books.hold("ALI", "HIGH", -301)
    books.hold("ALI", "LOW", 301)
    books.cover("ALI", "HIGH", 301, "LOW")
    assert books.figures("ALI").required == 602_000_000


def test_the_published_strangle():
    books = Books(
        [option("PUT", "put", 42_000, "option-1404"), option("CALL", "call", 56_000, "option-1404")]
    )
    books.close({"S": 52_990, "PUT": 1416, "CALL": 5508})
    books.hold("ALI", "PUT", -300)
    books.hold("ALI", "CALL", -300)
    books.cover("ALI", "CALL", 300, "PUT")
    assert books.figures("ALI").required == 4_354_200_000


def test_a_cover_that_shrank_does_not_grow_back():
    books = Books([option("CALL", "call", 10_000)])
    books.close({"S": 10_000, "CALL": 500})
    books.hold("ALI", "CALL", -5)
    books.cover("ALI", "CALL", 5, SHARES)
    books.trade("ALI", "CALL", 2, 500)
    books.trade("ALI", "CALL", -2, 500)
    assert books.figures("ALI").required == 2 * (2_010_000 + 500_000)
