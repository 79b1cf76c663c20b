"""Writes a true day in a random mixture of the shapes that back offices export."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tests.files.forms import delimited, excel_2003, page, windows_1256, xlsx, zip_of
from tests.files.true_day import CLIENTS, STOCK, Payment, Trade
from tests.usual_book import SATURDAY

HEADINGS = {
    "date": ("date", "تاریخ"),
    "time": ("time", "ساعت"),
    "client": ("client", "کد بورسی"),
    "name": ("client name", "عنوان مشتری"),
    "symbol": ("Symbol", "نماد"),
    "isin": ("isin", "NSCCode", "کد آیزین"),
    "side": ("side", "سمت"),
    "direction": ("direction", "نوع تراکنش"),
    "status": ("status", "وضعیت"),
    "unit": ("unit", "واحد"),
    "quantity": ("quantity", "تعداد", "Volume"),
    "long": ("BuyPositionCount", "موقعیت باز خرید"),
    "short": ("SellPositionCount", "موقعیت باز فروش"),
    "price": ("price", "قیمت"),
    "value": ("trade value", "ارزش معامله"),
    "fee": ("TotalCommision", "کارمزد"),
    "amount": ("amount", "مبلغ", "مبلغ (ریال)"),
    "debit": ("Debitor", "بدهکار (ریال)"),
    "credit": ("Creditor", "بستانکار (ریال)"),
    "balance": ("Remain", "مانده (ریال)"),
    "description": ("Description", "شرح تراکنش"),
    "close": ("close", "قیمت پایانی"),
    "last": ("last price", "آخرین قیمت"),
}
# Each pair is the word for a purchase, a deposit or a row that counts, and then its opposite.
KNOWN_WORDS = {
    "side": [("buy", "sell"), ("خرید", "فروش"), ("B", "S")],
    "direction": [("deposit", "withdrawal"), ("واریز وجه", "برداشت وجه"), ("بستانکار", "بدهکار")],
    "status": [("done", "cancelled"), ("تایید شده", "رد شده"), ("قطعی", "ابطال شده")],
}
NEW_WORDS = [
    *(("Alef", "Beh"), ("مثبت", "منفی"), ("عادی", "مسترد"), ("P", "M"), ("Y", "N")),
    *(("1", "2"), ("0", "1"), ("10", "90"), ("K1", "K2"), ("+", "-"), ("", "*")),
]
NEW_HEADINGS = ["Flg", "Leg", "Xcode", "نشانگر", "گونه", "رده", "پاسخ بانک", "User action"]
HARMLESS = {
    "شعبه": ("مرکزی", "تبریز"),
    "Operator": ("sys", "kamali"),
    "کد پیگیری": ("7718204", "7718377"),
    "Desk": ("North", "South"),
    "ناحیه": ("البرز",),
    "Batch key": ("88120457", "88120991", "88121003"),
}
MONEY = ("amount", "debit", "credit", "balance", "price", "value", "fee", "close", "last")
TOTALLED = ("amount", "debit", "credit", "quantity", "long", "short")
SERIES = {
    "call": "اختیارخ فولاد",
    "put": "اختیارف فولاد",
    "future": "آتی فولاد",
    "share": "فولاد مبارکه",
}
SETTLEMENT = ("تسویه روزانه قرارداد آتی", "سود و زیان روزانه", "Daily settlement")
TOMANS = {"file-tomans", "file-title-in-tomans"}
BAD_WORD = {
    "side": {"file-bad-side", "file-empty-cell"},
    "direction": {"file-unclear-direction", "file-empty-cell"},
    "status": {"file-bad-status"},
}


class Entry(NamedTuple):
    time: str
    client: str
    amount: int
    wording: str
    trade: Trade | None = None


@dataclass
class Export:
    """A table, as rows of cells by column. A column that is not ours is its own heading."""

    name: str
    rows: list[dict]
    headings: dict[str, str] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    footers: list[str] = field(default_factory=list)


class BackOffice:
    """Its files, with what in them could excuse a refusal or a doubt."""

    def __init__(self, truth):
        self.truth, self.random = truth, truth.random
        self.causes = set()  # the keys of the refusals that would be true of these files
        self.unknowable = set()  # the headings and wordings that matter, and that nobody could know
        self.hides_unit = False  # volumes are in shares, and nothing but their roundness says so
        self.unfamiliar = set()  # those that change nothing, though the reader cannot be sure
        self._new_headings = self.random.sample(NEW_HEADINGS, len(NEW_HEADINGS))
        exports = [self._positions(), self._prices()]
        if self.chance(0.5):
            exports += self._ledgers() + ([self._trades()] if self.chance(0.5) else [])
        else:
            exports += [self._cash(), self._trades()]
        self.files = {export.name: self._saved(export) for export in exports}
        if self.chance(0.2):
            self.files = {"day.zip": zip_of(self.files)}

    def chance(self, share):
        return self.random.random() < share

    def _positions(self):
        held, naming = self.truth.held, self._naming()
        in_shares, form = self.chance(0.03), self.random.choice(("signed", "side", "two"))
        self.hides_unit |= in_shares
        export = Export("positions", [])
        for (client, contract), contracts in held.items():
            n = contracts * (contract.size if in_shares and not contract.is_future else 1)
            figures = {"long": max(n, 0), "short": max(-n, 0)}
            if form != "two":
                figures = {"quantity": n if form == "signed" else abs(n)}
            export.rows.append({"date": SATURDAY, "client": client, **naming(contract), **figures})
        if form == "side":
            self._add_choice(export, "side", [n > 0 for n in held.values()])
        return export

    def _prices(self):
        export, form = Export("prices", []), self.random.choice(("plain", "last", "final"))
        for instrument, close in self.truth.closes.items():
            last = {} if form == "plain" else {"last": close + 40}
            export.rows.append(
                {"date": self.truth.day, "symbol": instrument.symbol, **last, "close": close}
            )
        if form == "final":
            export.headings = {"last": "Close", "close": self.random.choice(("Final", "adjClose"))}
        return export

    def _trades(self):
        truth, naming = self.truth, self._naming()
        void = [truth.some_trade() for _ in range(self.random.choice((0, 0, 1, 2)))]
        shares = [truth.some_trade(STOCK) for _ in range(self.chance(0.3))]
        trades = sorted(truth.trades + void + shares)
        in_shares = self.random.choice(((), (), ("call", "put"), ("call", "put", "future")))
        stated = self.random.choice((["value"], ["fee"], ["value", "fee"], ["value", "fee"], []))
        export, is_timed = Export("trades", []), self.chance(0.7)
        for trade in trades:
            is_in_shares = trade.instrument.type in in_shares
            figures = {"quantity": trade.shares if is_in_shares else abs(trade.quantity)}
            figures |= {column: getattr(trade, column) for column in ("price", *stated)}
            export.rows.append(self._event(trade, is_timed) | naming(trade.instrument) | figures)
        self._add_choice(export, "side", [trade.quantity > 0 for trade in trades], is_needed=True)
        if void or self.chance(0.2):
            self._add_choice(export, "status", [trade not in void for trade in trades])
        if "future" in in_shares and self.chance(0.5):
            self._add_unit(export, "سهم", "per-unit")
        else:
            self.hides_unit |= bool(in_shares and not stated)
        return export

    def _cash(self):
        void = [self.truth.some_payment() for _ in range(self.random.choice((0, 0, 1, 2)))]
        payments, is_timed = sorted(self.truth.payments + void), self.chance(0.7)
        form = self.random.choice(("signed", "direction", "two"))
        export = Export("cash", [self._event(p, is_timed) | self._sum(p, form) for p in payments])
        if form == "direction":
            self._add_choice(export, "direction", [payment.amount > 0 for payment in payments])
        if void or self.chance(0.2):
            self._add_choice(export, "status", [payment not in void for payment in payments])
        return export

    def _ledgers(self):
        """One for the whole brokerage, or one for each client with the code in its title."""
        entries, is_timed = self._entries(), self.chance(0.5)
        form = self.random.choice(("two", "two", "signed"))
        has_balance, has_terms, is_brought = self.chance(0.7), self.chance(0.3), self.chance(0.6)
        if form == "signed" and not has_balance:
            self.unfamiliar.update(SETTLEMENT)  # In a bare list, these could be notes on payments.
        if form == "signed" and has_terms and not has_balance:
            self.causes.add("file-missing-column")  # These could be trades that lack their side.
        rows = {client: [] for client in CLIENTS}
        for client, balance in self.truth.balances.items():
            own = [entry for entry in entries if entry.client == client]
            if is_brought:
                wording = self.random.choice(("نقل از قبل", "مانده از قبل", "Brought forward"))
                own, balance = [Entry("00:00", client, balance, wording), *own], 0
            for entry in own:
                balance += entry.amount
                row = self._event(entry, is_timed) | {"description": entry.wording}
                row |= self._sum(entry, form) | ({"balance": balance} if has_balance else {})
                if has_terms:
                    trade = entry.trade
                    terms = (
                        (trade.instrument.isin, trade.shares, trade.price) if trade else ("", 0, 0)
                    )
                    row |= dict(zip(("isin", "quantity", "price"), terms, strict=True))
                rows[client].append(row)
        if self.chance(0.6):
            return [Export("ledger", [row for own in rows.values() for row in own])]
        for row in (row for own in rows.values() for row in own):
            del row["client"]
        return [
            Export(f"ledger-{number}", own, titles=[f"کد بورسی: {client}"])
            for number, (client, own) in enumerate(rows.items())
            if own
        ]

    def _entries(self):
        truth, pick = self.truth, self.random.choice
        paid_in, paid_out = (
            ("واریز وجه", "واریز اینترنتی", "حواله پایا"),
            ("برداشت وجه", "پرداخت وجه"),
        )
        entries = [Entry(*p, pick(paid_in if p.amount > 0 else paid_out)) for p in truth.payments]
        if self.chance(0.1):
            entries[-1] = entries[-1]._replace(wording="سند شماره 4410")
            self.unfamiliar.add("سند شماره 4410")
        has_fee_rows, board = self.chance(0.4), pick(("", "1"))
        for trade in truth.trades + [truth.some_trade(STOCK) for _ in range(self.chance(0.3))]:
            side, symbol = "خرید" if trade.quantity > 0 else "فروش", trade.instrument.symbol + board
            wording = f"{side} تعداد {trade.shares:,} سهم {SERIES[trade.instrument.type]}({symbol})"
            net = trade.premium - trade.fee * (not has_fee_rows)
            entries.append(
                Entry(trade.time, trade.client, net, f"{wording} به نرخ {trade.price:,}", trade)
            )
            if has_fee_rows:
                entries.append(Entry(trade.time, trade.client, -trade.fee, "کارمزد معاملات"))
        for _ in range(pick((0, 1, 2))):
            wording = pick(SETTLEMENT)
            if self.chance(0.1):
                wording = pick(("مابه التفاوت آتی", "MTM adj", "انتقال به اتاق پایاپای"))
                self.unknowable.add(wording)
            entries.append(Entry(*truth.some_payment(), wording))
        return sorted(entries, key=lambda entry: entry.time)

    def _event(self, event, is_timed):
        time = {"time": event.time} if is_timed else {}
        return {"date": self.truth.day, **time, "client": event.client}

    def _sum(self, payment: Payment | Entry, form):
        if form == "two":
            return {"debit": max(-payment.amount, 0), "credit": max(payment.amount, 0)}
        return {"amount": payment.amount if form == "signed" else abs(payment.amount)}

    def _naming(self):
        return self.random.choice(
            (
                lambda each: {"symbol": each.symbol},
                lambda each: {"symbol": each.symbol + "1"},
                lambda each: {"isin": each.isin},
                lambda each: {"symbol": each.symbol, "isin": each.isin},
            )
        )

    def _add_choice(self, export, column, choices, is_needed=False):
        """The heading, the words or both may be ones that the reader has never met."""
        is_new_heading, are_new_words = self.random.choices(
            [(False, False), (True, False), (False, True), (True, True)],
            (84, 3, 3, 10 - 8 * is_needed),
        )[0]
        yes, no = self.random.choice(NEW_WORDS if are_new_words else KNOWN_WORDS[column])
        for row, choice in zip(export.rows, choices, strict=True):
            row[column] = yes if choice else no
        if is_new_heading:
            export.headings[column] = heading = self._new_headings.pop()
            if is_needed:
                self.causes |= {"file-missing-column", "file-unknown-kind"}
            elif are_new_words:
                self.unknowable.add(heading)
            else:
                self.causes.add("file-unknown-heading")
        elif are_new_words:
            self.causes |= BAD_WORD[column]
            self.unfamiliar |= {yes} if all(choices) and yes else set()

    def _add_unit(self, export, known_word, new_word):
        is_new_heading, is_new_word = self.chance(0.4), self.chance(0.3)
        for row in export.rows:
            row["unit"] = new_word if is_new_word else known_word
        if is_new_heading:
            export.headings["unit"] = self._new_headings.pop()
        if is_new_heading and is_new_word:
            self.unknowable.add(export.headings["unit"])
        elif is_new_heading:
            self.causes.add("file-unknown-heading")
        elif is_new_word or known_word == "تومان":
            self.causes |= TOMANS

    def _in_tomans(self, export):
        money = [column for column in MONEY if column in export.rows[0]]
        for row in export.rows:
            row |= {column: row[column] // 10 for column in money}
        for column in money:
            export.headings[column] = export.headings[column].removesuffix(" (ریال)")
        where = self.random.choice(("heading", "title", "footer", "column"))
        if where == "column" and export.name == "cash":
            return self._add_unit(export, "تومان", "TMN")
        if where == "title":
            export.titles.append("مبالغ به تومان")
        elif where == "footer":
            export.footers.append("ارقام این گزارش به تومان است")
        else:
            export.headings |= {column: f"{export.headings[column]} (تومان)" for column in money}
        self.causes |= TOMANS
        return None

    def _saved(self, export):
        random, rows = self.random, export.rows
        for heading in random.sample(list(HARMLESS), random.choice((0, 0, 0, 1, 2))):
            self.unfamiliar |= {heading} & {"Desk", "ناحیه", "Batch key"}
            for row in rows:
                row[heading] = random.choice(HARMLESS[heading])
        if "client" in rows[0] and self.chance(0.2):
            for row in rows:
                row["name"] = CLIENTS[row["client"]]
        export.headings = {c: random.choice(HEADINGS[c]) for c in HEADINGS} | export.headings
        if export.name != "positions" and self.chance(0.1 if export.name == "cash" else 0.015):
            self._in_tomans(export)
        columns = random.sample(list(rows[0]), len(rows[0])) if self.chance(0.3) else list(rows[0])
        written = "{:,}".format if self.chance(0.3) else int
        body = [
            [written(c) if isinstance(c, int) else c for c in map(r.get, columns)] for r in rows
        ]
        top = [[title] for title in ["گزارش پایان روز"] * self.chance(0.3) + export.titles]
        top += self._heading_rows([export.headings.get(column, column) for column in columns])
        end = []
        if export.name != "prices" and self.chance(0.3):
            totals = {c: sum(row[c] for row in rows) for c in columns if c in TOTALLED}
            end.append([(totals | {"date": "جمع کل"}).get(column, "") for column in columns])
        end += [[text] for text in export.footers + ["صفحه 1 از 1"] * self.chance(0.3)]
        if len(body) > 1 and self.chance(0.2):
            cut, save = (
                random.randrange(1, len(body)),
                random.choices((excel_2003, xlsx), (9, 1))[0],
            )
            return save(top + body[:cut], top * self.chance(0.5) + body[cut:] + end)
        saves = (delimited, windows_1256, page, excel_2003, xlsx)
        return random.choices(saves, (12, 2, 2, 4, 1))[0](top + body + end)

    def _heading_rows(self, headings):
        """A second row takes the unit, or the last word, of the headings that have one."""
        if not self.chance(0.2):
            return [headings]
        split = [
            heading.rsplit(" ", 1) if heading.endswith((")", "خرید", "فروش")) else (heading, "")
            for heading in headings
        ]
        return [list(row) for row in zip(*split, strict=True)]
