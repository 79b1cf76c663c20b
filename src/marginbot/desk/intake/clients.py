"""The `clients` file. A blank cell leaves what is known."""

import re
from collections.abc import Mapping, Sequence

from marginbot.core.messages import Message
from marginbot.db import tables
from marginbot.db.tables import Client
from marginbot.desk.calls.recalling import call_again
from marginbot.desk.contact import links
from marginbot.desk.intake.run import ImportedFile
from marginbot.files.records import ClientRow, Suspicion, same_but_for_row


def take(file: ImportedFile, rows: Sequence[ClientRow]) -> None:
    if file.is_repeat():
        return
    book = file.run.book
    known = {row.code: row for row in book.db.find(tables.Client)}
    seen: dict[str, ClientRow] = {}
    new, changed, renumbered = [], [], []
    for row in rows:
        first = seen.setdefault(row.client, row)
        if first is not row:
            if not same_but_for_row(first, row):
                file.fault(row.row, "client", "error-row-differs", row=str(first.row))
        elif old := known.get(row.client):
            is_company = old.is_company if row.is_company is None else row.is_company
            details = {"name": row.name, "phone": row.phone or old.phone, "is_company": is_company}
            if differs := [name for name in details if details[name] != getattr(old, name)]:
                changed.append({"id": old.id, **details})
                book.audit("client-changed", old.code, changed=differs)
            if "phone" in differs:
                renumbered.append(old.code)
                if old.phone:
                    links.end_those_of_phone(book, old.code, old.phone)
        else:
            details = {"name": row.name, "phone": row.phone, "is_company": bool(row.is_company)}
            new.append({"code": row.client, **details})
    _check_twins(file, seen, known)
    if new or changed:
        file.store()
        file.added = len(new) + len(changed)
        book.db.insert_all(tables.clients, new)
        book.db.update_all(tables.clients, changed)
        call_again(book, renumbered)


def _check_twins(
    file: ImportedFile, rows: Mapping[str, ClientRow], known: Mapping[str, Client]
) -> None:
    """A spreadsheet drops leading zeros, and the twin that this makes would take the deposits."""
    absent = {_plain(code): old for code, old in known.items() if code not in rows}
    for code, row in rows.items():
        if code in known or (old := absent.get(_plain(code))) is None:
            continue
        is_same = row.name == old.name or (row.phone and row.phone == old.phone)
        if (is_same or code == _without_zeros(old.code)) and not file.run.force:
            file.fault(row.row, "client", "error-client-twin", client=code, other=old.code)
        elif not file.run.force:
            cause = Message("import-client-twin", client=code, other=old.code)
            file.suspicions.append(Suspicion(cause, frozenset((code, old.code))))


def _plain(code: str) -> str:
    return _without_zeros(code).casefold()


def _without_zeros(code: str) -> str:
    """The usual code is three letters and a number, so its zeros may lead the number alone."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", code)
