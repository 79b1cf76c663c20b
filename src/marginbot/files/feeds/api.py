"""Tells the JSON answers of the exchange's site apart."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from marginbot.core.messages import refuse
from marginbot.files import cells, days
from marginbot.files.feeds.draft import Draft, text_of
from marginbot.files.feeds.watches import FUTURE_LEGS, OPTION_LEGS, read_watch
from marginbot.files.feeds.whole_market import read_market_json
from marginbot.files.records import Coefficients

_WRAPPERS = (
    "marketwatch",
    "instrumentOptMarketWatch",
    "instrumentFtMarketWatch",
    "instrumentOption",
)


def read_json(name: str, text: str) -> Draft:
    """Read any of the site's JSON answers, which are told apart by the keys of their rows."""
    rows = _rows(name, text)
    keys = {key for row in rows for key in row}
    if {"lva", "pcl"} <= keys:
        return read_market_json(name, rows)
    if keys & {"lVal18AFC_C", "lVal18AFC_P"}:
        return read_watch(name, rows, OPTION_LEGS)
    # An option has a strike, and must not be taken for a future.
    if {"lVal18AFC", "contractSize"} <= keys and "strikePrice" not in keys:
        return read_watch(name, rows, FUTURE_LEGS)
    if "aFactor" in keys:
        return _read_coefficients(name, rows)
    raise refuse("file-unknown-json" if keys else "file-empty-feed", file=name)


def _rows(name: str, text: str) -> list[dict[str, Any]]:
    """Return the answer's rows without their wrapper. A row that is no object is left empty."""
    try:
        answer = json.loads(text)
    except (ValueError, RecursionError):
        raise refuse("file-damaged", file=name) from None
    if isinstance(answer, dict):
        answer = next((answer[key] for key in _WRAPPERS if key in answer), answer)
    listed = answer if isinstance(answer, list) else [answer]
    Draft(name).check_rows(len(listed))
    return [row if isinstance(row, dict) else {} for row in listed]


def _read_coefficients(name: str, rows: Sequence[Mapping[str, Any]]) -> Draft:
    draft = Draft(name)
    readers = {
        "instrumentID": cells.reference,
        "insCode": cells.reference,
        "contractSize": cells.positive,
        "strikePrice": cells.positive,
        "endDate": days.day,
        "aFactor": cells.rate,
        "bFactor": cells.rate,
        "cFactor": cells.count,
    }
    for number, row in enumerate(rows, 1):
        with draft.reading(number, ""):
            values: list[Any] = [read(text_of(row.get(key))) for key, read in readers.items()]
            draft.coefficients.append(Coefficients(*values))
    return draft
