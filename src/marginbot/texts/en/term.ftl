## Layout

term-moment = { term-weekday } { $day } at { $time }
term-weekday = { $weekday_is ->
        [0] Monday
        [1] Tuesday
        [2] Wednesday
        [3] Thursday
        [4] Friday
        [5] Saturday
       *[6] Sunday
    }
term-money = { $rials } rials ({ $tomans } tomans)
term-yes = Yes
term-no = No
term-item = • { $text }
term-more = … and { $count } more
# Brings its own empty line, above it.
term-paragraph =
    { "" }
    { $lines }

## Accounts

term-status-normal = normal
term-status-at_risk = at risk
term-status-margin_call = margin call
term-status-unpriced = unpriced
term-light = { $status ->
        [normal] 🟢
        [at_risk] 🟠
        [margin_call] 🔴
       *[unpriced] ⚪
    }
term-price = { $price ->
        [none] no price
       *[known] { $price } rials{ $basis ->
            [stale] { " " }(stale)
            [estimated] { " " }(estimate)
            [never-traded] { " " }(never traded)
           *[published] { "" }
        }
    }

## Contracts and expiry

term-future = future
term-call = call
term-put = put
term-buy = buy
term-sell = sell
term-method-cash = cash settlement
term-method-cash-then-physical = cash then physical
term-method-physical = physical settlement
term-method-lapse = lapse
term-outcome-part = { $method }: { $quantity } { $quantity_is ->
        [one] contract
       *[other] contracts
    }{ $is_chosen ->
        [yes] { "" }
       *[no] { " " }(by default)
    }
term-flag = { $flag ->
        [ready] ready
        [silent] in the money, no request
        [short-afterwards] account will be short after the expiry
        [unhedged] ends before the short that it hedges
        [no-holdings] shares unknown
        [shares] lacks { $shares } shares
        [cash] lacks { $cash } rials
        [at-risk] account is short of margin
       *[other] { $flag }
    }

## Calls and orders

term-call-open = open
term-call-cured = cured
term-call-liquidating = liquidating
term-call-liquidated = liquidated
term-call-unresolved = unresolved
term-call-withdrawn = withdrawn
term-order = { $progress ->
        [filled] filled
        [withdrawn] withdrawn
        [by-hand] to enter by hand
        [posting] being sent
        [posted] sent
        [waiting] awaiting release
        [entered] entered by hand
       *[other] { $progress }
    }

## Reaching the client

term-acknowledged = acknowledged
term-delivered = delivered
term-undelivered = not delivered
term-phone-now = phone now
term-being-tried = still being sent
term-about = { $about ->
        [expiry] expiry
       *[call] margin call
    }
term-notice = { $kind ->
        [call] margin call
        [reminder] reminder of a call
        [liquidation] liquidation
        [call-ended] end of a call
        [expiry-at-stake] expiry, money at stake
        [expiry] expiry reminder
        [choice] expiry request
        [at-risk] at risk
        [advice] early warning or recovery
        [news] account news
        [statement] daily statement
        [link] new link
        [invite] invite
        [fill] positions closed
       *[other] { $kind }
    }
term-outcome = { $outcome ->
        [queued] queued
        [sent] sent
        [delivered] delivered
        [unreachable] unreachable
        [superseded] superseded
        [muted] muted
        [failed] failed
        [retry] to be retried
        [repeat] not sent, as a repeat
        [out-of-service] SMS service is down
        [withheld] withheld in a parallel run
       *[other] { $outcome }
    }
