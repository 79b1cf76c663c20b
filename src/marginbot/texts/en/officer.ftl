## The command list

officer-command-summary = What needs action now
officer-command-calls = Margin calls
officer-command-orders = Liquidation orders, and releasing them
officer-command-unreached = Clients to phone
officer-command-next = Phone the next client on the queue
officer-command-client = Find a client by code, name or phone
officer-command-deposit = Record a deposit or withdrawal
officer-command-atrisk = Accounts at risk
officer-command-report = The day's report, as an Excel file
officer-command-import = Send files to import
officer-command-imports = Past imports, and reversing one
officer-command-differences = Differences from the back office
officer-command-requests = Clients' claims of payment and other requests
officer-command-doubts = Doubts about the data
officer-command-close = Close the day now
officer-command-calendar = Holidays and trading hours
officer-command-stress = Who would be called if prices moved
officer-command-whatif = What if, for one client
officer-command-invite = Invite clients to the bot
officer-command-links = Linked chats, and revoking one
officer-command-record = A client's record, as an Excel file

## Buttons

officer-button-summary = 📋 Summary
officer-button-calls = 🔴 Calls
officer-button-orders = 📤 Orders
officer-button-unreached = 📞 Unreached
officer-button-atrisk = 🟠 At risk
officer-button-differences = ⚖️ Differences
officer-button-expiries = ⏳ Expiry
officer-button-requests = 📨 Requests
officer-button-doubts = ❔ Doubts
officer-button-client = 🔎 Client
officer-button-report = 📑 Report
officer-button-import = 📎 Import files
officer-button-imports = 🗂 Imports
officer-button-calendar = 📅 Calendar
officer-button-links = 🔗 Linked chats
officer-button-unlinked = Clients with no chat
officer-button-previous = Previous page
officer-button-next = Next page
officer-button-refresh = 🔄 Refresh
officer-button-dismiss = Cancel
officer-button-named = { $name } ({ $client })
officer-button-dial = 📞 { $name } ({ $client })
officer-button-task-client = 👤 The account
officer-button-task-why = 🧮 The arithmetic
officer-button-task-statement = 📈 Statement
officer-button-task-whatif = 🔮 What if…
officer-button-task-prices = 🎯 Danger prices
officer-button-task-covers = 🛡 Covers that would help
officer-button-task-closelast = 📌 Close last
officer-button-task-deposit = 💰 Deposit
officer-button-task-phone = 📞 Phone call
officer-button-task-invite = ✉️ Invite code
officer-button-task-links = 🔗 Linked chats
officer-button-task-record = 🗄 Record
officer-button-release = Release { $order }
officer-button-released = ✓ { $order }
officer-button-release-all = 📤 Release all…
officer-button-release-yes = ✅ Release them
officer-button-spoke = ✅ I spoke to the client
officer-button-note = 📝 We spoke; add a note
officer-button-next-client = 📞 Next client
officer-button-skipped = ⏭ Skip
officer-button-stop-phoning = ⏹ Stop
officer-button-expiry-choice = ⏳ Expiry request
officer-button-no-answer = 🔕 No answer
officer-button-record = ✅ Confirm
officer-button-import-yes =
    ✅ Import { $count_is ->
        [one] this file
       *[other] these { $count } files
    }
officer-button-overrule = ⚠️ Overrule the check…
officer-button-again = 🔄 Check again
officer-button-remove = Leave out { $file }
officer-button-discard = 🗑 Discard
officer-button-day = { $day }
officer-button-reverse = Reverse { $number }
officer-button-reverse-yes = ✅ Reverse it
officer-button-adopt = Adopt for { $client }
officer-button-adopt-all = Adopt all…
officer-button-adopt-yes = ✅ Adopt
officer-button-close-yes = ✅ Close the day
officer-button-other-day = Another day…
officer-button-holiday = 🚫 No trading that day
officer-button-usual-hours = ✅ Open, with the usual hours
officer-button-other-hours = 🕘 Open, with other hours…
officer-button-invite-all = 📨 SMS to all who have no chat…
officer-button-invite-sms = 📨 Send a code by SMS
officer-button-invite-yes = ✅ Send them
officer-button-revoke = Revoke { $link }
officer-button-revoke-yes = ✅ Revoke it
officer-button-last-days = Last { $days } days
officer-button-all-days = From the start
officer-button-move =
    { $is_fall ->
        [yes] ▼
       *[no] ▲
    } { $percent }%

## Previews

officer-preview =
    { $question }

    What it would do:
    { $lines }
officer-dismissed = Cancelled. Nothing was changed.
officer-effect-none = • No open call or order changes.
officer-effect-restated = • Closed days are restated from { $day }.
officer-effect-calls = • Open calls: from { $before } to { $after }
officer-effect-shortfall = • Total shortfall: from { $before } to { $after } rials
officer-effect-orders = • Unfilled orders: from { $before } to { $after }
officer-effect-closes = • With this, { $day } has its files and closes by itself, which can call clients.
officer-effect-told = • Clients who get a message: { $count }

## Long work

officer-progress = ⏳ { $stage } ({ $seconds } s so far)
officer-progress-over = ⌛ That took { $seconds } s.
officer-stage-working = Working…
officer-stage-fetching = Fetching file { $number } of { $count }…
officer-stage-checking = Reading and checking the rows…
officer-stage-importing = Importing…

## Finding a client

officer-who =
    { $task ->
        [deposit] Whose deposit or withdrawal is it?
        [invite] Whom do you want to invite?
        [record] Whose record do you want?
       *[other] Which client?
    } Type a code, a name or a phone number.
officer-which =
    { $has_more ->
        [yes] Many clients match, and these are the first. Choose one, or type more of the name.
       *[no] Several clients match. Which one?
    }

## Orders

officer-released =
    { $count_is ->
        [0] Nothing was left to release.
        [one] 1 order is released to the order system.
       *[other] { $count } orders are released to the order system.
    }
officer-release-none = No order is waiting for release.
officer-release-preview =
    Release all the waiting orders to the order system?
    Orders: { $count }; clients: { $clients }; contracts: { $contracts }
    { $freshness }{ $held ->
        [none] { "" }
       *[other] { "\u000A" }{ $held }
    }

## Phone calls

officer-phone-note = Type your note on the conversation with { $client }. The call is recorded with it.
officer-phone-unanswered = The attempt to phone { $client } is recorded. It does not count as reaching them.

## Deposits

officer-deposit-amount = How much did { $name } ({ $client }) pay in? It is in rials unless you say tomans. Put a minus for a withdrawal.
officer-deposit-preview =
    { $is_deposit ->
        [yes] Record this deposit?
       *[no] Record this withdrawal?
    }
    { $what }
    In tomans that is { $tomans }.

    The account would then be:
    { $standing }
officer-deposit-done =
    ✅ { $done }

    { $standing }
officer-deposit-overtaken = Since that preview, the same amount has been recorded for this client, by a file or a colleague. Nothing was changed. If it is a second payment, enter it again.
officer-withdrawal-overtaken = The account has changed since that preview, so nothing was recorded. This withdrawal would now leave { $balance } rials, against a required margin of { $required } rials. If it is still right, enter it again.
officer-standing =
    Status: { $status }
    Balance: { $balance } rials{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }{ $shortfall_is ->
        [0] { "" }
       *[other] { "\u000A" }Shortfall: { $shortfall } rials
    }

## Files

officer-upload-how =
    No file is waiting. Send the files to this chat, each up to { $megabytes } MB. You see a preview before anything changes.
    Send all of a day's files before you confirm, so that they are imported together. If a file holds no date, write the day in its caption.
officer-upload-preview =
    Preview. Nothing has been imported yet.{ $is_forced ->
        [yes] { "\u000A" }⚠️ The checks are overruled, and that will be recorded in your name.
       *[no] { "" }
    }

    { $lines }

    What it would do:
    { $effects }

    Send more files to add them, or confirm.
officer-upload-done =
    ✅ The import is done.

    { $lines }

    { $effects }
officer-upload-days =
    📅 { $file }: { $same ->
        [yes] { $first }
       *[no] { $first } to { $last }
    }
officer-upload-refused =
    ⛔ This cannot be imported. Nothing was changed.
    { $lines }

    Send the corrected file under the same name, or any file that it needs.
officer-upload-no-flags = In chat a file's kind cannot be given. Use headings that show it, such as close for a closing price, or import the file in the terminal.
officer-upload-which-day =
    Which day is this for? The file does not say.
    { $lines }
    Choose the day, or type it like 1402/10/06.
officer-upload-discarded = The files are discarded. Nothing was imported.
officer-upload-gone = Those files are no longer waiting: they were imported or discarded, or an hour has passed. See /imports for what went in.
officer-upload-changed = The waiting files have changed since that preview. Use the latest one, or send /import.
officer-upload-too-many = At most { $most } files can wait at once. Confirm or discard them first: /import
officer-upload-too-large = { $file } is larger than the { $megabytes } MB that the messenger gives a bot. Put it in the inbox folder on the server instead.
officer-upload-lost =
    { $file } could not be fetched from the messenger, and nothing was imported. Please send it again.
    Cause: { $problem }

## Corrections

officer-reverse-preview =
    Reverse this import?
    { $row }
officer-adopt-preview =
    Adopt the back office's figures for { $client ->
        [none] every client listed ({ $clients })
       *[other] { $client }
    }?
    Correcting entries: up to { $count }

## The close and the calendar

officer-close-preview =
    Close { $day } now?{ $lacks_trades ->
        [yes] { "\u000A" }⚠️ That day's trades have not come. Close only if there were none: clients may otherwise be called wrongly.
       *[no] { "" }
    }
officer-close-early = Days are closed up to { $closed }. The next can be closed once its session ends, on { $ends_at }.
officer-closed =
    { $is_new ->
        [yes] ✅ { $day } is closed.
       *[no] { $day } had been closed already.
    }
    Margin calls: { $count }, for { $total } rials
officer-calendar-which = Which day? Type it like 1402/10/09, or a closure of several days like 1402/10/09 to 1402/10/13.
officer-calendar-day =
    { $day }
    What should it be?
officer-calendar-hours = When does the session of { $day } start and end? Type it like 09:00 to 13:00.
officer-calendar-bad-hours = Type two times, the start and the end, like 09:00 to 13:00.
officer-calendar-closure = Record that the market does not trade from { $day } through { $last_day }? Any expiry in those days moves to the next trading day.
officer-calendar-preview =
    { $opens ->
        [none] Record that the market does not trade on { $day }? Any expiry on that day moves to the next trading day.
       *[other] Record that the market trades on { $day }, from { $opens } to { $ends }?
    }

## Invites and links

officer-invite-preview =
    Send an invite code by SMS to every client who has a phone number and no chat?
    Messages to be sent and paid for: { $count }
officer-invite-none = Every client who has a phone number has a linked chat already.
officer-revoke-preview = Revoke link { $link }? That chat will no longer see the account of { $client } or get its notices, and will need a new invite code.

## Workbooks

officer-report = The report, as of { $at }
officer-record-period =
    The record of { $name } ({ $client }), for which period?
    Choose one, or type it like 1402/10/01 to 1402/10/30.
officer-record =
    The record of { $name } ({ $client }), from { $first ->
        [none] the start
       *[other] { $first }
    } to { $last }
officer-workbook-too-large = The file is too large for the messenger. It is in the reports folder on the server: { $file }

## What if

officer-if-what =
    What if, for { $name } ({ $client })? Choose a move of all prices, or type one of:
    • -7, or -7 and an underlying
    • deposit 5,000,000, or withdraw 5,000,000
    • buy 3 SYMBOL, or sell 3 SYMBOL, and a price if it is not the last close
officer-if-unclear = That is not a price move, a deposit or a trade. Type it like -7, like deposit 5,000,000, or like buy 3 SYMBOL.
officer-stress-what = Who would be called if prices moved? Choose a move, or type one like -7. To move one underlying alone, add its symbol.
officer-release-despite = ⚠️ Released although { $title }: { $count }
officer-effect-coming = • Closing { $day } with these figures makes { $count } margin calls, for { $total } rials.
officer-button-dismiss-doubt = Dismiss { $number }
officer-command-worksheet = The dealer's worksheet, by symbol and side
officer-command-pause = Pause or resume one client's liquidation
officer-command-entered = Mark orders as entered by hand
officer-command-compensatory = Order what remains in a compensatory market
officer-button-task-pause = ⏸ Pause liquidation
officer-button-pause-for = { $minutes } minutes
officer-button-pause = Until I resume it
officer-button-resume = ▶️ Resume
officer-button-compensatory-yes = Order what remains
officer-pause-how-long = For how long should the liquidation of { $name } ({ $client }) be paused? Orders that are working will be withdrawn.
officer-entered-which = Type the numbers of the orders that were entered by hand, with spaces between them.
officer-compensatory-sure = Has the exchange opened a compensatory market? What remains of today's calls will be ordered in futures, valid until { $until }.
