"""The site's Excel download: closes of what traded, and no contract sizes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from marginbot.core.messages import Refusal, refuse
from marginbot.files import limits
from marginbot.files.cells import clean, word_key
from marginbot.files.days import day_in_name
from marginbot.files.feeds.contract_names import is_embedded_put, option_type, terms_in
from marginbot.files.feeds.draft import Draft, has_traded
from marginbot.files.records import NamedTerms

_HEADINGS = [word_key(heading) for heading in ("نماد", "نام", "حجم", "قیمت پایانی - مقدار")]


def is_download(headings: Sequence[str]) -> bool:
    return set(_HEADINGS) <= {word_key(heading) for heading in headings}


def read_download(name: str, start: Sequence[list[str]], body: Iterator[list[str]]) -> Draft:
    """Read the exchange's download. `start` holds its first rows, through the headings."""
    draft = Draft(name, day=day_in_name(" ".join(cell for row in start[:-1] for cell in row)))
    headings = [word_key(heading) for heading in start[-1]]
    places = [headings.index(heading) for heading in _HEADINGS]
    rows = list(islice(body, limits.FEED_ROWS + 1))
    draft.check_rows(len(rows))
    draft.before_open = True
    for number, row in enumerate(rows, len(start) + 1):
        symbol, title, volume, close = (clean(row[p]) if p < len(row) else "" for p in places)
        if is_embedded_put(title) or not any(map(str.strip, row)):
            continue
        with draft.reading(number, symbol):
            if len(row) != len(headings):
                raise refuse("file-bad-field-count", count=len(row))
            draft.add_price(number, symbol, close, volume=volume)
            draft.before_open &= not has_traded(volume)
            if kind := option_type(title):
                # The strike is only a cross-check, so a name without one still gives its price.
                with suppress(Refusal):
                    draft.named_terms.append(NamedTerms(symbol, terms_in(title, kind).strike or 0))
    return draft
