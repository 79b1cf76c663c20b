## A turn on the phone

phone-card =
    📞 { $name } ({ $client })
    { $phone ->
        [none] No phone number is on record.
       *[other] { $phone }
    }
    { $lines }
phone-amount =
    { $rials } rials
    ({ $tomans } tomans)
phone-call =
    🔴 Margin call. To pay:
    { $amount }
    { $is_past ->
        [yes] The deadline has passed:
       *[no] Deadline:
    } { $deadline }
phone-expiry =
    ⏳ In the money, with no request:
    { $lines }
    Lost without a request:
    { $amount }
    Deadline: { $deadline }
phone-asked = 🙋 Asked to be phoned: { $at }
phone-attempts =
    Earlier phone calls:
    { $lines }
phone-attempt = • { $day } { $time }: { $outcome ->
        [spoke] spoke
       *[no-answer] no answer
    }
phone-attempt-noted =
    { $attempt }
    "{ $note }"
phone-yours = This client is yours until { $until }.{ $others ->
        [none] { "" }
       *[other] { "\u000A" }Others on the queue: { $others }
    }
phone-claimed =
    A colleague is phoning { $client }: { $officer }
    The client is theirs until { $until }.
phone-left = { $client } is left for another officer.

## The queue

phone-queue-empty = ✅ Nobody is waiting for a phone call.
phone-nobody-free =
    Nobody can be phoned just now.
    { $lines }
phone-count-claimed = • With a colleague: { $count }
phone-count-paused = • Did not answer: { $count }
phone-count-skipped = • Skipped by you: { $count }
phone-again-at = The next try is due at { $time }.
phone-line = • { $name }{ $rials_is ->
        [0] { "" }
       *[other] : { $rials } rials
    }
phone-about-call-back = asked to be phoned
phone-state-claimed = being phoned
phone-state-paused = no answer; again at { $time }
