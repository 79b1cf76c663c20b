"""A seeded book as the broker's files, with what the simple model expects of its close."""

import csv
import functools
import random
from contextlib import ExitStack
from pathlib import Path

from tests.model import RULES, SHARES, Books, Contract

OPENING, DAY, NEXT_DAY, EXPIRY = "1402/10/05", "1402/10/06", "1402/10/09", "1404/06/26"
UNDERLYINGS, FUTURES_EACH, STRIKES = 50, 2, range(8_000, 18_000, 1_000)
HEADINGS = {
    "clients": "client,name,phone",
    "contracts": "symbol,type,underlying,size,strike,expiry",
    "balances": "date,client,balance",
    "positions": "date,client,symbol,quantity",
    "covers": "date,client,symbol,quantity,cover",
    "opening-prices": "date,symbol,close",
    "prices": "date,symbol,close",
    "trades": "id,date,time,client,symbol,side,quantity,price",
    "cash": "date,time,client,amount",
}
OPENING_FILES = ("clients", "contracts", "balances", "positions", "covers", "opening-prices")
DAY_FILES = ("prices", "trades", "cash")


def client_code(number):
    return f"C{number:07}"


def is_called(number):
    return number % 10 == 0


def contracts():
    for n in range(UNDERLYINGS):
        share = f"سهم{n}"
        for month in range(FUTURES_EACH):
            yield Contract(
                f"ج{share}م{month}", "future", share, 1_000, None, EXPIRY, RULES["future-1402"]
            )
        for letter, kind in (("ض", "call"), ("ط", "put")):
            for strike in STRIKES:
                symbol = f"{letter}{share}ق{strike}"
                yield Contract(symbol, kind, share, 1_000, strike, EXPIRY, RULES["option-1402"])


def closes(dice, spots):
    prices = dict(spots)
    for contract in contracts():
        spot = spots[contract.underlying]
        if contract.type == "future":
            prices[contract.symbol] = spot + dice.randint(100, 300)
        else:
            gap = (spot - contract.strike) * (1 if contract.type == "call" else -1)
            prices[contract.symbol] = max(0, gap) + dice.randint(20, 400)
    return prices


def write_book(folder: Path, accounts: int, seed: int = 1402):
    """Five positions and one trade an account, a cover in every fifth, every tenth called.

    Returns each client's expected balance, required margin, minimum margin and status.
    """
    dice, listed = random.Random(seed), list(contracts())
    spots = {contract.underlying: dice.randint(10_000, 15_000) for contract in listed}
    before = closes(dice, spots)
    after = closes(dice, {share: s * dice.randint(95, 103) // 100 for share, s in spots.items()})
    yesterday, today = Books(listed), Books(listed)
    for books, prices in ((yesterday, before), (today, after)):
        books.close(prices)
        books.required = functools.cache(books.required)
    today.accounts = yesterday.accounts

    folder.mkdir(parents=True)
    with ExitStack() as stack:
        write = {}
        for name, headings in HEADINGS.items():
            file = stack.enter_context((folder / f"{name}.csv").open("w", encoding="utf-8"))
            write[name] = csv.writer(file, lineterminator="\n").writerow
            write[name](headings.split(","))
        for contract in listed:
            write["contracts"](contract[:6])
        for symbol in before:
            write["opening-prices"]((OPENING, symbol, before[symbol]))
            write["prices"]((DAY, symbol, after[symbol]))
        futures = [contract.symbol for contract in listed if contract.type == "future"]
        options = [contract.symbol for contract in listed if contract.type != "future"]
        return {
            client_code(n): _write_account(n, dice, write, yesterday, today, futures, options)
            for n in range(accounts)
        }


def _write_account(number, dice, write, yesterday, today, futures, options):
    client = client_code(number)
    write["clients"]((client, f"مشتری {number}", f"0912{number:07}"))
    held = {
        symbol: dice.choice((-1, 1)) * dice.randint(21, 60) for symbol in dice.sample(futures, 2)
    }
    cover = None
    if dice.random() < 0.2:
        share, (low, high) = f"سهم{dice.randrange(UNDERLYINGS)}", sorted(dice.sample(STRIKES, 2))
        short = f"ض{share}ق{high}"
        other, side = dice.choice(((SHARES, 0), (f"ض{share}ق{low}", 1), (f"ط{share}ق{low}", -1)))
        held |= {short: -30, other: 30 * side} if side else {short: -30}
        cover = short, 25, other
    while len(held) < 5:
        held.setdefault(dice.choice(options), dice.choice((-1, -1, 1)) * dice.randint(1, 60))
    for symbol, quantity in held.items():
        write["positions"]((OPENING, client, symbol, quantity))
        yesterday.hold(client, symbol, quantity)
    if cover:
        write["covers"]((OPENING, client, *cover))
        yesterday.cover(client, *cover)
    required_before = yesterday.figures(client).required

    symbol, quantity = dice.choice(list(held)), dice.choice((-1, 1)) * dice.randint(1, 20)
    price = today.prices[symbol] + dice.randint(-10, 10)
    time = f"{dice.randint(9, 11):02}:{dice.randrange(60):02}:{dice.randrange(60):02}"
    side = "buy" if quantity > 0 else "sell"
    write["trades"]((f"T{number}", DAY, time, client, symbol, side, abs(quantity), price))
    today.trade(client, symbol, quantity, price)

    gained, required, *_ = today.figures(client)
    opening = max(2 * required_before, 2 * required - gained)
    write["balances"]((OPENING, client, opening))
    withdrawn = (
        opening + gained - required * dice.randint(20, 45) // 100 if is_called(number) else 0
    )
    if withdrawn:
        write["cash"]((DAY, "09:00", client, -withdrawn))
    today.deposit(client, opening - withdrawn)
    expected = today.figures(client)
    del today.accounts[client]
    return expected
