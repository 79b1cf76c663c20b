## The summary

desk-no-close = No day has been closed yet. Import the clients, contracts, balances, positions and a day's prices.
desk-summary =
    { $is_briefing ->
        [yes] Before the open: the book as of { $day }
       *[no] Summary: the book as of { $day }
    }

    { $lines }

    Accounts at the close: { $accounts }; at risk: { $at_risk }
    Audit trail: { $head }
desk-sum-calls = { $count_is ->
        [0] 🟢 No margin call is open.
        [one] 🔴 1 open call, { $total } rials short
       *[other] 🔴 { $count } open calls, { $total } rials short
    }
desk-sum-before = Day before: { $count_is ->
        [0] no calls
        [one] 1 call, { $total } rials
       *[other] { $count } calls, { $total } rials
    }
desk-sum-deadline =
    ⏰ { $is_late ->
        [yes] The deadline has passed. The session ends in
       *[no] Deadline in
    } { $days_is ->
        [0] { $hours_is ->
            [0] { $minutes } min
           *[other] { $hours } h { $minutes } min
        }
       *[other] { $days } d { $hours } h
    }
    { $until }
desk-sum-case = • { $name } ({ $client }): { $shortfall } rials
desk-sum-covered = ✅ Calls covered: { $count }{ $liquidated_is ->
        [0] { "" }
       *[other] , { $liquidated } of them by liquidation
    }
desk-sum-unresolved = ⛔ Calls unresolved: { $count }, { $total } rials short
desk-sum-unreached = 📞 Clients unreached: { $count }{ $to_phone_is ->
        [0] { "" }
       *[other] ; to phone now: { $to_phone }
    }
desk-sum-sending = 📨 Calls being sent: { $count }
desk-sum-sms = ✉️ SMS sent: { $today } today, { $since_close } since the close{ $undelivered_is ->
        [0] { "" }
       *[other] ; not delivered: { $undelivered }
    }
desk-sum-orders = 📤 Orders unfilled: { $count }{ $waiting_is ->
        [0] { "" }
       *[other] ; waiting for release: { $waiting }
    }
desk-sum-differences = ⚖️ Clients who differ from the back office: { $count }
desk-sum-expiry = ⏳ Expiry on { $day }, { $count } series: { $state ->
        [past] results not imported
        [sent] list sent
       *[open] list not sent yet
    }
desk-sum-doubt = ❔ { $doubt }: { $count }
desk-sum-more-doubts = ❔ Other kinds of doubt: { $count }

## The close

desk-late = ⚠️ { $day } cannot be closed: its { $missing ->
        [prices] prices have not come.
        [trades] trades have not come. If there were none, send a trades file of headings alone, or use /close.
       *[both] prices and trades have not come.
    }
desk-unpriced =
    ⚠️ Some accounts could not be judged on { $day }, for want of a price.
    { $lines }
    Import the missing prices, and the day will be closed again.
desk-unpriced-line = • { $client }: no price for { $symbols }
desk-shares =
    ⚠️ Covers by shares have changed to match the holdings.
    { $lines }
desk-shares-line = • { $client }, { $short }: { $quantity } covered, instead of { $was }
desk-restated =
    ⚠️ The book was restated from { $day }, after late or corrected data.
    Accounts changed: { $changed }
    New calls: { $called }
    Calls withdrawn: { $withdrawn }
    Those clients are being told.
desk-wrongly-closed =
    ⛔ Positions were closed on calls that have since been withdrawn.
    { $lines }
    Please review these trades with the clients.
desk-differences =
    ⚠️ The back office's figures differ from the book for { $count_is ->
        [one] 1 client
       *[other] { $count } clients
    }.
    Their orders are not released automatically. See /differences.
desk-job-failed =
    ⛔ The job "{ $job }" failed, and will be tried again.
    { $cause }

## The last hour

desk-orders =
    { $placed_is ->
        [0] { $withdrawn_is ->
            [0] ⛔ No order can cover these calls.
           *[other] ↩️ Liquidation orders withdrawn in whole or in part: { $withdrawn }
        }
       *[other] 📤 New liquidation orders: { $placed }{ $withdrawn_is ->
            [0] { "" }
           *[other] ; withdrawn in whole or in part: { $withdrawn }
        }
    }

    { $lines }

    { $updated_at ->
        [none] No trades or cash have been imported yet.
       *[other] Trades or cash last came in on { $updated_at }.
    }{ $file ->
        [none] { "" }
       *[other] { "\u000A" }File: orders/{ $file }
    }{ $waiting_is ->
        [0] { "" }
       *[other] { "\u000A" }Waiting for you to release them: { $waiting }. See /orders.
    }
desk-order-line = • Order { $order }, { $client }: { $side ->
        [buy] buy
       *[sell] sell
    } { $quantity } { $symbol } (notice: { $notice })
desk-withdrawal-line = • Order { $order }, { $client }: take { $quantity } off the { $side ->
        [buy] purchase
       *[sell] sale
    } of { $symbol }; { $remaining_is ->
        [0] nothing is left to fill
       *[other] { $remaining } left to fill
    }
desk-debt-line = • { $client } is still { $owing } rials short once all that can be closed is closed.
desk-escalation =
    🚨 { $count_is ->
        [one] 1 call is
       *[other] { $count } calls are
    } still short, by { $total } rials.
    The session ends { $ends_at }.
    { $lines }
    Check the fills, and import the trades.
desk-unresolved =
    ⛔ The session has ended with { $count_is ->
        [one] 1 call
       *[other] { $count } calls
    } unresolved, { $total } rials short.
    { $lines }
    They get no more orders. The next close judges these accounts afresh.
desk-short-line = • { $client }: { $shortfall } rials short
desk-webhook-down =
    ⛔ The order system is not accepting orders.
    Cause: { $problem }
    They are being tried again, and are also in the orders folder. Before entering one by hand, check that the order system does not have it.

## Reaching clients

desk-phone =
    📞 { $count_is ->
        [one] 1 client has
       *[other] { $count } clients have
    } not been reached. Please phone them.
    { $lines }
    Take them one by one with /next, or see /unreached.
desk-phone-line = • { $name } ({ $client }): { $phone ->
        [none] no phone number
       *[other] { $phone }
    }
desk-phoned = The phone call with { $client } is recorded.
desk-sms-down =
    ⛔ SMS is not getting through.
    Cause: { $problem }
    Clients whom no chat reaches must be phoned. See /unreached.
desk-invite =
    An invite for { $name } ({ $client }) is ready.
    Code: { $code }
    { $link }
    It works once, until { $expires_at }. Give it to this client alone.
desk-invites-queued = Invites queued to go by SMS: { $count }
desk-linked = 🔗 A chat named "{ $name }" was linked to { $client }. To revoke link { $link }, see /links.
desk-digest =
    🗞 News for the desk
    { $lines }
desk-digest-links =
    🔗 Chats newly linked: { $count }
    { $lines }
    To see or revoke them: /links
desk-digest-link = • "{ $name }" to { $client }
desk-revoked = Link { $link } is revoked. That chat no longer sees { $client }.

## Files and corrections

desk-inbox-refused =
    ⛔ A file in the inbox was refused, and nothing of it was imported.
    { $file }
    { $lines }
desk-inbox-taken =
    ⚠️ Files from the inbox were imported, with warnings.
    { $lines }
desk-deposit-preview =
    Client: { $name } ({ $client })
    Amount: { $amount } rials{ $is_known ->
        [yes] { "\u000A" }⚠️ This amount is already recorded for this client today. Confirm only if it is a second payment.
       *[no] { "" }
    }
desk-deposited =
    The payment is recorded, as import { $number }.
    Client: { $name } ({ $client })
    Amount: { $amount } rials
    When it comes in the cash file, it will not count twice.
desk-reversed = Import { $number } ({ $file }) is reversed. Rows that no longer count: { $added }.
desk-adopted = The back office's figures are adopted, as import { $number }. Correcting entries: { $count }.

## The calendar

desk-day-closed = The market is now closed on { $day }. Open deadlines follow.
desk-days-closed = The market is now closed from { $day } through { $last_day }. Open deadlines follow.
desk-day-opened = The market now trades on { $day }, from { $opens } to { $ends }. Open deadlines follow.
desk-halts =
    Halted:
    { $lines }
desk-halt-line = • { $symbol }{ $contracts ->
        [none] { "" }
       *[other] , with its contracts ({ $contracts })
    }
desk-no-halts = Nothing is halted.
desk-halt-added = { $symbol } is now halted, until a trade or a changed close shows that it has reopened, or you end the halt.
desk-halt-ended = { $symbol } is no longer halted.

## Expiry

desk-list-sent = The list of { $day } is marked as sent. Its choices can no longer change.
desk-expiry-unsent =
    ⚠️ The list for the clearing house has not been marked as sent.
    The cut-off is { $cutoff }.{ $silent_is ->
        [0] { "" }
       *[other] { "\u000A" }Holders silent with money at stake: { $silent }
    }
desk-after-expiry =
    ⚠️ Accounts that an expiry will leave short or unhedged: { $count }
    { $lines }
    See /expiries.
desk-after-expiry-line = • { $client }, after { $day }: { $shortfall_is ->
        [0] a short position loses its hedge
       *[other] { $shortfall } rials short
    }
desk-results-missing =
    ⚠️ The results of the expiry on { $day } have not been imported.
    { $lines }
    Until they are, these positions stay in the book and shorts stay margined.
desk-result-unposted =
    ⚠️ The expiry result of { $client } in { $symbol } on { $day } was not posted.
    It has more contracts than the book shows. Correct the trades or the results file.
desk-order-limit = { $order }; limit { $limit } rials
desk-precaution-line = • Order { $order }, { $client }: the trades show it filled, but do not name it. Cancel the { $side ->
        [buy] purchase
       *[sell] sale
    } of { $quantity } { $symbol } if it is still working.
desk-worksheet =
    🧾 Dealer's worksheet

    { $lines }

    Contracts in all: { $contracts }; held: { $held }
    Each order is in reports/{ $file }. For the latest, send /worksheet
desk-paused = ⏸ The liquidation of { $client } is paused { $until ->
        [none] until you resume it
       *[other] until { $until }
    }. Any order that was working is withdrawn.
desk-resumed = ▶️ The pause of { $client } has ended. Any order that is due is issued at once.
desk-resumed-waiting = ▶️ The pause of { $client } has ended. A new order waits until a trades file shows that the withdrawn ones did not trade.
desk-entered = Orders marked as entered by hand: { $count }. They will not be posted. If one is withdrawn, cancel it by hand too.
desk-compensatory = Orders for the compensatory market: { $count }. The day closes on trades that come after it has ended.
desk-owing =
    ⚠️ The results leave these accounts below their minimum margin.
    { $lines }
    They have been told. One with no call gets it at the next close.
