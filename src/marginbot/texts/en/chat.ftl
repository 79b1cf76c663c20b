## Buttons

chat-button-acknowledge = ✅ I have seen this
chat-button-status = 📊 Account status
chat-button-why = 🧮 Why this amount?
chat-button-statement = 📈 Statement
chat-button-whatif = 🔮 What if…
chat-button-prices = 🎯 Price thresholds
chat-button-expiry = ⏳ Expiry
chat-button-settings = ⚙️ Settings
chat-button-help = ❓ Help
chat-button-language = 🌐 فارسی / English
chat-button-share = 📱 Share my phone number
chat-button-cancel = Cancel
chat-button-covers = 🛡 Covers
chat-button-closelast = 📌 Close this last
chat-button-link = ➕ Link another account
chat-button-unlink = Unlink
chat-button-unlink-yes = Yes, unlink
chat-button-earlier = Earlier days
chat-button-later = Later days
chat-button-previous = Previous
chat-button-next = Next
chat-button-daily = { $on ->
        [yes] Send me a daily statement
       *[no] Stop the daily statement
    }
chat-button-mute = { $on ->
        [yes] 🔕 Mute optional messages
       *[no] 🔔 Unmute optional messages
    }
chat-button-keep = { $is_kept ->
        [yes] 📌 { $symbol }
       *[no] { $symbol }
    }
chat-button-if-move = Prices move
chat-button-if-deposit = I deposit or withdraw
chat-button-if-trade = I trade
chat-button-side = { $is_buy ->
        [yes] Buy
       *[no] Sell
    }
chat-button-all = All together
chat-button-move = { $is_fall ->
        [yes] 📉 Down
       *[no] 📈 Up
    } { $percent }%
chat-button-other-move = Another percentage
chat-button-other-symbol = Another symbol
chat-button-summary = 📋 Summary
chat-button-calls = 🔴 Calls
chat-button-orders = 📤 Orders
chat-button-client = 🔎 Find a client
chat-button-unreached = 📞 Whom to phone
chat-button-differences = Differences
chat-button-links = Links
chat-button-report = 📑 Report

## The gate

chat-flood = That is too many requests at once. Please wait a minute. Your alerts still reach you.
chat-private-only = I show accounts only in a private chat. Please write to me directly.
chat-refused = { $reasons }{ $may_retry ->
        [yes] {"\u000A"}Type it again, or send /cancel.
       *[no] {""}
    }
chat-sorry = Sorry, something went wrong on our side. Please try again in a moment.{ $phone ->
        [none] {""}
       *[other] {"\u000A"}If it is urgent, phone the broker on { $phone }.
    }

## The list of commands

chat-command-start = Link your account
chat-command-status = Balance, margin and positions
chat-command-why = How the amounts were worked out
chat-command-statement = Past days, with a chart
chat-command-whatif = Try a price move, a deposit or a trade
chat-command-prices = The prices that would bring a call
chat-command-covers = Covers that would lower your margin
chat-command-expiry = Exercise and settlement choices
chat-command-closelast = Positions to close last in a liquidation
chat-command-unlink = End this chat's link to an account
chat-command-settings = Daily statement, muting and accounts
chat-command-broker = The broker's phone, and how to deposit
chat-command-language = فارسی / English
chat-command-help = What this bot does

## Finding one's way

chat-page =
    { $title }
    { $parts }
chat-introduction = This is the margin bot of { $broker ->
        [none] your broker
       *[named] { $broker }
    }. { $is_desk ->
        [yes] You are signed in as the risk desk.
       *[no] It shows your futures and options account, and tells you of margin calls and expiries.
    }
chat-use-menu = Choose from the menu below, or send /help.
chat-how-to-link =
    To link an account, do either of these:
    • Press "{ chat-button-share }" below, if your Telegram number is the one that your broker has.
    • Send the invite code that your broker gave you.
chat-help-line = { $command } – { $purpose }
chat-your-id = Your Telegram user id: { $id }
chat-statuses =
    🟢 Normal: the balance meets the required margin.
    🟠 At risk: it is below the required margin, and you can only reduce positions.
    🔴 Margin call: it fell below the minimum. Restore the required margin by the deadline, or the broker must close positions.
chat-broker = { $broker ->
        [none] Your broker
       *[named] { $broker }
    }
chat-broker-phone = The broker's phone: { $phone }
chat-deposit-how =
    How to deposit:
    { $how }

    Every amount here is in rials. A deposit counts once the broker has recorded it.
chat-deposit-ask = Please ask your broker how to deposit.
chat-which-language = Choose a language. زبان را انتخاب کنید.
chat-language-name = English
chat-language-set =
    This chat is now in English.

    { $next }
chat-cancelled = All right. Choose from the menu whenever you are ready.

## What was not expected

chat-not-linked = This chat is not linked to an account, so there is nothing to show yet.
chat-unknown-command = That command is not available in this chat.
chat-unexpected = I did not understand that. I am a bot, and no person reads this chat.
chat-unexpected-file = I cannot take pictures or files, and no person reads this chat. If that is a deposit receipt, please give it to your broker: a deposit counts once they have recorded it.
chat-typed-phone = A typed number cannot link an account. Please press "{ chat-button-share }" below, so that Telegram confirms that it is yours.
chat-edited = I do not read edits. Please send it as a new message.
chat-answer-in-text = The answer to my question must be typed.

## Links

chat-account = { $name } ({ $client })
chat-which-account =
    Which account?
    { $accounts }
chat-linked =
    ✅ This chat is now linked to:
    { $accounts }

    Margin calls and expiry reminders will come here. Please keep this chat's notifications on.
chat-not-your-contact = That is not your own contact. Please press "{ chat-button-share }", or send an invite code.
chat-too-many-codes = Too many wrong codes were sent. Please try again in { $minutes } minutes.
chat-no-sms = SMS is not set up, so invites cannot go out that way. Set MARGINBOT_SMS_KEY, or hand over each invite code yourself.
chat-unlink-sure =
    Unlink { $account } from this chat?

    Its messages, margin calls among them, will no longer come here. Your obligations and deadlines stay as they are.
chat-unlinked =
    { $account } is no longer linked to this chat.

    { $next }
chat-acknowledged = ✅ It is recorded that you have seen message { $notice }. This confirms only that: if it asks for a deposit or a choice, that is still to be done by its deadline.

## Settings

chat-settings =
    This chat's settings

    Daily statement: { $daily ->
        [yes] on
       *[no] off
    }
    Optional messages (early warnings, and the return to normal): { $muted ->
        [yes] muted
       *[no] on
    }

    Margin calls, liquidations and expiry reminders cannot be muted. Routine messages are held from { $quiet_from } until { $quiet_until }.

    Linked accounts:
    { $accounts }
chat-saved = Saved
chat-close-last =
    Positions to close last, for { $account }

    If a margin call is not met in time, those marked 📌 are closed only when the others are not enough. Orders already issued stay as they are. Press a symbol to mark or unmark it.

    { $count_is ->
        [0] None is marked.
       *[other] Marked:
            { $kept }
    }

## What if

chat-what-if =
    What would you like to try on { $account }?

    It is only an estimate: no order is placed and no money moves.
chat-which-underlying = Which underlying's price moves?
chat-which-move = By how much { $underlying ->
        [none] do all prices
       *[named] does { $underlying }
    } move?
chat-ask-percent = Type the percentage: 7.5 for a rise, or -7.5 for a fall.
chat-ask-amount = Type the amount in rials, such as 50,000,000. For a withdrawal, put a minus sign before it.
chat-bad-amount = That amount cannot be read for certain. Write it like 50,000,000 or 5 million tomans. It is in rials unless you say tomans.
chat-which-symbol = Which contract would you trade?
chat-ask-symbol = Type the contract's symbol.
chat-which-side = Would you buy or sell { $symbol }?
chat-ask-order =
    How many contracts of { $symbol } would you { $is_buy ->
        [yes] buy
       *[no] sell
    }?

    Type a number, such as 2. The price will be the last close, { $price } rials. For another price in rials, add it after a space.
chat-bad-order = That is not a number of contracts. Type a whole number, and if you wish a space and the price in rials.
chat-button-doubts = Doubts
