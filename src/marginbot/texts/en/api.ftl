api-bad-json = The body is not valid JSON in UTF-8: { $cause }
api-key-twice = The key "{ $name }" comes twice in one object.
api-no-kinds = The body must be an object with a list of rows under each kind, such as cash or trades.
api-unknown-kind = { $file } is not a kind of table. The kinds are { $kinds }.
api-not-a-list = { $file } must be a list of rows.
api-rows-ahead = ⚠️ Rows timed later than the desk's clock ({ $now }) do not count until their time: { $count }. Check the sender's clock and the date.
api-not-a-row = { $file }, row { $row }: a row must be an object with a value for each column.
api-not-a-cell = A value must be text, a number or null.
api-not-data = { $file } has rows that read as a total or a footer ({ $count }). Send only rows of data.
api-refused =
    ⛔ An import through the API was refused, and nothing of it was taken.
    Sent by: { $name }
    { $lines }
api-check = { $reason ->
        [reduces] Allowed: it only reduces a position.
        [breaks-cover] Allowed: it reduces a position. It breaks a cover, so the required margin rises.
        [not-tradeable] Not allowed: the contract has expired, or its list has gone to the clearing house.
        [order-limit] Not allowed: an order is for at most { $limit } contracts.
        [reduce-only] Not allowed: until the account is normal, positions can only be reduced.
        [position-limit] Not allowed: the client may hold at most { $limit } futures on this underlying.
        [broker-limit] Not allowed: the broker's clients together may hold at most { $limit } futures on this underlying.
        [unpriced] Not allowed: a price is missing, so the margin cannot be worked out.
        [close-overdue] Not allowed: a past trading day has not been closed, so the account's figures are out of date.
        [trades-waiting] Not allowed: a trade of this client is timed later than now, so the account cannot be judged yet.
        [in-doubt] Not allowed: the account's figures are in doubt until the risk desk has checked them.
        [initial-margin] Not allowed: it needs { $lacking } rials more.
        [over-excess] Not allowed: it is { $lacking } rials more than can be withdrawn.
       *[covered] Allowed: the balance is enough.
    }
