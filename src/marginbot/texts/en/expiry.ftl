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
expiry-chosen = ✅ { expiry-contracts } chosen: { $method } (receipt { $receipt })
expiry-silence = With no request, { $method ->
        [lapse] { expiry-contracts } will lapse. Exercise is never automatic.
        [physical] { expiry-contracts } may be assigned, and you must then settle physically.
        [cash] { expiry-contracts } will be settled in cash.
       *[future] { expiry-contracts } will be settled in cash, or physically if no counterparty takes cash.
    }
expiry-at-stake = ⚠️ At the last close, silence costs you { $amount } rials.
expiry-cash =
    Cash to have ready: { $needed } rials
    Your balance: { $balance } rials{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ Deposit { $lacking } rials more.
    }
expiry-shares =
    Shares to have ready: { $needed } of { $underlying }
    Your free shares: { $free }{ $lacking_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ You lack { $lacking } shares.
    }
expiry-shares-unknown =
    Shares to have ready: { $needed } of { $underlying }
    We have no record of your shares. Blocked or pledged ones do not count.
expiry-account-at-risk = ⚠️ Your balance is below the required margin, so the broker may decline to exercise.
expiry-halted = The underlying is halted. Contracts in the money settle in cash at its last close, and there is nothing to choose.
expiry-cutoff = { $stage ->
        [cash] Ask for cash settlement by
        [final] Ask for physical settlement by
       *[only] Choose or change by
    } { $cutoff }
expiry-no-requests = No more requests can be made for this position.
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
expiry-costs = That includes a fee of { $fee } rials and tax of { $tax } rials.
expiry-may-lapse = ⚠️ Cash settlement needs a willing counterparty. If none is found, these contracts lapse and you get nothing.
expiry-may-turn-physical = Cash settlement needs a willing counterparty. If none is found, settlement is physical, so be ready for either.
expiry-exercise-at-a-loss = ⚠️ This option is not in the money: exercising it is no better than trading the shares.
expiry-receipt =
    Your request is recorded. Receipt { $receipt }
    { $request }

    { $lines }

## The clearing house's result

expiry-result =
    { $symbol }
    { $lines }
expiry-result-count = { $what ->
        [cash] Settled in cash
        [physical] Settled physically
        [defaulted] Settled in cash because you defaulted
        [other-defaulted] Settled in cash because the other side defaulted
        [lapsed] Lapsed without exercise
        [unassigned] Ended without assignment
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
expiry-result-total = In all, { $amount } rials will be { $is_credit ->
        [yes] paid into
       *[no] taken from
    } your account on { $day }.
expiry-result-shares = You { $is_credit ->
        [yes] receive
       *[no] deliver
    } { $shares } shares of { $underlying } on { $day }.
expiry-contracts = { $quantity } { $quantity_is ->
        [1] contract
       *[other] contracts
    }
