from datetime import date, time
from fractions import Fraction

import pytest

from marginbot.core.rules import RuleBook
from marginbot.files.mappings import read_mappings
from marginbot.files.rulebook import read_rule_book
from tests.files.forms import reasons

NOWRUZ_1405 = date(2026, 3, 21)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "own.toml").write_text(text, encoding="utf-8-sig")
        return tmp_path / "own.toml"

    return save


def test_missing_files_give_the_defaults(tmp_path):
    assert read_rule_book(tmp_path / "rules.toml") == RuleBook()
    assert read_mappings(tmp_path / "headings.toml").headings == {}


def test_the_session_and_a_built_in_set_can_be_changed_exactly(saved):
    text = '[session]\nopens = "9:00"\nends = 13:00:00\n[sets.option-1402]\na = 0.3\nb = "15%"'
    book = read_rule_book(saved(text))
    assert (book.hours.opens, book.hours.ends) == (time(9), time(13))
    rules = book.sets["option-1402"]
    assert (rules.a, rules.b, rules.rounding) == (Fraction(3, 10), Fraction(3, 20), 10_000)


def test_a_new_set_is_a_default_only_from_a_day_of_its_own(saved):
    def default(text, expiry):
        book = read_rule_book(saved('[sets.own]\nbased_on = "option-1404"\n' + text))
        return book.default_for(expiry, is_future=False).name

    assert default("", NOWRUZ_1405) == "option-1404"
    assert default('default_from = "1405/01/01"', NOWRUZ_1405) == "own"
    assert default('default_from = "1405/01/02"', NOWRUZ_1405) == "option-1404"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("[sesion]", "sesion: there is no such setting"),
        ("session = 1", "must be a section"),
        ('[session]\nopens = "12:00"', "must open at least"),
        ("[session]\nends = 12", "not a time"),
        ("[sets.own]\na = 0.2", "needs based_on"),
        ('[sets.option-1402]\nbased_on = "option-1395"', "takes no based_on"),
        ("[sets.option-1402]\nalpha = 0.2", "sets.option-1402.alpha: there is no such"),
        ("[sets.option-1402]\na = 20", "from 0 to 1"),
        ("[sets.option-1402]\na = nan", "from 0 to 1"),
        ("[sets.option-1402]\na = true", "from 0 to 1"),
        ("[sets.option-1402]\nminimum_ratio = 0.1234567", "6 decimals"),
        ("[sets.option-1402]\nrounding = -1", "whole number"),
        ('[sets.option-1402]\ncall_floor_on = "price"', "one of: strike, underlying"),
        ('[sets.option-1402]\nprocedure = "futures"', "cannot become"),
        ("[sets", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(saved, text, why):
    assert why in reasons(read_rule_book, saved(text))[0]


def test_headings_map_only_to_our_columns(saved):
    text = '"شماره حساب" = "client"\nType = ""'
    assert read_mappings(saved(text)).headings == {"شماره حساب": "client", "Type": ""}
    assert "not one of" in reasons(read_mappings, saved('client = "Account"'))[0]
