# A list has a title, which also names its sheet, and a `-row` if it is shown in chat.

list-empty = Nothing to show.
list-summary = Summary
list-exposure = Exposure by underlying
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
        [0] { "" }
       *[other] { "\u000A" }{ $shortfall } rials short; notice: { $notice }
    }
list-calls-note = Deadline: { $deadline }

list-orders = Liquidation orders
list-orders-row =
    • Order { $order }, { $client }: { $side } { $quantity } { $symbol }
    Remaining: { $remaining }; { $state }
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
    }: { $action }
list-unreached-note = Record each phone call: it is the proof that the client was told.

list-unlinked = Clients with no chat
list-unlinked-row = • { $name } ({ $client }): { $phone ->
        [none] no phone number
       *[other] { $phone }
    }

list-differences = Differences
list-differences-row =
    • { $client }, { $day }, { $item }
    In the book: { $ours }
    Back office: { $theirs }
list-differences-note = Import what is missing, or adopt the back office's figures. Until then these clients' orders are not released automatically.

list-imports = Imports
list-imports-row =
    • Import { $number }: { $kind }, rows: { $rows }{ $reversed ->
        [yes] { " " }(reversed)
       *[no] { "" }
    }
    { $file }
    { $at }, by { $actor }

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
       *[no] { "" }
    }

list-statement = Statement
list-statement-row =
    • { $day }: { $status }
    Balance: { $balance } rials
    Required: { $required } rials{ $gain_is ->
        [0] { "" }
       *[other] { "\u000A" }Futures gain or loss: { $gain } rials
    }{ $premium_is ->
        [0] { "" }
       *[other] { "\u000A" }Option premiums: { $premium } rials
    }{ $fees_is ->
        [0] { "" }
       *[other] { "\u000A" }Fees: { $fees } rials
    }{ $cash_is ->
        [0] { "" }
       *[other] { "\u000A" }Cash in or out: { $cash } rials
    }

list-doubts = Doubts about the data
list-doubts-row =
    • { $doubt }{ $client ->
        [none] { "" }
       *[other] { "\u000A" }Client: { $client }
    }{ $symbol ->
        [none] { "" }
       *[other] { "\u000A" }Symbol: { $symbol }
    }{ $ours ->
        [none] { "" }
       *[other] { "\u000A" }In the book: { $ours }
    }{ $compared ->
        [none] { "" }
       *[other] ; compared with: { $compared }
    }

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
