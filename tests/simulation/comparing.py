"""Holding the desk's accounts against the model's."""

from marginbot.core.account import judge
from marginbot.desk.accounts import ledger
from marginbot.desk.accounts.markets import market_now
from tests.model import UNPRICED, Figures


def accounts_now(book, *, with_pending=False):
    """Each client's figures and positions as the desk has them, in the model's form."""
    market, found = market_now(book), {}
    for entry in ledger.accounts_now(book):
        account = entry.with_pending if with_pending else entry.account
        verdict = judge(account, market)
        figures = UNPRICED if verdict.unpriced else Figures(*verdict[:3], str(verdict.status))
        found[entry.client] = figures, dict(account.positions)
    return found


def accounts_in(model, clients):
    return {client: (model.figures(client), model.accounts[client].positions) for client in clients}
