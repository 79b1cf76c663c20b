## A margin call

# A later one supersedes an unsent one, so each must be complete in itself.
notice-call =
    🔴 <b>{ $why ->
       *[new] Margin call: your account is below its minimum margin
        [repeat] Repeat margin call: your account is still below its minimum margin
        [corrected] Margin call: these figures follow a correction to your account
        [reopened] Margin call reopened: your account is short again
        [moved] Margin call: the deadline has moved, as trading hours changed
        [opening] Margin call reminder: the deadline is today
        [last] Margin call, last reminder: the deadline is close
        [changed] Margin call: your shortfall has changed
        [paid] Margin call: part of your shortfall is paid
    }</b>

    { $paid_is ->
        [0] Shortfall:
       *[other] Received so far: { MONEY($paid) }
            Still to pay:
    } <b>{ MONEY($shortfall) }</b>
    Deadline: <b>{ $deadline }</b>

    Please deposit this amount before the deadline. Otherwise your broker must close your positions at market prices, as far as covers the shortfall.{ $ways ->
        [none] { "" }
       *[other] { "\u000A" }{ $ways }
    }
notice-other-ways = { $which ->
        [close] You can also close positions
        [cover] You can also declare a cover
       *[both] You can also close positions or declare a cover
    }: /status
notice-figures =
    Balance: { $balance } rials
    Required margin: { $required } rials
    Minimum margin: { $minimum } rials
notice-call-pending =
    { notice-call }
    { $pending }
notice-at-risk-pending =
    { notice-at-risk }
    { $pending }
notice-warning-pending =
    { notice-warning }
    { $pending }
notice-recovered-pending =
    { notice-recovered }
    { $pending }
notice-statement-pending =
    { notice-statement }
    { $pending }
notice-correction-pending =
    { notice-correction }
    { $pending }
notice-way-deposit = • Deposit { MONEY($shortfall) }.
notice-deposit-how = { $how }
notice-deposit-number = { $before }<c>{ $digits }</c>{ $after }
notice-way-close = { $owing_is ->
        [0] • Or close these positions (worked out at the last close's prices):
            { $orders }
       *[other] • Or close these positions, and deposit the { MONEY($owing) } that would still be short:
            { $orders }
    }
notice-order-line = – { $side ->
        [buy] Buy
       *[sell] Sell
    } { $quantity } { $quantity_is ->
        [one] contract
       *[other] contracts
    } of { $symbol }
notice-way-cover =
    • Declaring a cover to your broker takes no cash, and would { $cures ->
        [yes] remove
       *[no] reduce
    } the shortfall:
    { $lines }
notice-cover-line = – { $quantity } of { $short } with { $other ->
        [shares] your shares
       *[contract] { $other }
    }: { $saves } rials less margin

## How a call ends

notice-liquidation =
    🔴 <b>The deadline has passed: an order to close your positions has been issued</b>

    Shortfall: <b>{ MONEY($shortfall) }</b>

    Still to be executed:
    { $lines }

    { $owing_is ->
        [0] If you deposit the shortfall at once, whatever is not yet executed will be withdrawn.
       *[other] Even after that, about { MONEY($owing) } will be short, which you must deposit. If you deposit the whole shortfall at once, whatever is not yet executed will be withdrawn.
    } Please speak to your broker before trading these contracts yourself.
notice-overdue =
    🔴 <b>The deadline of your margin call has passed, and your account is still short</b>

    Shortfall: <b>{ MONEY($shortfall) }</b>

    No position that can be closed now would cover it. Please deposit this amount at once, and contact your broker.
notice-cured =
    🟢 <b>Your shortfall is covered</b>

    The margin call of { $day } has ended, and you need do nothing more about it. Thank you.
notice-liquidated =
    🟢 <b>Positions were closed, and your shortfall is covered</b>

    The margin call of { $day } has ended. To see your balance and what you still hold, send /status
notice-unresolved =
    🔴 <b>The session has ended, and your account is still short</b>

    Shortfall: <b>{ MONEY($shortfall) }</b>

    The margin call of { $day } was not covered. Please deposit this amount as soon as you can. Your account will be judged again at the next close, and may be called again.
notice-withdrawn =
    🟢 <b>The margin call of { $day } is withdrawn</b>

    Corrected records show that the call for { $shortfall } rials was not due. You need do nothing about that call. We are sorry for the worry.

## After a close

notice-at-risk =
    🟠 <b>Your account is at risk</b>

    At the close of { $day } your balance was <b>{ MONEY($shortfall) }</b> below the required margin. Until that is covered, you can only reduce positions: you cannot open one or withdraw money.

    This is not a margin call, and has no deadline. A call follows if your balance falls below the minimum margin.

    { notice-figures }
notice-warning =
    🟡 <b>Your balance is close to the required margin</b>

    Your account was normal at the close of { $day }, and you need do nothing. But a small price move could put it at risk, and you could then only reduce positions.

    { notice-figures }
notice-recovered =
    🟢 <b>Your account is back to normal</b>

    At the close of { $day } your balance covered the required margin. You can open positions again, and withdraw the excess.

    { notice-figures }
notice-statement =
    Your statement for { $day }

    Status: { $status ->
       *[normal] normal
        [at_risk] at risk, { $shortfall } rials short
        [margin_call] margin call, { $shortfall } rials short
        [unpriced] unpriced; the margins leave out a position that has no price
    }
    { notice-figures }
notice-correction =
    Your figures for { $day } have been corrected

    A trade, payment or price arrived late or was put right. { $status ->
        [at_risk] With it, your account was at risk at that close, { $shortfall } rials below the required margin. While at risk, you can only reduce positions.
        [margin_call] With it, your account was { $shortfall } rials below the required margin at that close. That has been covered since.
       *[normal] With it, your account was normal at that close.
    }

    { notice-figures }
notice-postponed =
    The expiry of your contracts has been put off

    { $lines }

    Your positions stay open, and any request for delivery carries over to the new date. We will remind you before it.
notice-postponed-line = • { $symbol }: now { $expiry } (was { $old_expiry })
notice-shares =
    Your covered calls have changed, to match the shares on record for you
    { $lines }
    A short call that is not covered needs margin, so please check your account. If the record of your shares is wrong, contact your broker.
notice-shares-line = • { $short }: { $quantity } covered by shares, instead of { $was }
notice-terms =
    The terms of your contracts have been adjusted

    After a dividend or capital increase, these terms apply from { $day }:
    { $lines }

    The number of your contracts is the same, and the adjustment itself is no gain or loss.
notice-terms-line = • { $symbol }: size { $size } (was { $old_size }){ $is_future ->
        [yes] { "" }
       *[no] , strike { $strike } rials (was { $old_strike })
    }
notice-extra-margin = { $percent_is ->
        [0] Your broker no longer asks for extra margin

            From now on, your required margin is the exchange's.
       *[other] Your broker asks for { $percent }% more margin than the exchange

            This applies { $day ->
                [none] from now on
               *[known] from the close of { $day }
            }, and raises your minimum margin in the same proportion. To see your figures, send /status
    }

## Expiry

notice-expiry =
    { $at_stake_is ->
        [0] ⏳ You have positions that expire on { $day }
       *[other] ⚠️ Your options expire on { $day }: without a request you lose <b>{ MONEY($at_stake) }</b>
    }

    Next cut-off: <b>{ $cutoff }</b>
    { $lines }

    For details, and any request that is still open to you, send /expiry or phone your broker.
notice-after-expiry =
    ⚠️ { $shortfall_is ->
        [0] The expiry of { $day } will end a hedge of yours
       *[other] After the expiry of { $day } your account will be <b>{ MONEY($shortfall) }</b> short
    }

    { $lines }

    This is an estimate, and not a margin call. You can still deposit, close positions while they trade, or change a request that is open. For details, send /expiry
notice-choice =
    ✅ <b>Your broker has recorded your request for { $symbol }</b>

    Receipt { $receipt }:
    { $request }

    { $lines }

    If this is not what you asked for, please contact your broker at once.
notice-choice-withdrawn =
    Your request for { $symbol } is withdrawn

    { $lines }
notice-choice-changed =
    ⚠️ Your request for { $symbol } has changed

    A trade or a new closing price has changed what it comes to. It now stands like this:

    { $lines }

    To review it, send /expiry
notice-result =
    Your contracts have been settled for { $day }
    { $lines }

## Links

notice-linked =
    A chat has been linked to your account

    Name in the messenger: { $name }

    If you or somebody you trust linked it, there is nothing to do. Otherwise somebody else sees your account and gets its notices: please tell your broker at once.
notice-paused =
    🔴 <b>The deadline of your margin call has passed, and your account is still short</b>

    Shortfall: <b>{ MONEY($shortfall) }</b>

    Your broker has paused the closing of your positions for now, and may go on with it at any moment. Please deposit this amount at once.
notice-filled =
    📄 <b>Positions closed under the margin call of { $day }</b>

    { $lines }
notice-fill-line = – { $side ->
        [buy] Bought
       *[sell] Sold
    } { $quantity } { $symbol }{ $price ->
        [none] . Your broker's statement gives the price and the fee.
       *[other] { " " }at { $price } rials, with a fee of { $fee } rials
    }
notice-owing =
    🔴 <b>The result of an expiry leaves your account short</b>

    Shortfall: <b>{ MONEY($shortfall) }</b>

    Its payment is taken on { $day }. Please deposit this amount before then. Any shortfall at the next close becomes a margin call.
