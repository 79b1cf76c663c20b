"""One client, A, whose options of size 1,000 on a share at 19,000 expire on Tuesday 1403/08/08.

Cash moves on Saturday 08/12. Settlement costs 0.0005 of the value at the strike. The future is at
20,000 and needs 5,010,000 a contract.
"""

from marginbot.core.expiry import Method, Request
from marginbot.desk.expiry import choices
from marginbot.views.account_view import account_view
from marginbot.views.json_models.accounts import accounts
from marginbot.views.wording.account import status
from tests.usual_book import CONTRACT, FUTURE, MONDAY, SHARE, TUESDAY
from tests.views.books import read

CALL_18, CALL_24, PUT_22, PUT_16, LATER_CALL = "ضفلا18", "ضفلا24", "طفلا22", "طفلا16", "ضفلا99"
PRICES = {
    SHARE: 19_000,
    FUTURE: 20_000,
    CALL_18: 1_100,
    CALL_24: 10,
    PUT_22: 3_000,
    PUT_16: 10,
    LATER_CALL: 500,
}
CONTRACTS = [
    CONTRACT,
    f"{CALL_18},call,{SHARE},1000,18000,{TUESDAY},option-1402",
    f"{CALL_24},call,{SHARE},1000,24000,{TUESDAY},option-1402",
    f"{PUT_22},put,{SHARE},1000,22000,{TUESDAY},option-1402",
    f"{PUT_16},put,{SHARE},1000,16000,{TUESDAY},option-1402",
    f"{LATER_CALL},call,{SHARE},1000,24000,1403/10/30,option-1402",
]


async def open_with(broker, balance, held, day=MONDAY, **more):
    broker.set_clock(f"{day} 13:30")
    await broker.take(
        clients=["A,Arash,09121110001"],
        contracts=CONTRACTS,
        balances=[f"{day},A,{balance}"],
        positions=[f"{day},A,{symbol},{quantity}" for symbol, quantity in held.items()],
        prices=[f"{day},{symbol},{close}" for symbol, close in PRICES.items()],
        **more,
    )
    await broker.close(day)


async def deliver(broker, symbol, quantity=10):
    """Close the expiry day, and post a delivery."""
    await broker.close_with(TUESDAY, PRICES)
    broker.set_clock(f"{TUESDAY} 17:00")
    await broker.take(results=[f"{TUESDAY},A,{symbol},0,{quantity},0"])


async def request(broker, symbol, method="physical", quantity=None):
    return await broker.desk.write(choices.choose, "A", symbol, Request(Method(method), quantity))


async def as_json(broker, client="A"):
    [account] = (await broker.desk.read(accounts, client)).accounts
    return account


async def status_lines(broker, language="en"):
    return read(status(await broker.desk.read(account_view, "A")), language).splitlines()
