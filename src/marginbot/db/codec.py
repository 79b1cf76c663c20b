"""The JSON stored in columns. These shapes are a released format: extend, never change."""

import json
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from typing import Any, NamedTuple

import orjson

from marginbot.core.account import Account
from marginbot.core.contracts import Contract, ContractType
from marginbot.core.covers import Covers
from marginbot.core.market import Market, PriceSource, Quote
from marginbot.core.messages import Message
from marginbot.core.rules import Base, Procedure, Rules

_OPTIONS = (
    orjson.OPT_PASSTHROUGH_DATETIME | orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_NON_STR_KEYS
)
_READERS: dict[str, Callable[[Any], Any]] = {
    "$at": datetime.fromisoformat,
    "$day": date.fromisoformat,
    "$time": time.fromisoformat,
    "$fraction": Fraction,
    "$message": lambda parts: _message(*parts),
}


_REQUIRED = object()


class _Stored(NamedTuple):
    """One stored value: its name in the book, and the field of the class that holds it.

    `name` never changes; to rename a field, change `field` alone. A new value goes at the end of
    its table, with the `default` that stands for it in older books. `read` restores its type.
    """

    name: str
    field: str
    default: Any = _REQUIRED
    read: Callable[[Any], Any] = lambda value: value


# A rule set is stored as an object with these names.
_RULES = (
    _Stored("name", "name"),
    _Stored("procedure", "procedure", read=Procedure),
    _Stored("minimum_ratio", "minimum_ratio"),
    _Stored("rounding", "rounding"),
    _Stored("trading_fee", "trading_fee"),
    _Stored("default_penalty", "default_penalty"),
    _Stored("default_from", "default_from", None),
    _Stored("margin_rate", "margin_rate", Fraction(0)),
    _Stored("a", "a", Fraction(0)),
    _Stored("b", "b", Fraction(0)),
    _Stored("call_floor_on", "call_floor_on", "strike", Base),
    _Stored("settlement_fee", "settlement_fee", Fraction(0)),
    _Stored("settlement_fee_on", "settlement_fee_on", "price", Base),
    _Stored("delivery_tax", "delivery_tax", Fraction("0.005")),
    _Stored("risk_free_rate", "risk_free_rate", Fraction(0)),
    _Stored("band", "band", Fraction(0)),
    _Stored("cutoff", "cutoff", time(15)),
    _Stored("request_days", "request_days", 5),
    _Stored("cash_days", "cash_days", 2),
    _Stored("share_days", "share_days", 2),
    _Stored("order_limit", "order_limit", 1_000),
    _Stored("person_limit", "person_limit", 0),
    _Stored("company_limit", "company_limit", 0),
    _Stored("broker_limit", "broker_limit", 0),
    _Stored("session_ends", "session_ends", None),
)
_CONTRACT = (
    _Stored("symbol", "symbol"),
    _Stored("type", "type", read=ContractType),
    _Stored("underlying", "underlying"),
    _Stored("size", "size"),
    _Stored("strike", "strike"),
    _Stored("expiry", "expiry", read=date.fromisoformat),
)
_QUOTE = (
    _Stored("price", "price"),
    _Stored("spot", "spot"),
    _Stored("margin", "short_margin_rials"),
    _Stored("source", "source", "published", PriceSource),
    _Stored("change", "change_rials", 0),
    _Stored("computed_margin", "computed_margin_rials", None),
    _Stored("halted", "halted", False),
    _Stored("spot_halted", "spot_halted", False),
)
# A quote and its contract are stored as one array, in this order. A new column goes at the end.
# "rules" is the place of the contract's rule set among those stored with the market.
_QUOTE_COLUMNS = (
    *("symbol", "type", "underlying", "size", "strike", "expiry", "rules"),
    *("price", "spot", "margin", "source", "change", "computed_margin", "halted", "spot_halted"),
)


def _message(key: str, values: Mapping[str, Any]) -> Message:
    return Message(key, **values)


def _tagged(value: Any) -> Any:
    match value:
        case Message():
            return {"$message": [value.key, value.values]}
        case datetime():
            return {"$at": value.isoformat()}
        case date():
            return {"$day": value.isoformat()}
        case time():
            return {"$time": value.isoformat()}
        case Fraction():
            return {"$fraction": str(value)}
        case tuple():
            return list(value)
    raise TypeError(f"cannot store a {type(value).__name__}")


def _untagged(found: dict[str, Any]) -> Any:
    if len(found) == 1:
        [(tag, value)] = found.items()
        if tag in _READERS:
            return _READERS[tag](value)
    return found


def dump(value: Any) -> str:
    return orjson.dumps(value, _tagged, _OPTIONS).decode()


load = json.JSONDecoder(object_hook=_untagged).decode
# Several times as fast, for a value that holds no dates, fractions or messages.
load_plain = orjson.loads


def dump_covers(covers: Covers) -> str:
    return dump([(short, other, count) for (short, other), count in covers.items()])


def load_account(balance: int, positions: str, covers: str | None) -> Account:
    pairs = {(short, other): n for short, other, n in load_plain(covers)} if covers else {}
    return Account(balance_rials=balance, positions=load_plain(positions), covers=pairs)


def dump_market(market: Market) -> str:
    """Store a market with its rules, so that a closed day keeps the figures it was closed with."""
    rule_sets: dict[Rules, int] = {}
    quotes = []
    for quote in market.values():
        contract = quote.contract
        values = _stored_values(contract, _CONTRACT) | _stored_values(quote, _QUOTE)
        values["expiry"] = contract.expiry.isoformat()
        values["rules"] = rule_sets.setdefault(contract.rules, len(rule_sets))
        quotes.append([values[column] for column in _QUOTE_COLUMNS])
    return dump({"rules": list(map(_stored_rules, rule_sets)), "quotes": quotes})


def _stored_rules(rules: Rules) -> dict[str, Any]:
    values = _stored_values(rules, _RULES)
    if rules.session_ends is None:
        del values["session_ends"]
    return values


def load_market(text: str) -> dict[str, Quote]:
    stored = load(text)
    rule_sets = [Rules(**_field_values(values, _RULES)) for values in stored["rules"]]
    market = {}
    for row in stored["quotes"]:
        values = dict(zip(_QUOTE_COLUMNS, row, strict=False))  # an older book's row is shorter
        contract = Contract(rules=rule_sets[values["rules"]], **_field_values(values, _CONTRACT))
        market[contract.symbol] = Quote(contract=contract, **_field_values(values, _QUOTE))
    return market


def _stored_values(record: object, table: Sequence[_Stored]) -> dict[str, Any]:
    return {stored.name: getattr(record, stored.field) for stored in table}


def _field_values(values: Mapping[str, Any], table: Sequence[_Stored]) -> dict[str, Any]:
    return {
        stored.field: stored.read(
            values[stored.name]
            if stored.default is _REQUIRED
            else values.get(stored.name, stored.default)
        )
        for stored in table
    }
