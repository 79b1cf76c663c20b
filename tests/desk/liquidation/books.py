"""Variations on the usual book, with options on its share, which closes at 20,000."""

from marginbot.db import codec, tables
from marginbot.desk.calls import posting, release
from tests.usual_book import (
    CONTRACT,
    FUTURE,
    SATURDAY,
    SHARE,
    SUNDAY,
    M,
    balances,
    with_column,
)

LOW_CALL, HIGH_CALL, PUT, OTHER_FUTURE = "ضفلا18", "ضفلا24", "طفلا18", "جخود1"
_CLOSES = {SHARE: 20_000, FUTURE: 20_000, LOW_CALL: 3_000, HIGH_CALL: 500, PUT: 400}


def holding(positions, balance=20 * M, quotes=None, expiry="1403/10/30"):
    """The opening files, with A's account as given. `quotes` has `bid,ask` by symbol."""
    closes, quotes = _CLOSES | {OTHER_FUTURE: 10_000}, quotes or {}
    rows = [f"{SATURDAY},{s},{close},{quotes.get(s, ',')}" for s, close in closes.items()]
    return {
        "contracts": [
            CONTRACT,
            f"{OTHER_FUTURE},future,خودرو,1000,,1403/10/30,future-1402",
            f"{LOW_CALL},call,{SHARE},1000,18000,{expiry},",
            f"{HIGH_CALL},call,{SHARE},1000,24000,{expiry},",
            f"{PUT},put,{SHARE},1000,18000,{expiry},",
        ],
        "prices": "\n".join(["date,symbol,close,bid,ask", *rows]),
        "balances": balances(SATURDAY, balance),
        "positions": [f"{SATURDAY},A,{symbol},{n}" for symbol, n in positions.items()],
    }


def live_prices(time, symbol, last, bid, ask):
    return f"date,as_of,symbol,close,bid,ask\n{SUNDAY},{time},{symbol},{last},{bid},{ask}"


def sale(time, contracts, price=20_000, order=None):
    rows = [f"{SUNDAY},{time},A,{FUTURE},sell,{contracts},{price}"]
    return with_column("trades", rows, "order", order) if order else rows


async def at_deadline(book):
    await book.refresh()
    await book.reach("11:30")
    return await terms(book)


async def terms(book):
    live = await book.desk.read(release.live_orders)
    return [(o.side, o.remaining, o.symbol, o.price_limit) for o, _ in live]


async def post(book):
    """Let the order system accept whatever is due, and return all that it has ever accepted."""
    while due := await book.desk.read(posting.due_posts, 10):
        await book.desk.write(posting.record_posts, [(each, None) for each in due])
    accepted = await book.rows(tables.instructions, tables.instructions.c.posted_at.is_not(None))
    return [codec.load_plain(row.body) for row in accepted]


async def working(book):
    """The most that each posted order may still fill in all, oldest first."""
    most = {}
    for body in await post(book):
        size = body["quantity"] if body["action"] == "place" else body["limit"]
        most[body["order"]] = min(size, most.get(body["order"], size))
    return list(most.values())
