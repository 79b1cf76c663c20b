"""The exchange's Excel download has prices and no contracts, and a refusal says so."""

import pytest

from marginbot.files.reader import read_file
from tests.broker import FUTURE


@pytest.fixture
def opening(terminal, market):
    """Import the download with positions in one of its options and in a misspelt one."""
    excel = market / "excel/1402-10-04.xlsx"
    [feed] = read_file(excel.name, excel.read_bytes())
    option = feed.named_terms[0].symbol
    rows = [f"1402/10/04,ALI,{symbol},-1" for symbol in (option, "ضغلط999")]

    def refused(**more):
        files = terminal.files(clients=["ALI,علی,09121110001"], positions=rows, **more)
        return terminal.refused("import", excel, *files).splitlines()

    return refused


def test_a_book_without_contracts_is_told_so_once_and_no_spelling_is_blamed(opening):
    [cause] = opening()
    assert "the book has none yet" in cause


def test_a_priced_symbol_lacks_its_contract_and_only_an_unpriced_one_may_be_misspelt(opening):
    priced, misspelt = opening(contracts=[f"{FUTURE},future,سبد,8000,,1402/12/28,future-1397"])
    assert "has a price, but the book has no contract for it" in priced
    assert "spelling" not in priced
    assert "Check the spelling" in misspelt
