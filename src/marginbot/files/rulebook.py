"""The broker's settings files: rules.toml and headings.toml."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, time
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Any

from marginbot.core.calendar import Hours
from marginbot.core.holidays import Holidays
from marginbot.core.jalali import parse_day, parse_time
from marginbot.core.messages import Message, Refusal, refuse
from marginbot.core.rules import BUILT_IN, Base, Procedure, RuleBook, Rules
from marginbot.files import cells, limits

_Reader = Callable[[Any], Any]


def read_rule_book(path: Path) -> RuleBook:
    """The built-in rules with the broker's changes. Raises `Refusal` with every fault."""
    faults: list[tuple[str, Message]] = []
    sections = dict.fromkeys(("session", "sets", "calendar"), _section)
    given = _values("", load_toml(path), sections, faults)
    calendar = _values("calendar.", given.get("calendar", {}), {"holidays": _days}, faults)
    hours = Hours(**_values("session.", given.get("session", {}), _SESSION, faults))
    if _minutes(hours.ends) - _minutes(hours.opens) < hours.liquidation_minutes:
        faults.append(("session", Message("file-setting-hours")))
    sets = dict(BUILT_IN)
    own = given.get("sets", {})
    # Changes to built-in sets come first, so that a set based on one has them too.
    for name in sorted(own, key=lambda name: name not in BUILT_IN):
        try:
            changes = _values(f"sets.{name}.", _section(own[name]), _SET, faults)
            sets[name] = _rule_set(name, changes, sets)
        except Refusal as refusal:
            faults.append((f"sets.{name}", refusal.reasons[0]))
    refuse_any(path, faults)
    return RuleBook(sets, hours, Holidays(calendar.get("holidays", frozenset())))


def load_toml(path: Path) -> dict[str, Any]:
    try:
        limits.check_size(path.name, path.stat().st_size, limits.SETTINGS_BYTES)
        return tomllib.loads(path.read_text(encoding="utf-8-sig"), parse_float=_exact)
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise refuse("file-unreadable", file=str(path), cause=str(error.strerror)) from None
    except (ValueError, RecursionError) as error:
        raise refuse("file-bad-toml", file=path.name, cause=str(error)) from None


def _exact(text: str) -> Fraction | float:
    """Read a decimal exactly. An infinity or a huge exponent stays a float, to be refused."""
    plain = re.fullmatch(r"[-+]?[\d_.]{1,20}(?:[eE][-+]?\d\d?)?", text)
    return Fraction(text) if plain else float(text)


def refuse_any(path: Path, faults: list[tuple[str, Message]]) -> None:
    if faults:
        raise Refusal(
            *(Message("file-setting", file=path.name, key=key, problem=why) for key, why in faults)
        )


def _values(
    prefix: str,
    given: Mapping[str, Any],
    readers: Mapping[str, _Reader],
    faults: list[tuple[str, Message]],
) -> dict[str, Any]:
    values = {}
    for key, value in given.items():
        try:
            if key not in readers:
                raise refuse("file-setting-unknown", known=", ".join(readers))
            values[key] = readers[key](value)
        except Refusal as refusal:
            faults.append((prefix + key, refusal.reasons[0]))
    return values


def _rule_set(name: str, changes: dict[str, Any], sets: Mapping[str, Rules]) -> Rules:
    based_on = changes.pop("based_on", None)
    if name in BUILT_IN:
        if based_on is not None:
            raise refuse("file-setting-built-in")
        base = sets[name]
    elif based_on in sets:
        base = replace(sets[based_on], name=cells.reference(name), default_from=None)
    else:
        raise refuse("file-setting-base", known=", ".join(sets))
    rules = replace(base, **changes)
    if rules.is_for_futures != base.is_for_futures:
        raise refuse("file-setting-procedure")
    return rules


def _minutes(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def _section(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise refuse("file-setting-section")
    return value


def _rate(value: Any) -> Fraction:
    if isinstance(value, str):
        return cells.rate(cells.clean(value))
    if type(value) not in (int, Fraction) or not 0 <= value <= 1:
        raise refuse("file-setting-rate")
    return Fraction(value)


def _minimum_ratio(value: Any) -> Fraction:
    ratio = _rate(value)
    return cells.checked_minimum_ratio(ratio, str(float(ratio)))


def _whole(least: int, most: int) -> _Reader:
    def read(value: Any) -> int:
        if type(value) is not int or not least <= value <= most:
            raise refuse("file-setting-whole", least=least, most=most)
        return value

    return read


def _choice(*choices: StrEnum) -> _Reader:
    def read(value: Any) -> StrEnum:
        if value not in choices:
            raise refuse("file-setting-choice", known=", ".join(choices))
        return choices[choices.index(value)]

    return read


def _day(value: Any) -> date:
    # TOML takes an unquoted 1404-01-01 for a Gregorian date, whose text is still the day meant.
    return parse_day(str(value))


def _days(value: Any) -> frozenset[date]:
    if not isinstance(value, list):
        raise refuse("calendar-not-days")
    return frozenset(map(_day, value))


def _time(value: Any) -> time:
    if not isinstance(value, str | time):
        raise refuse("error-bad-time", value=str(value))
    return parse_time(str(value))


_SESSION = {"opens": _time, "ends": _time, "liquidation_minutes": _whole(1, 1_440)}
_SET: Mapping[str, _Reader] = {
    "based_on": str,
    "default_from": _day,
    "procedure": _choice(*Procedure),
    "margin_rate": _rate,
    "a": _rate,
    "b": _rate,
    "minimum_ratio": _minimum_ratio,
    "rounding": _whole(0, limits.COUNT),
    "call_floor_on": _choice(Base.STRIKE, Base.UNDERLYING),
    "trading_fee": _rate,
    "settlement_fee": _rate,
    "settlement_fee_on": _choice(*Base),
    "delivery_tax": _rate,
    "default_penalty": _rate,
    "risk_free_rate": _rate,
    "band": _rate,
    "session_ends": _time,
    "cutoff": _time,
    "request_days": _whole(0, 30),
    "cash_days": _whole(0, 30),
    "share_days": _whole(0, 30),
    "order_limit": _whole(0, limits.COUNT),
    "person_limit": _whole(0, limits.COUNT),
    "company_limit": _whole(0, limits.COUNT),
    "broker_limit": _whole(0, limits.COUNT),
}
