import io
from datetime import date, timedelta

import pytest
from PIL import Image

from marginbot.files.charts import CallsPoint, StatementPoint, calls_chart, statement_chart

# A missing glyph, a collapsed layout and an empty axis are all only warnings.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BLUE, AMBER, RED = (0x12, 0x59, 0xA8), (0xE6, 0x95, 0x00), (0xC6, 0x28, 0x28)


def day(number):
    return date(2023, 12, 27) + timedelta(number)


def height_of(colour, png):
    """How far down the picture the colour is, at its middle and below the legend."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    middle = range(image.width * 45 // 100, image.width * 60 // 100, 2)
    below = range(image.height // 4, image.height)
    return next(y for y in below for x in middle if image.getpixel((x, y)) == colour)


def test_one_day_alone_shows_a_debt_below_both_margins():
    png = statement_chart([StatementPoint(day(0), -5_000_000, 38_400_000, 26_880_000)], "fa")
    assert height_of(AMBER, png) < height_of(RED, png) < height_of(BLUE, png)


@pytest.mark.parametrize("language", ["fa", "en"])
@pytest.mark.parametrize("count", [0, 2])
def test_no_days_and_all_zeros_still_make_a_picture(language, count):
    for chart, point in ((calls_chart, CallsPoint), (statement_chart, StatementPoint)):
        png = chart([point(day(number), 0, 0, 0) for number in range(count)], language)
        assert Image.open(io.BytesIO(png)).format == "PNG"


def test_only_the_latest_ten_closes_are_drawn_in_order_of_day():
    days = [CallsPoint(day(number), number * 500, 20, 10**number) for number in range(12)]
    assert calls_chart(days[::-1], "fa") == calls_chart(days[2:], "fa")
