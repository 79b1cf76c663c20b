"""What a database or a disk raises, and how to tell it without giving away a password."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy.exc import SQLAlchemyError

from marginbot.core.messages import Unavailable
from marginbot.db.database import Database
from marginbot.db.postgres import DRIVER_FAILURES

FAILURES = (*DRIVER_FAILURES, sqlite3.Error, SQLAlchemyError)


def cause_of(error: BaseException, *databases: Database) -> str:
    """The first line alone: later ones quote the statement and a row's values."""
    error = getattr(error, "orig", None) or error
    cause = str(error).partition("\n")[0] or type(error).__name__
    for url in (database.url for database in databases):
        for password in filter(None, (url.password, *url.normalized_query.get("sslpassword", ()))):
            cause = cause.replace(password, "***")
    return cause


@contextmanager
def refusing_failures(*databases: Database) -> Iterator[None]:
    try:
        yield
    except FAILURES as error:
        raise Unavailable.because("storage-failed", cause=cause_of(error, *databases)) from None
