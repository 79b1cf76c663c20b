import pytest

from marginbot.core.messages import Message
from marginbot.texts import emphasis, marked, say, spell
from marginbot.views.wording.cures import deposit_instructions
from marginbot.views.wording.terms import money


def styled(text):
    plain, spans = emphasis.spans(text)
    return [(kind, plain[start:end]) for kind, start, end in spans]


def test_spans_nest_and_end_with_their_line():
    text = emphasis.from_tags("<b>a <b>b</b> <c>12</c>\n\nc</b> d<c></c>")
    assert emphasis.plain(text) == "a b 12\n\nc d"
    assert styled(text) == [("b", "a b 12"), ("c", "12"), ("b", "c")]


@pytest.mark.parametrize("name", ["<b>Ali</b>", emphasis.from_tags("<b>Ali</b><c>")])
def test_a_name_styles_nothing(name):
    assert styled(marked(Message("notice-linked", name=name))) == []


def test_plain_text_has_no_marks():
    message = Message("account-shortfall", shortfall=50)
    assert styled(marked(message)) == [("b", "50 rials (5 tomans)")]
    assert say(message) == spell(message, "en") == "Shortfall: 50 rials (5 tomans)"


@pytest.mark.parametrize(("rials", "tomans"), [(0, 0), (10, 1), (11, 2), (-10, -1), (-11, -2)])
def test_tomans_are_never_less_than_the_rials(rials, tomans):
    assert say(money(rials)) == f"{rials} rials ({tomans} tomans)"


@pytest.mark.parametrize("language", ["en", "fa"])
@pytest.mark.parametrize(
    ("how", "numbers"),
    [
        ("شبا: IR06 0170 0000 0010 0324 2000 01 بانک ملی", ["IR060170000000100324200001"]),
        ("کارت ۶۰۳۷-۹۹۱۲-۳۴۵۶-۷۸۹۰", ["6037991234567890"]),
        ("کارت 6037 9912 3456 7890 24 ساعته", ["6037991234567890"]),
        ("حساب 849-810-1234567-1 یا ۰۱۰۰۳۲۴۲۰۰۰۰۱.", ["849-810-1234567-1", "0100324200001"]),
        ("12345678 87654321\n0101 2345 678", ["12345678", "87654321", "01012345678"]),
        ("شعبهٔ 1234، تا 1402/10/09 ساعت 11:30 <c>9</c>", []),
    ],
)
def test_a_bank_number_is_copied_whole_and_in_latin_digits(language, how, numbers):
    text = marked(Message("chat-deposit-how", how=deposit_instructions(how)), language)
    assert styled(text) == [("c", number) for number in numbers]
