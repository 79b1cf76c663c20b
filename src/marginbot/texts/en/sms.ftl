## `notice-x` goes out by SMS as `sms-x`, with the same values, inside the frame.

sms-frame =
    { $body }
    Account { $client }, notice { $number }{ $broker ->
        [none] { "" }
       *[named] { "\u000A" }{ $broker }
    }{ $phone ->
        [none] { "" }
       *[given] , { $phone }
    }

sms-call =
    { $why ->
        [moved] Margin call, new deadline
        [corrected] Margin call, corrected
        [paid] Margin call, part paid
        [opening] Margin call reminder
        [last] Margin call, last reminder
       *[other] Margin call
    }: { $shortfall } rials short.
    Deposit it or close positions by { $deadline }, or your broker must close them.
sms-call-pending = { sms-call }
sms-liquidation = Margin deadline passed: { $shortfall } rials short. An order to close your positions is issued. Deposit now to stop what is unfilled.{ $owing_is ->
        [0] { "" }
       *[other] { " " }About { $owing } rials will remain to pay after closing.
    }
sms-overdue = Margin deadline passed: { $shortfall } rials short. Deposit it now and contact your broker.
sms-cured = Your shortfall is covered. The margin call of { $day } has ended.
sms-liquidated = Positions were closed to cover your shortfall. The margin call of { $day } has ended.
sms-unresolved = The margin call of { $day } was not covered: still { $shortfall } rials short. Deposit it now, or you may be called again.
sms-withdrawn = The margin call of { $day } for { $shortfall } rials was not due and is withdrawn. We are sorry.

sms-expiry =
    { $symbols }: expiry on { $day }.{ $at_stake_is ->
        [0] { "" }
       *[other] { "\u000A" }Ask your broker to exercise, or you lose { $at_stake } rials.
    }{ $cash_is ->
        [0] { "" }
       *[other] { "\u000A" }Have { $cash } rials ready.
    }{ $shares_is ->
        [0] { "" }
       *[other] { "\u000A" }Have { $shares } shares ready.
    }
    Next cut-off for requests: { $cutoff }
sms-after-expiry = { $shortfall_is ->
        [0] The expiry of { $day } will leave a short position of yours unhedged.
       *[other] After the expiry of { $day } you will be about { $shortfall } rials short.
    } Deposit or close positions before then, or phone your broker.
sms-choice = Your request for { $symbol } is recorded, receipt { $receipt }: { $request }
sms-choice-withdrawn = Your expiry request for { $symbol } is withdrawn. If you did not ask for this, contact your broker now.
sms-choice-changed =
    A trade or a new price has changed your expiry request for { $symbol }. It is now:
    { $outcomes }

sms-invite =
    To get your margin notices on Telegram:
    { $link }
    For you alone, until { $expires_at }.
sms-invite-bale =
    To get your margin notices in a messenger:
    { $link }
    For you alone, until { $expires_at }.
sms-paused = { sms-overdue }
sms-owing = An expiry leaves your account { $shortfall } rials short. Deposit it before { $day }.

## What the gateway's approved templates say, for the audit trail. A template has no variants, and
## must stay as docs/sms.md gives it.

sms-template-call =
    Margin call: { $shortfall } rials short.
    Deposit it or close positions by { $deadline }, or your broker must close them.
sms-template-liquidation = Margin deadline passed: { $shortfall } rials short. An order to close your positions is issued. Deposit now to stop what is unfilled.
sms-template-overdue = { sms-overdue }
sms-template-cured = { sms-cured }
sms-template-liquidated = { sms-liquidated }
sms-template-withdrawn = { sms-withdrawn }
sms-template-expiry =
    Positions of yours expire soon.
    Lost unless you ask to exercise: { $at_stake } rials
    To have ready: { $needs }
    Next cut-off for requests: { $cutoff }
sms-needs = { $cash } rials and { $shares } shares
sms-template-after-expiry = The expiry of { $day } will leave you unhedged or short of margin. Expected shortfall: { $shortfall } rials. Deposit or close positions before then, or phone your broker.
sms-template-owing = { sms-owing }
sms-template-choice = Your expiry request for { $symbol } was recorded, changed or withdrawn. If you did not expect this, contact your broker now.
sms-template-invite = { sms-invite }
sms-template-invite-bale = { sms-invite-bale }
