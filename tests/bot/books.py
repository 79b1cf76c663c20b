"""Small books whose figures can be worked out by hand."""

from sqlmodel import SQLModel

SHORT_CALL, LONG_CALL = "ضخود1001", "ضخود1002"
DAY = "1402/10/06"


async def open_with(broker, *, clients, contracts, prices, balances, positions, **more):
    """Opens the book at the end of Wednesday 1402/10/06, and closes that day."""
    broker.set_clock(f"{DAY} 13:30")
    dated = {"prices": prices, "balances": balances, "positions": positions, **more}
    rows = {kind: [f"{DAY},{row}" for row in given] for kind, given in dated.items()}
    await broker.take(clients=clients, contracts=contracts, **rows)
    await broker.close(DAY)


async def option_writer(broker, balance, expiry="1402/11/25", **more):
    """REZA is short 10 calls at 2,400 and long 10 at 2,600, with the share at 2,500.

    One short needs step(1,000 × 20% × 2,500) = 510,000, plus 1,000 × 300: 8,100,000 for ten,
    with a minimum of 5,670,000. Declared as a spread they would need 10 × 1,000 × 200.
    """
    await open_with(
        broker,
        clients=["REZA,رضا احمدی,09121110003"],
        contracts=[
            f"{SHORT_CALL},call,خودرو,1000,2400,{expiry},option-1402",
            f"{LONG_CALL},call,خودرو,1000,2600,{expiry},option-1402",
        ],
        prices=["خودرو,2500", f"{SHORT_CALL},300", f"{LONG_CALL},200"],
        balances=[f"REZA,{balance}"],
        positions=[f"REZA,{SHORT_CALL},-10", f"REZA,{LONG_CALL},10"],
        **more,
    )


BIG = "صندوق-سرمایه‌گذاری-آتیه‌سازان-البرز"
SIXTY = [f"ضسرمایهگذاریخوارزمیبلندمدت{number}" for number in range(1000, 1060)]


async def sixty_positions(broker, balance):
    """Short one each of 60 calls like REZA's, over 15 underlyings: 48,600,000 required."""
    underlyings = [f"سهم{letter}" for letter in "ابپتثجچحخدذرزژس"]
    await open_with(
        broker,
        clients=[f"{BIG},شرکت سرمایه‌گذاری و توسعهٔ صنایع معدنی آتیه‌سازان البرز (سهامی عام),"],
        contracts=[
            f"{symbol},call,{underlyings[n % 15]},1000,2400,1402/11/25,option-1402"
            for n, symbol in enumerate(SIXTY)
        ],
        prices=[*(f"{name},2500" for name in underlyings), *(f"{s},300" for s in SIXTY)],
        balances=[f"{BIG},{balance}"],
        positions=[f"{BIG},{symbol},-1" for symbol in SIXTY],
    )


async def everything_stored(broker):
    tables = SQLModel.metadata.sorted_tables
    stored = {table.name: await broker.rows(table) for table in tables}
    # The bot notes its own name as it starts, which may be a moment after the test has begun.
    return stored | {"mark": [row for row in stored["mark"] if row.name != "bot-username"]}
