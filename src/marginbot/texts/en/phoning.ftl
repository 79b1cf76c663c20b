## A turn on the phone

phoning-card =
    📞 { $name } ({ $client })
    { $phone ->
        [none] No phone number is on record.
       *[other] { $phone }
    }
    { $lines }
phoning-amount =
    { $rials } rials
    ({ $tomans } tomans)
phoning-call =
    🔴 Margin call. To pay:
    { $amount }
    { $is_past ->
        [yes] The deadline has passed:
       *[no] Deadline:
    } { $deadline }
phoning-expiry =
    ⏳ In the money, with no request:
    { $lines }
    Lost without a request:
    { $amount }
    Deadline: { $deadline }
phoning-asked = 🙋 Asked to be phoned: { $at }
phoning-attempts =
    Earlier phone calls:
    { $lines }
phoning-attempt = • { $day } { $time }: { $outcome ->
        [spoke] spoke
       *[no-answer] no answer
    }
phoning-attempt-noted =
    { $attempt }
    "{ $note }"
phoning-yours = This client is yours until { $until }.{ $others ->
        [none] { "" }
       *[other] { "\u000A" }Others on the queue: { $others }
    }
phoning-claimed =
    A colleague is phoning { $client }: { $officer }
    The client is theirs until { $until }.
phoning-left = { $client } is left for another officer.

## The queue

phoning-queue-empty = ✅ Nobody is waiting for a phone call.
phoning-nobody-free =
    Nobody can be phoned just now.
    { $lines }
phoning-count-claimed = • With a colleague: { $count }
phoning-count-paused = • Did not answer: { $count }
phoning-count-skipped = • Skipped by you: { $count }
phoning-again-at = The next try is due at { $time }.
phoning-line = • { $name }{ $rials_is ->
        [0] { "" }
       *[other] : { $rials } rials
    }
phoning-about-call-back = asked to be phoned
phoning-state-claimed = being phoned
phoning-state-paused = no answer; again at { $time }
