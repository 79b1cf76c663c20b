from datetime import UTC, date, datetime, time
from fractions import Fraction

import pytest

from marginbot.core.account import Account
from marginbot.core.jalali import TEHRAN
from marginbot.core.messages import Message
from marginbot.db import codec, tables
from tests.core.books import call, future, market_at, put
from tests.db.books import DAY, INSTANT, NAME, add_batch, contents, fill, filled, row_for


def by_insert(db, row):
    db.insert(tables.cash, **row)


def by_insert_all(db, row):
    db.insert_all(tables.cash, [row])


def by_update_all(db, row):
    db.insert(tables.cash, **row_for(tables.cash))
    db.update_all(tables.cash, [row])


@pytest.mark.parametrize("save", [by_insert, by_insert_all, by_update_all])
async def test_amounts_instants_days_and_persian_come_back_as_saved(database, save):
    await database.write(add_batch)
    for number, amount in enumerate((2**63 - 1, -(2**63)), 1):
        row = row_for(
            tables.cash,
            amount=amount,
            at=datetime(2024, 3, 20, 0, 30, 5, 7, TEHRAN),
            day=date(2024, 3, 20),
            client=f"007 {NAME}",
            settles=None,
        )

        def save_and_find(db, row=row):
            save(db, row)
            instant = datetime(2024, 3, 19, 21, 0, 5, 7, UTC)
            return db.find(tables.Cash, tables.cash.c.at == instant, include_reversed=True)

        [found] = await database.write(save_and_find, commit=number == 2)
        assert found.model_dump() == row


async def test_every_column_of_every_table_comes_back_as_saved(database):
    await database.write(fill)
    assert await database.read(contents) == filled()


def test_a_message_comes_back_with_every_kind_of_value():
    message = Message(
        "outer",
        amount=-(2**63),
        at=INSTANT,
        day=DAY,
        time=time(11, 30),
        rate=Fraction(1, 3),
        lines=[Message("inner", key=NAME, nothing=None, flag=True)],
    )
    assert codec.load(codec.dump(message)) == message


def test_the_stored_form_of_a_message_is_fixed():
    stored = '{"$message":["due",{"day":{"$day":"2023-12-27"},"name":"علی"}]}'
    assert codec.dump(Message("due", day=DAY, name="علی")) == stored


def test_a_market_comes_back_with_its_rules():
    market = market_at(20_000, {future(): 21_000, call(18_000): 2_500, put(18_000): None})
    assert codec.load_market(codec.dump_market(market)) == market


def test_accounts_come_back_with_their_covers():
    covers = {("C2", "C1"): 2}
    stored = codec.dump({"C1": 2, "C2": -3}), codec.dump_covers(covers)
    assert codec.load_account(-5, *stored) == Account(-5, {"C1": 2, "C2": -3}, covers)
    assert codec.load_account(7, codec.dump({}), None) == Account(7, {}, {})
