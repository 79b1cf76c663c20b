"""A small book on the eve of an expiry. Every contract is for 1,000 shares of one stock."""

from marginbot.core.expiry import Method, Request
from marginbot.core.jalali import format_day, parse_day
from marginbot.desk.expiry import choices
from marginbot.texts import say
from marginbot.views.expiry import readiness, wording

STOCK, CALL, PUT, FAR_CALL, FUTURE = "فولاد", "ضفلا1", "طفلا1", "ضفلا9", "جفلا1"
PRICES = {STOCK: 2_500, CALL: 520, PUT: 510, FAR_CALL: 10, FUTURE: 2_450}
RICH = 100_000_000
THREE_METHODS, TWO_STAGES = "option-1395", "option-1402"
NAMES = {"ALI": "علی رضایی", "SARA": "سارا کریمی", "REZA": "رضا احمدی", "MINA": "مینا نوری"}


class Scene:
    """The call's strike is 2,000, and that of the put and the far call 3,000."""

    def __init__(self, broker):
        self.broker, self.desk = broker, broker.desk
        self.prices, self.halted = dict(PRICES), False
        self.set_clock, self.reach, self.take = broker.set_clock, broker.reach, broker.take

    async def open(
        self, rules, positions, *, balances=None, day="1402/10/12", expires="1402/10/13", **tables
    ):
        """`positions` is `{(client, symbol): quantity}`. The book is closed for `day`."""
        self.set_clock(f"{day} 13:30")
        self.day = parse_day(day)
        funds = dict.fromkeys(NAMES, RICH) | (balances or {})
        await self.take(
            clients=[f"{c},{name},0912111000{n}" for n, (c, name) in enumerate(NAMES.items())],
            contracts=[
                f"{CALL},call,{STOCK},1000,2000,{expires},{rules}",
                f"{PUT},put,{STOCK},1000,3000,{expires},{rules}",
                f"{FAR_CALL},call,{STOCK},1000,3000,{expires},{rules}",
                f"{FUTURE},future,{STOCK},1000,,{expires},future-1402",
            ],
            balances=[f"{day},{client},{amount}" for client, amount in funds.items()],
            positions=[f"{day},{c},{symbol},{n}" for (c, symbol), n in positions.items()],
            prices=self._prices(day),
            **tables,
        )
        await self.broker.close(day)

    async def close_through(self, last, prices=None, *, halted=False):
        """Closes each trading day at 13:30. New prices apply from the last of them."""
        calendar = await self.desk.read(lambda book: book.calendar)
        while self.day < parse_day(last):
            self.day = calendar.shift(self.day, 1)
            day = format_day(self.day)
            if day == last:
                self.prices, self.halted = self.prices | (prices or {}), halted
            self.set_clock(f"{day} 13:30")
            await self.take(prices=self._prices(day), trades=[], day=day, force=True)
            await self.broker.close(day)

    def _prices(self, day):
        rows = [
            f"{day},{symbol},{close},{'yes' if self.halted and symbol == STOCK else 'no'}"
            for symbol, close in self.prices.items()
        ]
        return "\n".join(["date,symbol,close,halted", *rows])

    async def ask(self, client, symbol, method, quantity=None, **consents):
        request = Request(Method(method), quantity, **consents)
        return say(wording.receipt(await self.desk.write(choices.choose, client, symbol, request)))

    async def outcomes(self, client):
        """Method and quantity of each choice, and in brackets of what silence will bring."""
        return [
            ("({} {})" if entry.is_default else "{} {}").format(entry.method, entry.quantity)
            for entry in await self.desk.read(readiness.outcomes)
            if entry.client == client
        ]

    async def told(self, client, key):
        """In English, the queued notices with that key. Each must have its Persian too."""
        found = [message for message in await self.broker.notices(client) if message.key == key]
        assert all(say(message, "fa") for message in found)
        return [say(message) for message in found]

    async def gain(self, client):
        return (await self.broker.account(client)).balance_rials - RICH

    async def positions(self, client):
        return dict((await self.broker.account(client)).positions)
