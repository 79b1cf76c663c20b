"""Making a previewed change only if it still does what its preview said."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

from marginbot.core.messages import Outdated
from marginbot.db import codec
from marginbot.desk.book import Book
from marginbot.desk.intake.previews import Effects, with_effects

T = TypeVar("T")


def digest(*parts: object) -> str:
    return hashlib.blake2s(codec.dump(parts).encode(), digest_size=8).hexdigest()


def effects_digest(effects: Effects) -> str:
    """Name what the change itself does, so that an unrelated deposit does not outdate it."""
    changes = [after - before for before, after in zip(effects.before, effects.after, strict=True)]
    return digest(changes, effects.restated_from)


def run(book: Book, shown: str, job: Callable[..., T], *args: Any) -> T:
    """Run the job, and refuse unless its effects have the digest that was `shown`."""
    result, effects = with_effects(book, job, *args)
    if effects_digest(effects) != shown:
        raise Outdated.because("page-outdated")
    return result
