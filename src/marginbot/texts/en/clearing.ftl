## Sheets of the list for the clearing house

clearing-three-methods = Option exercise
clearing-cash-stage = Options, cash stage
clearing-physical-stage = Options, physical stage
clearing-futures = Futures, final settlement

## Their columns

clearing-symbol = Symbol
clearing-name = Name
clearing-exchange-code = Exchange code
clearing-client = Client code
clearing-short = Open short
clearing-long = Open long
clearing-method = Method
clearing-physical = Physical quantity
clearing-cash = Cash quantity
clearing-maximum = Maximum
clearing-fraction = Fraction accepted
clearing-out-of-the-money = At or out of the money too

clearing-method-name = { $method ->
        [cash] Cash only
        [cash-then-physical] Cash, then physical
       *[physical] Physical only
    }

## For the desk

clearing-unsent =
    The list for the clearing house, { $day }. Rows: { $rows }
    Send it by { $cutoff }, then mark it as sent.{ $silent_is ->
        [0] {""}
       *[other] {"\u000A"}⚠️ Holders silent with money at stake: { $silent }
    }{ $is_closed ->
        [yes] {""}
       *[no] {"\u000A"}That day is not closed yet, so its trades and prices may change the list.
    }
clearing-sent = The list of { $day } as it was sent to the clearing house. Rows: { $rows }
clearing-too-early = The list of { $day } can be marked as sent only from that day. Until then clients may still choose.
clearing-both-totals = Give the market's totals for both the longs and the shorts.
clearing-bad-totals = A side's totals are three or four whole numbers between commas: cash, cash then physical, physical and silent. Leave out thousands separators.
clearing-totals-too-small = The market's { $is_long ->
        [yes] longs
       *[no] shorts
    } come to { $total }, but our clients alone hold { $ours }. The totals must include them.
