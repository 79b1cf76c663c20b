"""What would happen if prices moved, or a client paid or traded. Nothing is changed."""

import re
from fractions import Fraction
from typing import Annotated

import typer

from marginbot.cli import office
from marginbot.cli.arguments import Client, positive, rials
from marginbot.cli.output import show, show_listing
from marginbot.core.messages import refuse
from marginbot.core.names import tidy
from marginbot.views import lists
from marginbot.views import what_if as views
from marginbot.views.triggers import trigger_prices
from marginbot.views.wording import what_if as wording


def _percent(text: str) -> Fraction:
    number = tidy(text).rstrip("%٪").replace("٫", ".")
    if not re.fullmatch(r"[-+]?[0-9]{1,6}(\.[0-9]{1,6})?", number):
        raise refuse("error-bad-percent")
    return Fraction(number)


_MOVE = typer.Option("--move", parser=_percent, metavar="PERCENT", help="A fall is negative.")
Underlying = Annotated[
    str | None, typer.Option(metavar="SYMBOL", help="Move this underlying alone.")
]


def what_if(
    client: Client,
    percent: Annotated[Fraction | None, _MOVE] = None,
    underlying: Underlying = None,
    deposit: Annotated[
        int | None, typer.Option(parser=rials, metavar="RIALS", help="A withdrawal is negative.")
    ] = None,
    buy: Annotated[str | None, typer.Option(metavar="SYMBOL", help="A contract to buy.")] = None,
    sell: Annotated[str | None, typer.Option(metavar="SYMBOL", help="A contract to sell.")] = None,
    quantity: Annotated[
        int | None, typer.Option(parser=positive, metavar="N", help="How many. By default, 1.")
    ] = None,
    price: Annotated[
        int | None, typer.Option(parser=positive, metavar="RIALS", help="By default, the close.")
    ] = None,
) -> None:
    """Show an account after a price move, a deposit or a trade, or several of them.

    Example: marginbot what-if A17 --move -5 --deposit 12,000,000
    """
    symbol = buy or sell
    if buy and sell:
        raise refuse("cli-buy-and-sell")
    if (quantity or price) and not symbol:
        raise refuse("cli-trade-needs-symbol")
    if underlying and percent is None:
        raise refuse("cli-option-needs", option="--underlying", needs="--move")
    if percent is None and not deposit and not symbol:
        raise refuse("cli-no-scenario")
    signed = (quantity or 1) * (1 if buy else -1 if sell else 0)
    scenario = views.Scenario(percent, underlying, deposit or 0, symbol, signed, price)
    show(wording.outcome(office.read(views.what_if, client, scenario)))


def triggers(client: Client) -> None:
    """Show the prices at which an account would go at risk and into call.

    Example: marginbot triggers A17
    """
    show(wording.triggers(office.read(trigger_prices, client)))


def stress(percent: Annotated[Fraction, _MOVE], underlying: Underlying = None) -> None:
    """List who would be called, and for how much, if prices moved.

    Example: marginbot stress --move -5
    """
    show_listing(office.read(lists.stress, views.Scenario(percent, underlying)))
