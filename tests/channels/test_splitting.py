from hypothesis import given, settings
from hypothesis import strategies as st

from marginbot.channels.splitting import split_text


@settings(deadline=None)
@given(st.text("aب😀 \n", max_size=80), st.integers(2, 20))
def test_parts_fit_and_join_back_into_the_text(text, limit):
    parts = split_text(text, limit)
    assert "".join(parts) == text
    assert all(0 < len(part.encode("utf-16-le")) <= 2 * limit for part in parts)


def test_an_emoji_counts_twice():
    assert split_text("😀😀", 4) == ["😀😀"]
    assert split_text("😀😀", 3) == ["😀", "😀"]


def test_a_line_break_is_preferred_to_a_space_and_a_space_to_cutting_an_amount():
    assert split_text("one\ntwo three", 10) == ["one\n", "two three"]
    assert split_text("pay 1,250,000", 10) == ["pay ", "1,250,000"]


def test_a_trailing_line_break_does_not_become_a_blank_message():
    assert split_text("ab\ncd\n", 5) == ["ab\n", "cd\n"]
    assert all(part.strip() for part in split_text("abcde\n", 5))
