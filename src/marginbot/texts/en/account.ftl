## Status

account-status =
    { $headline }
    { $name } ({ $client })
    { $parts }
account-headline = { $light } { $state ->
        [called] The account has a margin call
        [margin_call] The balance is below the minimum margin
        [at_risk] The account is at risk
        [unpriced] One of the positions has no price
       *[normal] The account is normal
    }
account-overview =
    { $name } ({ $client })
    { $headline }
account-call =
    Shortfall: <b>{ MONEY($shortfall) }</b>
    Deadline: <b>{ $deadline }</b>

    The call ends only when the whole required margin is restored:
    { $ways }

    Otherwise the broker must close your positions, as far as covers the shortfall.
account-overdue =
    Shortfall: <b>{ MONEY($shortfall) }</b>
    The deadline passed on { $deadline }. Please deposit this amount now, and phone your broker.
account-liquidating =
    Orders to close your positions, not yet filled:
    { $lines }
account-short =
    Shortfall: <b>{ MONEY($shortfall) }</b>
    Until it is made up you can only reduce positions. { $status ->
        [margin_call] If the balance is still below the minimum at the next close, a margin call follows.
       *[at_risk] This is not a margin call, and has no deadline.
    }
account-shortfall = Shortfall: <b>{ MONEY($shortfall) }</b>
account-unpriced = There is no price for { $symbols }, so the margins shown leave that out and the true ones may be higher.
account-figures =
    Balance: { $balance } rials{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }
    Required margin: { $required } rials
    Minimum margin: { $minimum } rials
account-withdrawable = Can be withdrawn: { $amount } rials
account-pending = { $sign ->
        [plus] Due to you from an expiry
       *[minus] Due from you for an expiry
    }: { $amount } rials
account-extra = The required margin includes { $percent }% that the broker asks above the exchange's.
account-extra-coming = From the close of { $day } the broker asks { $percent }% more margin than the exchange.
account-day = { $sign ->
        [plus] Futures gain on { $day }: { $amount } rials
        [minus] Futures loss on { $day }: { $amount } rials
       *[zero] No futures gain or loss on { $day }
    }
account-step = { $sign ->
        [plus] ➕
       *[minus] ➖
    } { $what ->
        [gain] Futures settlement
        [traded] Futures trades since, at the last close's prices
        [premium] Option premiums
        [fees] Fees
        [unexplained] Other changes that the back office's balance shows
       *[cash] Deposits, withdrawals and other cash
    }: { $amount } rials
account-positions = Positions, at their closing prices:
account-no-positions = There are no open positions.
account-position = • { $symbol }: { $is_long ->
        [yes] long
       *[no] short
    } { $quantity }, at { $price }
account-cover = 🛡 { $quantity } of { $short } covered with { $other ->
        [shares] frozen shares
       *[contract] { $other }
    }
account-as-of = At the prices of { $day }, with every trade and deposit recorded since.

## The statement

account-statement =
    Statement of { $name } ({ $client })
    { $days }
account-no-statement = There is no statement yet. The first comes with the account's first daily settlement.
account-statement-day = { $light } { $day }: { $status }
account-statement-close =
    Closing balance: { $balance } rials{ $pending ->
        [none] { "" }
       *[other] { "\u000A" }{ $pending }
    }
    Required margin: { $required } rials
account-chart-pending =
    { $account }
    { $pending }
    The status counts this amount, and the balance in the chart does not.

## For the desk

account-for-desk =
    { $status }

    { $lines }
account-contact =
    Phone: { $phone ->
        [none] not known
       *[known] { $phone }
    }
    Linked chats: { $chats }
account-call-state = { $is_repeat ->
        [yes] Repeat call
       *[no] Call
    }: { $state }; notice: { $notice }
account-close-last = To close last: { $symbols }

## Why this amount

account-why =
    How the figures of account { $client } were worked out
    { $parts }
account-why-start =
    1) The balance
    { $day ->
        [none] At the start
       *[known] At the end of { $day }
    }: { $balance } rials
account-gain =
    { $sign ->
        [plus] ➕ Gain
       *[minus] ➖ Loss
    } on { $symbol }: { $amount } rials
    { $is_trade ->
        [yes] { $is_long ->
            [yes] Bought
           *[no] Sold
        } at { $start }, closed at { $price }
       *[no] { $is_long ->
            [yes] Long
           *[no] Short
        }; the price went from { $start } to { $price }
    }
    ({ $quantity } × size { $size } × { $change } rials)
account-why-closed = At the end of { $day }: { $balance } rials
account-why-now = Now: { $balance } rials
account-why-counted = With that amount: { $amount } rials
account-why-funds = { $has_pending ->
        [yes] the balance with the expiry's amount
       *[no] the balance
    } ({ $amount })
account-why-margin = 2) The required margin
account-margin =
    • { $symbol }: { $total } rials
    { $quantity } × { $each } rials
    (each: { $how })
account-each-future = { $percent }% × size { $size } × { $price }{ $step_is ->
        [0] { "" }
        [1] { "" }
       *[other] , raised to the next multiple of { $step }
    }
account-each-option = initial margin of { $initial } rials + size { $size } × { $price }
account-each-published = the figure that was published
account-each-adjusted = as before the contract's adjustment
account-margin-cover = • { $quantity } of { $short } covered with { $other ->
        [shares] frozen shares
       *[contract] { $other }
    }: { $total } rials
account-margin-none = • { $symbol }: { $is_free ->
        [yes] a long option needs no margin
       *[no] no price, so not counted
    }
account-margin-extra = • The broker's extra margin of { $percent }%: { $total } rials
account-why-required =
    In all: { $required } rials
    Minimum margin: { $minimum } rials
account-why-shortfall =
    3) The shortfall: { $shortfall } rials
    This is the required margin ({ $required }) less { $funds }. A call is made below the minimum margin, and is met only at the required margin.
account-why-excess =
    3) The excess: { $excess } rials
    This is { $funds } less the required margin ({ $required }). There is no shortfall.

## What if

account-if =
    An estimate for account { $client }; nothing has been done
    { $parts }
account-if-deposit = If { MONEY($amount) } were { $is_deposit ->
        [yes] deposited
       *[no] withdrawn
    }
account-if-overdrawn = ⛔ Not allowed: at most { $most } rials can be withdrawn now.
account-if-move = If { $underlying ->
        [none] all prices
       *[named] { $underlying }
    } { $is_fall ->
        [yes] fell
       *[no] rose
    } by { $percent }%
account-if-trade =
    If { $quantity } of { $symbol } were { $is_buy ->
        [yes] bought
       *[no] sold
    } at { MONEY($price) }
    Initial margin: { $initial } rials
    Fee: { $fee } rials
    { $verdict ->
        [reduces] ✅ Allowed: it only reduces a position.
        [uncovers] ⚠️ It reduces a position but breaks a cover, so the required margin rises.
        [restricted] ⛔ Not allowed: until the account is normal, positions can only be reduced.
        [lacking] ⛔ Not allowed: it needs { MONEY($lacking) } more.
       *[allowed] ✅ Allowed: the balance is enough.
    }
account-if-status = { $light } Status: { $status } (now: { $before })
account-if-call = { $ends ->
        [yes] That would cover the margin call.
       *[no] The margin call would still stand.
    }
account-if-move-in-call = A price move does not by itself end the present call, which is judged at the last close's prices.
account-assumptions = This assumes that positions and cash stay the same, and that { $holds ->
        [futures] futures move by the same percentage as their underlying
        [options] options keep their time value
       *[any] contracts move only with their underlying
    }. Real prices can differ.
account-unknown-symbol = No contract has the symbol "{ $symbol }". Please check the spelling.
account-expired = { $symbol } expired on { $day }, and can no longer be traded.
account-no-quantity = A trade needs at least one contract.

## The prices that change the status

account-triggers =
    The prices that would change the status of account { $client }
    { $parts }
account-trigger-of = { $name }, last at { $spot } rials:
account-trigger = { $status ->
        [at_risk] 🟠 At risk
       *[margin_call] 🔴 Margin call
    } at { $price } rials ({ $falling ->
        [yes] down
       *[no] up
    } { $percent }%)
account-triggers-alone = Each underlying is moved alone, to a closing price; a move of several together can come sooner.
account-no-triggers = { $status ->
        [margin_call] The account is already short of margin. See /status for what to do.
        [unpriced] One of the positions has no price, so this cannot be worked out yet.
       *[other] No move of a single underlying, from a fall of 99% to a rise of 200%, would make the account's status worse.
    }

## Covers

account-covers =
    Declaring covers would lower the required margin of account { $client } by { $saves } rials

    { $lines }

    { $effect ->
        [cures] That covers the whole shortfall, with no deposit.
        [reduces] A shortfall of { MONEY($left) } would remain.
       *[nothing] It takes no deposit.
    } A cover counts only once you have declared it to your broker{ $has_shares ->
        [yes] , and shares used for one are frozen.
       *[no] .
    }
account-no-covers = No new cover would lower the margin. A short option can be covered with another option of the same underlying and expiry, and a short call also with your own shares.
account-margin-stated = • { $quantity } { $short }, as the back office blocks it: { $total } rials
