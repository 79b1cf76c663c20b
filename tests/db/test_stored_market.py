import json
from dataclasses import fields, replace
from datetime import date, time

import pytest

from marginbot.core.contracts import Contract, ContractType
from marginbot.core.market import PriceSource, Quote
from marginbot.core.rules import BUILT_IN, Rules
from marginbot.db import codec

# As the first release wrote it.
RELEASED = (
    '{"rules":[{"name":"option-1402","procedure":"two-stages",'
    '"minimum_ratio":{"$fraction":"7/10"},"rounding":10000,'
    '"trading_fee":{"$fraction":"103/100000"},"default_penalty":{"$fraction":"1/100"},'
    '"default_from":{"$day":"2018-05-16"},"margin_rate":{"$fraction":"0"},'
    '"a":{"$fraction":"1/5"},"b":{"$fraction":"1/10"},"call_floor_on":"strike",'
    '"settlement_fee":{"$fraction":"1/2000"},"settlement_fee_on":"strike",'
    '"delivery_tax":{"$fraction":"1/200"},"risk_free_rate":{"$fraction":"0"},'
    '"band":{"$fraction":"0"},"cutoff":{"$time":"15:00:00"},"request_days":5,"cash_days":2,'
    '"share_days":2,"order_limit":1000,"person_limit":0,"company_limit":0,"broker_limit":0},'
    '{"name":"future-1402","procedure":"futures","minimum_ratio":{"$fraction":"1/2"},'
    '"rounding":10000,"trading_fee":{"$fraction":"27/25000"},'
    '"default_penalty":{"$fraction":"1/1000"},"default_from":{"$day":"2023-03-21"},'
    '"margin_rate":{"$fraction":"1/4"},"a":{"$fraction":"0"},"b":{"$fraction":"0"},'
    '"call_floor_on":"strike","settlement_fee":{"$fraction":"0"},"settlement_fee_on":"price",'
    '"delivery_tax":{"$fraction":"1/200"},"risk_free_rate":{"$fraction":"23/100"},'
    '"band":{"$fraction":"1/10"},"cutoff":{"$time":"15:00:00"},"request_days":5,"cash_days":2,'
    '"share_days":2,"order_limit":1000,"person_limit":100000,"company_limit":1000000,'
    '"broker_limit":12000000}],"quotes":[["C1","call","S",1000,2000,"2024-01-03",0,520,'
    '2500,1030000,"stale",0,1020000,true,false],["F1","future","S",100,0,"2024-02-04",'
    '1,2450,2500,70000,"estimated",-500,null,false,true]]}'
)
CALL = Contract("C1", ContractType.CALL, "S", 1000, 2000, date(2024, 1, 3), BUILT_IN["option-1402"])
FUTURE = Contract("F1", ContractType.FUTURE, "S", 100, 0, date(2024, 2, 4), BUILT_IN["future-1402"])
MARKET = {
    "C1": Quote(
        CALL,
        price=520,
        spot=2500,
        short_margin_rials=1_030_000,
        source=PriceSource.STALE,
        computed_margin_rials=1_020_000,
        halted=True,
    ),
    "F1": Quote(
        FUTURE,
        price=2450,
        spot=2500,
        short_margin_rials=70_000,
        source=PriceSource.ESTIMATED,
        change_rials=-500,
        spot_halted=True,
    ),
}


def test_a_market_that_the_release_wrote_is_read_whole():
    market = codec.load_market(RELEASED)
    assert market == MARKET
    assert market["F1"].source is PriceSource.ESTIMATED
    assert market["F1"].contract.is_future
    assert market["F1"].contract.rules.is_for_futures


def test_a_market_is_written_as_the_release_wrote_it():
    assert codec.dump_market(MARKET) == RELEASED


def test_values_that_an_older_book_lacks_take_their_defaults():
    older = json.loads(RELEASED)
    for rules, quote in zip(older["rules"], older["quotes"], strict=True):
        del rules["broker_limit"]
        quote.pop()
    future = replace(FUTURE, rules=replace(FUTURE.rules, broker_limit=0))
    expected = replace(MARKET["F1"], contract=future, spot_halted=False)
    assert codec.load_market(json.dumps(older))["F1"] == expected


def test_a_value_with_no_default_is_never_made_up():
    with pytest.raises(KeyError, match="rounding"):
        codec.load_market(RELEASED.replace('"rounding":10000,', ""))


def test_a_field_added_to_a_market_must_be_added_to_its_stored_form():
    late = replace(FUTURE, rules=replace(FUTURE.rules, session_ends=time(15)))
    market = {"F1": replace(MARKET["F1"], contract=late)}
    assert codec.load_market(codec.dump_market(market)) == market
    stored = json.loads(codec.dump_market(market))
    given = [f for f in (*fields(Contract), *fields(Quote)) if f.init and f.name != "contract"]
    assert {len(quote) for quote in stored["quotes"]} == {len(given)}
    assert {len(rules) for rules in stored["rules"]} == {len(fields(Rules))}
