"""Runs in the peers' environment: reads positions as JSON, and prints the seconds and the total."""

import json
import sys
from decimal import Decimal
from time import perf_counter


def futures(contracts, positions):
    from nautilus_trader.accounting.margin_models import StandardMarginModel
    from nautilus_trader.model.currencies import JPY  # Like the rial, it has no smaller unit.
    from nautilus_trader.model.enums import AssetClass
    from nautilus_trader.model.identifiers import InstrumentId, Symbol
    from nautilus_trader.model.instruments import FuturesContract
    from nautilus_trader.model.objects import Price, Quantity

    def instrument(number, size):
        return FuturesContract(
            InstrumentId.from_str(f"F{number}.TSE"), Symbol(f"F{number}"), AssetClass.EQUITY, JPY,
            0, Price(1, 0), Quantity(size, 0), Quantity(1, 0), "SHARE", 0, 1, 0, 0,
            margin_init=Decimal("0.25"), margin_maint=Decimal("0.125"),
        )  # fmt: skip

    listed = {
        symbol: (instrument(number, terms["size"]), Price(terms["price"], 0))
        for number, (symbol, terms) in enumerate(contracts.items())
    }
    held = [(*listed[symbol], Quantity(abs(quantity), 0)) for symbol, quantity in positions]
    margin, leverage = StandardMarginModel().calculate_margin_init, Decimal(1)
    start = perf_counter()
    margins = [margin(contract, quantity, price, leverage) for contract, price, quantity in held]
    return perf_counter() - start, sum(int(each.as_decimal()) for each in margins)


def options(contracts, positions):
    from tse_option import initial_margin

    terms = {
        symbol: (c["spot"], c["strike"], c["price"], c["size"], c["type"])
        for symbol, c in contracts.items()
    }
    held = [(terms[symbol], -quantity) for symbol, quantity in positions]
    start = perf_counter()
    margins = [initial_margin(*contract) * quantity for contract, quantity in held]
    return perf_counter() - start, int(sum(margins))


if __name__ == "__main__":
    print(json.dumps({"futures": futures, "options": options}[sys.argv[1]](*json.load(sys.stdin))))
