"""The JSON stored in columns. These shapes are a released format: extend, never change."""

import json
from collections.abc import Callable
from dataclasses import fields
from datetime import date, datetime, time
from enum import Enum
from fractions import Fraction
from typing import Any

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
    "$message": lambda parts: Message(parts[0], **parts[1]),
}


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
    return dump([(*pair, count) for pair, count in covers.items()])


def load_account(balance: int, positions: str, covers: str | None) -> Account:
    pairs = {(short, other): n for short, other, n in load_plain(covers)} if covers else {}
    return Account(balance, load_plain(positions), pairs)


def dump_market(market: Market) -> str:
    """Rules are stored with it, so that a closed day keeps the figures it was closed with."""
    rule_sets: dict[Rules, int] = {}
    quotes = []
    for quote in market.values():
        terms = quote.contract
        rules = rule_sets.setdefault(terms.rules, len(rule_sets))
        quotes.append(
            [
                terms.symbol,
                terms.type,
                terms.underlying,
                terms.size,
                terms.strike,
                terms.expiry.isoformat(),
                rules,
                quote.price,
                quote.spot,
                quote.short_margin_rials,
                quote.source,
                quote.change_rials,
                quote.computed_margin_rials,
                quote.halted,
                quote.spot_halted,
            ]
        )
    stored = [{f.name: getattr(rules, f.name) for f in fields(rules)} for rules in rule_sets]
    return dump({"rules": stored, "quotes": quotes})


def load_market(text: str) -> dict[str, Quote]:
    stored = load(text)
    enums: dict[str, type[Enum]] = {
        "procedure": Procedure,
        "call_floor_on": Base,
        "settlement_fee_on": Base,
    }
    rule_sets = [
        Rules(**found | {name: kind(found[name]) for name, kind in enums.items()})
        for found in stored["rules"]
    ]
    market = {}
    for symbol, kind, underlying, size, strike, expiry, rules, *figures in stored["quotes"]:
        day = date.fromisoformat(expiry)
        terms = Contract(
            symbol, ContractType(kind), underlying, size, strike, day, rule_sets[rules]
        )
        price, spot, short_margin_rials, source, *rest = figures
        market[symbol] = Quote(terms, price, spot, short_margin_rials, PriceSource(source), *rest)
    return market
