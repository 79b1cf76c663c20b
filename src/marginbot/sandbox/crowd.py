"""Made-up clients to stand beside the examples' five, in a market that falls by 9% in a day.

The same size always gives the same crowd. A client's part follows from the last two digits of his
number, so that every hundred clients hold the same mixture.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

PREFIX = "C-"
USUAL_SIZE, LARGEST_SIZE = 600, 5_000
OPENING_DAY, QUIET_DAY, FALLING_DAY, BAD_DAY = (f"1402/10/{day:02}" for day in (4, 5, 6, 9))

Row = tuple[object, ...]


class Future(NamedTuple):
    symbol: str
    underlying: str
    before: int
    after: int


SIZE = 1_000
FUTURES = (
    Future("جالبرز1202", "البرز", 12_600, 11_470),
    Future("جکارون1202", "کارون", 24_300, 22_110),
    Future("جسهند1202", "سهند", 6_400, 5_830),
)
EXPIRING_PUT, PUT_STRIKE = "طکارون1001", 24_000
_OTHER_CLOSES = {
    "البرز": (12_200, 11_100),
    "کارون": (23_500, 21_400),
    "سهند": (6_200, 5_650),
    EXPIRING_PUT: (720, 2_610),
}
_FIRST_NAMES = (
    "امیر مریم حسین زهرا مهدی فاطمه سعید نرگس حمید لیلا بهرام شیرین "
    "کاوه الهام فرهاد مهسا پیمان نسرین آرش پریسا بابک سمیرا نیما رویا"
)
_FAMILY_NAMES = (
    "محمدی حسینی جعفری صادقی رحیمی کاظمی قاسمی نوری اکبری شریفی سلطانی یزدانی توکلی "
    "فراهانی نجفی بهرامی امینی زمانی مرادی طاهری عباسی رستمی خسروی صالحی کیانی"
)


class Part(Enum):
    """What a client does about the fall. All but the last three are called."""

    UNREACHED = auto()
    SILENT = auto()
    ACKNOWLEDGES = auto()
    PAYS = auto()
    PAYS_HALF = auto()
    CLAIMS_PAYMENT = auto()
    ASKS_FOR_A_CALL = auto()
    BUYS_MORE = auto()
    BALANCE_DIFFERS = auto()
    HOLDS_PUTS = auto()
    WRITES_PUTS = auto()
    UNTROUBLED = auto()


_IN_A_HUNDRED = {
    Part.CLAIMS_PAYMENT: 1,
    Part.ASKS_FOR_A_CALL: 1,
    Part.BUYS_MORE: 1,
    Part.BALANCE_DIFFERS: 1,
    Part.HOLDS_PUTS: 2,
    Part.WRITES_PUTS: 2,
    Part.UNREACHED: 4,
    Part.PAYS: 6,
    Part.PAYS_HALF: 4,
    Part.SILENT: 13,
    Part.ACKNOWLEDGES: 30,
    Part.UNTROUBLED: 35,
}
_PARTS = [part for part, count in _IN_A_HUNDRED.items() for _ in range(count)]
# It shares no factor with 100, so it deals every part out and leaves no run of neighbours.
_STRIDE = 37
_PUTS_EACH = 15


@dataclass(frozen=True, slots=True)
class Member:
    """`balance` is his on the opening day. `loss` and `shortfall` are those of the fall."""

    code: str
    name: str
    phone: str
    part: Part
    symbol: str
    quantity: int
    balance: int
    loss: int = 0
    shortfall: int = 0


def gather(size: int) -> list[Member]:
    dice = random.Random(1402)
    names = [f"{a} {b}" for a in _FIRST_NAMES.split() for b in _FAMILY_NAMES.split()]
    dice.shuffle(names)
    return [_member(number, names[number % len(names)], dice) for number in range(size)]


def _member(number: int, name: str, dice: random.Random) -> Member:
    part = _PARTS[number * _STRIDE % len(_PARTS)]
    who = f"{PREFIX}{1_001 + number}", name, f"0912{1_000 + number:07}", part
    if part in (Part.HOLDS_PUTS, Part.WRITES_PUTS):
        quantity = _PUTS_EACH if part is Part.HOLDS_PUTS else -_PUTS_EACH
        return Member(*who, EXPIRING_PUT, quantity, dice.randrange(380, 600) * 1_000_000)
    future, quantity = dice.choice(FUTURES), 4 + int(dice.lognormvariate(2.8, 0.9))
    # These contracts have the examples' rules: a margin of 20%, and a minimum of 70% of that.
    required = quantity * SIZE * future.before // 5
    percent = dice.randint(125, 260) if part is Part.UNTROUBLED else dice.randint(101, 107)
    balance = required * percent // 100
    loss = quantity * SIZE * (future.before - future.after)
    shortfall = max(0, quantity * SIZE * future.after // 5 - balance + loss)
    return Member(*who, future.symbol, quantity, balance, loss, shortfall)


def rows_for_examples(crowd: list[Member]) -> dict[str, list[Row]]:
    """Return the rows to add to each example file, by its path under `examples/`."""
    if not crowd:
        return {}
    futures = [
        (f.symbol, "future", f.underlying, SIZE, "", "1402/12/28", "future-1397") for f in FUTURES
    ]
    put = EXPIRING_PUT, "put", "کارون", SIZE, PUT_STRIKE, BAD_DAY, ""
    return {
        "book/clients.csv": [(m.code, m.name, m.phone, "person") for m in crowd],
        "book/contracts.csv": [*futures, put],
        "1402-10-04/balances.csv": [(OPENING_DAY, m.code, m.balance) for m in crowd],
        "1402-10-04/positions.csv": [(OPENING_DAY, m.code, m.symbol, m.quantity) for m in crowd],
        **{
            f"{day.replace('/', '-')}/prices.csv": list(_prices(day))
            for day in (OPENING_DAY, QUIET_DAY, FALLING_DAY)
        },
    }


def _prices(day: str) -> Iterator[Row]:
    closes = {f.symbol: (f.before, f.after) for f in FUTURES} | _OTHER_CLOSES
    for symbol, (before, after) in closes.items():
        yield day, symbol, after if day == FALLING_DAY else before
