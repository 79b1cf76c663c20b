from marginbot.desk.daily.extra_margin import set_extra_margin
from tests.usual_book import SUNDAY, usual_book
from tests.views.books import read


async def test_the_client_is_told_of_each_change_and_from_when_it_counts(tmp_path):
    async with usual_book(tmp_path) as book:
        await book.desk.write(set_extra_margin, "B", 20)
        await book.end_day(SUNDAY)
        for percent in (10, 0):
            await book.desk.write(set_extra_margin, "B", percent)
        rise, cut, end = [m for m in await book.notices("B") if m.key == "notice-extra-margin"]
    assert "20% more margin" in read(rise)
    assert f"from the close of {SUNDAY}" in read(rise)
    assert "from now on" in read(cut)
    assert "no longer" in read(end)
    assert "۲۰ درصد" in read(rise, "fa")
    assert "از هم‌اکنون" in read(cut, "fa")
    assert "نمی‌خواهد" in read(end, "fa")
