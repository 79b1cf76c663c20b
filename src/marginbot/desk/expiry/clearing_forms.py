"""The forms of a clearing list: their columns, and the JSON in which a list is stored.

That JSON maps each form's name to its rows, each an array in the order of the form's columns.
A list's digest is taken of that text, so the names and the order must never change.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from marginbot.core.expiry import Method, Stage
from marginbot.core.messages import Message
from marginbot.core.rules import Procedure
from marginbot.db import codec
from marginbot.files.spreadsheet import Sheet


class Form(StrEnum):
    THREE_METHODS = "three-methods"
    CASH_STAGE = "cash-stage"
    PHYSICAL_STAGE = "physical-stage"
    FUTURES = "futures"


# The first are those of the exercise notice for Bahman 1395.
_COLUMNS = {
    Form.THREE_METHODS: "symbol name exchange-code client short long method physical",
    Form.CASH_STAGE: "symbol name exchange-code short long cash maximum fraction",
    Form.PHYSICAL_STAGE: "symbol name exchange-code long physical maximum out-of-the-money",
    Form.FUTURES: "symbol name exchange-code short long cash physical",
}


class ClearingRow(NamedTuple):
    """One request. A form shows only the values for which it has a column."""

    symbol: str
    name: str
    client: str
    is_long: bool
    contracts: int
    method: Method | None = None
    cash: int = 0
    physical: int = 0
    is_maximum: bool = False
    fraction: bool = False
    out_of_the_money: bool = False


def form_for(procedure: Procedure, stage: Stage) -> Form:
    if procedure is Procedure.TWO_STAGES:
        return Form.CASH_STAGE if stage is Stage.CASH else Form.PHYSICAL_STAGE
    return Form.FUTURES if procedure is Procedure.FUTURES else Form.THREE_METHODS


def dump(forms: Mapping[Form, Sequence[ClearingRow]]) -> str:
    return codec.dump(
        {form.value: [_cells(form, row) for row in rows] for form, rows in forms.items()}
    )


def sheets_of(stored: str) -> list[Sheet]:
    return [
        Sheet(
            Message(f"clearing-{name}"),
            [Message(f"clearing-{column}") for column in _COLUMNS[Form(name)].split()],
            rows,
        )
        for name, rows in codec.load(stored).items()
    ]


def _cells(form: Form, row: ClearingRow) -> list[object]:
    by_column = {
        "symbol": row.symbol,
        "name": row.name,
        "exchange-code": row.client,
        "client": row.client,
        "short": 0 if row.is_long else row.contracts,
        "long": row.contracts if row.is_long else 0,
        "method": Message("clearing-method-name", method=row.method),
        "cash": row.cash,
        "physical": row.physical,
        "maximum": row.is_maximum,
        "fraction": row.fraction,
        "out-of-the-money": row.out_of_the_money,
    }
    return [by_column[column] for column in _COLUMNS[form].split()]
