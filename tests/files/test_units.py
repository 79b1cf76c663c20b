"""A unit that the broker has mapped never overrules what the file itself says."""

import pytest

from marginbot.files.broker.vocabulary import Mappings, Unit
from tests.files.forms import read, refused

TOMANS = Mappings(units={"amount": Unit.TOMANS})


@pytest.mark.parametrize(("cell", "rials"), [("5", 50), ("5 تومان", 50), ("-2.5", -25)])
def test_an_amount_in_tomans_is_ten_times_as_many_rials(cell, rials):
    text = f"date,client,amount,currency\n1402/10/06,A,{cell},تومان"
    assert [row.amount for row in read(text, mappings=TOMANS).rows] == [rials]


@pytest.mark.parametrize("cells", ["5 ریال,", "5 هزار ریال,", "5,ریال"])
def test_a_row_in_another_unit_than_the_mapped_one_is_refused(cells):
    text = f"date,client,amount,currency\n1402/10/06,A,{cells}"
    assert "another unit" in refused(text, mappings=TOMANS)


def test_under_a_title_in_tomans_every_amount_needs_its_unit():
    text = "مبالغ به تومان\ndate,client,debit,credit\n1402/10/06,A,0,5"
    assert "every amount" in refused(text, mappings=Mappings(units={"debit": Unit.TOMANS}))


def test_a_withdrawal_with_a_positive_amount_among_signed_ones_is_suspected():
    table = read("date,client,amount,شرح\n1402/10/06,A,-5,برداشت\n1402/10/06,B,7,برداشت")
    assert [each.clients for each in table.suspicions] == [{"B"}]
