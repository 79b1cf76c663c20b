request-kind = { $kind ->
       *[paid] Word of a payment
        [cover] Declaring a cover
        [close] Closing positions now
        [call-back] A phone call
    }
request-state = { $state ->
       *[open] waiting
        [accepted] accepted
        [declined] declined
        [withdrawn] taken back
        [lapsed] no longer needed
    }
request-button-paid = 💳 I have paid
request-button-ways = 🤝 Other ways
request-button-yes = ✅ { $account ->
        [none] Yes, I have paid
       *[other] Yes: { $account }
    }
request-button-no = No
request-button-detail = { $field ->
       *[amount] ✏️ Amount
        [reference] ✏️ Tracking no.
        [receipt] 📎 Receipt
    }
request-button-ask = { $kind ->
        [cover] 🛡 Declare this cover
        [close] 📉 Close these positions now
       *[call-back] 📞 Please phone me
    }
request-button-sure = ✅ Send the request
request-button-undo = Take it back
request-no-call = You have no margin call to answer. A deposit counts once your broker has recorded it, and /status shows it then.
request-no-claim = Your word of a payment is no longer waiting. To tell us of another, send /paid
request-which-account = Have you paid into one of these accounts? Please say which.
request-ask-paid =
    { $amount ->
        [none] Have you paid towards your margin call?
       *[other] Have you paid { $amount } towards your margin call?
    } If so, I will tell the risk desk at once.
request-not-paid = Nothing has been sent to the risk desk. If you need a person, you can ask to be phoned.
request-claim-taken =
    ✅ The risk desk has your word that you have paid (request { $number }){ request-facts }

    { $until ->
        [none] The desk will check it and tell you. Until then the margin call stands, and your positions may be closed.
       *[other] Your positions will not be closed while the desk checks it, until { $until } at the latest. You will be told the result.
    }
request-claim = Request { $number } is waiting for the risk desk.{ request-facts }
request-facts = { $facts ->
        [none] { "" }
       *[other] { "" }
            { $facts }
    }
request-fact-amount = Amount: <b>{ $amount }</b>
request-fact-reference = Tracking number: <c>{ $reference }</c>
request-fact-receipts = Receipts: { $count }
request-then =
    { $said }

    { $question }
request-ask = { $field ->
       *[amount] How much did you pay? Type it like "2 million tomans" or "20,000,000 rials".
        [reference] Please send the tracking number, or a photo of the receipt.
        [receipt] Please send a photo of the receipt, or its PDF.
    }
request-bad-reference = That does not look like a tracking number. Please type the number on your receipt, or send a photo of it.
request-bad-receipt = A receipt must be a JPEG or PNG picture, or a PDF.
request-large-receipt = That file is over { $megabytes } MB, so it cannot be kept as a receipt. Please send it as a photo.
request-many-receipts = The risk desk has { $most } receipts for this payment already, which is the most.
request-receipt-lost = The receipt could not be fetched. Please send it again.
request-ways =
    Shortfall: <b>{ $shortfall }</b>{ $parts ->
        [none] { "" }
       *[other] { "" }
            { $parts }
    }

    Nothing is done until you ask and the risk desk accepts.
request-way-cover =
    🛡 Declare a cover, which takes no cash:
    { $lines }{ request-left }
request-way-close =
    📉 Close these positions:
    { $lines }{ request-left }
request-left = { $left_is ->
        [0] { "" }
       *[other] { "" }
            That would leave { MONEY($left) } to pay.
    }
request-sure-cover =
    Shall I ask the risk desk to declare this cover? What covers a position cannot be sold by itself.
    { $lines }
request-sure-close =
    Shall I ask the risk desk to close these positions at market prices, without waiting for the deadline? A trade cannot be undone.
    { $lines }
request-offer-changed = Your account has changed since then. Please send /ways to see what is possible now.
request-taken =
    ✅ Request { $number } is before the risk desk: { $what }

    The margin call and its deadline stand meanwhile.
request-taken-back = Request { $number } is taken back.
request-confirmed = ✅ The risk desk has confirmed your payment of <b>{ $amount } rials</b>, and it now counts (request { $number }).
request-counted =
    ✅ The risk desk has checked request { $number }: your payment was counted already.{ $shortfall_is ->
        [0] { "" }
       *[other] { "" }

            Even with it, still short: <b>{ MONEY($shortfall) }</b>
    }
request-declared = ✅ The cover that you asked for is declared, from { $day } (request { $number }).
request-closing = ✅ The risk desk has accepted request { $number }. Your positions are ordered closed as soon as the market is open. Please do not trade them yourself.
request-declined =
    🔴 { $is_claim ->
        [yes] The risk desk could not confirm your payment (request { $number })
       *[no] The risk desk has declined request { $number }: { $what }
    }{ $note ->
        [none] { "" }
       *[other] { "" }
            { $note }
    }

    The margin call stands. Please contact your broker at once if this is a mistake.
request-alert =
    📨 Request { $number } from { $client }, { $name }: { $what }
    Waiting in all: { $waiting }
request-queue = { $lines ->
        [none] No request is waiting.
       *[other] 📨 Requests: { $count }
            { $lines }
    }
request-line = { $number }. { $what }: { $client }, { $name }{ $amount ->
        [none] { "" }
       *[other] , { $amount } rials
    }
request-card =
    Request { $number }: { $what } ({ $state })
    { $client }, { $name }{ $phone ->
        [none] { "" }
       *[other] , { $phone }
    }
    { $at }
    Shortfall now: { $shortfall } rials{ $lines ->
        [none] { "" }
       *[other] { "" }
            { $lines }
    }
request-fact-recorded = ⚠️ Already in the book since the call's day: { $amount } rials
request-fact-held = His orders are held until { $until }.
request-fact-note = Note: { $note }
request-button-open = 📨 { $number }
request-button-step = { $step ->
       *[receipts] 📎 See the receipt
        [amount] ✏️ Type the amount received
        [recorded] ✅ It is in the book already
        [accept] ✅ Accept
        [reason] 🚫 Decline…
        [decline] 🚫 Decline with no reason
    }
request-button-confirm = ✅ Received: { $amount } rials
request-button-another = ➕ It is another payment
request-ask-amount = How much does the bank show for request { $number }?
request-sure-amount = Enter { $amount } as a provisional deposit, for request { $number }?
request-ask-reason = Why is request { $number } declined? The client reads your answer. An order that it held may go at once.
request-receipt = Receipt of request { $number }
request-decision =
    Request { $number } is { $state }, and the client is told.
    Shortfall of { $client } now: { $shortfall } rials{ $is_ordered ->
        [yes] { "" }
            The orders are issued once the market is open, and are released like any others.
       *[no] { "" }
    }{ $is_declined ->
        [yes] { "" }
            Check his orders: another hold may still stop them.
       *[no] { "" }
    }
request-unknown = There is no request { $number }.
request-ended = Request { $number } has ended: it is { $state }.
request-other-kind = Request { $number } is of another kind: { $what }.
request-needs-amount = Request { $number } names no amount. Give the amount that the bank shows.
request-may-be-recorded = The book has had { $amount } rials from this client since the call's day. If this is that payment, entering it again would count it twice.
request-which-flag = Add --recorded if it is that payment, or --force if it is another.
request-recorded-alone = --recorded enters nothing, so it takes neither --amount nor --force.
request-nothing-recorded = The book has had no payment from this client since the call's day, other than those of his earlier claims.
request-too-late = The call's deadline has passed, or the call has ended, so there is nothing to close early.
request-cover-gone = The account no longer allows that cover. Decline the request, and the client can ask afresh.
request-no-receipts = Request { $number } has no receipt.
request-saved = Saved { $path }
request-summary = 📨 Clients' requests waiting: { $count }{ $claims_is ->
        [0] { "" }
       *[other] , of which claims of payment: { $claims }
    }
request-button-mean = { $how ->
       *[instead] ✏️ It corrects the first
        [besides] ➕ It is a second payment
    }
request-ask-second = You told us of { $first }, and the risk desk has that. Does { $second } correct it, or is it a second payment?
request-waits =
    ⏳ The deadline has passed, but your positions are not being closed while the risk desk checks your payment, until { $until } at the latest.

    If you have paid the whole shortfall, please do not pay again.
request-part-paid =
    Received so far: { MONEY($paid) }
    Still short: <b>{ MONEY($shortfall) }</b>
request-desk-waiting =
    ⏳ These clients say that they have paid. Their orders wait for your decision until { $until }:
    { $lines }
request-desk-ended =
    ⚠️ Nobody has decided these clients' claims of payment, which hold their orders no longer:
    { $lines }
request-fact-large = ⚠️ That is over five times the shortfall.
