"""Books for the desk's lists, with figures that can be worked out by eye."""

from marginbot.texts import say
from tests.broker import FUTURE

DAY = "1402/10/06"
CONTRACT = f"{FUTURE},future,سبد,8000,,1402/12/28,future-1397"
# One contract at 8,000 is worth 64,000,000. 20% is required, and 70% of that is the minimum.
REQUIRED, MINIMUM = 12_800_000, 8_960_000


async def open_crowd(broker, called=14, names=()):
    """Closes Wednesday 1402/10/06. Everybody holds one future.

    C01 is called for 4,900,000 rials, and each further one for 100,000 more. RISK is 2,800,000
    short of the required margin, and SAFE has 20,000,000.
    """
    balances = {f"C{n:02}": 8_000_000 - n * 100_000 for n in range(1, called + 1)}
    balances |= {"RISK": 10_000_000, "SAFE": 20_000_000}
    named = dict(zip(balances, names, strict=False))
    broker.set_clock(f"{DAY} 13:30")
    await broker.take(
        clients=[
            f"{code},{named.get(code, f'مشتری {n}')},0912111{n:04}"
            for n, code in enumerate(balances, 1)
        ],
        contracts=[CONTRACT],
        balances=[f"{DAY},{code},{balance}" for code, balance in balances.items()],
        positions=[f"{DAY},{code},{FUTURE},1" for code in balances],
        prices=[f"{DAY},{FUTURE},8000"],
    )
    await broker.close(DAY)


def plain(text):
    return text.replace("\u200e", "").replace("\u200f", "")


def read(message, language="en"):
    return plain(say(message, language))
