"""Snapshots of the whole market, as text and as JSON."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, time
from typing import Any, NamedTuple

from marginbot.core.contracts import ContractType
from marginbot.core.jalali import at, jalali
from marginbot.core.messages import refuse
from marginbot.core.names import key_of
from marginbot.files import cells
from marginbot.files.feeds.contract_names import is_embedded_put, option_type, terms_in
from marginbot.files.feeds.draft import Draft, has_traded, text_of
from marginbot.files.records import ContractRow

_TEXT_START = re.compile(r"\s*[\d,]*@[^@]*@(?:\d+,|@)")
_TEXT_DAY = re.compile(r"(?:14)?(\d\d)/(\d\d?)/(\d\d?) ", re.ASCII)
_TEXT_TIME = re.compile(r"\S+ (?P<hour>\d\d?):(?P<minute>\d\d?)", re.ASCII)
_FIELD_COUNTS = (23, 25, 26)
_TYPES = {
    "IRO9": ContractType.CALL,
    "IROA": ContractType.CALL,
    "IROF": ContractType.PUT,
    "IROB": ContractType.PUT,
    "IRO4": ContractType.FUTURE,
}
_EMBEDDED_PUTS = "IRS"
_SHARES_AND_FUNDS = ("IRO1", "IRO3", "IRO5", "IRO7", "IRT")
# For when the underlying is halted, and so missing from the snapshot.
_SYMBOLS_OF_NAMES = {
    "ص.دارا": "دارا یکم",
    "صآگاه": "پتروآگاه",
    "حافرین": "حآفرین",
    "نارنج": "نارنج اهرم",
}


class _Listing(NamedTuple):
    row: int
    exchange_id: str
    isin: str
    symbol: str
    name: str
    close: str
    volume: str
    size: str
    bid: str
    ask: str


def is_market_text(start: str) -> bool:
    return _TEXT_START.match(start) is not None


def read_market_text(name: str, text: str) -> Draft:
    sections = text.split("@")
    if len(sections) < 5:
        raise refuse("file-damaged", file=name)
    draft = Draft(name, day=_day_in_summary(sections[1]))
    if draft.day and (clock := _TEXT_TIME.match(sections[1])):
        with suppress(ValueError):
            draft.as_of = at(draft.day, time(int(clock["hour"]), int(clock["minute"])))
    draft.check_rows(sections[2].count(";"))
    # An order book's row: id, depth, two counts of orders, bid, ask, two volumes.
    books = (row.split(",") for row in sections[3].split(";"))
    best = {row[0]: row[4:6] for row in books if len(row) >= 8 and row[1] == "1"}
    listings = []
    for number, row in enumerate(sections[2].split(";"), 1):
        fields = row.split(",")
        if len(fields) in _FIELD_COUNTS:
            wanted = [fields[place] for place in (0, 1, 2, 3, 6, 9, 21)]
            wanted += best.get(fields[0], ["", ""])
            listings.append(_Listing(number, *map(cells.clean, wanted)))
        elif row.strip():
            # An incremental update has ten fields, and names its instrument by id alone.
            symbol = cells.clean(fields[2]) if len(fields) > 2 and len(fields) != 10 else ""
            with draft.reading(number, symbol):
                raise refuse("file-bad-field-count", count=len(fields))
    _add_listings(draft, listings)
    return draft


def read_market_json(name: str, rows: Sequence[Mapping[str, Any]]) -> Draft:
    draft = Draft(name)
    keys = ("insCode", "insID", "lva", "lvc", "pcl", "qtj", "ztd", "pmd", "pmo")
    listings = [
        _Listing(number, *(text_of(row.get(key)) for key in keys))
        for number, row in enumerate(rows, 1)
    ]
    _add_listings(draft, listings)
    return draft


def _day_in_summary(summary: str) -> date | None:
    if found := _TEXT_DAY.match(summary):
        year, month, day = map(int, found.groups())
        with suppress(ValueError):
            return jalali(year + (1300 if year >= 90 else 1400), month, day)
    return None


def _add_listings(draft: Draft, listings: Sequence[_Listing]) -> None:
    draft.before_open = not any(has_traded(listing.volume) for listing in listings)
    by_issuer: dict[str, list[str]] = {}
    symbols = {}
    for listing in listings:
        # Other endings are the boards for block trades and odd lots.
        if listing.isin.startswith(_SHARES_AND_FUNDS) and listing.isin.endswith("1"):
            by_issuer.setdefault(listing.isin[4:8], []).append(listing.symbol)
            symbols[key_of(listing.symbol)] = listing.symbol
    for listing in listings:
        if listing.isin.startswith(_EMBEDDED_PUTS) or is_embedded_put(listing.name):
            continue
        with draft.reading(listing.row, listing.symbol):
            if kind := _TYPES.get(listing.isin[:4]) or option_type(listing.name):
                terms = terms_in(listing.name, kind)
                issuers = by_issuer.get(listing.isin[4:8], [])
                contract = ContractRow(
                    listing.row,
                    listing.symbol,
                    kind,
                    _underlying(terms.underlying, issuers, symbols),
                    cells.positive(listing.size),
                    terms.strike,
                    terms.expiry,
                    isin=cells.reference(listing.isin) or None,
                    exchange_id=cells.reference(listing.exchange_id) or None,
                )
                draft.add_contract(contract)
            draft.add_price(
                listing.row,
                listing.symbol,
                listing.close,
                listing.bid,
                listing.ask,
                volume=listing.volume,
                isin=listing.isin,
            )


def _underlying(named: str, same_issuer: Sequence[str], symbols: Mapping[str, str]) -> str:
    """A contract's ISIN shares its characters 5 to 8 with its underlying's."""
    if len(same_issuer) == 1:
        return same_issuer[0]
    symbol = _SYMBOLS_OF_NAMES.get(key_of(named), named)
    return symbols.get(key_of(symbol), symbol)
