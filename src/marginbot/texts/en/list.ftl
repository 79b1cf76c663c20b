# A list has a title, which also names its sheet, and a `-row` if it is shown in chat.

list-page =
    { $title }{ $total_is ->
        [0] { "" }
       *[other] { " " }({ $total })
    }{ $pages_is ->
        [1] { "" }
       *[other] , page { $number } of { $pages }
    }{ $note ->
        [none] { "" }
       *[other] { "\u000A" }{ $note }
    }
    { $lines }
list-empty = Nothing to show.
list-summary = Summary
list-exposure = Exposure by underlying
list-extra-margins = Extra margins
list-notices = Notices
list-record = Client's record
list-accounts = Accounts
list-at-risk = Accounts at risk
list-at-risk-row =
    • { $name } ({ $client })
    { $shortfall } rials short of { $required }

list-calls = Margin calls
list-calls-row =
    • { $name } ({ $client }): { $state }{ $repeat ->
        [yes] , a repeat
       *[no] { "" }
    }{ $shortfall_is ->
        [0] { "\u000A" }Called for { $called-for } rials
       *[other] { "\u000A" }{ $shortfall } rials short; notice: { $notice }
    }
list-calls-note = Deadline: { $deadline }

list-orders = Liquidation orders
list-orders-row =
    • Order { $order }, { $client }: { $side } { $quantity } { $symbol }{ $price-limit ->
        [none] { "" }
       *[other] , limit { $price-limit }
    }
    Remaining: { $remaining }; { $state }{ $holds ->
        [none] { "" }
       *[other] { "\u000A" }{ $holds }
    }
    Notice: { $notice }
list-orders-note = { $updated_at ->
        [none] No trades or cash have been imported yet.
       *[other] Trades or cash last came in on { $updated_at }.
    }

list-unreached = Unreached clients
list-unreached-row =
    • { $name } ({ $client }): { $phone ->
        [none] no phone number
       *[other] { $phone }
    }
    { $about }{ $shortfall ->
        [none] { "" }
       *[other] , { $shortfall } rials
    }: { $action }{ $at-stake ->
        [none] { "" }
       *[other] { "\u000A" }At stake in the expiry: { $at-stake } rials
    }
list-unreached-note = Record each phone call: it is the proof that the client was told.

list-unlinked = Clients with no chat
list-unlinked-row = • { $name } ({ $client }): { $phone ->
        [none] no phone number
       *[other] { $phone }
    }

list-differences = Differences
list-differences-row =
    • { $client }, { $day }, { $item }
    In the book: { $ours } { $unit }
    Back office: { $theirs } { $unit }
list-unit-rials = rials
list-unit-contracts = contracts
list-differences-note = Import what is missing, or adopt the back office's figures. Until then these clients' orders are not released automatically.

list-imports = Imports
list-imports-row =
    • Import { $number }: { $kind }, rows: { $rows }{ $reversed ->
        [yes] { " " }(reversed)
       *[no] { "" }
    }
    { $file }
    { $at }, by { $actor }
list-typed = { $client }, { $amount } rials

list-links = Linked chats
list-links-row =
    • Link { $number }: { $client }, chat { $chat }
    { $at }

list-calendar = Trading calendar
list-calendar-row = { $weekday } { $day }: { $opens ->
        [none] closed
       *[other] { $opens } to { $ends }
    }{ $overridden ->
        [yes] { " " }✏️
        [no] { "" }
       *[other] { " " }{ $overridden }
    }

list-statement = Statement

list-doubts = Doubts about the data
list-doubts-row =
    • { $number }: { $doubt }{ $symbol ->
        [none] { "" }
       *[other] : { $symbol }
    }{ $client ->
        [none] { "" }
       *[other] { "\u000A" }Client { $client }
    }{ $holds-orders ->
        [yes] { "\u000A" }⏸ It holds orders.
       *[no] { "" }
    }
    { $cause }
    { $remedy }

list-stress = Stress test
list-stress-row =
    • { $name } ({ $client }), now { $status }
    Would be { $shortfall } rials short
list-stress-note =
    { $move }
    Accounts in margin call: { $count }, { $total } rials short in all.

list-expiry = Expiry
list-expiry-row =
    • { $name } ({ $client }): { $flag }
    { $symbol }, position { $position }, expires { $expiry }
    { $outcome }{ $at-stake_is ->
        [0] { "" }
       *[other] { "\u000A" }At stake: { $at-stake } rials
    }{ $cash-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }Cash needed: { $cash-needed } rials
    }{ $shares-needed_is ->
        [0] { "" }
       *[other] { "\u000A" }Shares needed: { $shares-needed }
    }{ $shortfall-afterwards_is ->
        [0] { "" }
       *[other] { "\u000A" }After the expiry: { $status-afterwards }, { $shortfall-afterwards } rials short
    }
list-expiry-note =
    Answered: { $answered }
    Silent with money at stake: { $silent }, { $at_stake } rials
    Clients lacking cash or shares: { $unready }
    To be paid to the clearing house: up to { $total } rials

list-allocation = Allocation preview
list-allocation-row =
    • { $client }, position { $position }
    In cash: { $in-cash }; physical: { $physical }; unsettled: { $unsettled }
list-allocation-note = This is only a preview for { $symbol }, { $has_totals ->
        [yes] from the market's totals that you gave
       *[no] as though our clients were the whole market
    }. The clearing house decides.

## The workbooks

list-open-calls = Open margin calls
list-open-shortfall = Their shortfall (rials)
list-unfilled = Orders unfilled
list-closed-normal = Normal accounts at the close
list-closed-at_risk = Accounts at risk at the close
list-closed-margin_call = Accounts called at the close
list-closed-unpriced = Unpriced accounts at the close
list-closed-shortfall = Shortfall called for (rials)
list-closed-balance = Total balance at the close (rials)
list-closed-required = Total required margin at the close (rials)
list-made-at = Made at
list-from = From
list-to = To
list-record-backwards = The period starts on { $first }, after its end on { $last }.
list-event = { $event ->
        [call] Margin call made
        [call-state] The call's state changed
        [notice-delivered] Delivered to a chat
        [notice-failed] Sending to a chat failed
        [notice-unreachable] No chat could be reached
        [notice-superseded] Replaced before it was sent
        [notice-faulty] The notice could not be written out
        [notice-acknowledged] Acknowledged by the client
        [sms-sent] SMS sent
        [sms-delivered] SMS delivered
        [sms-failed] SMS failed
        [sms-retry] SMS to be tried again
        [sms-repeat] SMS not sent, as it had no news
        [sms-out-of-service] SMS gateway out of service
        [phoned] Phoned by the desk
        [phone-unanswered] Phoned, with no answer
        [request] Request made
        [request-changed] Request added to
        [request-decided] A client's request was decided
        [order-place] Order issued
        [order-withdraw] Order withdrawn
        [order-release] Order released
        [order-handed-back] Order handed back to the desk
        [order-post] Post to the order system
        [close-last] Positions to close last chosen
        [extra-margin] Extra margin set
        [deposit] Payment entered by the desk
        [adopt] Back office's figure adopted
        [choice] Expiry choice made
        [choice-followed] Expiry choice adjusted
        [choice-withdrawn] Expiry choice withdrawn
        [expiry-result] Expiry result posted
        [expiry-result-withdrawn] Expiry result withdrawn
        [invite] Invite made
        [link] Chat linked
        [link-ended] Link ended
        [client-changed] Client's details changed
        [order-held] Order held
        [order-pause] Liquidation paused
        [order-resume] Liquidation resumed
        [order-entered] Order entered by hand
        [doubt-dismissed] Doubt dismissed
       *[other] { $event }
    }
list-balance = balance
list-doubts-note = A doubt settles by itself when its data comes. You may also dismiss it, with a note.
list-disagreements = Accounts that differ
list-position-differs = { $symbol }: { $ours } in the book, { $theirs } in the back office
list-orders-paused =
    { $note }
    ⏸ Paused: { $clients }
list-worksheet = Dealer's worksheet
list-worksheet-row = • { $side } { $remaining } { $symbol }{ $price-limit ->
        [none] { "" }
       *[other] , limit { $price-limit }
    } (orders: { $orders }; contracts held: { $held })
