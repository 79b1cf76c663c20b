## Values that people type

error-in-cell = { $file }, row { $row }, column { $column }: { $problem }
error-bad-day = "{ $value }" is not a day. Write it like 1402/10/06.
error-bad-time = "{ $value }" is not a time. Write it like 11:30.
error-bad-amount = "{ $value }" is zero or too large. Write the amount in rials, like 11,904,000.
error-bad-percent = A price move must be above -100% and at most 1,000%. Write a fall of five percent as -5.
error-bad-extra-margin = An extra margin must be a whole percentage from 0 to { $most }.
error-same-extra-margin = The extra margin of { $client } is { $percent }% already.
error-unknown-client = No client matches "{ $client }". Check the code, or import a clients file that lists it.
error-unknown-symbol = No contract has the symbol "{ $symbol }". Check the spelling. A new contract must first be imported.
error-unknown-underlying = No contract has the underlying "{ $symbol }". Check the spelling, and give the share's own symbol.
error-unpriced = { $symbol } or its underlying has no price yet, so its margin cannot be worked out. Try again after the next close.
error-done-already = That has been done already. Nothing was changed.
error-stale-button = That button is out of date, and nothing was changed. Open the menu again to see how things stand.
error-not-yours = That message belongs to an account that is not linked to this chat.

## The database

error-database-url = MARGINBOT_DATABASE_URL must look like sqlite:///path/to/book.db or postgresql://user:password@host/name. Leave it unset to use SQLite in the data folder.
error-database-newer = This database was last used by a newer release. Upgrade marginbot to open it.
error-live-database = This is a live book, so it refuses a rehearsal clock. Unset MARGINBOT_NOW, or rehearse with another MARGINBOT_HOME and database.
error-rules-gone = { $symbol } uses the rule set "{ $rules }", which no longer exists. Put that set back in rules.toml.

## The calendar and the close

error-short-session = A session must last more than { $minutes } minutes, the time kept for closing positions. Give an earlier start or a later end.
error-calendar-past = Days are closed up to { $day }. The calendar can be changed only for later days.
error-calendar-range = A closure that starts on { $day } cannot end before it, or last more than { $most } days. Check the last day.
error-not-halted = { $symbol } is not halted. Look at the list of halts.
error-halted-with-underlying = { $symbol } is halted with its underlying, and reopens with it. End the halt of { $underlying }.
error-no-close = No day has been closed yet. The figures will be ready after the first close.
error-nothing-to-close = There is no day to close yet. Import a day's prices first.
error-not-trading-day = { $day } is not a trading day. If the market did trade, open that day in the calendar first.
error-close-order = { $day } cannot be closed, because days close in order. The next to close is { $due }.
error-before-opening = { $day } is before the book was opened, on { $opening }. Use that day or a later one.
error-session-not-ended = That day's session runs until { $ends_at }. Close the day after that.
error-no-prices = The prices of { $day } have not arrived. Import them, then close the day.
error-no-opening-price = The future { $symbol } has no price for { $day }, the day that opened the book. Import that day's settlement price.

## Orders

error-no-webhook = No order system is connected, so there is nothing to release. Enter the orders by hand, or set MARGINBOT_ORDER_WEBHOOK.
error-unknown-order = Order { $order } does not exist, or has been filled or withdrawn. Look at the list of orders again.

## Linking a chat

error-bad-code = That invite code is wrong, used or expired. Please ask your broker for a new one.
error-unknown-phone = No account is registered with this phone number. Please ask your broker for an invite code.
error-link-revoked = Your broker ended this chat's link. To link it again, please ask your broker for an invite code.
error-unknown-link = Link { $link } does not exist, or has ended already. Look at the list of links again.
error-no-phone = Client { $client } has no phone number. Add one in the clients file, or hand over an invite code yourself.

## Expiry

error-choice-early = It is too early for { $symbol }. Requests open on { $opens_at }.
error-choice-not-held = Account { $client } has no open position in { $symbol }. Check the symbol.
error-choice-late = The cut-off was { $cutoff }. A request can no longer be made, changed or withdrawn.
error-choice-sent = The requests with the cut-off { $cutoff } have already gone to the clearing house. None can now be made, changed or withdrawn.
error-choice-halted = The underlying is halted, so every position settles in cash at its last close. No other method is possible.
error-choice-method = This position does not allow that method ({ $method }). Choose another.
error-choice-quantity = The quantity must be at least 1 and at most { $held }, the number of contracts held.
error-choice-fraction = Consent to a fraction of a contract is only for a long option's request in the cash stage. Make the request without it.
error-choice-cash-out-of-the-money = This option is not in the money, so it cannot be settled in cash. It can only be settled physically.
error-choice-consent = This option is not in the money, so exercising it gains nothing and may lose money. It needs a separate consent to exercise out of the money.
error-no-choice = There is no request for { $symbol } to withdraw.
error-no-expiry = No open position is near expiry for that day or symbol. Look at the list of expiring positions.
error-list-outdated = The list of { $day } has not been made, or has changed since. Make it again, send that one, and then mark it as sent.

## Imports

error-empty-needs-day = { $file } has no rows, so it names no day. Give the day with --date, or in the file's name, like 1402-10-06.
error-row-differs = Row { $row } gives other values for the same thing. Keep only the right one.
error-file-differs = { $other } gives another figure for the same thing. Keep only the right one.
error-id-conflict = The id { $id } has come before with other content. If the earlier row was wrong, reverse its import first. Otherwise give this row its own id.
error-expired = { $symbol } expired on { $day }. Check the row's date and symbol.
error-unknown-rules = This type of contract has no such rule set. Leave the cell empty, or use one of: { $known }
error-symbol-reused = Clients still hold the { $symbol } that expired on { $day }. Import its results before a new contract takes the symbol. If its expiry was put off, give the same strike and size, and overrule this check (--force).
error-terms-differ = These terms differ from those of { $symbol }, which clients hold. Give a dividend or capital increase in an adjustments file. If the old terms were mistyped, overrule this check (--force), and the closed days will be restated.
error-dividend-too-large = This dividend would leave { $symbol } with a strike of zero or less. Give it in rials per share.
error-future-unannounced = Clients hold the future { $symbol } on this underlying. Add a row for it on { $day } with the size and price that the exchange announced. If its terms did not change, overrule this check (--force).
error-unread-held = A position rests on { $symbol }, and its row cannot be read. { $reason } Download the file again, or overrule this check (--force) to go on without that price.
error-prices-repeated = { $file } gives almost the same prices for { $day } as the day before, so it may be an old file. Download it again. If it is right, overrule this check (--force).
error-prices-tomans = The prices of { $day } in { $file } are several times too low or too high, as if tomans and rials were mixed up. Give them in rials. If they are right, overrule this check (--force).
error-price-jump = { $symbol } closes at { $close } rials, too far from its { $before } rials of { $day }. Correct the price, or import the adjustment that explains it. If it is right, overrule this check (--force).
error-unknown-import = There is no import number { $number }. Look at the list of imports.
error-reverse-clients = An import of clients cannot be reversed. Import a corrected clients file instead.
error-reverse-last-prices = These are the only prices of { $day }, which is closed. Import the right ones first.
error-reverse-in-use = That import defines { $symbol }, which has trades or positions. Reverse those first, or import a corrected contracts file.
error-no-differences = There are no differences from the back office to adopt.

## Covers

error-cover-future = A future cannot be part of a cover. Only a short option can be covered, by shares or by another option.
error-cover-shares-put = Shares cover only a short call. Cover a short put with another option.
error-cover-itself = A contract cannot cover itself. Name the other leg, or write "shares".
error-cover-terms = { $short } and { $other } differ in { $term }. The legs of a cover must have the same underlying, expiry and size.
error-cover-strangle-strikes = A short put pairs with a short call only if the put's strike is not above the call's.
error-cover-butterfly = A butterfly's cover names two long wings, as A+B. They must be of the short's type, with one strike as far above the short's as the other is below. Declare other legs as separate covers.
error-cover-butterfly-odd = A butterfly has two short contracts, so its quantity must be even. Declare an odd one as a spread.
error-cover-not-held = Client { $client } holds enough for only { $free } of this cover on that day. Check both legs' positions, and whether another cover already uses them.
error-cover-shares = The covers on this underlying need { $needed } shares, but the client holds { $shares }. Lower the quantity, or import newer holdings.

## The clearing house's results

error-result-early = This date is too early for a result: { $symbol } expires on { $day }. Check the date.
error-result-cash-stage = This date is the cash stage, which has no physical settlement and no default. Give those under the day of expiry.
error-result-fraction = A fraction of a contract can be settled only in cash, in the cash stage of an option that expires in two stages. Check the row's date and its numbers.
error-result-fraction-consent = Client { $client } did not agree to a fraction of a contract in the request on record. Check the row, or overrule this check (--force).
error-result-conflict = Import { $batch } gave another result for this client and symbol. If that one was wrong, reverse it first.
error-result-too-many = This row settles more contracts than the { $held } that client { $client } had open. Check the row, and that all trades have been imported.
error-result-who-defaulted = Both a long and a short of this future are shown as defaulting. Write a negative number for a client whose counterparty defaulted. If both did default, overrule this check (--force).
error-reverse-superseded = This import replaced earlier rows, and import { $number } has replaced its own. Reverse that one first.
error-file-failed = { $file } could not be taken, through a fault in marginbot ({ $cause }). The log has the details.
error-no-active-call = { $client } has no margin call that is open or being liquidated.
error-not-paused = The liquidation of { $client } is not paused.
error-order-posted = The order system has order { $order } already. If it was entered by hand as well, cancel that one.
error-no-calls-today = No margin call that was due today is still short, or today has been closed.
error-compensatory-over = A compensatory market that ends at { $ends_at } is over.
error-no-contracts = { $file } names contracts, but the book has none yet. The exchange's Excel download has only prices. Import a contracts file, or the exchange's whole-market file or option or futures watch, first or along with it.
error-unknown-isin = No contract has the ISIN "{ $symbol }". Give it in the isin column of a contracts file, or import the exchange's file.
error-isin-clash = In { $file } the symbol and the ISIN name different contracts: { $symbols }
error-not-whole-contracts = the quantity is in shares, and is not a whole number of contracts of { $size }.
error-sum-too-large = The amounts in { $file } add up to more than the book can hold, and cannot be real. Check their unit.
error-trade-price = { $price } cannot be a price in rials a share, with the last close at { $close }. Check its unit, or give --force.
error-client-twin = the new code "{ $client }" is that of the client "{ $other }", but for leading zeros or capitals. Export the column as text, or give --force if this is somebody else.
