"""A Persian sentence has Persian digits, but for codes, symbols, commands and numbers to copy."""

import re

from fluent.syntax import ast as ftl

from marginbot.core.messages import Message
from marginbot.texts import say, word
from tests.texts.catalogue import messages, parts, variables
from tests.texts.test_cleaning import selections

NUMBERED = "شمارهٔ|شمارهٔ پیام:|رسید:?|سفارش|ردیف|سطر|ابهام|بارگذاری|اتصال|پیام"


def test_no_persian_text_is_written_with_latin_digits():
    written = [
        part.value for text in messages("fa").values() for part in parts(text, ftl.TextElement)
    ]
    # What is to be typed into a file is shown as the file must have it.
    sentences = [re.sub(r"(?:مانند|به‌صورت) \S+|\S*[A-Za-z]\S*", "", text) for text in written]
    assert any("۵" in text for text in sentences)
    assert [text for text in sentences if re.search("[0-9]", text)] == []


def test_the_number_of_a_receipt_notice_or_order_is_in_persian_digits_in_every_text():
    texts = []
    for key in messages("fa"):
        # Ints come out in Persian digits, so the values at risk are those that come as text.
        values = dict.fromkeys(variables("fa", key), "1234")
        values |= dict.fromkeys(values.keys() & {"client", "symbol", "phone", "file"}, "X")
        values |= dict.fromkeys(values.keys() & {"close", "count", "day"}, 7)
        values |= {name: 7 for name, _, is_count in selections(key) if is_count}
        texts.append((key, say(Message(key, **values), "fa")))
    assert sum(bool(re.search(rf"\b(?:{NUMBERED}) ۱۲۳۴", text)) for _, text in texts) > 20
    assert [key for key, text in texts if re.search(rf"\b(?:{NUMBERED}) \u200e?1234", text)] == []


def test_codes_keep_their_digits_and_several_receipts_are_one_list():
    assert word("delivery-order-line", "fa", order="1200", client="1200") == (
        "• سفارش ۱۲۰۰، مشتری 1200"
    )
    assert "۱۱، ۱۲" in word("expiry-replaces", "fa", receipt="11, 12")
    assert "11, 12" in word("expiry-replaces", "en", receipt="11, 12")
