"""Telegram cleans what it is sent, and the marks that keep a text in order must outlive that."""

import unicodedata

import pytest
from fluent.syntax import ast as ftl

from marginbot.core.messages import Message
from marginbot.sandbox.standins.telegram.limits import cleaned
from marginbot.texts import emphasis, marked, say, word
from tests.texts.catalogue import messages, parts, references, variables

LTR, RTL, NON_JOINER = "\u200e", "\u200f", "\u200c"
# Each brings a mark to the start or the end of its place.
AWKWARD = [-1_250, "ALI", "6037 9912 3456 7890", "/status", "+98 ALI", "علی"]


def selections(key):
    """The values that choose each form of a message, and of those that it includes."""
    for select in parts(messages("fa")[key], ftl.SelectExpression):
        name = select.selector.id.name
        for variant in select.variants:
            is_number = isinstance(variant.key, ftl.NumberLiteral)
            choice = int(variant.key.value) if is_number else variant.key.name
            if name.endswith("_is"):
                yield name.removesuffix("_is"), {"one": 1, "other": -7}.get(choice, choice), True
            else:
                yield name, choice, False
    for call in parts(messages("fa")[key], ftl.FunctionReference):
        yield from ((amount.id.name, -7, True) for amount in call.arguments.positional)
    for included in references("fa", key):
        yield from selections(included)


def renderings(key, render=say):
    chosen = list(selections(key))
    counts = {name: -7 for name, _, is_count in chosen if is_count}
    for value in AWKWARD:
        values = dict.fromkeys(variables("fa", key), value) | counts
        for choice in [{}, *({name: choice} for name, choice, _ in chosen)]:
            yield render(Message(key, **values | choice), "fa")


def runs_right_to_left(line):
    """By the first strong character, as rule P2 of the Unicode bidirectional algorithm has it."""
    classes = map(unicodedata.bidirectional, line)
    return next((found != "L" for found in classes if found in ("L", "R", "AL")), False)


def test_every_form_of_every_persian_text_arrives_whole_and_right_to_left():
    texts = {text for key in messages("fa") for text in renderings(key)}
    assert len(texts) > len(messages("fa"))
    assert [text for text in texts if cleaned(text) != text] == []
    lines = {line for text in texts for line in cleaned(text).split("\n") if not line.isascii()}
    assert [line for line in lines if not runs_right_to_left(line)] == []


def test_emphasis_is_closed_in_every_form_and_nothing_to_copy_holds_a_direction_mark():
    texts = {text for key in messages("fa") for text in renderings(key, marked)}
    copied = set()
    for text in texts:
        for kind in emphasis.Kind:
            assert text.count(emphasis.OPENS[kind]) == text.count(emphasis.CLOSES[kind]), text
        plain, spans = emphasis.spans(text)
        copied |= {plain[start:end] for kind, start, end in spans if kind is emphasis.Kind.COPY}
    assert "6037 9912 3456 7890" in copied
    assert not {LTR, RTL} & set("".join(copied))


@pytest.mark.parametrize("between", ["", "\r", "\u2028"])
def test_a_line_that_starts_with_a_signed_figure_keeps_both_its_marks(between):
    said = word("notice-deposit-how", "fa", how=f"{RTL}{between}{LTR}-۱۲ ریال")
    assert cleaned(said) == f"{RTL}{NON_JOINER}{LTR}-۱۲ ریال"


@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        (f"a{RTL}{LTR}{RTL}b", f"a{NON_JOINER}{NON_JOINER}{RTL}b"),
        (f"{RTL}\u202b{LTR}b", f"{NON_JOINER}{LTR}b"),
        (f"{RTL}a{LTR}", f"{RTL}a{LTR}"),
        ("a\tb\0c\r\nd", "a b c\nd"),
        ("a\u2028\u2029\u202a\u202e\u030a\u0333\u033f\u202fb", "a\u202fb"),
    ],
)
def test_the_stand_in_cleans_as_tdlib_does(sent, shown):
    assert cleaned(sent) == shown
