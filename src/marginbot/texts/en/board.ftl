## The frame

board-brand = Margin desk
board-skip = Skip to the content
board-pages = Pages
board-today = Today
board-calls = Calls
board-orders = Orders
board-requests = Requests
board-phone = Phone
board-doubts = Doubts
board-expiry = Expiry
board-exposure = Exposure
board-files = Files
board-clients = Clients
board-find-client = Find a client
board-read-only = read-only
board-other-language = فارسی
board-sign-out = Sign out
board-as-of = As of { $at }
board-held = Not updating while you select or type
board-offline = The service does not answer, so this page is out of date. It keeps trying.
board-signed-out = Your session has ended, so this page is out of date. Sign in again.
board-confirm = Confirm
board-cancel = Cancel
board-back = Back
board-refused = Nothing was done
board-bad-field = The value of “{ $field }” is missing or not valid.

## Lists

board-filters = Search and filters
board-search = Search this list
board-any = All
board-apply = Search
board-export = Export to Excel
board-pick-page = Select every row of this page
board-page = Rows: { $total } · page { $page } of { $pages }
board-previous = Previous
board-next = Next
board-keys = Keys: / search · J K row · X select · Enter open · N P page · E export
board-empty = There is nothing here.
board-no-match = Nothing matches this search and these filters.
board-number = { $number }
board-weekday-time = { $weekday } { $time }
board-moment = { $at }
board-note = Note
board-shortfall = Shortfall
board-changed = That has changed since it was shown. Look at it again.

## Today

board-to-deadline = Until the deadline
board-to-session-end = Deadline passed; until the session ends
board-active-calls = Active calls
board-covered = Covered so far: { $count }
board-called-at-close = At the close: { $total }
board-unfilled-orders = Unfilled orders
board-unsent = Not released or entered: { $count }
board-no-close = No day has been closed yet. Begin with the clients, contracts, prices, balances and positions:
board-tasks = Needs a decision
board-no-tasks = Nothing is waiting for the desk.
board-task-unresolved = Calls left unresolved when the session ended
board-task-claims = Claims of payment to check
board-task-release = Orders awaiting release
board-task-enter = Orders to enter by hand
board-task-expiry = Series that expire today, with the clearing list unsent
board-task-phone = Called clients to phone
board-task-requests = Other requests from clients
board-task-paused = Paused liquidations
board-task-undelivered = Calls that have not reached the client
board-task-doubt = { $holds ->
        [yes] Doubt that holds orders
       *[no] Doubt
    }: { $title }
board-feeds = Age of the data
board-age-none = not received
board-age-minutes = { $count } min ago
board-age-hours = { $count } hours ago
board-age-days = { $count } days ago
board-too-old = too old to liquidate on
board-largest = Largest shortfalls (rials)
board-close-day = Close { $day }
board-close-changed = Something was imported or reversed after that preview. Preview the close again.

## Calls

board-no-calls = There are no calls.
board-active = open or liquidating
board-only = Only
board-only-claimed = says he has paid
board-only-paused = paused
board-only-phoning = being phoned
board-only-repeat = repeated calls
board-column-claim = Says he paid (rials)
board-column-officer = Who is on it
board-no-amount = no amount given
board-turn = { $officer }{ $outcome ->
        [phoning] , phoning now
        [spoke] , spoke
        [no-answer] , no answer
       *[other] , left it
    }
board-take = Phone
board-phone-client = Phone { $client }
board-paused = Paused
board-pause = Pause
board-pause-client = Pause { $client }
board-pause-for = Length of the pause
board-minutes = { $count } minutes
board-until-resumed = until resumed
board-resume = Resume
board-resume-client = Resume { $client }
board-paused-already = The liquidation of { $client } is paused already.
board-call-ended = That call is not active.

## Orders

board-no-orders = There are no orders. They are issued when a deadline passes.
board-grouping = Grouping
board-by-client = By client
board-by-symbol = By symbol
board-all-symbols = Show every symbol
board-unfilled = unfilled
board-holds-none = not held
board-holds-any = held
board-holds-own = needs its own decision
board-column-filled = Filled
board-column-waiting = Not released or entered
board-column-lowest-limit = Lowest limit (rials)
board-column-highest-limit = Highest limit (rials)
board-order-totals = Unfilled: { $live } · not released or entered: { $waiting }{ $at ->
        [none] { "" }
       *[other] { " " }· book last updated: { $at }
    }
board-pick-order = Select order { $order } of { $client }
board-pick-symbol = Select { $side } { $symbol }
board-selected = Selected:
board-act = { $action ->
       *[release] Release orders
        [enter] Mark orders as entered by hand
        [pause] Pause liquidations
    }
board-act-on-all = { $action ->
       *[release] Release all
        [enter] Entered by hand: all
    }{ $is_filtered ->
        [yes] { " " }that match
       *[no] { "" }
    }…
board-act-on-selected = { $action ->
       *[release] Release selected
        [enter] Entered by hand
        [pause] Pause selected
    }…
board-explain = { $action ->
       *[release] They go to the order system at once.
        [enter] They will never be posted. If one is withdrawn, cancel it by hand too.
        [pause] A pause withdraws the client's orders, and none is issued until it ends.
    }
board-together = Orders: { $orders }. Clients: { $clients }.
board-overrules = This overrules these holds:
board-apart-count = Further orders that stay as they are, unless you overrule each one below: { $count }
board-beyond = Further orders that do not fit on one page, and need another round: { $count }
board-leave-out = Leave out
board-left-out = Clients left out:
board-find-row = Find a client to leave out
board-apart = Each of these needs a decision of its own
board-overrule = Overrule
board-overrule-order = Overrule the holds of order { $order } of { $client }
board-nothing-chosen = No order was chosen.
board-nothing-to-act-on = None of those orders is open to that now.
board-order-fate = • Order { $order } of { $client }: { $fate ->
        [withdrawn] withdrawn
        [filled] filled
        [entered] entered by hand
        [released] released
       *[changed] its quantity, price limit or holds have changed
    }
board-orders-changed =
    Nothing was done, because these orders have changed, or have been dealt with, since they were shown:
    { $lines }
board-order-follows = Order { $order } must follow order { $number }, which is not being released.
board-orders-done = { $action ->
       *[release] Orders released
        [enter] Orders marked as entered by hand
        [pause] Paused. Orders withdrawn
    }: { $orders }. Clients: { $clients }.{ $left_is ->
        [0] { "" }
       *[other] { " " }Orders left as they were: { $left }.
    }

## Requests

board-no-requests = No request is waiting.
board-request = Request { $number }
board-column-amount = Amount (rials)
board-column-reference = Tracking number
board-column-held-until = Holds orders until
board-claimed = Says he paid
board-receipts = Receipts
board-receipt = Receipt { $count }
board-no-receipt = That request has no such receipt.
board-recorded = Already in the book since the call's day: { $amount } rials
board-decision = Decision
board-received = Received: { $amount } rials
board-amount-received = Amount that the bank shows
board-other-amount = Another amount…
board-already-recorded = It is in the book already
board-another = It is another payment
board-accept = Accept
board-reason = Reason, which the client reads
board-decline = Decline
board-decline-frees = If you decline, an order that this claim holds may go at once.
board-request-changed = Request { $number }, or its client's payments, changed after it was shown. Look at it again.

## Phone calls

board-no-phone-calls = Nobody is waiting for a phone call.
board-next-client = Next client
board-your-client = Your client
board-yours-until = Yours until
board-no-number = No phone number
board-lost-if-silent = Lost without a request
board-about-call = margin call
board-about-expiry = expiry
board-about-asked = asked to be phoned
board-queue-free = waiting
board-queue-taken = being phoned
board-queue-unanswered = did not answer
board-outcome = { $outcome ->
       *[spoke] Spoke
        [no-answer] No answer
        [skipped] Skip
        [released] Stop
    }
board-turn-ended = That turn has ended already, or is another officer's.

## Doubts

board-no-doubts = There are no open doubts.
board-dismiss = Dismiss
board-dismiss-doubt = Dismiss doubt { $number }
