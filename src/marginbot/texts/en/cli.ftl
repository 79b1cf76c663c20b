## Settings

cli-setting = { $name }: { $problem }
cli-setting-needs = { $name } must be set as well as { $by }.
cli-env-encoding = The file .env is not UTF-8 text. Save it as UTF-8.
cli-bad-home = The home folder in "{ $value }" cannot be found. Give a full path.
cli-bad-moment = "{ $value }" is not a day and a time. Write it like 1402/10/06 14:00.
cli-bad-admins = "{ $value }" is not a list of user ids. Write it like 111111111,222222222.
cli-bad-url = This is not a web address. Write it like https://host/path.
cli-bad-address = "{ $value }" is not a host and a port. Write it like 127.0.0.1:9464, or off.
cli-setting-missing = { $name } is not set.

## Arguments and failures

cli-either = Either name the { $what } or give { $flag }.
cli-option-needs = { $option } needs { $needs }.
cli-trade-needs-symbol = --quantity or --price needs --buy or --sell.
cli-buy-and-sell = Give --buy or --sell, not both.
cli-no-scenario = Say what to suppose: --move, --deposit, --buy or --sell.
cli-bad-head = "{ $value }" is not a trail head. Copy it from a summary: at least 8 of 0-9 and a-f.
cli-not-text = "{ $value }" is not UTF-8 text. If it is the name of a file, rename the file.
cli-fault = marginbot met a fault of its own. Please report it: { $kind } at { $place }: { $cause }

## The day

cli-reading = Reading { $file }
cli-entering = Entering { $rows } rows
cli-dry-run = This was a dry run. Nothing was changed.
cli-fetching = Asking { $site }
cli-fetch-early = The session runs until { $ends_at }. Its closing prices come after that.
cli-deposit-known = { $client } already has an entry of { $amount } rials today. If this is another one, repeat with --force.
cli-closed =
    { $is_new ->
        [yes] Closed { $day }.
       *[no] { $day } was closed already. Nothing was changed.
    }
    Accounts: { $accounts }; normal: { $normal }; at risk: { $at_risk }; in margin call: { $margin_call }; unpriced: { $unpriced }.{ $margin_call_is ->
        [0] { "" }
       *[other] { "\u000A" }Called for: { $shortfall } rials. See `marginbot calls`.
    }
cli-ticked = { $count_is ->
        [0] Nothing was due.
       *[other] Done: { $jobs }.
    }
cli-job = { $job }
cli-comma = ,{ " " }
cli-released = { $count_is ->
        [0] No order was waiting to be released.
        [1] Released 1 order. `marginbot run` posts it.
       *[other] Released { $count } orders. `marginbot run` posts them.
    }
cli-close-last = { $count_is ->
        [0] No position is kept for last.
       *[other] To be closed last: { $symbols }.
    }
cli-matches = { $is_cut ->
        [yes] The first { $count } clients who match
       *[no] { $count } clients match
    }
cli-account = { $client }, { $name }: { $status }, { $day ->
        [none] before the first close
       *[other] at the prices of { $day }
    }
cli-extra-margin = The extra margin of { $client } is { $percent }% { $day ->
        [none] from now on
       *[other] from the close of { $day }
    }.
cli-unpriced = The margins leave out what has no price: { $symbols }.
cli-no-positions = No positions.
cli-price = Price (rials)
cli-margins = Margin of one short contract at the last close, in rials
cli-no-margins = No series has been priced at a close yet.
cli-series = { $column ->
        [symbol] Symbol
        [type] Type
        [underlying] Underlying
        [size] Size
        [strike] Strike
        [price] Price
        [initial] Initial
        [required] Required
       *[minimum] Minimum
    }

## Safekeeping

cli-restored = Restored the book from { $file }.{ $has_kept ->
        [yes] { "\u000A" }The book that it replaced is kept at { $kept }.
       *[no] { "" }
    }
cli-move-target = Set { $name } to the empty PostgreSQL database that is to hold the book.
cli-moved = Copied { $rows } rows to PostgreSQL. { $file } is unchanged, and no longer used.
cli-verified =
    The book is sound. Closed days replayed: { $days }. Trail entries checked: { $entries }.
    Trail head: { $head }
cli-trail-broken = Trail entry { $entry } has been changed, or the one before it removed.
cli-trail-cut = The trail ends at entry { $entry }, but later entries were written.
cli-trail-rewritten = No trail entry has the hash { $head }. The trail has been rewritten since, or restored from an older backup.
cli-import-changed = Import { $number } is no longer as the trail recorded it.
cli-close-changed = The close of { $day } is no longer as the trail recorded it.
cli-statement-wrong = The statement of { $client } for { $day } does not follow from the facts.
cli-total-wrong = The balances of { $day } do not add up to the total that was closed.
cli-price-wrong = The price or margin of { $symbol } at the close of { $day } does not follow from the imported prices.
cli-call-missing = { $client } was in margin call on { $day }, but has no call.
cli-call-unended = The call of { $client } from { $day } is still open, though a later day is closed.
cli-call-untold = The call of { $client } from { $day } has no notice.
cli-unreadable = A stored row cannot be read: { $cause }

## The doctor

cli-doctor-check = Check
cli-doctor-result = Result
cli-grade = { $grade }
cli-check-settings = Settings
cli-check-folder = Data folder
cli-check-database = Database
cli-check-calendar = Calendar
cli-check-token = Token
cli-check-sms = SMS
cli-check-clock = Clock
cli-doctor-passed = No faults were found.
cli-doctor-home = The data folder is { $home }.
cli-doctor-unknown = { $name } is not a setting. Check its spelling.
cli-doctor-unset = { $name } is not set, so { $field ->
        [admins] nobody gets the desk's alerts
        [sms_key] a client whom no chat reaches must be phoned
       *[other] clients' messages will lack it
    }.
cli-doctor-open = Other users can open { $path }. Run chmod go-rwx on it.
cli-doctor-unwritable = { $path } cannot be written to: { $cause }.
cli-doctor-free = It can be written to, and has { $megabytes } MB free.
cli-doctor-no-folder = It does not exist yet. The first command that opens the book will make it.
cli-doctor-no-book = There is no book yet. With these settings, the first command will create a { $kind } book on { $engine }.
cli-doctor-migration = The book on { $engine } is of an earlier release. The next command will back it up and migrate it; run doctor again then, to check the calendar.
cli-doctor-read-only = The database { $place } cannot be written to.
cli-doctor-database = A { $kind } book on { $engine }. Clients: { $clients }. Last close: { $day }.
cli-doctor-session = The next session opens on { $opens_at }. Its deadline is { $deadline }.
cli-doctor-telegram = { $cause }.
cli-doctor-webhook = The bot has a webhook, which takes its messages. Remove it with the Bot API's deleteWebhook, or use another bot.
cli-doctor-rehearsal = MARGINBOT_NOW is set, so this is a rehearsal, at { $now }.
cli-doctor-behind = The clock says { $now }, but the book was written to later, on { $at }.
cli-doctor-uncompared = It says { $now } in Tehran. No other clock could be asked.
cli-doctor-drift = This machine's clock is { $seconds } seconds away from that of { $source }. Synchronise it with NTP.
cli-doctor-agrees = It agrees with that of { $source }.
