from datetime import UTC, date, datetime, time
from fractions import Fraction

import pytest

from marginbot.core.messages import Message
from marginbot.texts import figure, say, spell, word

LTR, RTL = "\u200e", "\u200f"


@pytest.mark.parametrize(
    ("number", "english", "persian"),
    [
        (0, "0", "۰"),
        (100, "100", "۱۰۰"),
        (11_904_000, "11,904,000", "۱۱,۹۰۴,۰۰۰"),
        (2**63 - 1, "9,223,372,036,854,775,807", "۹,۲۲۳,۳۷۲,۰۳۶,۸۵۴,۷۷۵,۸۰۷"),
        (-1_250, "-1,250", f"{LTR}-۱,۲۵۰"),
        (Fraction(5, 2), "2.5", "۲.۵"),
        (Fraction(-2, 3), "-0.67", f"{LTR}-۰.۶۷"),
        (Fraction(-1, 1_000), "0", "۰"),
    ],
)
def test_a_figure_is_exact_and_grouped_with_its_sign_on_the_left(number, english, persian):
    assert (figure(number, "en"), figure(number, "fa")) == (english, persian)


@pytest.mark.parametrize(
    ("value", "english", "persian"),
    [
        (date(2023, 12, 27), "1402/10/06", "۱۴۰۲/۱۰/۰۶"),
        (date(2025, 3, 20), "1403/12/30", "۱۴۰۳/۱۲/۳۰"),
        (time(8, 45), "08:45", "۰۸:۴۵"),
        (
            datetime(2023, 12, 30, 8, 0, tzinfo=UTC),
            "Saturday 1402/10/09 at 11:30",
            "شنبه ۱۴۰۲/۱۰/۰۹ ساعت ۱۱:۳۰",
        ),
        (
            datetime(2023, 12, 30, 21, 0, tzinfo=UTC),
            "Sunday 1402/10/10 at 00:30",
            "یکشنبه ۱۴۰۲/۱۰/۱۰ ساعت ۰۰:۳۰",
        ),
    ],
)
def test_days_are_jalali_and_instants_are_in_tehran(value, english, persian):
    assert (spell(value, "en"), spell(value, "fa")) == (english, persian)


def test_the_persian_week_runs_from_saturday():
    days = [date(2023, 12, day) for day in range(23, 30)]
    week = [word("term-weekday", "fa", weekday=day.weekday()) for day in days]
    assert week == ["شنبه", "یکشنبه", "دوشنبه", "سه‌شنبه", "چهارشنبه", "پنجشنبه", "جمعه"]


@pytest.mark.parametrize(("quantity", "words"), [(1, "1 contract"), (1_000, "1,000 contracts")])
def test_a_count_chooses_its_english_form(quantity, words):
    line = word("notice-order-line", side="sell", quantity=quantity, symbol="X")
    assert line == f"– Sell {words} of X"


def test_a_message_that_lacks_a_value_is_never_sent_with_a_gap():
    with pytest.raises(LookupError, match=r"notice-way-deposit.*shortfall"):
        word("notice-way-deposit", "fa")


def cover_line(language, short, other):
    return word("notice-cover-line", language, quantity=2, short=short, other=other, saves=500)


def test_a_figure_does_not_join_the_foreign_word_before_it():
    assert f"B2{RTL}: ۵۰۰" in cover_line("fa", "ضهرم1", "B2")
    assert f"ضهرم2{LTR}: 500" in cover_line("en", "A1", "ضهرم2")


def test_no_mark_is_spent_where_the_order_is_not_in_doubt():
    assert not {LTR, RTL} & set(cover_line("fa", "A1", "ضهرم2") + cover_line("en", "ضهرم1", "B2"))


@pytest.mark.parametrize(
    ("language", "text", "line"),
    [
        ("fa", "ALI علی", f"{RTL}• ALI علی"),
        ("fa", "علی ALI", "• علی ALI"),
        ("fa", 12, f"{RTL}• ۱۲"),
        ("en", "علی ALI", f"{LTR}• علی ALI"),
        ("en", "ALI علی", "• ALI علی"),
    ],
)
def test_a_line_runs_in_its_languages_direction_whatever_it_starts_with(language, text, line):
    assert word("term-item", language, text=text) == line


def test_commands_flags_and_file_names_keep_their_shape_in_persian():
    assert f" {LTR}/status " in word("notice-liquidated", "fa", day=date(2023, 12, 27))
    text = word("error-empty-needs-day", "fa", file="1402-10-06.csv")
    assert f" {LTR}1402-10-06.csv " in text
    assert f" {LTR}--date " in text


@pytest.mark.parametrize(
    "number", ["6037 9912 3456 7890", "۶۰۳۷-۹۹۱۲-۳۴۵۶-۷۸۹۰", "021-88776655", "+982188776655"]
)
def test_the_groups_of_a_card_or_phone_number_keep_their_order_in_persian(number):
    assert word("notice-deposit-how", "fa", how=f"شماره {number}") == f"شماره {LTR}{number}"


@pytest.mark.parametrize("link", ["https://t.me/desk_bot?start=ABC234", "/start ABC234"])
def test_a_link_on_its_own_line_has_no_mark_to_spoil_a_copy(link):
    expires_at = datetime(2023, 12, 30, 8, 0, tzinfo=UTC)
    assert link in word("sms-invite", "fa", link=link, expires_at=expires_at).split("\n")


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    "text",
    ["{ $symbol }", "{0} %s {", "<b>x</b> & *y* [z](w)", "\ue000\ue001\0client\0", "=1+1" * 2_000],
    ids=["fluent", "format", "markup", "stand-ins", "long"],
)
def test_users_text_stays_text(language, text):
    said = word("error-choice-not-held", language, client=text, symbol="SYMBOL")
    assert text in said
    assert said.count("SYMBOL") == 1


def test_a_name_cannot_turn_the_rest_of_its_line_around():
    assert "\u202e" not in word("notice-linked", "fa", name="Ali\u202e")


def test_a_long_list_inside_a_choice_of_forms_is_not_cut():
    orders = [Message("notice-order-line", side="buy", quantity=n, symbol="X") for n in range(500)]
    assert len(say(Message("notice-way-close", orders=orders, owing=0), "fa").split("\n")) == 501


def test_a_bracket_after_a_latin_name_faces_its_persian_words():
    assert f"cash.csv{RTL} (معاملات)" in word(
        "import-nothing-new", "fa", file="cash.csv", kind="معاملات"
    )
