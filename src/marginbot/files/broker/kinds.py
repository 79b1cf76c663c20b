"""What each kind of table holds: its columns in the order of its row type, and their rules."""

from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from fractions import Fraction
from typing import Any, TypeVar

from marginbot.core.contracts import ContractType
from marginbot.core.jalali import at
from marginbot.core.messages import refuse
from marginbot.core.pricing import Activity
from marginbot.files import cells, days, records
from marginbot.files.broker import words
from marginbot.files.broker.batch import Batch
from marginbot.files.records import Kind

Columns = list[list[Any]]
T = TypeVar("T")


def _if_readable(read: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: read(text) if words.reads(read, text) else None


_DAY = _if_readable(days.day)
# No figure rests on these, so a cell that cannot be read does not cost the file.
_LAST, _SIZE = _if_readable(cells.quote), _if_readable(cells.unsigned_amount)
_ORDER = _if_readable(cells.reference)
_YES_OR_NO = cells.one_of(
    "file-bad-flag", {True: "1, true, yes, y, x, بله, بلی, آری", False: "0, false, no, n, خیر, نه"}
)


def _clients(batch: Batch) -> Columns:
    names = batch.column("name", cells.name)
    return [
        batch.column("client", cells.client),
        batch.combine("name", _full_name, names, batch.column("surname", cells.name, "")),
        batch.column("phone", cells.phone, None),
        batch.column("kind", words.is_company, None),
    ]


def _contracts(batch: Batch) -> Columns:
    types = batch.column("type", words.contract_type)
    unknown = [None] * len(types)
    return [
        batch.column("symbol", cells.symbol),
        types,
        batch.column("underlying", cells.symbol),
        batch.column("size", cells.positive),
        batch.combine("strike", _strike, types, batch.column("strike", cells.quote, None)),
        batch.column("expiry", days.day),
        batch.column("rules", cells.reference, None),
        batch.column("margin_rate", cells.rate, None),
        batch.column("a", cells.rate, None),
        batch.column("b", cells.rate, None),
        batch.column("minimum_ratio", cells.minimum_ratio, None),
        batch.column("rounding", cells.count, None),
        unknown,
        unknown,
        batch.column("session_ends", days.clock, None),
        batch.combine(
            "fund",
            _first_given,
            batch.column("fund", _YES_OR_NO, None),
            batch.column("underlying_isin", cells.is_fund, None),
        ),
    ]


def _adjustments(batch: Batch) -> Columns:
    changes = [
        batch.column("dividend", cells.quote, None),
        batch.column("ratio", cells.ratio, None),
        *(batch.column(column, cells.positive, None) for column in ("strike", "size", "price")),
    ]
    batch.combine("symbol", _check_one_group, *changes)
    return [_days(batch), batch.column("symbol", cells.symbol), *changes]


def _prices(batch: Batch) -> Columns:
    flags = batch.column("halted", words.is_halted, None)
    figures = [
        *(batch.column(column, cells.quote, None) for column in ("close", "bid", "ask")),
        batch.combine("halted", bool, flags),
        batch.column("required_margin", _required_margin, None),
    ]
    last = batch.column("last", _LAST, None)
    sizes = [
        batch.combine(
            size,
            _size_of_side,
            batch.column(side, _is_zero, False),
            batch.column(size, _SIZE, None),
        )
        for side, size in (("bid", "bid_size"), ("ask", "ask_size"))
    ]
    batch.combine("close", _check_priced, *figures, last)
    symbols = batch.column("symbol", cells.symbol)
    activities = [Activity.OPEN if flag is False else None for flag in flags]
    funds = batch.column("isin", cells.is_fund, None)
    return [_days(batch), symbols, *figures, _as_of(batch), last, *sizes, activities, funds]


def _balances(batch: Batch) -> Columns:
    balances = _money(batch, "balance", "debit_balance", "credit_balance")
    return [_days(batch), batch.column("client", cells.client), balances, _as_of(batch)]


def _positions(batch: Batch) -> Columns:
    quantities = batch.column("quantity", cells.quantity)
    if batch.has("side"):
        sides = batch.column("side", words.side_if_any, 0)
        quantities = batch.combine("side", _position, sides, quantities)
    return [
        *_holder(batch),
        quantities,
        batch.column("margin", cells.unsigned_amount, None),
        _as_of(batch),
    ]


def _trades(batch: Batch) -> Columns:
    sides = batch.column("side", words.trade_side)
    return [
        *_event(batch),
        batch.column("symbol", cells.symbol),
        batch.combine("quantity", _traded, sides, batch.column("quantity", cells.quantity)),
        batch.column("price", cells.positive),
        batch.column("fee", cells.unsigned_amount, None),
        batch.column("order", _ORDER, None),
    ]


def _cash(batch: Batch) -> Columns:
    return [*_event(batch), _money(batch, "amount", "debit", "credit")]


def _holdings(batch: Batch) -> Columns:
    # One holder can own billions of shares.
    shares = batch.column("shares", cells.unsigned_amount)
    blocked = batch.column("blocked", cells.unsigned_amount, 0)
    return [*_holder(batch), shares, batch.combine("blocked", _blocked, shares, blocked)]


def _covers(batch: Batch) -> Columns:
    quantities = batch.column("quantity", cells.count)
    return [*_holder(batch), quantities, batch.column("cover", words.cover)]


def _results(batch: Batch) -> Columns:
    holder, cash = _holder(batch), batch.column("cash", words.settled_in_cash, 0)
    return [
        *holder,
        batch.combine("cash", int, cash),
        batch.column("physical", words.delivered, 0),
        batch.column("defaulted", words.defaulted, 0),
        batch.combine("cash", _fraction_of, cash),
    ]


def _fraction_of(contracts: Fraction) -> Fraction | None:
    return contracts % 1 or None


READERS: Mapping[Kind, tuple[type[tuple[Any, ...]], Callable[[Batch], Columns]]] = {
    Kind.CLIENTS: (records.ClientRow, _clients),
    Kind.CONTRACTS: (records.ContractRow, _contracts),
    Kind.ADJUSTMENTS: (records.AdjustmentRow, _adjustments),
    Kind.PRICES: (records.PriceRow, _prices),
    Kind.BALANCES: (records.BalanceRow, _balances),
    Kind.POSITIONS: (records.PositionRow, _positions),
    Kind.TRADES: (records.TradeRow, _trades),
    Kind.CASH: (records.CashRow, _cash),
    Kind.HOLDINGS: (records.HoldingRow, _holdings),
    Kind.COVERS: (records.CoverRow, _covers),
    Kind.RESULTS: (records.ResultRow, _results),
}


def _days(batch: Batch) -> list[date | None]:
    return batch.column("date", days.day) if batch.has("date") else [batch.day] * len(batch.numbers)


def _as_of(batch: Batch) -> list[datetime | None]:
    if not batch.has("as_of"):
        return [None] * len(batch.numbers)
    # Not `_days`, which would report a bad date a second time.
    days_of_rows = batch.column("date", _DAY, None) if batch.has("date") else _days(batch)
    return batch.combine(
        "as_of", _on_day, days_of_rows, batch.column("as_of", _time_or_moment, None)
    )


def _time_or_moment(text: str) -> time | datetime:
    return days.clock(text) if words.reads(days.clock, text) else days.moment(text)


def _on_day(day: date | None, as_of: time | datetime | None) -> datetime | None:
    """A time alone is of the row's day, and a day alone says no more than the row does."""
    if day is None or as_of is None or as_of == at(day):
        return None
    if isinstance(as_of, time):
        return at(day, as_of)
    if as_of < at(day):
        raise refuse("file-as-of-early", day=day)
    return as_of


def _holder(batch: Batch) -> Columns:
    clients = batch.column("client", cells.client)
    return [_days(batch), clients, batch.column("symbol", cells.symbol)]


def _event(batch: Batch) -> Columns:
    if batch.has("date"):
        moments = batch.column("date", days.moment)
    else:
        moments = [batch.day and at(batch.day)] * len(batch.numbers)
    if batch.has("time"):
        moments = batch.combine("time", _timed, moments, batch.column("time", days.clock, None))
    clients = batch.column("client", cells.client)
    return [batch.column("id", cells.reference, None), moments, clients]


def _money(batch: Batch, signed: str, debit: str, credit: str) -> list[int]:
    if batch.has(debit) and batch.has(credit):
        debits = batch.column(debit, cells.unsigned_amount, None)
        credits = batch.column(credit, cells.unsigned_amount, None)
        return batch.combine(credit, _net, debits, credits)
    amounts = batch.column(signed, cells.amount)
    if not batch.has("direction"):
        return amounts
    return batch.combine(signed, _directed, batch.column("direction", words.direction, 0), amounts)


def _full_name(name: str, surname: str) -> str:
    return name if name.endswith(surname) else f"{name} {surname}"


def _strike(kind: ContractType, strike: int | None) -> int | None:
    if (kind is ContractType.FUTURE) != (strike is None):
        raise refuse("file-option-needs-strike" if strike is None else "file-future-has-strike")
    return strike


def _first_given(first: bool | None, second: bool | None) -> bool | None:
    return second if first is None else first


def _check_one_group(dividend: int | None, ratio: Fraction | None, *terms: int | None) -> None:
    if bool(dividend or ratio) == any(terms):
        raise refuse("file-adjustment-groups")


def _required_margin(text: str) -> int | None:
    return cells.unsigned_amount(text) or None


def _is_zero(text: str) -> bool:
    return words.reads(cells.quote, text) and cells.quote(text) is None


def _size_of_side(is_price_zero: bool, size: int | None) -> int | None:
    return 0 if is_price_zero else size


def _check_priced(*figures: int | None) -> None:
    if not any(figures):
        raise refuse("file-no-price")


def _timed(moment: datetime, clock: time | None) -> datetime:
    if clock is None:
        return moment
    if moment.time() not in (time.min, clock):
        raise refuse("file-two-times")
    return at(moment.date(), clock)


def _directed(sign: int, value: int) -> int:
    if sign > 0 and value < 0:
        raise refuse("file-side-against-sign")
    return sign * abs(value) if sign else value


def _position(side: int | None, quantity: int) -> int:
    if side == 0 and quantity > 0:
        raise refuse("file-empty-cell")
    return _directed(side or 0, quantity)


def _traded(side: int, quantity: int) -> int:
    if not quantity:
        raise refuse("file-not-positive", value="0")
    return _directed(side, quantity)


def _net(debit: int | None, credit: int | None) -> int:
    if (debit and credit) or (debit is None and credit is None):
        raise refuse("file-debit-or-credit")
    return (credit or 0) - (debit or 0)


def _blocked(shares: int, blocked: int) -> int:
    if blocked > shares:
        raise refuse("file-blocked-over-shares")
    return blocked
