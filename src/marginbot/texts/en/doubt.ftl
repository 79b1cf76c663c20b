doubt-title = { $kind ->
        [undelivered] the client was not told an hour before the deadline
        [parallel-run] this is a parallel run
        [unconfirmed-withdrawal] no trades file has yet shown that the withdrawn order did not trade
        [expired-position] the account holds an expired position whose result has not come
        [cover-would-cure] declaring a cover would end the call
        [poor-bid] the plan sells an option for less than a third of its last close
        [sells-hedge] the plan sells an option that protects another position
        [refused-file] a file was refused
        [unconfirmed-upload] a file sent in chat is not confirmed
        [older-book] this book lacks things that were done before it was put back
        [many-calls] the close would make unusually many calls
        [estimated-holiday] a holiday's date is only an estimate
        [claimed-payment] the client says that he has paid
        [missing-feed] the close lacks a file
        [old-feed] the book has had no update today
        [aged-feed] the last file is too old to liquidate on
        [partial-snapshot] a positions file lacks most of the book
        [unpriced] no price
        [session-difference] the back office's figure since the close differs
        [difference] the back office's closing figure differs
        [possible-repeat] a row may be a repeat, or may be new
        [untimed-payment] a payment may have come before the call or after it
        [postdated-deposit] a deposit is dated later than now
        [unclear-snapshot] a snapshot does not fit a known payment or trade
        [unpaired-snapshot] balance and positions are from different times
        [reverted-snapshot] a snapshot with no time goes back to earlier figures
        [unsettled-balance] closing balances lack the day's settlement
        [left-out] the balances leave out clients who hold positions
        [vanished] clients are gone from the positions file
        [unreported-expiry] an expiry with no results may leave clients short
        [excess-withdrawal] a withdrawal of more than could be withdrawn
        [reduce-only] new positions by an account that may only reduce
        [unconfirmed-deposit] no file confirms a typed payment
        [margin-difference] the back office blocks another margin
        [missing-margin] the back office's margin is missing
        [unlisted-shares] the holdings have no row for shares that cover calls
        [early-price] a price from before the session ended
        [early-trades] trades arrived before the session ended
        [limit-passed] over the position limit
        [estimated] estimated price
        [never-traded] never-traded price
        [published-margin] published margin differs from ours
        [limit-near] near the position limit
        [stale] stale price
        [unknown-column] a file has a column that is not understood
        [failed-check] a file fails a check of its figures
       *[other] { $kind }
    }
doubt-remedy = { $kind ->
        [refused-file] Correct the file and send it again. If it lacked a client or a contract, import that.
        [unconfirmed-upload] Confirm or discard it with /import.
        [older-book] Import the files and type the deposits that it lacks, and cancel in the order system what it does not show. Then dismiss this.
        [many-calls] Check the day's files, and then close the day yourself.
        [estimated-holiday] Check the official calendar, and confirm the holiday's day in /calendar or with: marginbot calendar confirm DAY
        [claimed-payment] Check the bank, and confirm or decline his claim in /requests or with: marginbot requests
        [missing-feed] Send that file, exported after the session's end.
        [old-feed] Send today's files, even if they have no new rows.
        [aged-feed] Send a fresh one, even if it has no new rows.
        [partial-snapshot] Send the whole file. If these clients really closed out, import it with --force.
        [unpriced] Import its close, and its underlying's.
        [session-difference] Send the missing trades or cash, or adopt the figure in /differences.
        [difference] Send the missing trades or cash, or adopt the figure in /differences.
        [possible-repeat] Send that day's rows with times or ids, or the whole day with import --replace.
        [untimed-payment] Send it again with its time. If it came after the close, dismiss this.
        [postdated-deposit] If it has been paid, reverse that import and send it with the right time. If not, dismiss this.
        [unclear-snapshot] Check the account in the back office, and send newer figures.
        [unpaired-snapshot] Send balances and positions together.
        [reverted-snapshot] It may be an old file. Export it afresh, best with its time in as_of.
        [unsettled-balance] Send the balances again once the back office has settled the day.
        [left-out] Send their balances for that day.
        [vanished] Nothing, if they closed out. If the file was cut short, send it whole.
        [unreported-expiry] Send that expiry's results, or check in the back office what these clients owe.
        [excess-withdrawal] Send any deposit that came first. Otherwise have the money paid back, and check why the back office allowed it.
        [reduce-only] Send any deposit that came first. Otherwise have the positions closed or paid for, and check why the order was accepted.
        [unconfirmed-deposit] Send the file that has it. If it was mistyped or came in another form, reverse it in /imports.
        [margin-difference] Check the client's covers and the contracts' terms.
        [missing-margin] Send that day's closing positions with their margins.
        [unlisted-shares] Send a row for that share, with 0 if the shares are gone.
        [early-price] Import that day's closing prices.
        [early-trades] Send that day's trades again.
        [limit-passed] Have the positions reduced.
        [estimated] Import the published settlement price.
        [never-traded] The margin may be far below the risk. Watch its short holders.
        [published-margin] The published one is used. Check the contract's coefficients.
        [limit-near] Watch for new positions.
        [stale] If it or its underlying traded, import the close.
        [unknown-column] If it is harmless, map its heading to "" in headings.toml. If not, reverse the import, map it with `marginbot map`, and send the file again.
        [failed-check] Compare the file with the back office. Dismiss the doubt if it was read rightly; if not, reverse the import and send a corrected file.
       *[other] Check it, and dismiss it with a note.
    }
doubt-figures = { $kind ->
        [many-calls] Calls: { $ours }, for { $theirs } rials
        [difference] In the book: { $ours }; back office: { $theirs }
        [session-difference] In the book: { $ours }; back office: { $theirs }
        [margin-difference] Our margin: { $ours } rials; back office: { $theirs } rials
        [published-margin] Our margin: { $ours } rials; published: { $theirs } rials
        [limit-near] Contracts open: { $ours }; limit: { $theirs }
        [limit-passed] Contracts open: { $ours }; limit: { $theirs }
        [possible-repeat] Rials or contracts in question: { $ours }
        [postdated-deposit] Deposit: { $ours } rials
        [excess-withdrawal] Withdrawn: { $ours } rials; could be withdrawn: { $theirs } rials
        [reduce-only] Contracts opened: { $ours }
        [unconfirmed-deposit] Typed: { $ours } rials{ $theirs ->
            [none] { "" }
           *[other] ; counted beside it from files: { $theirs } rials
        }
       *[price] Price used: { $ours } rials
    }
doubt-day = Day: { $day }
doubt-file = Source: { $file }
doubt-clients = Clients ({ $count }): { $names }
doubt-raised =
    ❔ New doubts about the book.
    { $lines }
    See /doubts.
doubt-line =
    • { $title } ({ $count })
    { $remedy }
doubt-breaches =
    ⛔ Clients have done what their accounts did not allow.
    { $lines }
    See /doubts.
doubt-withdrew = • { $client } withdrew { $amount } rials, when { $most } could be withdrawn
doubt-opened = • { $client } opened { $quantity } of { $symbol }, when the account could only reduce
doubt-ask-note = Why is doubt { $number } no reason to wait? Your answer goes on record, and an order that it alone holds may go at once.
doubt-dismissed = Doubt { $number } is dismissed.
doubt-unknown = There is no doubt numbered { $number }.
doubt-ended = Doubt { $number } is settled or dismissed already.
doubt-needs-note = A dismissal needs a note that says why.
doubt-retried = ✅ { $file } has now been imported, since what it lacked has come.
doubt-hold = ⏸ Held: { $title }
doubt-held-order = { $order }{ $holds ->
        [none] { "" }
       *[other] { "\u000A" }{ $holds }
    }
doubt-orders-left =
    Orders left unreleased, because a doubt holds them: { $count }. Settle the doubt, or release each by its number.
    { $lines }
doubt-orders-freed = 📤 Held orders that have now been released, since nothing holds them: { $count }
doubt-orders-gone =
    ⚠️ A doubt has arisen about orders that were already released.
    { $lines }
    Any that the order system has not yet accepted are stopped. Check the others there.
doubt-close-waits =
    ⚠️ { $day } is not closed yet.
    { $lines }
doubt-wait-missing = • { $kind ->
        [prices] Its prices have not come.
        [trades] Its trades have not come. If there were none, send a trades file of headings alone, or use /close.
        [balances] Its balances have not come.
       *[positions] Its positions have not come.
    }
doubt-wait-early = • Its { $kind } are from before the session ended. Send them again.
doubt-wait-refused = • { $file } was refused. The close waits for it until { $until }.
doubt-wait-calls = • It would make { $count } calls, for { $total } rials. Approve it with /close.
doubt-parallel-report =
    Parallel run, { $day }
    Accounts: { $accounts }; calls that would have been sent: { $calls }
    { $has_snapshots ->
        [yes] Accounts that differ from the back office: { $differing }; in status too: { $statuses }
       *[no] The back office's balances and positions have not come, so nothing is compared yet.
    }
    File: reports/{ $file }
doubt-called-vanished =
    ⚠️ These clients had a margin call, and { $file } gives them no positions.
    { $lines }
    Their calls end. If they did not close out, send the whole file.
doubt-file-suspect =
    ⚠️ { $file } was imported, but may have been misread. Its clients' orders are held; see /doubts
    { $lines }
