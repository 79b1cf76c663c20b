## What a file added

import-batch = { $file } ({ $kind }): import { $number }, { $added } new { $added_is ->
        [one] row
       *[other] rows
    }{ $known_is ->
        [0] { "" }
       *[other] , { $known } already known or merged
    }.
import-nothing-new = { $file } ({ $kind }): nothing new.

import-kind-clients = clients
import-kind-contracts = contracts
import-kind-adjustments = adjustments
import-kind-prices = prices
import-kind-balances = balances
import-kind-positions = positions
import-kind-trades = trades
import-kind-cash = cash
import-kind-holdings = holdings
import-kind-covers = covers
import-kind-results = results
import-kind-deposit = typed deposit
import-kind-halt = typed halt
import-kind-reopening = typed reopening
import-kind-correction = adopted differences

## Warnings. Each names the first few of its `$count` cases.

import-before-open = ⚠️ This snapshot was taken before the market opened on { $day }, so its prices were not used. Download it again after the session. If it is right, overrule this check (--force).
import-closed-days = ⚠️ The calendar has no trading on these days ({ $count }): { $names }. Check the dates. If the market did trade, open the day in the calendar.
import-unread = ⚠️ These rows could not be read and were left out ({ $count }): { $names }
import-unknown-isin = ⚠️ No known contract has these ids, so their coefficients were not used ({ $count }): { $names }. Import the exchange's option watch first.
import-off-grid = ⚠️ These strikes are off the exchange's grid ({ $count }): { $names }. Unless they were adjusted, check for a typing mistake.
import-other-contract = ⚠️ The file gives these symbols another type, underlying or expiry, and the book's terms were kept ({ $count }): { $names }. If ours are wrong, import a corrected contracts file.
import-adjusted = ⚠️ The exchange has changed the strike or size of these contracts, which was recorded as an adjustment ({ $count }): { $names }
import-postponed = ⚠️ The expiry of these contracts was put off, and their holders are told ({ $count }): { $names }. If a new series has taken the symbol, reverse this import.
import-corrected = ⚠️ The terms of these contracts were replaced from the start ({ $count }): { $names }
import-named-strike = ⚠️ The strike in the names of these contracts differs from the book's ({ $count }): { $names }. The file gives no size, so nothing was changed. Import the adjustment or the exchange's option watch.
import-typed-already = ⚠️ The desk had already typed these clients' amounts, so they count only once ({ $count }): { $names }
import-look-alike = ⚠️ These rows were counted as new, but look like earlier ones with another time or id ({ $count }): { $names }. If they are repeats, reverse this import.
import-other-fee = ⚠️ These rows repeat earlier trades with another fee, which was not used ({ $count }): { $names }. To use it, reverse the earlier import and send this file again.
import-far-ahead = ⚠️ These rows are dated weeks ahead, and do not count until then ({ $count }): { $names }. If a date is mistyped, reverse this import.
import-shares-unlisted = ⚠️ The holdings of { $day } list these clients without the shares that cover their calls, and their covers stand ({ $count }): { $names }. If the shares are gone, send a row with 0.
import-corrected-since = ⚠️ These rows came before and were corrected since, so the corrections stand ({ $count }): { $names }. To go back to them, overrule this check (--force).
import-positions-dropped = ⚠️ This file replaced its clients' opening positions, and these are gone ({ $count }): { $names }. If it was meant to add to them, reverse this import and send the files together.
import-in-opening = ⚠️ These rows are not counted again, since the opening figures of { $day } already hold them ({ $count }): { $names }
import-send-again =
    { $done }
    ⚠️ If a later file repeated any of these rows, and they are right, send that file again.
import-possible-repeat = ⚠️ It cannot be told whether these clients' rows are repeats or new ({ $count }): { $names }. See the doubts.
import-live-prices = ⚠️ These prices were read on { $as_of }, before the session ended, and are not used as closing prices ({ $count }). Send them again after the session. If they are final, overrule this check (--force).
import-partial-snapshot = ⚠️ This file lacks most of the book's positions, so the clients that it leaves out keep theirs ({ $count }). If they have closed out, overrule this check (--force).
import-nothing-to-replace = --replace is for trades and cash, and none of these files has either.
import-board-digit = Symbols read without their board digit: { $symbols }
import-in-shares = Quantities that were in shares, and were read as contracts of their size: { $count }
import-like-shares = Quantities look like shares, and were read as contracts. See rows { $rows }. Give the column's unit in headings.toml, or add a value column.
import-value-differs = The value is not quantity times size times price. See rows { $rows }.
import-other-terms = It gives another size or strike than the book has, so an adjustment may be missing: { $symbols }
import-far-price = A future's price is far outside the day's band. See rows { $rows }.
import-cancelled-since = It calls cancelled a row that an earlier file counted. Send the whole day with --replace. Clients: { $clients }
import-client-twin = The new client { $client } has nearly the code of { $other }.
import-priced-without-contract = "{ $symbol }" has a price, but the book has no contract for it. A file of prices, such as the exchange's Excel download, defines none. Import a contracts file, or the exchange's whole-market file or option or futures watch.
