## An expiring position, as its holder reads it

expiry-headline =
    { $symbol }: { $type } on { $underlying }
    { $is_long ->
        [yes] Long
       *[no] Short
    } { $quantity }, expires { $day }
    { $money }
expiry-money = { $side ->
        [in] In the money by { $distance } rials a share
        [out] Out of the money by { $distance } rials a share
       *[at] At the money
    } (close { $spot }, strike { $strike })
expiry-future = { $price ->
        [none] No settlement price yet
       *[other] Last settlement price: { $price } rials
    }
expiry-unpriced = The underlying has no price yet, so whether it is in the money is unknown.
expiry-chosen = ✅ { $method }: { expiry-contracts } (receipt { $receipt })
expiry-void = ❌ Receipt { $receipt } ({ $method }) now covers no contracts{ $is_out_of_the_money ->
        [yes] , as the option is not in the money.
       *[no] .
    }
expiry-awaiting-cash = You offered { expiry-contracts } in the cash stage, and its result has not reached us. What follows applies to whatever it did not settle.
expiry-method = { $method ->
        [cash] { $is_only ->
            [yes] Cash only
           *[no] Cash
        }
        [cash-then-physical] Cash, then physical
       *[physical] { $is_only ->
            [yes] Physical only
           *[no] Physical
        }
    }
expiry-silence = With no request, { $method ->
        [lapse] { expiry-contracts } will lapse. Exercise is never automatic.
        [physical] { expiry-contracts } may be assigned, and you must then settle physically.
        [cash] { expiry-contracts } will be settled in cash.
        [unassigned] { expiry-contracts } will end with nothing to pay.
       *[future] { expiry-contracts } will be settled in cash, or physically if no counterparty takes cash.
    }
expiry-at-stake = ⚠️ At the last close, silence costs you { $amount } rials.
expiry-cash =
    Cash to have ready: { MONEY($needed) }{ $others_is ->
        [0] {""}
       *[other] {"\u000A"}For your other expiring positions: { $others } rials
    }
    Your balance: { $balance } rials{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ You lack { MONEY($lacking) }.
    }
expiry-shares =
    Shares to have ready: { $needed } of { $underlying }{ $others_is ->
        [0] {""}
       *[other] {"\u000A"}For your other expiring positions: { $others } shares
    }
    { $free ->
        [none] We have no record of your shares. Blocked or pledged ones do not count.
       *[other] Your free shares: { $free }
    }{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ You lack { $lacking } shares.
    }
expiry-proceeds-cash = Settled in cash at the last close, you receive <b>{ MONEY($amount) }</b>{ $fee_is ->
        [0] .
       *[other] , less a fee of { $fee } rials.
    }
expiry-proceeds-shares = On delivery you receive <b>{ $shares } shares of { $underlying }</b>.
expiry-proceeds-price = On delivery you receive <b>{ MONEY($amount) }</b> for the shares, less the fee and tax.
expiry-account-at-risk = ⚠️ Your balance is below the required margin, so the broker may decline to exercise.
expiry-afterwards =
    After the expiry of { $day }, at the last close's prices and with the requests so far:
    Status then: { $status }
    Balance then: { $balance } rials
    Required margin then: { $required } rials{ $shortfall_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ Shortfall then: { $shortfall } rials
    }
expiry-lost-hedge = ⚠️ Your long { $hedge } ends before your short { $short }, and will no longer limit its loss.
expiry-halted = The underlying is halted. If it still is at expiry, contracts in the money settle in cash at its last close, with no request. If it reopens, the usual choices return.
expiry-halted-future = The underlying is halted. If it still is at expiry, cash settlement is at the last settlement price.
expiry-cutoff = { $stage ->
        [cash] Cut-off for cash requests
        [final] Cut-off for physical requests
       *[only] Choose or change by
    }: { $cutoff }
expiry-no-requests = No more requests can be made.
expiry-position-gone = You no longer hold this position, so your request is cancelled.

## Choosing

expiry-request = { $method }, { $is_maximum ->
        [yes] the maximum (now { $quantity })
       *[no] { expiry-contracts }
    }{ $out_of_the_money ->
        [yes] , even at or out of the money
       *[no] {""}
    }{ $fraction ->
        [yes] , a fraction of a contract accepted
       *[no] {""}
    }
expiry-preview =
    Not recorded yet. Check your request for { $symbol } and confirm it.
    { $request }

    { $lines }
expiry-costs = The cash to have ready includes a fee of { $fee } rials{ $tax_is ->
        [0] .
       *[other] {" "}and tax of { $tax } rials.
    }
expiry-if-unmatched = Cash settlement needs a willing counterparty. If none is found, { $then ->
        [lapse] the contracts for cash lapse and you get nothing.
        [next-stage] the contracts for cash lapse, unless you also ask for their physical settlement.
       *[physical] settlement may be physical, so be ready for either.
    }
expiry-replaces = This replaces receipt { $receipt }.
expiry-bad-split = A split needs from 1 to { $most } contracts in cash. The rest are physical.
expiry-exercise-at-a-loss = ⚠️ This option is not in the money: exercising it is no better than trading the shares.
expiry-receipt =
    Your request is recorded. Receipt { $receipt }
    { $request }

    { $lines }

## The clearing house's result

expiry-result =
    { $symbol }
    { $lines }
expiry-result-corrected = This replaces the result that we sent you before.
expiry-result-count = { $what ->
        [cash] Settled in cash
        [physical] Settled physically
        [defaulted] Settled in cash because you defaulted
        [other-defaulted] Settled in cash because the other side defaulted
        [lapsed] Lapsed without exercise
        [unassigned] Ended without assignment
        [ended] Ended with nothing to settle
       *[open] Still open for the physical stage
    }: { expiry-contracts }
expiry-result-amount = { $what ->
        [difference] Cash difference
        [delivery] Price of the shares
        [fee] Fee
        [tax] Tax
       *[penalty] Default penalty
    }: { $amount } rials { $is_credit ->
        [yes] to you
       *[no] from you
    }
expiry-result-total = In all, <b>{ MONEY($amount) }</b> will be { $is_credit ->
        [yes] paid into
       *[no] taken from
    } your account on { $day }.
expiry-result-shares = You { $is_credit ->
        [yes] receive
       *[no] deliver
    } { $shares } shares of { $underlying } on { $day }.
expiry-result-withdrawn =
    The expiry result that we sent you for { $day } is withdrawn
    { $lines }
    These positions and their amounts stand as they did before it. We will send you the right result.

## For the desk

expiry-cash-results-missing =
    ⚠️ The results of the cash stage on { $day } have not been imported.
    { $lines }
    Until they are, today's physical stage counts contracts that may be settled already.
expiry-result-unpriced = ⚠️ The expiry results of { $symbol } on { $day } are not posted: it or its underlying has no price. Import that day's price, and they will be.
expiry-result-not-in-the-money = { $symbol } was not in the money on { $day }, so it cannot have settled in cash. Check the row's date and that day's price, or overrule this check (--force).
expiry-results-too-early = An empty results file would end the contracts of { $day }, but requests are open until { $cutoff }. Import it once the clearing house has answered, or overrule this check (--force).
expiry-results-wait = They will be posted when the day is closed: { $names }
expiry-results-short = Futures always settle in full, but these rows leave contracts over, which end with nothing paid: { $names }
expiry-results-unanswered = These asked for delivery but have no row, so their contracts lapse: { $names }
expiry-results-no-stage = No open position has an expiry stage on { $names }, so this empty file ends nothing.

expiry-contracts = { $quantity } { $quantity_is ->
        [1] contract
       *[other] contracts
    }

## In chat

expiry-nothing = None of your positions expires within the next few trading days.
expiry-positions =
    Expiring positions of { $name } ({ $client }). Choose one.
    { $lines }
expiry-positions-row = { $mark } { $symbol }: { $is_long ->
        [yes] long
       *[no] short
    } { $quantity }, { $day }{ $at_stake_is ->
        [0] {""}
       *[other] ; { $at_stake } rials at stake
    }
expiry-position = { $lines }
expiry-for-account =
    { $text }

    Account: { $name } ({ $client })
expiry-ask-quantity = How many contracts of { $symbol }? Type a number from 1 to { $most }.
expiry-ask-split = How many contracts of { $symbol } in cash? Type a number from 1 to { $most }. The rest will be physical.
expiry-ask-consent =
    ⚠️ { $symbol } is not in the money, and exercising it may lose you money.
    { $headline }

    Do you want to exercise it even so?
expiry-ask-withdraw =
    Withdraw your request for { $symbol }?
    These contracts will then be treated as if you had made none.
expiry-button-all = { $method }: all { $quantity }
expiry-button-split = Part cash, part physical
expiry-button-confirm = ✅ Confirm
expiry-button-every = All { $quantity }
expiry-button-maximum = Maximum
expiry-button-type = Type a quantity
expiry-button-out-of-the-money = { $is_on ->
        [yes] ☑
       *[no] ☐
    } Even if out of the money
expiry-button-fraction = { $is_on ->
        [yes] ☑
       *[no] ☐
    } Accept a fraction of a contract
expiry-button-consent = Yes, exercise even so
expiry-button-change = Change
expiry-button-withdraw = Withdraw
expiry-button-sure = Yes, withdraw it
expiry-button-back = Back
expiry-button-others = All expiring positions
expiry-button-again = Make a new request
expiry-button-previous = Previous
expiry-button-next = Next

## In the desk's chat

expiry-command-expiries = Who has answered, who is silent, who is not ready
expiry-command-request = Record an expiry choice for a client who phoned
expiry-command-clearing = The list for the clearing house
expiry-command-matching = Preview the clearing house's matching
expiry-ask-client = Which client phoned? Type their code.
expiry-nothing-for = { $name } ({ $client }) has no position near expiry.
expiry-ask-symbol = Which symbol? Type it.
expiry-ask-totals =
    Type the market's totals for { $symbol }: the longs on one line, the shorts on the next.
    On each, the contracts for cash, cash then physical, physical and, if any, silent. For example:
    50, 30, 20
    0, 60, 40
expiry-ask-sent =
    Has this list of { $day } gone to the clearing house?
    Once it is marked, no client can make, change or withdraw that day's requests. It cannot be undone.
expiry-button-request = Phoned-in request
expiry-button-clearing = Clearing list
expiry-button-matching = Matching preview
expiry-button-totals = With the market's totals
expiry-button-sent = Mark as sent
expiry-button-sent-sure = Yes, it has gone
expiry-entered =
    Entered for { $client }, who will be told:

    { $text }
