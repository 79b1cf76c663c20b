"""Which underlyings are funds, whose units are delivered free of tax."""

from collections.abc import Mapping

from marginbot.core.jalali import at
from marginbot.core.names import key_of
from marginbot.db import tables
from marginbot.desk.accounts.markets import held_now
from marginbot.desk.intake.run import ImportedFile


def take(file: ImportedFile, are_funds: Mapping[str, bool]) -> None:
    """Store what is new. A file that is sent again does not undo what a later one said."""
    run, book = file.run, file.run.book
    known = run.catalog.funds if are_funds else {}
    news = {
        key: is_fund
        for symbol, is_fund in are_funds.items()
        if known.get(key := key_of(symbol), False) != is_fund
    }
    if news and file.is_known_file:
        news = {key: is_fund for key, is_fund in news.items() if key not in known}
    if not news:
        return
    columns: dict[str, list[object]] = {"symbol_key": [*news], "is_fund": [*news.values()]}
    file.add(tables.underlyings, {"day": [book.today] * len(news), **columns}, are_rows=False)
    run.invalidate()
    # Results are posted under the rules of their own day's close, which must be made again.
    for symbol in held_now(book):
        version = run.catalog.versions[symbol][-1]
        if news.get(key_of(version.underlying)):
            run.counts_from(at(version.expiry))
