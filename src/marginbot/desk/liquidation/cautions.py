"""What in a plan itself calls for a person's judgement."""

from collections.abc import Mapping
from functools import cached_property

from marginbot.core.account import Account, judge
from marginbot.core.expiry import is_out_of_the_money
from marginbot.core.market import Market
from marginbot.core.outlook import suggest_covers
from marginbot.core.safeguards import sells_a_hedge
from marginbot.desk.accounts.holdings import Shares, free_shares, holdings_of
from marginbot.desk.liquidation.holds import Caution
from marginbot.desk.liquidation.planner import Planner

# A thin option's only bid may be a small part of its worth: less than one in so many.
_POOR_BID = 3


class Cautions:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner

    def about(
        self, client: str, account: Account, market: Market, closing: Mapping[str, int]
    ) -> list[Caution]:
        options = [s for s in account.positions if not market[s].contract.is_future]
        expired = [market[s] for s in account.positions if self._planner.has_expired(s)]
        found = {
            # Its result may free its margin, or bring money.
            Caution.EXPIRED_POSITION: any(
                quote.short_margin_rials != 0 or not is_out_of_the_money(quote) for quote in expired
            ),
            Caution.COVER_WOULD_CURE: any(account.positions[symbol] < 0 for symbol in options)
            and self._would_covers_cure(client, account, market),
            Caution.POOR_BID: any(
                _POOR_BID * self._planner.terms(s, is_buy=False).price < (market[s].price or 0)
                for s in options
                if s in closing and account.positions[s] > 0
            ),
            Caution.SELLS_HEDGE: options and sells_a_hedge(account.positions, market, closing),
        }
        return [caution for caution, applies in found.items() if applies]

    def _would_covers_cure(self, client: str, account: Account, market: Market) -> bool:
        shares = free_shares(self._holdings.get(client, {}), account, market)
        saved = sum(each.saves_rials for each in suggest_covers(account, market, shares))
        return saved >= judge(account, market).shortfall_rials

    @cached_property
    def _holdings(self) -> dict[str, dict[str, Shares]]:
        return holdings_of(self._planner.book, self._planner.clients)
